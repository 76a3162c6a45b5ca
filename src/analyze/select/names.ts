// The name that each bound declaration goes by. A name depends on the translation unit alone, never on what was
// selected from it, so that a wider or narrower selection renames nothing.
import type { Binding } from '../../model/api.js';
import type { Declaration, Skipped } from '../../model/declaration.js';
import { repeatsItsTag } from '../../model/walk.js';
import { isTagged, namesakes, type Tagged } from '../types/tags.js';
import type { Unit } from '../unit.js';

/** What C code gets for an ordinary identifier. */
export type Owner = (name: string) => Declaration | Skipped | undefined;

/** Nothing can hide a macro that is a constant, and most declarations are such. */
export const hasItsName = (each: Declaration | Skipped): boolean => each.kind === 'constant' && each.origin === 'macro';

function placeName(type: Tagged, unit: Unit): string {
  if (type.name !== '') return type.name;
  const namesake = namesakes.get(type);
  if (!namesake) return `${type.kind}_in_${unit.origins.get(type)!.owner ?? 'file'}`;
  if (!namesake.parent) return `${type.kind}_${namesake.name}`;
  const parent = placeName(namesake.parent, unit);
  return namesake.name === '' ? parent : `${parent}_${namesake.name}`;
}

export function assignBindings(
  declarations: readonly Declaration[],
  ownerOf: Owner,
  unit: Unit,
): Map<Declaration, Binding> {
  const bindings = new Map<Declaration, Binding>();
  const invented = new Set<string>();
  const invent = (wanted: string): string => {
    while (invented.has(wanted) || ownerOf(wanted) || unit.fileScope.findTag(wanted) || wanted === 'then')
      wanted += '_';
    invented.add(wanted);
    return wanted;
  };
  // A module that exports `then` is taken for a promise by `await import()`.
  const own = (name: string): string => (name === 'then' ? invent(name) : name);

  const tagBinding = (type: Tagged): Binding => {
    const isExported = unit.origins.get(type)!.owner === null;
    if (type.name === '') return { name: invent(placeName(type, unit)), isExported };
    if (!isExported) return { name: invent(type.name), isExported };
    const owner = ownerOf(type.name);
    const isFree = !owner || (owner.kind === 'typedef' && owner.type === type);
    return { name: isFree ? own(type.name) : invent(`${type.kind}_${type.name}`), isExported };
  };

  for (const type of declarations.filter(isTagged)) bindings.set(type, tagBinding(type));
  for (const declaration of declarations) {
    if (isTagged(declaration)) continue;
    const isExported = hasItsName(declaration) || ownerOf(declaration.name) === declaration;
    if (declaration.kind === 'typedef' && repeatsItsTag(declaration))
      bindings.set(declaration, bindings.get(declaration.type as Tagged)!);
    else bindings.set(declaration, { name: isExported ? own(declaration.name) : invent(declaration.name), isExported });
  }
  unit.origins.forEach(({ owner }, declaration) => {
    if (owner === null || declaration.kind === 'skipped') return;
    const binding = bindings.get(declaration);
    if (binding) bindings.set(declaration, { ...binding, isLocal: true });
  });
  return bindings;
}
