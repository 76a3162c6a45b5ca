// When an object of one type can be used as another. Types from different modules are different objects,
// so the comparison is structural. Qualifiers play no part.
import { cached } from '../shared.js';
import type { CType, FunctionType, IntegerType, RecordType } from './c-type.js';

export function isCompatible(a: CType, b: CType): boolean {
  if (a === b) return true;
  switch (a.kind) {
    case 'void':
      return b.kind === 'void';
    case 'integer':
      return b.kind === 'integer' && sameInteger(a, b);
    case 'float':
      return b.kind === 'float' && a.format === b.format && a.littleEndian === b.littleEndian;
    case 'complex':
      return b.kind === 'complex' && isCompatible(a.part, b.part);
    case 'pointer':
      return b.kind === 'pointer' && isCompatible(a.target, b.target);
    case 'array':
      if (b.kind !== 'array' || !isCompatible(a.element, b.element)) return false;
      return a.length === b.length || a.length === null || b.length === null;
    case 'record':
      return b.kind === 'record' && sameRecord(a, b);
    case 'function':
      return b.kind === 'function' && sameFunction(a, b);
  }
}

/** The same size and sign. Plain `char` has either sign, by target, and so serves for both. */
function sameInteger({ traits: a }: IntegerType, { traits: b }: IntegerType): boolean {
  if (a.size !== b.size || (a.reads === 'boolean') !== (b.reads === 'boolean')) return false;
  if (a.size > 1 && a.littleEndian !== b.littleEndian) return false;
  return a.signed === b.signed || a.character === 'narrow' || b.character === 'narrow';
}

function sameRecord(a: RecordType, b: RecordType): boolean {
  return a.spelling === b.spelling && (!a.isComplete || !b.isComplete || fingerprint(a) === fingerprint(b));
}

const fingerprints = new WeakMap<RecordType, string>();

/** What lies where. Names and nesting are left out, because feature macros change them and not the layout. */
function fingerprint(record: RecordType): string {
  return cached(fingerprints, record, () => `${record.size}: ${[...new Set(leaves(record, 0))].sort().join(' ')}`);
}

function leaves(type: CType, offset: number): string[] {
  switch (type.kind) {
    case 'record':
      return type.layout.fields.flatMap(({ bits, ...field }) =>
        leaves(field.type, offset + field.offset).map((leaf) => (bits ? `${leaf}:${bits.bit}:${bits.width}` : leaf)),
      );
    case 'array':
      return type.length ? [`${offset}[${type.length} ${leaves(type.element, 0).join(' ')}]`] : [];
    case 'integer':
      return [`${offset}=${type.traits.littleEndian ? 'le' : 'be'}${type.size}`];
    case 'float':
      return [`${offset}=${type.littleEndian ? 'le' : 'be'}${type.format}`];
    case 'complex':
      return [...leaves(type.part, offset), ...leaves(type.part, offset + type.part.size)];
    default:
      return [`${offset}=${type.kind}`];
  }
}

/** In a signature `void *` stands for any pointer, so that `free` serves as the destructor of anything. */
function sameParameter(a: CType, b: CType): boolean {
  if (a.kind === 'pointer' && b.kind === 'pointer' && (a.target.kind === 'void' || b.target.kind === 'void'))
    return true;
  return isCompatible(a, b);
}

function sameFunction({ prototype: a }: FunctionType, { prototype: b }: FunctionType): boolean {
  return (
    a.variadic === b.variadic &&
    a.params.length === b.params.length &&
    sameParameter(a.returns, b.returns) &&
    a.params.every((param, i) => sameParameter(param.type, b.params[i].type))
  );
}
