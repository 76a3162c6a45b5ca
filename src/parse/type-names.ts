/** Which identifiers are typedef names at some point of the source. */
export type TypeNames = (name: string) => boolean;

/** Inner declarations, newest first, that make or hide a typedef name. */
export interface TypeScope {
  readonly outer: TypeNames;
  readonly declared: { readonly name: string; readonly isType: boolean; readonly next: TypeScope['declared'] } | null;
}

export function isTypeName({ outer, declared }: TypeScope, name: string): boolean {
  for (let each = declared; each; each = each.next) if (each.name === name) return each.isType;
  return outer(name);
}

export function declareName(scope: TypeScope, name: string, isType: boolean): TypeScope {
  if (isTypeName(scope, name) === isType) return scope;
  return { outer: scope.outer, declared: { name, isType, next: scope.declared } };
}
