import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, reasons } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith } from '../support/tools.js';

const PRELUDE = `
#include <float.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include <stdbool.h>
#include <sys/ioctl.h>
typedef unsigned short small;
struct pair { char tag; struct { long at[3]; } in; union { int a; double b; }; };
enum { LOW = -2, HIGH = 0x90000000 };
enum bits { ONE = 1, TOP = 0x80000000, WIDE = 1ull << 40, WIDER };
static const int FIXED = 7 * 6;
#define BIT(n) ((uint64_t) 1 << (n))
#define QUOTE_(x) #x
#define QUOTE(x) QUOTE_(x)
#define PART 1 + 2
#define WHOLE (1 + 2)
`;

const EXPRESSIONS = {
  literals: `0 | 017 | 0b101 | 0xffffffff | 4294967295 | 0x8000000000000000 | 1u | 1l | 1LLU | 'a' | '\\377' | '\\x7f'
    | 'ab' | L'é' | u'\\xffff' | U'\\U0001F514' | 1e3 | .5f | 1.1L | 0x1.8p1 | 0x1p-1074 | 1e400 | 16777217.0f
    | 1.00000017881393432617187501f | -0.0`,
  promotions: `-1 < 1u | -1 < 1l | -1l < 1u | ~0u | ~(small) 0 | -0x80000000 | -2147483648 | 3u - 5 | UINT_MAX + 2
    | -1u >> 1 | -8 >> 1 | 1 << 31 | 1ul << 63 | (char) 1 << 8 | 1 ? -1 : 0u | 0 ? 1 : 2.5 | !5 | 2 && 0.5 | 0 && 1 / 0`,
  division: '45 / 8 | -45 / 8 | -45 % 8 | 45 % -8 | 45 / 8.0 | 1.f / 3 | 1.L / 3 | 45 / 8 * 2.0 | 1 / 0.0 | 0.1f + 0.2',
  casts: `(small) -1 | (small)(1) | (signed char) 200 | (int) -7.9 | (bool) 256 | (bool) 0.5 | (float) 0.1
    | (unsigned long) -1 | (size_t) -1 / 2 | (long) (void *) -1 | (float) 9007199791611905 | (double) LDBL_MIN`,
  measures: `sizeof(small) | sizeof(struct pair) | sizeof "abc" | sizeof L"abc" | sizeof(int) * 2 | sizeof 'a'
    | sizeof(int *[3]) | sizeof(int (*)[3]) | sizeof((struct pair *) 0)->in | _Alignof(struct pair) | sizeof(HIGH)
    | offsetof(struct pair, in.at[2]) | offsetof(struct pair, b) | (size_t) &((struct pair *) 0)->in | sizeof(1 ? 1 : 1l)`,
  names: `LOW | HIGH | TOP | ONE | WIDER | FIXED + 1 | BIT(40) | PART * 3 | WHOLE * 3 | QUOTE(WHOLE) | "a" "\\x62" "c"
    | _IOR('T', 3, struct pair) | INT64_MIN | UINT64_C(5) | DBL_MAX | FLT_EPSILON | LDBL_MAX | SIZE_MAX`,
  builtins: `__builtin_bswap32(0x01020304) | __builtin_clz(1) | __builtin_ctzl(8) | __builtin_popcount(-1)
    | __builtin_inf() | __builtin_expect(3, 0) | __builtin_constant_p(1) | __builtin_strlen("four")
    | __builtin_types_compatible_p(small, unsigned short) | _Generic(1u, int: 1, unsigned: 2, default: 3)`,
};

describeWith(['gcc'], 'constants', () => {
  for (const [topic, list] of Object.entries(EXPRESSIONS)) {
    it(`have the compiler's values: ${topic}`, async () => {
      const expressions = list.split(/\s+\|\s/);
      const defines = expressions.map((expression, index) => `#define K${index} (${expression})\n`);
      const bindings = await bindHeader(PRELUDE + defines.join(''));
      const expected = valuesOf(PRELUDE, expressions);
      expressions.forEach((expression, index) =>
        expect(bindings[`K${index}`], expression).to.deep.equal(expected[index]),
      );
    });
  }

  it('follows a chain of any length, from either end', async () => {
    const chain = Array.from({ length: 3000 }, (_, n) => `#define K${n + 1} (K${n} + K${n} - K${n} + 1)`);
    expect((await bindHeader(`#define K0 0\n${chain.join('\n')}`, { only: ['K3000'] })).K3000).to.equal(3000);
  });

  it('builds complex numbers', async () => {
    const expressions = ['0.0f + 1.0fi', '1.5 - 0.1 * I', '-(I + 2) / 3', '(1 + I) - (0.25 + 2 * I)'];
    const header = `#include <complex.h>\n${expressions.map((text, index) => `#define Z${index} (${text})\n`).join('')}`;
    const m = await bindHeader(header);
    const parts = valuesOf(
      header,
      expressions.flatMap((text) => [`__real__ (${text})`, `__imag__ (${text})`]),
    );
    expect(expressions.flatMap((_, index) => [m[`Z${index}`].re, m[`Z${index}`].im])).to.deep.equal(parts);
  });

  it('gives strings as text, and as bytes where they are not UTF-8', async () => {
    const m = await bindHeader(`
      #define WIDE L"caf\\u00e9 " "\\U0001F514"
      #define UTF16 u"\\U0001F514"
      #define NUL "a\\0b"
      #define BYTES "\\xff\\xfe"
      #define CAST ((const char *) "text")
      static const char NAME[] = "matte";`);
    expect([m.WIDE, m.UTF16, m.NUL, m.CAST, m.NAME]).to.deep.equal(['café 🔔', '🔔', 'a\0b', 'text', 'matte']);
    expect(m.BYTES).to.deep.equal(Uint8Array.of(255, 254));
  });

  it('gives pointer sentinels that C recognises', async () => {
    const m = await bind({ headers: ['sys/mman.h', 'signal.h', 'stddef.h'] });
    expect(m.mmap(null, 0, m.PROT_READ, m.MAP_PRIVATE, -1, 0).equals(m.MAP_FAILED)).to.equal(true);
    expect([m.NULL, m.SIG_DFL, $.addressof(m.SIG_IGN)]).to.deep.equal([null, null, 1n]);
    m.signal(m.SIGUSR2, m.SIG_IGN);
    expect(m.signal(m.SIGUSR2, m.SIG_DFL).equals(m.SIG_IGN)).to.equal(true);
  });

  it('builds constant records and arrays, which cannot be changed', async () => {
    const m = await bindHeader(`
      struct size { short w, h; const char *name; struct { int n[2]; }; };
      static const struct size CARD = { .h = 148, "card", 1, 2, .w = 105 };
      static const int WEIGHTS[] = { 80, [3] = 250 };
      #define SQUARE ((struct size){ 3, 3 })`);
    expect($.toObject(m.CARD)).to.deep.equal({ w: 105, h: 148, name: 'card', n: [1, 2] });
    expect([...m.WEIGHTS]).to.deep.equal([80, 0, 0, 250]);
    expect(() => (m.SQUARE.w = 4)).to.throw(/const/);
  });

  it('neither writes out nor builds at import an array that is huge and nearly empty', async () => {
    const m = await bindHeader('static const char far[2000000000] = { [1999999999] = 1 }, near[2000000000] = { 1 };');
    expect(reasons(m).far).to.match(/skips or repeats/);
    expect(m.$result.bound).to.include({ constants: 0, variables: 1 });
  });

  it('follows macros that are another name for a function, a type or a variable', async () => {
    const m = await bindHeader(
      `int twice_v2(int); extern int level_v2; struct box { int n; };
       #define twice twice_v2
       #define level level_v2
       #define box_t struct box
       #define word unsigned short`,
      { source: 'int twice_v2(int n) { return 2 * n; } int level_v2 = 9;' },
    );
    expect([m.twice(4), m.level.value, new m.box_t({ n: 1 }).n, $.sizeof(m.word)]).to.deep.equal([8, 9, 1, 2]);
  });

  it('says why a macro has no value', async () => {
    const why = reasons(
      await bindHeader(`
        #define EMPTY
        #define KEYWORD extern
        #define LIST 1, 2, 3
        #define ZERO (1 / 0)
        #define PING PONG
        #define PONG PING
        #define PATH inner.field
        #define LINE (__LINE__ + 1)`),
    );
    expect(why.EMPTY).to.match(/nothing/);
    expect(why.KEYWORD).to.match(/not to a value/);
    expect(why.LIST).to.match(/not to a value/);
    expect(why.ZERO).to.match(/undefined/);
    expect(why.PING).to.match(/'PING'/);
    expect(why.LINE).to.match(/line that it is used on/);
    expect(why.PATH).to.match(/member inner\.field/);
  });
});
