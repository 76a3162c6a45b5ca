import type { LockedDeclaration, TypeText } from './lock.js';
import { parseType } from './parse-type.js';
import { keysIn } from './type-text.js';

function typesOf(declaration: LockedDeclaration): TypeText[] {
  if ('fields' in declaration) return declaration.fields?.map(({ type }) => type) ?? [];
  return 'type' in declaration && declaration.type !== undefined ? [declaration.type] : [];
}

/** The keys of the declarations that one refers to directly. */
export function referencesOf(declaration: LockedDeclaration): string[] {
  return [
    ...typesOf(declaration).flatMap((type) => keysIn(parseType(type))),
    ...(declaration.kind === 'alias' ? [declaration.target] : []),
    ...(declaration.kind === 'enum' ? declaration.enumerators : []),
    ...(('uses' in declaration && declaration.uses) || []),
  ];
}
