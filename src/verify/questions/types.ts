// Questions about the target's own types, and about typedefs, records and enums.
import {
  isNameable,
  nameIn,
  type LockedEnum,
  type LockedField,
  type LockedRecord,
  type LockedTypedef,
} from '../../lock/lock.js';
import type { LockedType } from '../../lock/type-text.js';
import { unchecked } from '../../model/catalogue/verify.js';
import { bitLength, precisionOf } from '../../runtime/pure/floats.js';
import type { ScalarName } from '../../runtime/pure/scalars.js';
import type { Data } from '../assembly.js';
import { differences, subjectOf, type Difference } from '../findings.js';
import { objectOf, typeOf } from '../spelling.js';
import { equals, signedness, type Fact, type Questions } from './question.js';

/** What flags such as `-m32` and `-funsigned-char` change. Only the types in use matter, so this is asked last. */
export function askTarget(questions: Questions): void {
  const { target } = questions.types;
  const isUsed = (name: string): boolean => questions.spelling.scalars.has(name);
  const sizeOf = (name: ScalarName): Fact => equals('size', `sizeof(${name})`, target.scalars[name]!.size);
  questions.askFacts({ name: 'void *' }, [equals('size', 'sizeof(void *)', target.pointer.size)]);
  if (isUsed('char')) questions.askFacts({ name: 'char' }, [signedness('char', target.charIsSigned)]);
  if (isUsed('long') || isUsed('unsigned long')) questions.askFacts({ name: 'long' }, [sizeOf('long')]);
  if (!isUsed('long double')) return;
  const digits = questions.newName();
  const facts = [sizeOf('long double'), equals('precision', digits, precisionOf(target.longDouble))];
  questions.askFacts({ name: 'long double' }, facts, { early: `enum { ${digits} = __LDBL_MANT_DIG__ };` });
}

/** Undefined for what is no integer. */
function isSigned(type: LockedType, { types }: Questions): boolean | undefined {
  const scalar = types.arithmeticOf(type);
  return scalar?.kind === 'integer' ? scalar.isSigned : undefined;
}

/** `scalar_storage_order` changes no size or offset, so a record is asked where it puts the low byte of one field. */
function askByteOrder(key: string, name: string, { fields = [] }: LockedRecord, questions: Questions): void {
  const { types } = questions;
  for (const field of fields.filter(({ width }) => width === undefined)) {
    let [type, path] = [types.bare(types.parse(field.type)), `.${field.name}`];
    for (let depth = 0; type.kind === 'array' && type.length && depth < 8; depth++)
      [type, path] = [types.bare(type.of), `${path}[0]`];
    const [scalar, size = 0] = [types.arithmeticOf(type), types.sizeOf(type)];
    if (!scalar || size < 2) continue;
    // Both 1 and 2.0 have a single byte that is not zero: the lowest of an integer, and the highest of a float.
    const isInteger = scalar.kind === 'integer';
    if (!isInteger && size > 8) continue;
    return questions.ask(subjectOf(key), (label) => ({
      late: `${name} ${label} = { ${path} = ${isInteger ? 1 : 2} };`,
      optional: 'byte order',
      judge: ({ nonzero }) => {
        const isReversed = nonzero.size === 1 && nonzero.has(field.offset + (isInteger ? size - 1 : 0));
        return differences('byte order', 'little-endian', isReversed ? 'big-endian' : 'little-endian');
      },
    }));
  }
}

export function askTypedef(key: string, typedef: LockedTypedef, questions: Questions): void {
  const subject = subjectOf(key);
  const type = questions.types.parse(typedef.type);
  const name = typedef.macro ? questions.newName() : nameIn(key);
  const facts = questions.typeFacts(subject, name, type);
  const align = questions.types.sizeOf(type) === undefined ? undefined : questions.types.alignOf(type);
  if (align !== undefined) facts.push(equals('alignment', `__alignof__(${name})`, align));
  questions.askFacts(subject, facts, { early: typedef.macro && `typedef ${typeOf(typedef.spelled ?? key)} ${name};` });
  // The attribute can stand on a typedef, and leave the tag as it is.
  const record =
    !typedef.macro &&
    type.kind === 'named' &&
    type.key.includes(' ') &&
    isNameable(type.key) &&
    questions.types.recordOf(type);
  if (record) askByteOrder(key, name, record, questions);
}

/** The data is a record in which the bit-field is all ones and the rest is zero. */
function bitFieldDifferences({ offset, bit = 0, width }: LockedField, { nonzero }: Data): Difference[] {
  const [[at, byte] = [0, 0]] = nonzero;
  const ones = [...nonzero.values()].reduce((sum, each) => sum + each.toString(2).replaceAll('0', '').length, 0);
  return [
    ...differences('bit offset', offset * 8 + bit, at * 8 + bitLength(BigInt(byte & -byte)) - 1),
    ...differences('width', width, ones),
  ];
}

function askField(key: string, record: string, field: LockedField, questions: Questions): void {
  const subject = subjectOf(key, field.name);
  const type = questions.types.parse(field.type);
  const member = `${objectOf(record)}.${field.name}`;
  if (field.width === undefined) {
    const offset = equals('offset', `__builtin_offsetof(${record}, ${field.name})`, field.offset);
    return questions.askFacts(subject, [offset, ...questions.typeFacts(subject, member, type, 'member')]);
  }
  questions.ask(subject, (label) => ({
    late: `${record} ${label} = { .${field.name} = -1 };`,
    judge: (data) => bitFieldDifferences(field, data),
  }));
  // A bit-field has no `typeof`, but its value has.
  const signed = isSigned(type, questions);
  if (signed !== undefined) questions.askFacts(subject, [signedness(typeOf(`((void)0, ${member})`), signed)]);
}

export function askRecord(key: string, declaration: LockedRecord, questions: Questions): void {
  const { size, align, fields = [] } = declaration;
  const subject = subjectOf(key);
  const name = questions.spelling.name(key);
  if (name === undefined) return questions.skip(subject, unchecked.unnameable());
  const facts = [
    size === undefined ? { c: `sizeof(${name} *)`, judge: () => [] } : equals('size', `sizeof(${name})`, size),
  ];
  if (align !== undefined && !questions.spelling.realigned.has(key))
    facts.push(equals('alignment', `__alignof__(${name})`, align));
  questions.askFacts(subject, facts);
  askByteOrder(key, name, declaration, questions);
  for (const field of fields) askField(key, name, field, questions);
}

export function askEnum(key: string, declaration: LockedEnum, questions: Questions): void {
  const subject = subjectOf(key);
  const name = questions.spelling.name(key);
  if (name === undefined) return questions.skip(subject, unchecked.unnameable());
  if (declaration.type === undefined) return;
  const type = questions.types.parse(declaration.type);
  questions.askFacts(subject, [
    equals('size', `sizeof(${name})`, questions.types.sizeOf(type) ?? 0),
    signedness(name, isSigned(type, questions) ?? false),
  ]);
}
