// Small random functions of numbers, mostly of 64 bits, and a `run` that calls each so often that the engine optimises it. An
// optimiser can go wrong where the interpreter does not, and it only does much with code that is short and runs in full.
import { Dice } from './dice.js';
import { Expressions } from './expressions.js';
import { PRELUDE } from './program.js';
import { INTEGERS } from './types.js';

const CALLS = 600;
const WIDE = INTEGERS.filter(({ bits }) => bits === 64);

function statement(dice, make, depth) {
  const { name } = dice.pick(make.scope.variables);
  const inner = () => statement(dice, make, depth - 1);
  const nested = Number(depth > 0);
  return dice.weighted(
    [6, () => `${name} ${dice.pick(['', '', '+', '-', '*', '^', '&', '|'])}= ${make.number(dice.between(0, 2))};`],
    [3, () => `${name} ${dice.pick(['>>', '>>', '<<', '/', '%'])}= ${dice.between(1, 31)};`],
    [2, () => `${name} = ${make.call(() => true) ?? make.number(1)};`],
    [1, () => `cell = ${name}, ${name} = ${dice.pick(['cell', '(long) cell', '(int) cell'])};`],
    [3 * nested, () => `if (${make.number(1)}) { ${inner()} } else { ${dice.chance(60) ? inner() : ''} }`],
    [2 * nested, () => `for (${dice.pick(['int', 'long'])} i = 0; i < 3; i++) { ${inner()} ${inner()} }`],
    [nested, () => `{ int turns = 4; do { ${inner()} } while (${name} && turns--); }`],
  );
}

function kernel(dice, name, functions) {
  const type = () => dice.pick(dice.chance(70) ? WIDE : INTEGERS);
  const [params, returns] = [dice.several(1, 3, (index) => ({ name: `p${index}`, type: type() })), type()];
  const make = new Expressions(dice, { variables: params, functions });
  const body = dice.several(0, 4, () => statement(dice, make, 2)).join('\n  ');
  const head = `static inline ${returns.name} ${name}(${params.map((param) => `${param.type.name} ${param.name}`).join(', ')})`;
  return { name, params, returns, text: `${head} {\n  ${body}\n  return ${make.number(dice.between(0, 2))};\n}` };
}

export function randomKernels(seed) {
  const dice = new Dice(seed);
  const kernels = [];
  dice.several(8, 8, (index) => kernels.push(kernel(dice, `k${index}`, kernels.slice(-2))));
  // What the engine has assumed of the small values at the start is then put to the test.
  const argument = () =>
    `(i < ${CALLS / 2} ? i * 7 + ${dice.below(9) - 4} : (long) checksum >> (i + ${dice.below(64)}) % 64)`;
  const loops = kernels.map(({ name, params }) => {
    const call = `${name}(${params.map(argument).join(', ')})`;
    return `static inline void run_${name}(void) { for (int i = 0; i < ${CALLS}; i++) mix(${call}); }`;
  });
  return [
    PRELUDE,
    'static unsigned long cell;',
    ...kernels.map(({ text }) => text),
    ...loops,
    `static inline unsigned long long run(void) { ${kernels.map(({ name }) => `run_${name}();`).join(' ')} return checksum; }\n`,
  ].join('\n');
}
