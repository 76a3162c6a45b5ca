// Function declarations. A function may be declared many times, and each time can add to what is known: parameter
// names, attributes, an asm label, a body.
import { skips } from '../model/catalogue/skips.js';
import type { CFunction, Format, Named, Routine } from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { areCompatible, bare, isText, VOID, type FunctionType } from '../model/type.js';
import type { Attribute, TypeName } from '../parse/syntax.js';
import type { Token } from '../preprocess/token.js';
import { functionOf } from './entities.js';
import { defaultPromoted } from './expressions/calls.js';
import { stringText } from './expressions/literals.js';
import { intrinsicDefinition } from './routines/intrinsics.js';
import { findAttribute, integerArgument, isWeak, weakReferent } from './types/attributes.js';
import type { Declared } from './types/declarators.js';
import type { Draft, Scope } from './unit.js';

export interface FunctionDeclaration {
  readonly named: Named;
  readonly declared: Declared;
  readonly words: readonly string[];
  readonly label?: readonly Token[];
  readonly body?: readonly Token[];
  /** For a definition: its parameters as they are written, and whether that is in the old style, without a prototype. */
  readonly params?: readonly TypeName[];
  readonly isOldStyle?: boolean;
}

export interface Definition {
  readonly type: FunctionType;
  readonly params: readonly TypeName[] | undefined;
  readonly body: readonly Token[];
  readonly position: number;
}

export interface Linkage {
  isStatic: boolean;
  /** An inline definition alone promises no symbol in any library. */
  isInlineOnly: boolean;
  isAlwaysInline: boolean;
  readonly attributes: Attribute[];
  definition?: Definition;
}

export const linkages = new WeakMap<CFunction | Routine, Linkage>();

/** Compilers know these without an attribute, so C libraries often give none. */
const STANDARD_FORMATTED = /^_?(?:f|s|sn|sc|c|d|as)?w?(printf(?=(?:_[sp])?(?:_l)?$)|scanf(?=(?:_l)?$))/;

function formatOf(
  name: string,
  { params, isVariadic }: FunctionType,
  attributes: readonly Attribute[],
  scope: Scope,
): Format | undefined {
  if (!isVariadic) return undefined;
  const [archetype, position] = findAttribute(attributes, 'format')?.args ?? [];
  const style = archetype ? /^_*(?:gnu_|ms_)?(printf|scanf)_*$/.exec(archetype[0].text) : STANDARD_FORMATTED.exec(name);
  const param = position
    ? integerArgument(position, scope) - 1
    : params.length - (name.endsWith('_l') && name.startsWith('_') ? 2 : 1);
  return style && params[param] && isText(params[param].type)
    ? { style: style[1] as Format['style'], param }
    : undefined;
}

/** C11 6.2.7p3. */
function composite(old: FunctionType, next: FunctionType): FunctionType {
  if (!areCompatible(old, next)) refuse(skips.conflict());
  if (!old.hasPrototype || !next.hasPrototype) return old.hasPrototype ? old : next;
  const params = old.params.map((param, index) => {
    const { name, isNonnull } = next.params[index];
    const isTaken = param.name === null && old.params.some((other) => other.name === name);
    return { ...param, name: isTaken ? null : (param.name ?? name), isNonnull: param.isNonnull || isNonnull };
  });
  return { ...old, params, convention: old.convention ?? next.convention };
}

/** Without a prototype, arguments arrive promoted (C11 6.5.2.2p6). */
function withPromotions(type: FunctionType, { unit }: Scope): FunctionType {
  const params = type.params.map((param) => {
    const promoted = defaultPromoted({ kind: 'previous', type: param.type }, unit).type;
    return promoted === param.type ? param : { ...param, type: promoted, declaredType: promoted };
  });
  return { ...type, params };
}

export function declareFunction(
  { named, declared, words, label, body, params, isOldStyle }: FunctionDeclaration,
  scope: Scope,
): CFunction | Routine {
  const { attributes } = declared;
  const previous = scope.find(named.name);
  const isKnown = previous?.kind === 'function' || previous?.kind === 'inline';
  let written = bare(declared.type) as FunctionType;
  if (body) written = { ...written, hasPrototype: true };
  // GCC lets a prototype that came before say how the arguments travel.
  const type =
    isOldStyle && !(isKnown && areCompatible(previous.type!, written) && previous.type!.hasPrototype)
      ? withPromotions(written, scope)
      : written;
  const format = formatOf(named.name, type, attributes, scope);
  if (previous && !isKnown) refuse(previous.kind === 'skipped' ? previous.reason : skips.conflict());
  const entity = (isKnown ? previous : functionOf(named, type, scope.unit.symbolOf(named.name))) as Draft<CFunction>;
  if (isKnown) entity.type = composite(entity.type, type);
  entity.comment ??= named.comment;
  entity.deprecated ??= named.deprecated;
  entity.format ??= format;
  entity.deallocator ??= attributes
    .find(({ name, args }) => name === 'malloc' && args.length > 0)
    ?.args[0][0]?.text.replace(/^__builtin_/, '');
  if (label) entity.symbol = scope.unit.symbolOfLabel(stringText(label));
  entity.isWeak ||= isWeak(attributes);
  entity.returnsTwice ||= findAttribute(attributes, 'returns_twice') !== undefined;
  entity.isPure ||= (findAttribute(attributes, 'pure') ?? findAttribute(attributes, 'const')) !== undefined;
  entity.isNoreturn ||= words.includes('_Noreturn') || findAttribute(attributes, 'noreturn') !== undefined;
  const referent = weakReferent(attributes);
  if (referent) entity.symbol = referent;
  if (findAttribute(attributes, 'overloadable')) refuse(skips.unsupported('an overloadable function'));

  const isInline = words.includes('inline');
  const linkage = linkages.get(entity) ?? {
    isStatic: false,
    isInlineOnly: isInline && !isKnown,
    isAlwaysInline: false,
    attributes: [],
  };
  linkage.attributes.push(...attributes);
  linkage.isStatic ||= words.includes('static') && !referent;
  linkage.isInlineOnly &&= isInline;
  linkage.isAlwaysInline ||= findAttribute(attributes, 'always_inline') !== undefined;
  if (body) linkage.definition = { type: written, params, body, position: scope.unit.position };
  const { os, environment } = scope.unit.target;
  const lacksFormatted = environment === 'mingw' && !linkage.definition && scope.unit.source.macros.has('_UCRT');
  const intrinsic = os === 'windows' ? intrinsicDefinition(named.name, entity.type, lacksFormatted) : undefined;
  if (intrinsic)
    Object.assign(linkage, { isStatic: true, definition: { ...intrinsic, position: scope.unit.position } });
  if (linkage.isStatic || linkage.isInlineOnly || linkage.definition) linkages.set(entity, linkage);

  // Other code may already refer to it, so it changes its kind in place. The body is translated when it is wanted.
  const isTranslated = linkage.definition && (linkage.isStatic || linkage.isInlineOnly);
  if (isTranslated)
    return Object.assign(entity, {
      kind: 'inline',
      isExternal: !linkage.isStatic,
      translation: { params: [], returns: VOID, body: [] },
    }) as unknown as Routine;
  entity.kind = 'function';
  return entity;
}
