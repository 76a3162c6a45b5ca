// A whole random program, as a header of inline functions. Its function `run` returns a checksum of all that it computed.
import { Dice } from './dice.js';
import { Expressions } from './expressions.js';
import { Body, mixed } from './statements.js';
import { declare, ENUMS, INTEGERS, pointerTo, randomRecord, randomType } from './types.js';

export const PRELUDE = `${ENUMS}
#define KIND(e) _Generic((e), _Bool: 1, char: 2, signed char: 3, unsigned char: 4, short: 5, unsigned short: 6, int: 7, unsigned: 8, \\
  long: 9, unsigned long: 10, long long: 11, unsigned long long: 12, float: 13, double: 14, default: 0)
#define LARGER(a, b) ((a) > (b) ? (a) : (b))
#define ROTATED(x, n) ((unsigned) (x) << ((n) & 31) | (unsigned) (x) >> (-(n) & 31))
static unsigned long long checksum;
static unsigned ticket;
static int fuel = 150;
static short slots[4];
static inline void mix(unsigned long long value) { checksum = (checksum ^ value) * 0x100000001b3 + (checksum >> 29); }
static inline unsigned next(void) { return ++ticket; }
static inline long both(long a, long b) { return a * 3 - b; }`;

export function randomProgram(seed) {
  const dice = new Dice(seed);
  const records = [];
  dice.several(1, 3, (index) => records.push(randomRecord(dice, `s${index}`, records)));
  const scope = { variables: [], functions: [] };
  const make = new Expressions(dice, scope);
  const lines = [PRELUDE, ...records.map(({ definition }) => definition)];

  dice.several(4, 8, (index) => {
    const target =
      index > 2 &&
      dice.chance(35) &&
      make.object(
        (each) =>
          each.hasAddress &&
          !each.isConst &&
          !/[*(]/.test(each.code) &&
          each.type.kind !== 'pointer' &&
          dice.chance(60),
      );
    const isConstant =
      target && scope.variables.every(({ name, type }) => type.kind !== 'pointer' || !target.code.startsWith(name));
    const type = isConstant ? pointerTo(target.type) : index === 0 ? dice.pick(INTEGERS) : randomType(dice, records);
    const [name, isConst] = [`g${index}`, !isConstant && index > 0 && dice.chance(12)];
    const initial = isConstant ? `&${target.code}` : make.initializer(type, true);
    lines.push(`static ${isConst ? 'const ' : ''}${declare(type, name)} = ${initial};`);
    scope.variables.push({ name, type, isConst, isStatic: true });
  });

  dice.several(1, 4, (index) => {
    const simple = () => dice.pick([...INTEGERS, ...records, ...records]);
    const params = dice.several(0, 3, (at) => ({
      name: `p${at}`,
      type: dice.chance(25) ? pointerTo(simple()) : simple(),
    }));
    const [name, returns] = [`f${index}`, simple()];
    const body = new Body(dice, records, returns).text({ ...scope, variables: [...scope.variables, ...params] });
    const list = params.map((param) => declare(param.type, param.name)).join(', ') || 'void';
    lines.push(`static inline ${returns.name} ${name}(${list}) {\n${body}\n}`);
    scope.functions.push({ name, params, returns });
  });

  const main = new Body(dice, records, INTEGERS[6]).text(scope);
  const calls = scope.functions.map(
    (callee) => new Expressions(dice, { ...scope, functions: Array(8).fill(callee) }).call(() => true) ?? '',
  );
  const results = [
    ...scope.variables.flatMap(({ name, type }) => mixed(name, type)),
    'for (int i = 0; i < 4; i++) mix(slots[i]);',
  ];
  lines.push(`static inline int start(void) {\n${main}\n}`);
  lines.push(
    `static inline unsigned long long run(void) {\nmix(start());\n${calls.join(';\n')};\n${results.join('\n')}\nreturn checksum;\n}\n`,
  );
  return lines.join('\n');
}
