// A variadic macro that counts its arguments is translated once for each number of them.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `#include <stdarg.h>
  struct rule { int argument, test; unsigned long a, b; };
  static inline int sum(int n, ...) { va_list list; va_start(list, n); int all = 0; while (n--) all += va_arg(list, int); return all; }
  static inline int scale1(int n) { return n * 10; }
  static inline int scale2(int n, int by) { return n * by; }
  static inline int scale3(int n, int by, int plus) { __asm__(".byte 0x90"); return n * by + plus; }
  #define NTH(a, b, c, n, ...) n
  #define SHIFTED(...) sum(NTH(__VA_ARGS__, 3, 2, 1, 0), __VA_ARGS__)
  #define MEASURED(...) sum(sizeof (int[]){ __VA_ARGS__ } / sizeof (int), __VA_ARGS__)
  #define LIKE(...) ((__typeof__(__VA_ARGS__)) 2.5)
  #define ANY(...) (0 __VA_OPT__(+ 1))
  #define PASSED(n, ...) sum(n __VA_OPT__(,) __VA_ARGS__)
  #define SCALE(...) NTH(__VA_ARGS__, scale3, scale2, scale1, 0)(__VA_ARGS__)
  #define RULE(...) ((struct rule){ 1, __VA_ARGS__ })
  #define PASTE(a, b) a##b
  #define JOIN(a, b) PASTE(a, b)
  #define LOW1(test, a) RULE(test, (unsigned) (a))
  #define LOW2(test, a, b) RULE(test, (unsigned) (a), (unsigned) (b))
  #define LOW(test, ...) JOIN(LOW, NTH(__VA_ARGS__, 3, 2, 1, 0))(test, __VA_ARGS__)
  static inline int four(int a, int b, int c, int d) { return a - b + c - d; }
  #define FOUR(...) (NTH(__VA_ARGS__, 3, 2, 1, 0) + four(__VA_ARGS__))
  #define TWICE(...) (2 * (__VA_ARGS__))
  #define MARK(...) __attribute__((__VA_ARGS__))\n`;

describeWith(['gcc'], 'a macro that counts its variable arguments', () => {
  let m;
  before(async () => (m = await bindHeader(HEADER)));

  it('gives what gcc gives for each number of them', () => {
    const calls =
      `SHIFTED(5); SHIFTED(4, 5); SHIFTED(1, 2, 4); MEASURED(5); MEASURED(1, 2, 3, 4, 5, 6, 7, 8); ANY(); ANY(4); ANY(4, 5, 6)
      ; LIKE(1); LIKE(1, 0.5); PASSED(0); PASSED(2, 4, 5); SCALE(3); SCALE(3, 4); RULE().argument; RULE(2).test; RULE(2, 3).b
      ; RULE(2, 3, -1).b; LOW(2, -1).a; LOW(2, 1, -1).b; FOUR(1, 2, 4, 8); TWICE(4); TWICE(4, 5)`.split(/\s*; /);
    const results = calls.map((call) => new Function('m', `return m.${call}`)(m));
    expect(results).to.deep.equal(valuesOf(HEADER, calls));
  });

  it('says which numbers it takes', () => {
    expect(() => m.RULE(1, 2, 3, 4)).to.throw(TypeError, 'RULE: expected 0, 1, 2, or 3 arguments, got 4');
    expect(() => m.SCALE(1, 2, 3)).to.throw(TypeError, 'SCALE: expected 1 or 2 arguments, got 3');
    expect(() => m.MEASURED(...Array(9).fill(1))).to.throw(TypeError, 'got 9');
    expect(m.$result.warnings.map(({ message }) => /^'(\w+)'.* at most 8 /.exec(message)?.[1]))
      .to.include('MEASURED')
      .and.not.to.include('RULE');
    expect(reasons(m).MARK).to.include('not to a value');
  });

  it('takes more where it is given a signature', async () => {
    const nine = await bindHeader(HEADER, { signatures: [`int MEASURED(${Array(9).fill('int')})`] });
    expect(nine.MEASURED(...Array(9).fill(2))).to.equal(valuesOf(HEADER, [`MEASURED(${Array(9).fill(2)})`])[0]);
  });

  it('makes a record that can be passed on', () => {
    expect($.toObject(m.LOW(2, 7))).to.deep.equal({ argument: 1, test: 2, a: 7n, b: 0n });
  });

  it('has an overload for each number in TypeScript', async () => {
    const use = `import { ANY, LOW, SCALE } from './counted.js';
      export const values: [bigint, number, number, number] = [LOW(1, 2, 3).b, SCALE(1, 2), ANY(), ANY(1, 2, 3)];
      // @ts-expect-error
      SCALE(1, 2, 3);`;
    for (const output of ['counted.ts', 'counted.js']) {
      const cwd = scratch({ 'counted.h': HEADER, 'use.ts': use });
      await generate({ headers: ['counted.h'], cwd, output });
      expect(typeCheck(cwd, ['use.ts'])).to.equal('');
    }
  });
});
