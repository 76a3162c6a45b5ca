// The built-ins that check for overflow, for every mix of types, on the values at the edges of each.
import { expect } from 'chai';
import { bindHeader } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith } from '../support/tools.js';

const TYPES = ['signed char', 'unsigned short', 'int', 'unsigned', 'long long', 'unsigned long long'];
const EDGES =
  '0, 1, -1, 2, 127, -128, 65535, 0x7fffffff, -0x80000000ll, 0xffffffff, 1ull << 32, ~0ull >> 1, 1ull << 63';

const mixes = TYPES.flatMap((a) => TYPES.flatMap((b) => TYPES.map((result) => [a, b, result])));
const HEADER = `static const unsigned long long edges[] = { ${EDGES} };
${mixes
  .map(
    ([a, b, result], index) => `static inline unsigned long long mix${index}(void) {
      unsigned long long sum = 0;
      for (int i = 0; i < 13 * 13; i++) {
        ${a} a = edges[i / 13]; ${b} b = edges[i % 13]; ${result} own, two[2];
        int flags = __builtin_add_overflow(a, b, &own);
        flags += 2 * __builtin_sub_overflow(a, b, two);
        flags += 4 * __builtin_mul_overflow(a, b, &two[1]);
        sum = (((sum * 31 + flags) * 31 + own) * 31 + two[0]) * 31 + two[1];
      }
      return sum;
    }`,
  )
  .join('\n')}`;

describeWith(['gcc'], 'arithmetic that checks for overflow', () => {
  it("has gcc's results and flags", async () => {
    const m = await bindHeader(HEADER);
    const names = mixes.map((_, index) => `mix${index}`);
    expect(names.map((name) => m[name]())).to.deep.equal(
      valuesOf(
        HEADER,
        names.map((name) => `${name}()`),
      ),
    );
  });
});
