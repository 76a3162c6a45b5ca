// Holds a lock's type against one of the debug information. A library may spell a type otherwise than its header does, so
// only what makes a difference to a caller counts: the kind of each value, its size and its sign.
import type { LockTypes } from '../../lock/resolve.js';
import type { LockedFunctionType, LockedType } from '../../lock/type-text.js';
import { counted } from '../../model/counted.js';
import { differences, type Difference } from '../findings.js';
import type { Entry } from './entries.js';
import type { BuiltLayouts } from './layouts.js';

/** By `DW_ATE_` number. */
const ENCODINGS: Record<number, string | undefined> = {
  2: 'a boolean',
  3: 'a complex number',
  4: 'a floating number',
  5: 'a signed integer',
  6: 'a signed integer',
  7: 'an unsigned integer',
  8: 'an unsigned integer',
};
const ENUM = 'an enum';
/** Pointers are followed no further than this, since the library's private types may differ behind them. */
const DEEPEST = 4;

/** `of` is what it points to or holds. */
interface Shape<T> {
  readonly kind: string | undefined;
  readonly size?: number;
  readonly of?: T;
}

const describe = ({ kind, size }: Shape<unknown>): string => (size ? `${kind} of ${counted(size, 'byte')}` : kind!);

export class Shapes {
  constructor(
    private readonly types: LockTypes,
    private readonly built: BuiltLayouts,
  ) {}

  private locked(whole: LockedType): Shape<LockedType> {
    const [type, size] = [this.types.bare(whole), this.types.sizeOf(whole)];
    const scalar = this.types.arithmeticOf(type);
    if (scalar?.kind === 'float') return { kind: ENCODINGS[4], size };
    if (scalar) return { kind: ENCODINGS[scalar.name === '_Bool' ? 2 : scalar.isSigned ? 5 : 7], size };
    if (type.kind === 'pointer') return { kind: 'a pointer', of: type.of };
    if (type.kind === 'array' || type.kind === 'vector') return { kind: 'an array', size, of: type.of };
    const kinds = { scalar: 'void', named: 'a struct or union', complex: ENCODINGS[3], function: 'a function' };
    return { kind: Reflect.get(kinds, type.kind), size };
  }

  private actual(whole: Entry | undefined): Shape<Entry> {
    const [type, size] = [this.built.bare(whole), this.built.sizeOf(whole)];
    const of = type && this.built.typeOf(type);
    if (type?.tag === 'pointer_type') return { kind: 'a pointer', of };
    // A type that lies in another file reads as none.
    if (!type) return { kind: whole ? undefined : 'void' };
    const kinds: Record<string, string | undefined> = {
      base_type: ENCODINGS[type.numbers.encoding ?? 0],
      enumeration_type: ENUM,
      array_type: 'an array',
      structure_type: 'a struct or union',
      union_type: 'a struct or union',
      subroutine_type: 'a function',
    };
    return { kind: kinds[type.tag], size, of: type.children.length > 1 ? undefined : of };
  }

  /** `what` names the part that has the type. The size of a record is compared where that record is. */
  compare(what: string, type: LockedType, entry: Entry | undefined, depth = 0): Difference[] {
    const [own, built] = [this.locked(type), this.actual(entry)];
    const isOpaque = ({ kind }: Shape<unknown>): boolean => kind === 'void' || kind === 'a struct or union';
    if (!own.kind || !built.kind || depth > DEEPEST || (depth > 0 && (isOpaque(own) || isOpaque(built)))) return [];
    // Behind a pointer, bytes of either sign are the same to C.
    const isSignless = built.kind === ENUM || (depth > 0 && own.size === 1 && built.kind.endsWith('integer'));
    const isSameKind = own.kind === built.kind || (isSignless && own.kind.endsWith('integer'));
    const hasOwnSize = own.size && built.size && own.kind !== 'an array' && !isOpaque(own) && built.kind !== ENUM;
    if (!isSameKind || (hasOwnSize && own.size !== built.size))
      return differences(what, describe(own), describe(built));
    const bare = this.types.bare(type);
    if (bare.kind === 'function')
      return this.signature(bare, this.built.bare(entry)!, `${what.replace(/^what (.*) points to$/, '$1')}'s `);
    if (!own.of || !built.of || (own.kind === 'an array' && this.locked(own.of).kind === 'an array')) return [];
    const isPointer = own.kind === 'a pointer';
    return this.compare(
      isPointer ? `what ${what} points to` : `each element of ${what}`,
      own.of,
      built.of,
      depth + Number(isPointer),
    );
  }

  signature(type: LockedFunctionType, entry: Entry, owner = ''): Difference[] {
    if (owner.split("'s ").length > DEEPEST) return [];
    const compare = (what: string, own: LockedType, built: Entry): Difference[] =>
      this.compare(owner + what, own, this.built.typeOf(built));
    const results = entry.type !== undefined && !this.built.typeOf(entry) ? [] : compare('result', type.returns, entry);
    if (!type.hasPrototype || !entry.numbers.prototyped) return results;
    const params = entry.children.filter(({ tag }) => tag === 'formal_parameter');
    const isVariadic = entry.children.some(({ tag }) => tag === 'unspecified_parameters');
    const count = (length: number, hasMore: boolean): string => `${length}${hasMore ? ' or more' : ''}`;
    const counts = differences(
      `${owner}number of parameters`,
      count(type.params.length, type.isVariadic),
      count(params.length, isVariadic),
    );
    if (counts.length > 0) return [...results, ...counts];
    const each = type.params.flatMap(({ name, type: own }, index) =>
      this.built.typeOf(params[index]) ? compare(`parameter ${name ?? index + 1}`, own, params[index]) : [],
    );
    return [...results, ...each];
  }
}
