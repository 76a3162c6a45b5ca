// Random expressions whose value C defines, given that signed overflow wraps. A `scope` has the `variables` and the
// `functions` that can be named. Divisors, shift counts and indexes are kept in range, and a pointer always has a target.
import { declare, INTEGERS, isSame } from './types.js';

const CONSTANTS = `0 1 2 3 7 31 100 255 256 -1 -2 -128 0x7fff 0xffff 0x7fffffff 0x80000000 0xffffffff 1u 5u 1l -1l 3ull
  0x100000000 0x7fffffffffffffff 0xfffffffffffffff0 'a' '\\377' sizeof(long) SMALL NEGATIVE LARGE BESIDE_LARGE`.split(
  /\s+/,
);

export class Expressions {
  constructor(dice, scope) {
    Object.assign(this, { dice, scope });
  }

  constant() {
    return this.dice.chance(75) ? `(${this.dice.pick(CONSTANTS)})` : String(this.dice.below(100000));
  }

  /** One step from an object to a part of it, or to what it points to. */
  inside({ code, type, isConst, hasAddress, isStatic }, depth) {
    const { dice } = this;
    if (type.kind === 'pointer')
      return { code: dice.pick([`(*${code})`, `${code}[0]`]), type: type.to, hasAddress: true, isStatic };
    if (type.kind === 'array') {
      const index =
        depth > 0 && dice.chance(50)
          ? `(unsigned) ${this.number(depth - 1)} % ${type.length}`
          : dice.below(type.length);
      return {
        code: dice.chance(80) ? `${code}[${index}]` : `(*(${code} + ${index}))`,
        type: type.of,
        isConst,
        hasAddress,
        isStatic,
      };
    }
    const field = type.kind === 'record' && dice.pick(type.fields);
    const isAddressed = hasAddress && !field.width && !type.isPacked && !type.isUnion;
    const member = hasAddress && dice.chance(15) ? `(&${code})->${field.name}` : `${code}.${field.name}`;
    return field ? { code: member, type: field.type, isConst, isStatic, hasAddress: isAddressed } : undefined;
  }

  /** An object for which `suits` holds, if a few tries find one. */
  object(suits, depth = 0) {
    for (let tries = 0; tries < 12; tries++) {
      const { name, ...variable } = this.dice.pick(this.scope.variables);
      for (let each = { code: name, hasAddress: true, ...variable }; each; each = this.inside(each, depth))
        if (suits(each)) return each;
    }
    return undefined;
  }

  integerObject(depth, isWritten) {
    return this.object(({ type, isConst }) => type.kind === 'integer' && !(isWritten && isConst), depth)?.code;
  }

  /** A pointer that is `static` may only point to what is. */
  address(to, needsStatic, depth = 0) {
    const suits = (each) =>
      each.hasAddress && !each.isConst && isSame(each.type, to) && (each.isStatic || !needsStatic);
    const object = this.object(suits, depth);
    return object && `&${object.code}`;
  }

  real(depth) {
    const { dice } = this;
    const small = () => `(short) ${this.number(depth - 1)}`;
    return dice.weighted(
      [1, () => `(${small()} ${dice.pick(['*', '/', '+'])} ${dice.pick(['0.3f', '1.7', '-2.5f', '3.0'])})`],
      [1, () => `((float) ${this.number(depth - 1)} / 1e15f)`],
      [1, () => this.object(({ type }) => type.kind === 'float')?.code],
    );
  }

  /** An integer, without side effects. */
  number(depth) {
    const { dice } = this;
    const inner = () => this.number(depth - 1);
    if (depth <= 0) return (dice.chance(75) && this.integerObject(0)) || this.constant();
    return dice.weighted(
      [8, () => this.integerObject(depth)],
      [2, () => this.constant()],
      [10, () => `(${inner()} ${dice.pick('+ - * & | ^ + - < <= == != > >= && ||'.split(' '))} ${inner()})`],
      [2, () => `(${dice.pick(['-', '~', '!', '+'])} ${inner()})`],
      [3, () => `((${dice.pick(INTEGERS).name}) ${inner()})`],
      [3, () => `(${inner()} ${dice.pick(['<<', '>>'])} ${dice.chance(50) ? dice.below(32) : `(${inner()} & 31)`})`],
      [2, () => `(${inner()} ${dice.pick(['/', '%'])} ${dice.pick(['3', '-7', '10u', `((${inner()} & 255) + 1)`])})`],
      [2, () => `(${inner()} ? ${dice.chance(85) ? inner() : ''} : ${inner()})`],
      [1, () => `((long) (${this.real(depth)} * 16))`],
      [1, () => `(${this.real(depth)} < ${this.real(depth)})`],
      [1, () => `${dice.pick(['LARGER', 'ROTATED'])}(${inner()}, ${inner()})`],
      [1, () => this.comparedPointers()],
      [3, () => this.byType(depth)],
      [
        1,
        () =>
          `((long) ((${dice.pick(['', 'unsigned '])}__int128) ${inner()} ${dice.pick(['*', '+', '-'])} ${inner()} >> ${dice.below(100)}))`,
      ],
      [
        1,
        () =>
          `__builtin_${dice.pick(['add', 'sub', 'mul'])}_overflow_p(${inner()}, ${inner()}, (${dice.pick(['short', 'unsigned', 'long'])}) 0)`,
      ],
      [
        1,
        () => `__builtin_${dice.pick(['popcount', 'popcountll', 'bswap32', 'bswap64', 'ffs', 'parity'])}(${inner()})`,
      ],
    );
  }

  /** An integer that shows the exact type of another, or that passes through a form which could change its type. */
  byType(depth) {
    const { dice } = this;
    const inner = () => this.number(depth - 1);
    // C has no `sizeof` or `typeof` of a bit-field itself.
    const value = () =>
      `(0, ${dice.chance(25) ? (this.integerObject(0, true) ?? 'ticket') + dice.pick(['++', ' = 1', ' += 1']) : inner()})`;
    return dice.pick([
      () => `KIND(${dice.chance(50) ? inner() : value()})`,
      () => `sizeof(${value()})`,
      () => `((__typeof__(${value()})) ${inner()})`,
      () => `((${dice.pick(INTEGERS).name}){ ${inner()} })`,
      () => `({ ${dice.pick(['', '(void) 0;'])} ${inner()}; })`,
      () => `({ __auto_type copy${depth} = (0, ${inner()}); copy${depth} += ${inner()}; copy${depth}; })`,
      () => `((void) ${inner()}, ${inner()})`,
    ])();
  }

  comparedPointers() {
    const pointer = this.object(({ type }) => type.kind === 'pointer');
    const other = pointer && this.address(pointer.type.to);
    return other && `(${pointer.code} == ${other})`;
  }

  /** What stands between the braces, or after the equals sign. */
  initializer(type, isConstant) {
    const { dice } = this;
    const part = (inner) => this.initializer(inner, isConstant);
    if (type.kind === 'integer') return isConstant ? this.constant() : this.number(1);
    if (type.kind === 'float') return isConstant ? dice.pick(['0.5', '-3.25f', '100.1']) : this.real(1);
    if (type.kind === 'array') {
      if (type.of.kind === 'integer' && dice.chance(20)) return `{ [0 ... ${type.length - 1}] = ${part(type.of)} }`;
      return `{ ${dice.several(1, type.length, () => part(type.of)).join(', ')} }`;
    }
    if (type.isUnion) return `{ ${part(type.fields[0].type)} }`;
    if (dice.chance(70))
      return `{ ${type.fields
        .slice(0, dice.between(1, 5))
        .map((field) => part(field.type))
        .join(', ')} }`;
    const named = type.fields.filter((_, index) => index === 0 || dice.chance(60)).reverse();
    return `{ ${named.map((field) => `.${field.name} = ${part(field.type)}`).join(', ')} }`;
  }

  /** A value of any type but an array, without side effects; undefined where there is none at hand. */
  value(type, needsStatic) {
    const { dice } = this;
    if (type.kind === 'integer') return this.number(2);
    if (type.kind === 'float') return this.real(2);
    if (type.kind === 'pointer') return this.address(type.to, needsStatic, 1);
    const named = () => this.object((each) => isSame(each.type, type), 1)?.code;
    const literal = () => `((${declare(type, '')}) ${this.initializer(type)})`;
    return dice.weighted(
      [4, named],
      [2, literal],
      [1, () => `(${this.number(1)} ? ${named() ?? literal()} : ${literal()})`],
    );
  }

  /** A call of a function for whose result `suits` holds. */
  call(suits) {
    const callee = this.dice.pick([undefined, ...this.scope.functions.filter(({ returns }) => suits(returns))]);
    const args = callee?.params.map(({ type }) => this.value(type));
    if (!callee || args.includes(undefined)) return undefined;
    return `${this.dice.pick([callee.name, callee.name, `(*&${callee.name})`])}(${args.join(', ')})`;
  }

  /** An integer, with side effects that C puts in order. */
  effect(depth) {
    const { dice } = this;
    const inner = () => (depth > 0 && dice.chance(70) ? this.effect(depth - 1) : this.number(1));
    const changed = (make, indexDepth = 1) => {
      const target = this.integerObject(indexDepth, true);
      return target && make(target);
    };
    const operator = () => dice.pick(['', '', '+', '-', '*', '&', '|', '^']);
    const call = () => this.call(({ kind }) => kind === 'integer') ?? 'next()';
    return dice.weighted(
      [8, () => changed((target) => `(${target} ${operator()}= ${this.number(2)})`)],
      [2, () => changed((target) => `(${target} ${dice.pick(['<<', '>>', '/', '%'])}= ${dice.between(1, 31)})`)],
      [4, () => changed((target) => dice.pick([`${target}++`, `${target}--`, `(++${target})`, `(--${target})`]))],
      [3, () => changed((target) => `(${target} ${operator()}= ${call()})`)],
      [3, call],
      [2, () => `(slots[turn++ % 4] ${operator()}= ${this.number(1)})`],
      [1, () => `slots[next() % 4]${dice.pick(['++', '--'])}`],
      [1, () => `both(${call()}, ${call()})`],
      [2, () => `(${inner()} ${dice.pick([',', '&&', '||'])} ${inner()})`],
      [2, () => `(${inner()} ? ${dice.chance(80) ? inner() : ''} : ${inner()})`],
      [1, () => `(${inner()} ${dice.pick(['+', '-', '>', '^'])} ${this.constant()})`],
      [1, () => changed((target) => `(last = ${target} ${operator()}= ${this.number(1)})`)],
      [1, () => `({ ${dice.pick(INTEGERS).name} held = ${inner()}; mix(${inner()}); held; })`],
    );
  }
}
