// The types of a random program. Each is `{ kind, name }`, with `fields`, or `of` and `length`, or `to`.
const integer = (name, bits) => ({ kind: 'integer', name, bits });

export const ENUMS = `enum __attribute__((packed)) small { SMALL = 200 };
enum plain { PLAIN = 5 };
enum negative { NEGATIVE = -3 };
enum large { LARGE = 0x100000000, BESIDE_LARGE = 1 };`;

export const INTEGERS = [
  integer('_Bool', 1),
  ...['char', 'signed char', 'unsigned char'].map((name) => integer(name, 8)),
  ...['short', 'unsigned short'].map((name) => integer(name, 16)),
  ...['int', 'int', 'unsigned', 'unsigned'].map((name) => integer(name, 32)),
  integer('enum small', 8),
  ...['enum plain', 'enum negative'].map((name) => integer(name, 32)),
  ...['enum large', 'long', 'unsigned long', 'long long', 'unsigned long long'].map((name) => integer(name, 64)),
];
export const FLOATS = ['float', 'double'].map((name) => ({ kind: 'float', name }));

export const arrayOf = (of, length) => ({ kind: 'array', of, length });
export const pointerTo = (to) => ({ kind: 'pointer', to });

export function declare(type, name) {
  if (type.kind === 'array') return declare(type.of, `${name.startsWith('*') ? `(${name})` : name}[${type.length}]`);
  return type.kind === 'pointer' ? declare(type.to, `*${name}`) : `${type.name} ${name}`;
}

export function isSame(a, b) {
  if (a.kind === 'array') return b.kind === 'array' && a.length === b.length && isSame(a.of, b.of);
  return a.kind === 'pointer' ? b.kind === 'pointer' && isSame(a.to, b.to) : a.name === b.name;
}

/** Any type but a pointer. */
export function randomType(dice, records) {
  return dice.weighted(
    [10, () => dice.pick(INTEGERS)],
    [1, () => dice.pick(FLOATS)],
    [4, () => dice.pick([...records, undefined])],
    [3, () => arrayOf(randomType(dice, records.slice(0, 1)), dice.between(1, 3))],
  );
}

function randomField(dice, name, records) {
  const type = dice.pick(INTEGERS);
  return dice.chance(35)
    ? { name, type, width: dice.between(1, type.bits) }
    : { name, type: randomType(dice, records) };
}

/** A union's first member fills it, so that every byte has a value. */
export function randomRecord(dice, tag, records) {
  const isUnion = dice.chance(20);
  const fields = isUnion
    ? [INTEGERS.at(-1), arrayOf(INTEGERS[3], 8), dice.pick(INTEGERS.slice(1))].map((type, index) => ({
        name: `m${index}`,
        type,
      }))
    : dice.several(1, 5, (index) => randomField(dice, `m${index}`, records));
  const isPacked = !isUnion && dice.chance(15);
  const name = `${isUnion ? 'union' : 'struct'} ${tag}`;
  const members = fields.map(({ name, type, width }) => {
    const member = `${type.kind === 'integer' && dice.chance(8) ? 'volatile ' : ''}${declare(type, name)}${width ? ` : ${width}` : ''};`;
    return type.kind === 'integer' && dice.chance(12) ? `${dice.pick(['struct', 'union'])} { ${member} };` : member;
  });
  const definition = `${name} { ${members.join(' ')} }${isPacked ? ' __attribute__((packed))' : ''};`;
  return { kind: 'record', name, fields, isUnion, isPacked, definition };
}
