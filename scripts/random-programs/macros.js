// Random macros whose parameters are open, each with several lists of arguments of unlike types. They are free of undefined behaviour,
// signed overflow apart: what an expression reads is changed only by the statements around it.
import { Dice } from './dice.js';

const INTEGER_CELLS = ['flag', 'i8', 'u8', 'i16', 'i32', 'u32', 'i64', 'u64'];
const INTEGERS = ['0', '1', '-1', '200', '65537', '-2147483647', '4294967296', 'WIDE', 'HUGE'];

const MEMBERS = ['x', 'on', 'in.u', 'in.v', 'items[1]'];
const BIT_FIELDS = ['bits', 'low', 'big'];

/** What each parameter may be given. */
const ARGUMENTS = {
  i: [...INTEGERS, ...INTEGER_CELLS],
  j: INTEGERS,
  r: [...INTEGERS, '1.5', '-0.25', 'f32', 'f64', 'u8', 'u64'],
  o: INTEGER_CELLS,
  p: ['pA', 'pB'],
  s: ['A', 'B'],
  q: ['pU'],
  c: ['pA', 'pC'],
  a: ['ints', 'bytes', 'pI'],
  T: ['TBOOL', 'TI8', 'TU8', 'TI16', 'TI32', 'TU32', 'TI64', 'TU64'],
  m: MEMBERS.map((member) => `'${member}'`),
};

const CONSTANTS = [
  '0',
  '1',
  '7',
  '255',
  '-3',
  '0x7fffffff',
  '0x80000000',
  '3u',
  '5L',
  '0xffUL',
  "'a'",
  'sizeof(short)',
];
const CASTS = ['_Bool', 'char', 'unsigned char', 'short', 'int', 'unsigned', 'long', 'unsigned long'];

const FUNCTIONS = [
  ...['of_u8', 'of_int', 'of_u32', 'of_long', 'to_i8', 'to_bool', 'to_u64', 'ffsl', 'through', '(*through)'],
  ...['__builtin_popcount', '__builtin_bswap64', '__builtin_bswap16'],
];

class MacroWriter {
  used = new Set();
  locals = [];
  names = 0;

  constructor(dice) {
    this.dice = dice;
    this.allowed = dice.several(1, 5, () => dice.pick(Object.keys(ARGUMENTS)));
  }

  /** Undefined if this macro does without it. */
  param(name, write = (text) => text) {
    return this.allowed.includes(name)
      ? (this.used.add(name), write(/[Tm]/.test(name) ? name : `(${name})`))
      : undefined;
  }

  /** An integer that can be assigned to. `mayBeBits` is off where its type is asked for, which C forbids for a bit-field. */
  object(depth, mayBeBits) {
    const { dice } = this;
    const member = () =>
      (dice.chance(70) && this.param('m')) || dice.pick(mayBeBits ? [...MEMBERS, ...BIT_FIELDS] : MEMBERS);
    const index = () => `(${this.integer(depth - 1)} & 1)`;
    return dice.pick([
      () => this.param('o'),
      () => this.param('p', (p) => dice.pick([`${p}->${member()}`, `(*${p}).${member()}`])),
      () => this.param('p', (p) => `${p}->items[${index()}]`),
      () => this.param('p', (p) => `(*&${p}->${dice.pick(MEMBERS)})`),
      () =>
        this.param(
          'q',
          (q) =>
            `${q}->${dice.pick(['one', 'byte', 'wide', 'yes', ...(mayBeBits ? ['three', 'eight', 'forty', 'twenty'] : [])])}`,
        ),
      () => this.param('q', (q) => `${q}->row[${index()}]`),
      () => this.param('c', (c) => `((TA *) ${c})->${dice.pick(mayBeBits ? [...MEMBERS, ...BIT_FIELDS] : MEMBERS)}`),
      () => this.param('s', (s) => `${s}.${member()}`),
      () => this.param('a', (a) => (dice.chance(50) ? `${a}[${index()}]` : `(*(${a} + 1))`)),
      () => (this.locals.length > 0 ? dice.pick(this.locals) : undefined),
    ])();
  }

  type(depth) {
    const { dice } = this;
    return dice.weighted(
      [2, () => dice.pick(CASTS)],
      [4, () => this.param('T')],
      [2, () => `__typeof__(${this.integer(depth - 1, false)})`],
    );
  }

  integer(depth, mayBeBits = true) {
    const { dice } = this;
    const inner = () => this.integer(depth - 1);
    const any = () => this.number(depth - 1);
    const more = depth > 0;
    return dice.weighted(
      [2, () => dice.pick(CONSTANTS).replace(/^-.*/, '($&)')],
      [6, () => this.param(dice.pick(['i', 'j']))],
      [8, () => this.object(depth, mayBeBits)],
      [6 * more, () => `(${inner()} ${dice.pick(['+', '-', '*', '&', '|', '^'])} ${inner()})`],
      [more, () => `(${inner()} ${dice.pick(['/', '%'])} ((${inner()} & 15) + 1))`],
      [2 * more, () => `(${inner()} ${dice.pick(['<<', '>>'])} (${inner()} & 15))`],
      [2 * more, () => `(${inner()} ${dice.pick(['>> 4', '<< 8', '>> 24', '& 0xf0', '& 0x7fff0000'])})`],
      [3 * more, () => `${dice.pick(FUNCTIONS)}(${inner()})`],
      [more, () => `(${dice.pick(['"\\1\\377ab"', 'WORD', '+table', 'shorts', '+text'])}[${inner()} & 3])`],
      [2 * more, () => `(${dice.pick(['-', '~', '+', '!'])}${inner()})`],
      [2 * more, () => `(${any()} ${dice.pick(['<', '<=', '==', '!=', '>', '&&', '||'])} ${any()})`],
      [2 * more, () => `(${any()} ? ${inner()} : ${inner()})`],
      [2 * more, () => `((${this.type(depth)}) (${inner()}))`],
      [more, () => `((${this.type(depth)}){ ${inner()} })`],
      [more && dice.chance(30), () => `({ ${dice.pick(CASTS)} inner${depth} = ${inner()}; inner${depth}; })`],
      [more, () => `((void) ${any()}, ${this.integer(depth - 1)})`],
      [more, () => `${dice.pick(['sizeof', 'KIND'])}(${this.number(depth - 1, false)})`],
    );
  }

  number(depth, mayBeBits = true) {
    const { dice } = this;
    const inner = () => this.number(depth - 1);
    return dice.weighted(
      [6, () => this.integer(depth, mayBeBits)],
      [4, () => this.param('r')],
      [1, () => this.param('p', (p) => `${p}->f`)],
      [depth > 0, () => `of_double(${inner()})`],
      [
        depth > 0,
        () => `(${inner()} ${dice.pick(['+', '-', '*'])} ${dice.chance(70) ? inner() : dice.pick(['0.5', '0.1f'])})`,
      ],
      [depth > 0, () => `(${inner()} ? ${inner()} : ${inner()})`],
    );
  }

  /** A change of one object, if this macro has any. */
  change() {
    const { dice } = this;
    const target = dice.several(6, 6, () => this.object(1, true)).find(Boolean);
    if (!target) return undefined;
    if (dice.chance(10) && !/bits|low|big|three|eight|forty|twenty|on\b|yes|\(o\)|\bm\b|^t/.test(target))
      return `step(&${target}, sizeof ${target})`;
    const [a, b] = [() => this.integer(1), () => dice.pick([`(${target} + 0)`, this.integer(1)])];
    if (
      dice.chance(20) &&
      /items|row|in\.|wide/.test(target) &&
      !/bits|low|big|three|eight|forty|twenty|\bon\b|yes|\bm\b/.test(target)
    )
      return dice.pick([
        () => `__builtin_${dice.pick(['add', 'sub', 'mul'])}_overflow(${a()}, ${a()}, &${target})`,
        () => `__sync_${dice.pick(['val', 'bool'])}_compare_and_swap(&${target}, ${b()}, ${a()})`,
      ])();
    if (dice.chance(30)) return dice.pick([`${target}++`, `${target}--`, `++${target}`, `--${target}`]);
    return `(${target} ${dice.pick(['', '', '+', '-', '*', '^', '|'])}= ${this.integer(2)})`;
  }

  declaration() {
    const { dice } = this;
    const name = `t${this.names++}`;
    const value = (dice.chance(30) && this.change()?.replace(/.*/, '($& + 0)')) || this.integer(2, false);
    const text = `${dice.chance(40) ? '__auto_type' : this.type(2)} ${name} = ${value};`;
    this.locals.push(name);
    return text;
  }

  /** `jumps` are the statements that may end it early. */
  block(depth, jumps) {
    const { length } = this.locals;
    const statements = this.dice.several(1, 3, () => this.statement(depth - 1, jumps));
    this.locals.length = length;
    return `{ ${statements.join(' ')} }`;
  }

  loop(depth) {
    const [n, body] = [`n${this.names++}`, () => this.block(depth, ['break', 'continue'])];
    return this.dice.pick([
      () => `for (int ${n} = 0; ${n} < 2; ${n}++) ${body()}`,
      () => `{ long ${n} = 3; while (${n}-- && ${this.number(1)}) ${body()} }`,
      () => `{ unsigned char ${n} = 254; do ${body()} while (++${n}); }`,
      () => `for (const short *${n} = shorts; *${n}; ${n}++) ${body()}`,
    ])();
  }

  statement(depth = 2, jumps = []) {
    const { dice } = this;
    const change = () => this.change() ?? '(void) 0';
    const [more, block] = [depth > 0, () => this.block(depth, jumps)];
    return dice.weighted(
      [3, () => this.declaration()],
      [5, () => `${change()};`],
      [jumps.length, () => `if (${this.number(1)}) ${dice.pick(jumps)};`],
      [2 * more, () => `if (${this.number(2)}) ${block()} else ${block()}`],
      [2 * more, () => this.loop(depth)],
      [
        more,
        () => `switch (${this.integer(1)}) { case -1: ${block()} case 255: ${block()} break; default: ${block()} }`,
      ],
      [more, () => `switch (${this.integer(1)} & 3) { case 1: ${block()} case 0: case 2: ${block()} }`],
    );
  }

  body() {
    const { dice } = this;
    const before = (write) => (this.change() ?? '').replace(/.+/, write) || undefined;
    return dice.weighted(
      [3, () => this.number(3, false)],
      [1, () => before((change) => `(${change}, ${this.number(2, false)})`)],
      [1, () => before((change) => `(${this.number(1)} ? ${change} + 0 : ${this.integer(1)})`)],
      [1, () => before((change) => `(${change} ${dice.pick(['&&', '||'])} ${this.number(1)})`)],
      [3, () => `({ ${dice.several(1, 4, () => this.statement()).join(' ')} ${this.number(2, false)}; })`],
    );
  }
}

/** As `compareMacros` takes it. */
export function randomMacro(seed) {
  const dice = new Dice(seed);
  const writer = new MacroWriter(dice);
  const body = writer.body();
  const params = [...new Set([...writer.used, 'j'])];
  // An argument is evaluated once, so a value must not come from the cell that the macro changes.
  const args = () => {
    const changed = dice.pick(ARGUMENTS.o);
    const others = (name) => ARGUMENTS[name].filter((each) => each !== changed);
    return params.map((name) => (name === 'o' ? changed : dice.pick(others(name)))).join(', ');
  };
  return [params.join(', '), body, ...dice.several(4, 4, args)];
}
