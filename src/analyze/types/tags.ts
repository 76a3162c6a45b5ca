// What structs, unions and enums share: finding the type that a tag names, and defining it (C11 6.7.2.3).
import { skips } from '../../model/catalogue/skips.js';
import type { Enum, RecordType } from '../../model/declaration.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import type { CType } from '../../model/type.js';
import { visitNamesIn } from '../../model/walk.js';
import type { Attribute, EnumSpecifier, RecordSpecifier, TypeSpecifier } from '../../parse/syntax.js';
import type { Draft, Scope } from '../unit.js';
import { deprecation } from './attributes.js';

export type Tagged = RecordType | Enum;

export const isTagged = (type: { readonly kind: string }): type is Tagged =>
  type.kind === 'struct' || type.kind === 'union' || type.kind === 'enum';

export function taggedType(specifier: RecordSpecifier | EnumSpecifier, isDefinition: boolean, scope: Scope): Tagged {
  const { unit } = scope;
  const { kind, keyword, tag } = specifier;
  // A tag that first appears in a prototype is taken for the file's, which is what its author meant.
  const home = scope.flow?.function || (unit.owner !== null && isDefinition) ? scope : unit.fileScope;
  const known = tag && (isDefinition ? home.findTag(tag.text, { here: true }) : scope.findTag(tag.text));
  if (known && known.kind !== kind) refuse(skips.invalid(`'${known.name}' is both ${kind} and ${known.kind}`));
  if (known && !isDefinition) return known;

  const token = tag ?? keyword;
  const named = { tag: tag?.text ?? null, ...unit.locate(token, { name: tag?.text ?? '' }) };
  if (known) {
    if (known.kind === 'enum' ? known.members.length > 0 : known.layout) refuse(skips.conflict());
    return unit.enter(Object.assign(known, { place: named.place, header: named.header }), token.file);
  }
  const type: Tagged =
    kind === 'enum' ? { kind, ...named, underlying: null, members: [] } : { kind, ...named, layout: null };
  if (tag) home.defineTag(tag.text, type);
  return unit.enter(type, token.file);
}

/** In a block, `struct s;` alone declares a new type, whatever is outside (C11 6.7.2.3p7). */
export function declareTagHere(specifier: TypeSpecifier | undefined, scope: Scope): void {
  if (
    specifier &&
    'body' in specifier &&
    specifier.tag &&
    !specifier.body &&
    !scope.findTag(specifier.tag.text, { here: true })
  )
    taggedType(specifier, true, scope);
}

const earlierAttributes = new WeakMap<Tagged, readonly Attribute[]>();

/** Clang gives a definition the attributes of the tag's earlier mentions; GCC forgets them. */
export function withEarlierAttributes<S extends RecordSpecifier | EnumSpecifier>(
  specifier: S,
  type: Tagged,
  scope: Scope,
): S {
  if (scope.unit.target.compiler === 'gcc') return specifier;
  const attributes = [...(earlierAttributes.get(type) ?? []), ...specifier.attributes];
  if (attributes.length > 0) earlierAttributes.set(type, attributes);
  return { ...specifier, attributes };
}

/** A definition that fails leaves the type incomplete, so that pointers to it still work. */
export function defineTagged(
  type: Draft<Tagged>,
  specifier: RecordSpecifier | EnumSpecifier,
  scope: Scope,
  define: () => void,
): void {
  const outcome = attempt(define);
  if (outcome instanceof Refusal) type.problem = outcome.problem;
  type.deprecated = deprecation(specifier.attributes, scope);
}

/** The members and variables that unnamed types take their names from. */
export const namesakes = new WeakMap<Tagged, { readonly parent: Tagged | null; readonly name: string }>();

/** Notes that the unnamed types in `type` first appear in the declaration of `name`. */
export function nameUnnamed(type: CType, parent: Tagged | null, name: string): void {
  if (type.kind === 'function') {
    nameUnnamed(type.returns, parent, `${name}_result`);
    for (const param of type.params) nameUnnamed(param.type, parent, `${name}_${param.name ?? 'param'}`);
  } else if (type.kind !== 'integer' && type.kind !== 'typedef') {
    visitNamesIn(type, (each) => {
      if (isTagged(each) && each.name === '' && !namesakes.has(each)) namesakes.set(each, { parent, name });
    });
  }
}
