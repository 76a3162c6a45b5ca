// The body of a random function. Each loop and each backward jump burns fuel, so that the program ends. No label stands where
// a jump to it would pass a declaration.
import { Expressions } from './expressions.js';
import { declare, INTEGERS, pointerTo, randomType } from './types.js';
import { walk } from './walks.js';

/** Statements that put every scalar of an object into the checksum. */
export function mixed(code, type) {
  if (type.kind === 'record') return type.fields.flatMap((field) => mixed(`${code}.${field.name}`, field.type));
  if (type.kind === 'array')
    return Array.from({ length: type.length }, (_, index) => mixed(`${code}[${index}]`, type.of)).flat();
  if (type.kind === 'pointer') return mixed(`(*${code})`, type.to).slice(0, 1);
  return [type.kind === 'float' ? `mix((long) (${code} * 1024));` : `mix(${code});`];
}

export class Body {
  names = 0;
  placed = new Set();

  constructor(dice, records, returns) {
    Object.assign(this, { dice, records, returns });
    this.labels = dice.chance(45) ? dice.several(1, 3, (index) => `label${index}`) : [];
  }

  /** Some declarations, and the scope that has them. */
  declarations(outer, least, most) {
    const { dice } = this;
    const scope = { ...outer, variables: [...outer.variables] };
    const make = new Expressions(dice, scope);
    const lines = dice.several(least, most, () => {
      const name = `v${this.names++}`;
      const target = dice.chance(30) && make.object((each) => each.hasAddress && !each.isConst && dice.chance(50), 1);
      const type = target ? pointerTo(target.type) : randomType(dice, this.records);
      const [isStatic, isConst] = [12, 8].map((percent) => !target && dice.chance(percent));
      const copied = type.kind === 'record' && !isStatic && dice.chance(40) && make.value(type);
      const initial = target ? `&${target.code}` : copied || make.initializer(type, isStatic);
      // A pointer is never changed after this, except that it may be given the address of something static.
      scope.variables.push(...Array(3).fill({ name, type, isStatic, isConst }));
      return `${isStatic ? 'static ' : ''}${isConst ? 'const ' : ''}${declare(type, name)} = ${initial};`;
    });
    return [lines, scope];
  }

  block(scope, depth) {
    const [lines, inner] = this.dice.chance(25)
      ? this.declarations({ ...scope, isSealed: true, cases: undefined }, 1, 2)
      : [[], scope];
    return `{\n${[...lines, ...this.dice.several(1, 3, () => this.statement(inner, depth - 1))].join('\n')}\n}`;
  }

  loop(scope, depth) {
    const { dice } = this;
    const make = new Expressions(dice, scope);
    const counter = `count${depth}`;
    const body = this.block({ ...scope, canBreak: true, canContinue: true }, depth);
    return dice.pick([
      `for (${counter} = 0; ${counter} < ${dice.between(1, 4)} && fuel-- > 0; ${counter}++) ${body}`,
      `for (${counter} = 3; fuel-- > 0 && ${counter}--; ${make.effect(0)}) ${body}`,
      `while (fuel-- > 0 && ${make.effect(0)} & 1) ${body}`,
      `do ${body} while (fuel-- > 0 && next() % 3);`,
      `do ${body} while (0);`,
    ]);
  }

  switch(scope, depth) {
    const { dice } = this;
    const cases = [
      'case 0:',
      'case 1:',
      'case -1:',
      'case 2 ... 3:',
      'default:',
      dice.pick(['case 4:', 'case 4 ... 1000:']),
    ];
    const inner = { ...scope, canBreak: true, cases };
    const clauses = dice.several(1, 4, () => {
      const [label = ''] = cases.splice(dice.below(cases.length || 1), 1);
      return `${label} ${this.statement(inner, depth - 1)} ${dice.chance(60) ? 'break;' : ''}`;
    });
    return `switch (${new Expressions(dice, scope).effect(0)} % 6) {\n${clauses.join('\n')}\n}`;
  }

  jump({ canBreak, canContinue }, make) {
    return this.dice.weighted(
      [canBreak ? 3 : 0, () => 'break;'],
      [canContinue ? 3 : 0, () => 'continue;'],
      [this.labels.length * 3, () => `{ if (fuel-- > 0) goto ${this.dice.pick(this.labels)}; }`],
      [1, () => `return ${make.value(this.returns)};`],
    );
  }

  label({ isSealed }) {
    const label = this.labels.find((each) => !this.placed.has(each));
    return isSealed || !label ? undefined : this.placed.add(label) && `${label}: ;`;
  }

  assignment(make) {
    const target = make.object(
      ({ type, isConst }) => !isConst && ['record', 'pointer', 'float'].includes(type.kind) && this.dice.chance(60),
      1,
    );
    if (!target) return undefined;
    const { code, type } = target;
    const called = type.kind === 'record' && this.dice.chance(25) && make.call((returns) => returns === type);
    const value = called || make.value(type, true);
    if (!value || type.kind !== 'record' || this.dice.chance(70)) return value && `${code} = ${value};`;
    return `{ ${declare(type, 'copy')} = ${code} = ${value}; ${mixed('copy', type).slice(0, 3).join(' ')} }`;
  }

  /** Memory that the statement has to itself. */
  scratch(make) {
    const { name } = this.dice.pick(INTEGERS);
    const start = this.dice.pick([`${name} row[size];`, `${name} *row = __builtin_alloca(size * sizeof *row);`]);
    return `{ int size = (${make.number(1)} & 3) + 1; ${start}
      for (${name} *at = row; at < row + size; ) *at++ = ${make.number(1)} + size;
      for (${name} *at = &row[size]; at-- != row; ) mix(*at + (at - row));
      mix(sizeof row); }`;
  }

  statement(scope, depth) {
    const { dice } = this;
    const make = new Expressions(dice, scope);
    const nested = Number(depth > 0);
    const test = () =>
      dice.weighted([6, () => make.number(2)], [3, () => make.effect(1)], [1, () => dice.pick(['0', '1'])]);
    return dice.weighted(
      [10, () => `${make.effect(1)};`],
      [8, () => `mix(${dice.chance(60) ? make.effect(2) : make.number(3)});`],
      [5, () => this.assignment(make)],
      [
        4 * nested,
        () => `if (${test()}) ${this.block(scope, depth)}${dice.chance(40) ? ` else ${this.block(scope, depth)}` : ''}`,
      ],
      [3 * nested, () => this.loop(scope, depth)],
      [2 * nested, () => this.switch(scope, depth)],
      [3, () => `if (${make.number(1)} & 1) ${this.jump(scope, make)}`],
      [1, () => `mix(({ if (${make.number(1)} & 1) ${this.jump(scope, make)} ${make.effect(0)}; }));`],
      [2, () => this.label(scope)],
      [scope.cases?.length ? 1 : 0, () => `${scope.cases.pop()} ;`],
      [1, () => this.scratch(make)],
      [2, () => walk(dice, make)],
    );
  }

  text(outer) {
    const [lines, scope] = this.declarations(outer, 1, 5);
    const statements = this.dice.several(4, 9, () => this.statement(scope, 3));
    const locals = [...new Set(scope.variables)].filter(({ name }) => !name.startsWith('g'));
    return [
      'int count1 = 0, count2 = 0, count3 = 0; unsigned turn = 0; long last = 0;',
      ...lines,
      ...statements,
      ...this.labels.filter((label) => !this.placed.has(label)).map((label) => `${label}: ;`),
      ...locals.flatMap(({ name, type }) => mixed(name, type).slice(0, 6)),
      `mix(last); return ${new Expressions(this.dice, scope).value(this.returns)};`,
    ].join('\n');
  }
}
