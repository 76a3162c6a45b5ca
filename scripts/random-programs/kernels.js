// Small random functions of numbers, mostly of 64 bits, and a `run` that calls each so often that the engine optimises it. An
// optimiser can go wrong where the interpreter does not, and it only does much with code that is short and runs in full.
import { Dice } from './dice.js';
import { Expressions } from './expressions.js';
import { PRELUDE } from './program.js';
import { declare, INTEGERS, pointerTo, randomRecord } from './types.js';

const CALLS = 600;
const WIDE = INTEGERS.filter(({ bits }) => bits === 64);

/** C defines these for any operands, and `Expressions` has none of them, since they need 64 bits. */
function wideOperation(dice, make) {
  const wide = () => `(${dice.pick(['long', 'unsigned long'])}) ${make.number(1)}`;
  return dice.pick([
    `${wide()} ${dice.pick(['<<', '>>'])} ${dice.chance(50) ? dice.below(64) : `(${make.number(0)} & 63)`}`,
    `${wide()} ${dice.pick(['/', '%'])} (long) ((unsigned long) ${make.number(1)} >> ${dice.between(1, 60)} | 1)`,
    `__builtin_${dice.pick(['clzl', 'ctzl', 'clrsbl'])}(${wide()} | 1ul << ${dice.below(64)})`,
    `(long) ((${dice.pick(['float', 'double'])}) ${wide()} / 4)`,
  ]);
}

function statement(dice, make, depth) {
  const name = make.integerObject(0, true) ?? 'p0';
  const inner = () => statement(dice, make, depth - 1);
  const nested = Number(depth > 0);
  return dice.weighted(
    [6, () => `${name} ${dice.pick(['', '', '+', '-', '*', '^', '&', '|'])}= ${make.number(dice.between(0, 2))};`],
    [3, () => `${name} ${dice.pick(['>>', '>>', '<<', '/', '%'])}= ${dice.between(1, 31)};`],
    [3, () => `${name} = ${wideOperation(dice, make)};`],
    [2, () => `p0 = ${make.call(() => true) ?? make.number(1)};`],
    [3 * nested, () => `if (${make.number(1)}) { ${inner()} } else { ${dice.chance(60) ? inner() : ''} }`],
    [2 * nested, () => `for (${dice.pick(['int', 'long'])} i = 0; i < 3; i++) { ${inner()} ${inner()} }`],
    [nested, () => `{ int turns = 4; do { ${inner()} } while (${name} && turns--); }`],
  );
}

/** Half of them also work on a record, through a pointer. */
function kernel(dice, name, functions, record) {
  const type = () => dice.pick(dice.chance(70) ? WIDE : INTEGERS);
  const [numbers, returns] = [dice.several(1, 3, (index) => ({ name: `p${index}`, type: type() })), type()];
  const params = dice.chance(50) ? numbers : [...numbers, { name: 'record', type: pointerTo(record) }];
  const make = new Expressions(dice, { variables: params, functions });
  const body = dice.several(0, 4, () => statement(dice, make, 2)).join('\n  ');
  const head = `static inline ${returns.name} ${name}(${params.map((param) => declare(param.type, param.name)).join(', ')})`;
  return { name, params, returns, text: `${head} {\n  ${body}\n  return ${make.number(dice.between(0, 2))};\n}` };
}

export function randomKernels(seed) {
  const dice = new Dice(seed);
  const [kernels, record] = [[], randomRecord(dice, 'shared', [])];
  dice.several(8, 8, (index) => kernels.push(kernel(dice, `k${index}`, kernels.slice(-2), record)));
  // What the engine has assumed of the small values at the start is then put to the test.
  const argument = () =>
    `(i < ${CALLS / 2} ? i * 7 + ${dice.below(9) - 4} : (long) checksum >> (i + ${dice.below(64)}) % 64)`;
  const loops = kernels.map(({ name, params }) => {
    const call = `${name}(${params.map(({ type }) => (type.kind === 'pointer' ? '&shared' : argument())).join(', ')})`;
    return `static inline void run_${name}(void) { for (int i = 0; i < ${CALLS}; i++) mix(${call}); }`;
  });
  return [
    PRELUDE,
    `${record.definition}\nstatic ${record.name} shared;`,
    ...kernels.map(({ text }) => text),
    ...loops,
    `static inline unsigned long long run(void) { ${kernels.map(({ name }) => `run_${name}();`).join(' ')} return checksum; }\n`,
  ].join('\n');
}
