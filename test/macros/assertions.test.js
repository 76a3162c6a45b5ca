// Assertions in macros and inline functions: they are translated, though they quote an argument, and throw when they fail.
import { expect } from 'chai';
import { generate } from 'hbind';
import { bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `
  #include <assert.h>
  #include <stdio.h>
  #include <stdlib.h>
  struct vector { int length; int items[4]; };
  _Noreturn void give_up(const char *why);
  void record(const char *name, int value);

  static inline int last(const struct vector *v) { assert(v && v->length > 0); return v->items[v->length - 1]; }
  static inline int narrowed(int n) { assert(n == 3); return n == 4; }
  static inline int either(int n) { assert(n == 1 || n == 2); switch (n) { case 1: return 1; case 3: return 2; } return 0; }
  static inline int trapped(int n) { (void) (n == 3 || (__builtin_trap(), 0)); return n == 4; }
  static inline int left(int n, int *p) { if (n == 3) *p = 1; else return 0; return n == 4; }
  static inline int switched(int n) { switch (n) { case 3: break; default: return 1; } return n == 4; }
  #define CHECKED(v) (assert((v)->length > 0), (v))
  #define ITEM(v, i) (assert((i) < (v)->length), CHECKED(v)->items[i])
  #define HALF(n) ((n) % 2 ? give_up("odd: " #n), 0 : (n) / 2)
  #define THIRD(n) ({ if ((n) % 3) { fprintf(stderr, "%s", #n); abort(); } (n) / 3; })
  #define CLEAR(word, bits) ({ _Static_assert(sizeof(word) >= sizeof(bits), #word " is too narrow"); (word) & ~(bits); })

  #define RECORD(n) record(#n, n)
  #define RECORD_OR_END(n) do { if (n) record(#n, n); else abort(); } while (0)
  #define RECORD_THEN_END(n) do { if (n) record(#n, n); abort(); } while (0)
  #define END_WITH(n) give_up(#n)
  #define NAME_SIZE(n) give_up(sizeof(#n) > 2 ? "long" : "short")
  #define UNKNOWN(T) ((int (*)(T named, int)) 0)`;

describeWith(['gcc'], 'assertions in translated code', () => {
  let m, vector;
  before(async () => {
    m = await bindHeader(HEADER, { source: 'void give_up(const char *why) { abort(); }' });
    vector = new m.vector({ length: 2, items: [5, 6, 7, 8] });
  });

  it('do nothing while they hold', () => {
    expect([m.last(vector), m.ITEM(vector, 0), m.HALF(8), m.THIRD(9), m.CLEAR(7, 2)]).to.eql([6, 5, 4, 3, 5]);
  });

  it('throw where C would end the process', () => {
    expect(() => m.last(null)).to.throw(Error, 'last: assertion failed: v && v->length > 0');
    expect(() => m.ITEM(vector, 2)).to.throw(Error, 'ITEM: assertion failed: (i) < (v)->length');
    expect(() => m.ITEM(new m.vector(), -1)).to.throw(Error, 'assertion failed: (v)->length > 0');
  });

  it('are left out under NDEBUG', async () => {
    const unchecked = await bindHeader(HEADER, { defines: ['NDEBUG'] });
    expect(unchecked.ITEM(new unchecked.vector({ items: [5, 6] }), 1)).to.equal(6);
  });

  it('do not excuse a macro whose quoted argument is more than a last message', () => {
    for (const name of ['RECORD', 'RECORD_OR_END', 'RECORD_THEN_END', 'END_WITH', 'NAME_SIZE'])
      expect(reasons(m)[name], name).to.equal("it uses the source text of its argument 'n'");
  });

  it("leave a parameter's own name in the reason for a skip", () => {
    expect(reasons(m).UNKNOWN).to.match(/'T'/);
  });

  it('are strict TypeScript', async () => {
    const cwd = scratch({ 'test.h': HEADER });
    await generate({ headers: ['test.h'], cwd, output: 'test.ts' });
    expect(typeCheck(cwd, ['test.ts'])).to.equal('');
  });
});

describeWith(['x86_64-w64-mingw32-gcc'], 'assertions on Windows', () => {
  it('throw too', async () => {
    const cwd = scratch({ 'test.h': '#include <assert.h>\n#define HALF(n) (assert((n) % 2 == 0), (n) / 2)' });
    for (const defines of [[], ['_UNICODE']]) {
      const { files } = await generate({ headers: ['test.h'], cwd, defines, target: 'x86_64-w64-mingw32' });
      expect(files[0].text).to.include("$.builtin.trap('assertion failed: (n) % 2 == 0')");
    }
  });
});
