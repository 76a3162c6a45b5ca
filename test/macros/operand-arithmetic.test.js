// An operand computes with numbers where those are exact, and otherwise with bigints. So the values here lie around the borders.
import { expect } from 'chai';
import fc from 'fast-check';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

const TYPES = ['int8_t', 'uint16_t', 'int32_t', 'uint32_t', 'int64_t', 'uint64_t'];
const OPERATORS = ['+', '-', '*', '/', '%', '&', '|', '^', '<<', '>>', '<', '==', '>='];
const PAIRS = TYPES.flatMap((a) => TYPES.map((b) => [a, b]));

const functions = OPERATORS.flatMap((operator, index) =>
  PAIRS.map(([a, b]) => [
    `__typeof__((${a}) 1 ${operator} (${b}) 1) in_c_${index}_${a}_${b}(${a} a, ${b} b)`,
    operator,
  ]),
);
const HEADER = `#include <stdint.h>
  ${TYPES.map((type) => `typedef ${type} my_${type};`).join('\n')}
  ${OPERATORS.map((operator, index) => `#define OP${index}(a, b) (*&(a) ${operator} *&(b))`).join('\n')}
  ${functions.map(([head]) => `${head};`).join('\n')}`;
const SOURCE = `#pragma GCC optimize "wrapv"\n${functions.map(([head, operator]) => `${head} { return a ${operator} b; }`).join('\n')}`;

const near = fc
  .tuple(
    fc.constantFrom(0, 3, 7, 16, 22, 26, 27, 30, 31, 32, 52, 53, 54, 63),
    fc.integer({ min: -3, max: 3 }),
    fc.boolean(),
  )
  .map(([power, distance, isNegative]) => (2n ** BigInt(power) + BigInt(distance)) * (isNegative ? -1n : 1n));
const values = fc.oneof(near, near, fc.bigInt({ min: -(2n ** 54n), max: 2n ** 54n }));

const bitsOf = (type) => Number(/\d+/.exec(type));
const wrapped = (value, type) => BigInt[type[0] === 'u' ? 'asUintN' : 'asIntN'](bitsOf(type), value);

describeWith(['gcc'], 'arithmetic on integers of types that only the call tells', () => {
  let m;
  before(async () => (m = await bindHeader(HEADER, { source: SOURCE })));

  OPERATORS.forEach((operator, index) =>
    it(`gives what gcc gives for ${operator}`, () => {
      const property = fc.property(fc.constantFrom(...PAIRS), values, values, ([left, right], x, y) => {
        const isShift = operator === '<<' || operator === '>>';
        const [a, b] = [wrapped(x, left), wrapped(isShift ? y & (bitsOf(left) > 32 ? 63n : 31n) : y, right)];
        fc.pre(!'/%'.includes(operator) || (b !== 0n && b !== -1n));
        const got = m[`OP${index}`]($.cell(m[`my_${left}`], a), $.cell(m[`my_${right}`], b));
        expect(Object.is(got, m[`in_c_${index}_${left}_${right}`](a, b)), `got ${got}`).to.equal(true);
      });
      fc.assert(property, { seed: 1, numRuns: 2000 });
    }),
  );
});
