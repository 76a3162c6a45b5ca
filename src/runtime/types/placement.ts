// Where the members of a record that is declared by hand go. A member starts at the next multiple of its alignment,
// which `pack` caps. The platforms differ in bit-fields:
//
//   sysv, aapcs64   one takes the next free bit, unless it would then span more aligned units than its type has
//   mingw, msvc     one opens a unit of its type's whole size, which only bit-fields of that size may share
//
// MSVC also keeps an alignment that was asked for in spite of `pack`, and has no empty records.
import { host, type RecordLayout } from '../host/platform.js';
import type { CType } from './c-type.js';
import { type Dimensions, roundUp } from './layout.js';

export interface RecordOptions {
  /** As `#pragma pack(n)`. */
  readonly pack?: number;
  /** As the `aligned` attribute on the record. */
  readonly align?: number;
  /** Whose rules to follow. The default is the platform's, which on Windows is `msvc`. */
  readonly layout?: RecordLayout;
}

export interface Request {
  readonly type: CType;
  /** From `aligned(T, n)`. */
  readonly askedAlign: number | undefined;
  readonly width: number | undefined;
  readonly isUnnamed: boolean;
}

/** In bits, but for the alignment that the member asks of the record. */
type Placed = readonly [start: number, end: number, align: number];
type Rules = (member: Request, taken: number) => Placed;

const EMPTY_MSVC_SIZE = 4;

function sysvRules(pack: number, unnamedCount: boolean): Rules {
  return ({ type, askedAlign: natural = type.align, width, isUnnamed }, taken) => {
    const align = width === 0 ? natural : Math.min(natural, pack);
    const fits = width && (pack < Infinity || (taken % (natural * 8)) + width <= type.size * 8);
    const start = fits ? taken : roundUp(taken, align * 8);
    return [start, start + (width ?? type.size * 8), isUnnamed && !unnamedCount ? 1 : align];
  };
}

function requiredAlign({ type, askedAlign = 1 }: Pick<Request, 'type'> & Partial<Request>): number {
  if (type.kind === 'array') return Math.max(askedAlign, requiredAlign({ type: type.element }));
  return Math.max(askedAlign, type.kind === 'record' ? (type.layout.requiredAlign ?? 1) : 1);
}

function microsoftRules(pack: number, isUnion: boolean, isMsvc: boolean): Rules {
  let unit: { readonly size: number; left: number } | undefined;
  return (member, taken) => {
    const { type, askedAlign = type.align, width } = member;
    const align = isMsvc ? Math.max(Math.min(type.align, pack), requiredAlign(member)) : Math.min(askedAlign, pack);
    const open = isUnion && !isMsvc ? undefined : unit;
    if (width && !isUnion && open?.size === type.size && width <= open.left) {
      open.left -= width;
      return [taken - open.left - width, taken, align];
    }
    unit = width ? { size: type.size, left: type.size * 8 - width } : undefined;
    if (width === 0 && !open) return [taken, taken, 1];
    if (isUnion && width !== undefined) return isMsvc ? [0, type.size * 8, 1] : [0, width, align];
    const start = roundUp(taken, align * 8);
    return [start, start + (width === 0 ? 0 : type.size * 8), align];
  };
}

function rulesFor({ layout = host.recordLayout, pack = Infinity }: RecordOptions, isUnion: boolean): Rules {
  if (layout === 'sysv' || layout === 'aapcs64') return sysvRules(pack, layout === 'aapcs64');
  if (layout === 'mingw' || layout === 'msvc') return microsoftRules(pack, isUnion, layout === 'msvc');
  throw new TypeError(`the layout must be sysv, aapcs64, mingw or msvc, got ${String(layout)}`);
}

export function placeMembers(
  members: readonly Request[],
  isUnion: boolean,
  options: RecordOptions,
): Dimensions & { readonly starts: number[] } {
  const place = rulesFor(options, isUnion);
  let [taken, memberAlign] = [0, 1];
  const starts = members.map((member) => {
    const [start, end, align] = place(member, isUnion ? 0 : taken);
    [taken, memberAlign] = [Math.max(taken, end), Math.max(memberAlign, align)];
    return start;
  });
  const align = Math.max(memberAlign, options.align ?? 1);
  const size = roundUp(taken, align * 8) / 8;
  if ((options.layout ?? host.recordLayout) !== 'msvc') return { starts, size, align, memberAlign };

  const required = Math.max(options.align ?? 1, ...members.map(requiredAlign));
  const emptySize = required >= EMPTY_MSVC_SIZE ? align : EMPTY_MSVC_SIZE;
  return { starts, size: size || emptySize, align, requiredAlign: options.align ? align : required };
}
