// Types as the lock writes them: C type names, such as `int (*)(const char *name, ...)`, in which a declaration appears
// by its key. What C has no standard spelling for follows the part that it applies to, in the manner of C23:
// `float [[vector(4)]]`, `int [[aligned(16)]]`, `void (int code) [[stdcall]]`. A parameter's marks come before it.
import type { Declaration } from '../model/declaration.js';
import type { ScalarName } from '../runtime/pure/scalars.js';
import { bare, type CType, type Qualifier } from '../model/type.js';
import type { TypeText } from './lock.js';

export interface LockedParameter {
  readonly name?: string;
  readonly type: LockedType;
  /** `nonnull`; `elements(4)` for one that is declared as an array; for a macro also `object`, `type`, `rest` or `integer`, where the argument is no plain value. */
  readonly marks: readonly string[];
}

export interface LockedFunctionType {
  readonly kind: 'function';
  readonly returns: LockedType;
  readonly params: readonly LockedParameter[];
  readonly isVariadic: boolean;
  readonly hasPrototype: boolean;
  readonly convention?: string;
}

export type LockedType =
  | { readonly kind: 'scalar'; readonly name: ScalarName | 'void' | 'auto' }
  | { readonly kind: 'named'; readonly key: string }
  | { readonly kind: 'complex' | 'pointer'; readonly of: LockedType }
  | { readonly kind: 'array'; readonly of: LockedType; readonly length: number | null }
  | { readonly kind: 'vector'; readonly of: LockedType; readonly length: number }
  | { readonly kind: 'aligned'; readonly of: LockedType; readonly align: number }
  | { readonly kind: 'qualified'; readonly of: LockedType; readonly qualifiers: readonly Qualifier[] }
  | LockedFunctionType;

/** The length of the array that a parameter is declared as, or zero. */
export const boundOf = ({ marks }: LockedParameter): number => Number(/elements\((\d+)/.exec(marks.join())?.[1] ?? 0);

export type KeyOf = (declaration: Declaration) => string;

/** Qualifiers are sorted and merged, and those of an array go to its elements, so that a type has one spelling. */
export function qualify(of: LockedType, qualifiers: readonly Qualifier[]): LockedType {
  if (qualifiers.length === 0 || of.kind === 'function') return of;
  if (of.kind === 'qualified') return qualify(of.of, [...of.qualifiers, ...qualifiers]);
  if (of.kind === 'array' || of.kind === 'aligned') return { ...of, of: qualify(of.of, qualifiers) };
  return { kind: 'qualified', of, qualifiers: [...new Set(qualifiers)].sort() };
}

export function lockedType(type: CType, keyOf: KeyOf): LockedType {
  switch (type.kind) {
    case 'void':
      return { kind: 'scalar', name: 'void' };
    case 'argument':
      return { kind: 'scalar', name: 'auto' };
    case 'integer':
    case 'float':
      return { kind: 'scalar', name: type.name };
    case 'typedef':
    case 'struct':
    case 'union':
    case 'enum':
      return { kind: 'named', key: keyOf(type) };
    case 'pointer':
      return { kind: 'pointer', of: lockedType(type.to, keyOf) };
    case 'array':
      return { kind: 'array', of: lockedType(type.of, keyOf), length: type.length };
    case 'complex':
    case 'vector':
      return { ...type, of: lockedType(type.of, keyOf) };
    case 'aligned':
      return { kind: 'aligned', of: lockedType(type.type, keyOf), align: type.align };
    case 'qualified':
      return qualify(lockedType(type.type, keyOf), type.qualifiers);
    case 'function': {
      const params = type.params.map(({ name, type, declaredType, isNonnull }) => {
        const declared = bare(declaredType);
        const bound = declared.kind === 'array' && declared.length ? [`elements(${declared.length})`] : [];
        return {
          name: name ?? undefined,
          type: lockedType(type, keyOf),
          marks: [...(isNonnull ? ['nonnull'] : []), ...bound],
        };
      });
      return { ...type, returns: lockedType(type.returns, keyOf), params };
    }
  }
}

const joined = (left: string, right: string): string => (right === '' ? left : `${left} ${right}`);

function parametersText({ params, isVariadic, hasPrototype, convention }: LockedFunctionType): string {
  const list = params.map(
    ({ name, type, marks }) => marks.map((mark) => `[[${mark}]] `).join('') + typeText(type, name),
  );
  if (isVariadic) list.push('...');
  return `(${list.length === 0 && hasPrototype ? 'void' : list.join(', ')})${convention ? ` [[${convention}]]` : ''}`;
}

/** With a `declarator`, such as a name, it is a declaration. */
export function typeText(type: LockedType, declarator = ''): TypeText {
  const grouped = /^(?:\*|\[\[)/.test(declarator) ? `(${declarator})` : declarator;
  switch (type.kind) {
    case 'scalar':
      return joined(type.name, declarator);
    case 'named':
      return joined(type.key, declarator);
    case 'complex':
      return typeText(type.of, joined('_Complex', declarator));
    case 'pointer':
      return typeText(type.of, `*${declarator}`);
    case 'array':
      return typeText(type.of, `${grouped}[${type.length ?? ''}]`);
    case 'vector':
      return typeText(type.of, joined(`[[vector(${type.length})]]`, declarator));
    case 'aligned':
      return typeText(type.of, joined(`[[aligned(${type.align})]]`, declarator));
    case 'function':
      return typeText(type.returns, grouped + parametersText(type));
    case 'qualified': {
      const words = type.qualifiers.join(' ');
      const isPlain = type.of.kind === 'scalar' || type.of.kind === 'named';
      return isPlain ? `${words} ${typeText(type.of, declarator)}` : typeText(type.of, joined(words, declarator));
    }
  }
}

/** The keys that a type mentions, without looking inside their declarations. */
export function keysIn(type: LockedType): string[] {
  if (type.kind === 'scalar') return [];
  if (type.kind === 'named') return [type.key];
  return type.kind === 'function'
    ? [type.returns, ...type.params.map((param) => param.type)].flatMap(keysIn)
    : keysIn(type.of);
}
