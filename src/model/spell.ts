// Types and declarations, written back as C.
import type { CFunction, Field, Routine } from './declaration.js';
import type { CType, FunctionType } from './type.js';

const joined = (left: string, right: string): string => (right === '' ? left : `${left} ${right}`);

function spellParameters({ params, isVariadic, hasPrototype }: FunctionType): string {
  const list = params.map((param) => spell(param.declaredType, param.name ?? ''));
  if (isVariadic) list.push('...');
  return list.length === 0 && hasPrototype ? 'void' : list.join(', ');
}

/** A declaration of `declarator` with that type; without one, the type's name. */
export function spell(type: CType, declarator = ''): string {
  const grouped = (): string => (declarator.startsWith('*') ? `(${declarator})` : declarator);
  switch (type.kind) {
    case 'void':
      return joined('void', declarator);
    case 'argument':
      return joined('auto', declarator);
    case 'integer':
    case 'float':
    case 'typedef':
      return joined(type.name, declarator);
    case 'complex':
      return joined(`${type.of.name} _Complex`, declarator);
    case 'vector':
      return joined(
        `${spell(type.of)} __attribute__((vector_size(${type.length} * sizeof(${spell(type.of)}))))`,
        declarator,
      );
    case 'struct':
    case 'union':
    case 'enum':
      return joined(`${type.kind} ${type.tag ?? '{…}'}`, declarator);
    case 'pointer':
      return spell(type.to, `*${declarator}`);
    case 'array':
      return spell(type.of, `${grouped()}[${type.length ?? ''}]`);
    case 'function':
      return spell(type.returns, `${grouped()}(${spellParameters(type)})`);
    case 'aligned':
      return spell(type.type, declarator);
    case 'qualified': {
      const words = type.qualifiers.join(' ');
      if (type.type.kind === 'pointer') return spell(type.type, joined(words, declarator));
      return `${words} ${spell(type.type, declarator)}`;
    }
  }
}

export function spellField({ name, type, bits }: Field): string {
  return spell(type, name ?? '') + (bits ? ` : ${bits.width}` : '');
}

/** A function's prototype, or a macro's definition. */
export function spellCallable({ name, type, definition }: CFunction | Routine): string {
  return definition ?? (type ? spell(type, name) : name);
}
