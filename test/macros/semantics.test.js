// Translated routines compute what gcc's code does, or are skipped with the reason.
import { expect } from 'chai';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { literal, valuesOf } from '../support/compiler-values.js';
import { collect } from '../support/garbage.js';
import { describeWith, root, scratch } from '../support/tools.js';

describeWith(['gcc'], "C's rules in inline functions", () => {
  const fixture = join(root, 'test/fixtures/semantics.h');
  let m;
  before(async () => (m = await bind({ headers: [fixture] })));

  it('give the values that gcc gives', () => {
    expect(Object.keys(reasons(m))).to.deep.equal(['CASE']);
    const calls = Object.keys(m).flatMap((name) =>
      name.startsWith('c_') ? [0, 1, 2, 3, 8, -7].map((n) => [name, n]) : [],
    );
    const expected = valuesOf(
      `#include "${fixture}"`,
      calls.map(([name, n]) => `${name}(${n})`),
      ['-lm'],
    );
    const attempt = (name, n) => {
      try {
        return m[name](n);
      } catch (error) {
        return error.message;
      }
    };
    const wrong = calls.flatMap(([name, n], i) =>
      ((got) => (got === expected[i] ? [] : `${name}(${n}): ${got}, not ${expected[i]}`))(attempt(name, n)),
    );
    expect(calls.length).to.be.above(300);
    expect(wrong).to.deep.equal([]);
  });

  it('return a complex value that they build', () => {
    expect([m.imaginary_unit(), m.raised(2)]).to.deep.equal([
      { re: 0, im: 1 },
      { re: 2, im: 1 },
    ]);
  });

  it('are strict TypeScript', async () => {
    const cwd = scratch();
    await generate({ headers: [fixture], cwd, output: 'semantics.ts' });
    expect(typeCheck(cwd, ['semantics.ts'])).to.equal('');
  });

  it('know the end of a buffer that an integer is copied from or to', () => {
    expect(m.copied_from(Buffer.from([9, 1, 2, 3, 4]).subarray(1))).to.equal(0x04030201);
    expect(() => m.copied_from(Buffer.alloc(3))).to.throw(RangeError, 'only 3 bytes');
    expect(() => m.copy_to(Buffer.alloc(7), 1)).to.throw(RangeError, 'only 7 bytes');
  });

  it("have locals of their own when a callback calls them again, and a macro's result may lie in one", async () => {
    const c = await bindHeader(`struct text { char letters[2]; };
      static inline int around(int n, void (*run)(int *)) { int own = n; run(&own); return own; }
      #define LETTER(c) (({ struct text text = { { (c) } }; text; }).letters)`);
    expect(c.around(1, (outer) => (outer[0] += c.around(20, (inner) => (inner[0] += 300))))).to.equal(321);
    expect([c.LETTER(97), c.LETTER(98)].map((each) => $.stringAt(each))).to.deep.equal(['a', 'b']);
  });

  it('let go of what a local pointed to', async () => {
    const c = await bindHeader('static inline int via(char *text) { char *own = text, **p = &own; return **p; }');
    const dropped = ((bytes) => (expect(c.via(bytes)).to.equal(7), new WeakRef(bytes.buffer)))(
      new Uint8Array(99).fill(7),
    );
    await collect();
    expect(dropped.deref()).to.equal(undefined);
  });

  it('do not drop a value that an initialiser macro has for a flexible array', async () => {
    const c = await bindHeader('struct list { int count, items[]; };\n#define ONE { 1, 2 }');
    expect(() => new c.list(c.ONE)).to.throw(RangeError, /out of bounds/);
  });

  it('take variable arguments from JavaScript', () => {
    const out = $.stringBuffer(64);
    m.print_to(out, '%s %.1f %lld', 'é', 2, 2 ** 40);
    expect([m.sum_of(1, 2, 0.5), out.string()]).to.deep.equal([4.5, 'é 2.0 1099511627776']);
  });
});

describeWith(['gcc'], "a macro's parameter", () => {
  it('gets a type only where that changes no result', async () => {
    const header = `#include <stddef.h>
      static inline int reserve(size_t bytes) { return bytes > 1000 ? 2 : 1; }
      static inline int slot(unsigned key) { return key % 8; }
      static inline int same(int n) { return n; }
      static inline int hidden(unsigned n) { return 1; }
      #define RESERVE(n) ((n) < 0 ? -1 : reserve(n))
      #define SLOT(key) ((key) >= 0 ? slot(key) : -1)
      #define HALF(n) (slot(n) + (n) / 2)
      #define HIGH(n) (slot(n) + ((n) >> 28))
      #define WIDENED(n) (reserve(n) + (double) (n))
      #define ECHO(n) (slot(n), (n))
      #define LARGE(n) ((n) > 5 ? same(n) : 0)
      #define hidden(n) ((n) < 0 ? -1 : hidden(n))`;
    const m = await bindHeader(header);
    const calls = ['RESERVE', 'SLOT', 'HALF', 'HIGH', 'WIDENED', 'ECHO', 'LARGE', 'hidden'].flatMap((name) =>
      [-9, 0, 9, 3e9, -5n].map((n) => [name, n]),
    );
    const expected = valuesOf(
      header,
      calls.map(([name, n]) => `${name}(${literal(n)})`),
    );
    expect(calls.map(([name, n]) => m[name](n))).to.deep.equal(expected);
  });

  it('gives its type to a statement expression, which passes it on', async () => {
    const header = `#define MAX(a, b) ({ __typeof__(a) _a = (a); __typeof__(b) _b = (b); _a > _b ? _a : _b; })
      #define MIN(a, b) ({ __auto_type _c = (a); __auto_type _d = (b); _c < _d ? _c : _d; })
      #define CLAMP(v, low, high) ({ __typeof__(v) _v = (v); MAX(MIN(_v, high), low); })
      #define WIDTH(a, b, c) (sizeof(MAX(MIN(a, b), c)) + 0)
      #define ONCE(a, b, c) ({ int _n = 0; __typeof__(MAX((_n++, a), b)) _r = c; _r + _n; })`;
    const m = await bindHeader(header);
    const triples = [
      [5, 1, 3],
      [-1, 2n ** 63n, 7],
      [2.5, 1, 9],
      [1, 2, 2.5],
      [-7, -9, 3e9],
    ];
    const calls = ['CLAMP', 'WIDTH', 'ONCE'].flatMap((name) => triples.map((args) => [name, args]));
    const expected = valuesOf(
      header,
      calls.map(([name, args]) => `${name}(${args.map(literal)})`),
    );
    expect(calls.map(([name, args]) => m[name](...args))).to.deep.equal(expected);
  });

  it('is cast as C casts it, where that is all that is done with it', async () => {
    const header = `#define LOW(n) ((unsigned char) (n) + 256 * (unsigned char) (n))
      #define SHORT(n) ((short) (n) / 2)
      #define UNSIGNED(n) ((unsigned) (n) >> 1)
      #define WIDE(n) ((unsigned long) (n) / 3)
      #define AFTER(p) ((p) && !!(p) && (p) != 0 ? (long) ((int *) (p) + 1) : -1)`;
    const m = await bindHeader(header);
    const numbers = [0, 7, -1, 300, 2 ** 31, -(2 ** 40), -5n, 2n ** 63n];
    const calls = ['LOW', 'SHORT', 'UNSIGNED', 'WIDE', 'AFTER'].flatMap((name) =>
      [...numbers, ...(name === 'AFTER' ? [] : [9.75])].map((n) => [name, n]),
    );
    const expected = valuesOf(
      header,
      calls.map(([name, n]) => `${name}(${literal(n)})`),
    );
    expect(calls.map(([name, n]) => m[name](n))).to.deep.equal(expected);
    const cell = $.cell($.c_int, 9);
    expect([m.WIDE(cell), m.WIDE($.pointer(cell)), m.AFTER(null)]).to.deep.equal([3n, $.addressof(cell) / 3n, -1n]);
  });

  it('has the layout of the record that it is given, where unlike ones fit', async () => {
    const m = await bindHeader(`struct narrow { unsigned char bits[2]; };
      struct broad { char pad; long bits[2]; };
      #define SET(set, n) ((void) ((set)->bits[(n) & 1] -= (n)))`);
    const [narrow, broad] = [new m.narrow(), new m.broad()];
    for (const set of [narrow, broad, $.pointer(narrow), $.pointer(broad)]) for (const n of [2, 3n]) m.SET(set, n);
    expect([...narrow.bits, ...broad.bits]).to.deep.equal([252, 250, -4n, -6n]);
  });

  it('has the elements that it is given, where it is only indexed', async () => {
    const header = `#define WORD(p, at) ((p)[at] << 8 | (p)[(at) + 1])
      #define PUT(p, n) ((void) ((p)[0] = (n) >> 8, (p)[1] = (n)))`;
    const m = await bindHeader(header);
    const kinds = [
      ['unsigned char', Buffer.alloc(3)],
      ['unsigned char', $.pointer($.array($.c_uchar, 3))],
      ['signed char', new Int8Array(3)],
      ['unsigned short', new Uint16Array(3)],
      ['long', $.array($.c_long, 3)],
    ];
    const expected = valuesOf(
      header,
      kinds.map(([type]) => `({ ${type} p[3] = { 0 }; PUT(p, 0x18283); WORD(p, 0); })`),
    );
    expect(kinds.map(([, p]) => (m.PUT(p, 0x18283), m.WORD(p, 0)))).to.deep.equal(expected);
    expect(() => m.WORD(Buffer.alloc(3), 2)).to.throw(RangeError, /^WORD: .* out of bounds/);
    const cwd = scratch({ 'word.h': header });
    await generate({ headers: ['word.h'], cwd, output: 'word.ts' });
    expect(typeCheck(cwd, ['word.ts'])).to.equal('');
  });

  it('takes a string that is only passed on as the function would', async () => {
    const m = await bindHeader(`#include <string.h>
      char *strtok(char *, const char *);
      #define AFTER_COLON(text) (strchr(text, ':') + 1)
      #define FIRST_WORD(text) strtok(text, " ")
      static inline const void *find(const char *text, int c) { return memchr(text, c, 4); }`);
    const found = [m.AFTER_COLON('a:é'), m.FIRST_WORD('two words'), m.find('abcd', 99)];
    for (let i = 0; i < 300; i++) m.find('x'.repeat(2000), 0);
    expect(found.map((each) => $.stringAt(each))).to.deep.equal(['é', 'two', 'cd']);
    expect(() => m.AFTER_COLON(5)).to.throw(TypeError, 'AFTER_COLON: parameter text');
  });

  it('is not the pointer that comes back, which can get an owner of its own', async () => {
    const m = await bindHeader(`struct counted { int users; };
      static inline struct counted *retain(struct counted *c) { c->users++; return c; }
      static inline void release(struct counted *c) { c->users--; }`);
    const instance = new m.counted();
    for (const given of [instance, $.pointer(instance)]) {
      const [first, second] = [m.retain(given), m.retain(given)];
      expect(new Set([given, first, second]).size).to.equal(3);
      for (const each of [first, second]) $.own(each, m.release);
      expect(instance.users).to.equal(2);
      for (const each of [first, second]) each.release();
      instance.users = 0;
    }
  });

  it('is as const in the result as the routine declares it, and follows an instance that is resized', async () => {
    const m = await bindHeader(`struct list { int count; int items[]; };
      static inline const struct list *same(const struct list *list) { return list; }
      static inline int last(struct list *list) { return list->items[list->count - 1]; }`);
    const list = new m.list({ count: 2, items: [4, 5] });
    expect(() => (m.same(list).fields.count = 1)).to.throw(TypeError, 'const');
    expect(m.last(list)).to.equal(5);
    list.count = 3;
    expect(() => m.last(list)).to.throw(RangeError);
    $.resize(list, 16);
    list.items[2] = 6;
    expect(m.last(list)).to.equal(6);
  });

  it('keeps its type where the other uses only test it', async () => {
    const m = await bindHeader('int abs(int);\n#define MAYBE(n) ((n) && ((n) & 4) ? abs(n) : abs((n) + 1))');
    expect(() => m.MAYBE(0.5)).to.throw(RangeError, /expected int/);
  });
});

describeWith(['gcc'], 'what is not understood', () => {
  it('is skipped with its reason, and takes nothing else with it', async () => {
    const m = await bindHeader(`#include <fenv.h>
      #include <setjmp.h>
      static int squares[4], other;
      __attribute__((constructor)) static void fill(void) { squares[2] = 4; }
      static inline int square(int n) { return squares[n]; }
      static inline int guarded(void) { jmp_buf recovery; return setjmp(recovery) ? -1 : 0; }
      static inline int marked(void) { int x __attribute__((mysterious)) = 1; return x; }
      static inline __attribute__((naked)) int bare(void) { return 1; }
      static int twin __attribute__((alias("other")));
      static inline int directed(void) {
      #pragma STDC FENV_ROUND FE_UPWARD
        return 1;
      }
      #define PACKED(n) ({ _Pragma("pack(1)") struct { char a; int b; } s; sizeof s + (n); })
      static inline long exact(long n) { return (long double) n; }
      static inline int tiny(const long double *x) { return *x > 0; }
      static inline int half_way(const _Float16 *x) { return *x * 1000; }
      static inline void *caller(void) { return __builtin_return_address(0); }
      static inline int in_register(void) { register int x __asm__("eax"); return x; }
      struct wide { long a, b, c; };
      static inline long whole(_Atomic struct wide *p) { struct wide w = *p; return w.a; }
      extern int twin_too __attribute__((weak, alias("other")));
      static inline void round_up(void) { fesetround(FE_UPWARD); }
      static inline double third(double x) { round_up(); return x / 3; }
      static inline int is_inexact(double x) { volatile float narrow = x; return fetestexcept(FE_INEXACT); }
      static inline int outer(int n) { int inner(void) { return n; } return inner(); }
      static inline int takes_any(int count, ...) { return count; }
      static inline int gives_a_record(struct wide w) { return takes_any(1, w); }
      static inline int function_alignment(void) { return __alignof__(takes_any); }
      static inline int from_a_const(void) { const int one = 1; static int start = one; return start; }
      static inline void *past(void (*run)(void)) { return run + 1; }
      static inline int raises(void (*run)(void)) { feclearexcept(FE_INEXACT); run(); return fetestexcept(FE_INEXACT); }
      int takes_lanes(int count, ...);
      static inline int gives_lanes(void) { int lanes __attribute__((vector_size(16))) = { 1 }; return takes_lanes(1, lanes); }
      static inline int fine(int n) {
      #pragma GCC unroll 2
        for (int i __attribute__((unused)) = 0; i < 2; i++) n += other;
        return n;
      }`);
    const expected = {
      squares: /constructor function 'fill'/,
      fill: /constructor/,
      square: /constructor/,
      guarded: /_setjmp.*returns twice/,
      marked: /'mysterious'/,
      bare: /'naked'/,
      twin: /'alias'/,
      directed: /FENV_ROUND/,
      PACKED: /#pragma pack/,
      exact: /long double/,
      tiny: /long double/,
      half_way: /_Float16/,
      caller: /__builtin_return_address/,
      in_register: /assembly/,
      whole: /atomic operation/,
      from_a_const: /the initialiser of 'start' is not a constant/,
      past: /a pointer to a function/,
      raises: /fetestexcept/,
      gives_lanes: /among variable arguments/,
      twin_too: /'alias'/,
      third: /environment, through fesetround/,
      is_inexact: /fetestexcept/,
      outer: /a nested function/,
      gives_a_record: /struct wide among/,
      function_alignment: /the alignment of an object/,
    };
    expect(reasons(m)).to.have.all.keys(Object.keys(expected));
    for (const [name, reason] of Object.entries(expected)) expect(reasons(m)[name], name).to.match(reason);
    expect([m.fine(3), m.$result.warnings.map(({ code }) => code)]).to.deep.equal([3, ['constructor-not-run']]);
  });
});

describeWith(['gcc'], '`(p)(x)`', () => {
  const HEADER = `#define MASK(bits, tp) ((tp)(~0ull >> (64 - (bits))))
    #define NEXT(p, x) ((p)(x) + 1)
    #define SECOND(p, x) ((p)(x)[1])
    static inline int twice(int n) { return 2 * n; }`;

  it('is a cast or a call, as its argument says', async () => {
    const m = await bindHeader(HEADER);
    const calls = ['MASK(12, unsigned char)', 'MASK(12, short)', 'NEXT(signed char, 200)', 'NEXT(twice, 4)'];
    const values = [m.MASK(12, $.c_ubyte), m.MASK(12, $.c_short), m.NEXT($.c_byte, 200), m.NEXT(m.twice, 4)];
    expect(values.map(BigInt)).to.deep.equal(
      valuesOf(
        HEADER,
        calls.map((call) => `(long) ${call}`),
      ),
    );
    expect(reasons(m)).to.have.all.keys('SECOND');
  });
});

describeWith(['gcc'], "a built-in that is one of the library's functions", () => {
  const HEADER = `#define to_even __builtin_rintf
    static inline long length_of(int n) {
      char *text = __builtin_malloc(16);
      __builtin_snprintf(text, 16, "%d.", n);
      long length = __builtin_strchr(text, '.') - text;
      free(text);
      return length;
    }
    static inline double pow(double x, double y) { return __builtin_pow(x, y); }`;

  it('needs no declaration', async () => {
    const m = await bindHeader(HEADER);
    expect([m.length_of(-123), m.to_even(2.5), m.pow(2, 0.5)]).to.deep.equal(
      valuesOf(HEADER.replace(/static inline double pow.*/, ''), [
        'length_of(-123)',
        'to_even(2.5)',
        '__builtin_pow(2, 0.5)',
      ]),
    );
  });

  it('is no mismatch for verify where it is called undeclared', async () => {
    const cwd = scratch({
      'test.h': '#define DOWN(x) floor(x)\nstatic inline double up(double x) { return ceil(x); }',
    });
    const { mismatches } = await verify({ headers: ['test.h'], cwd });
    const m = await bind({ headers: [join(cwd, 'test.h')] });
    expect([mismatches, m.DOWN(-1.5), m.up(1.5)]).to.deep.equal([[], -2, 2]);
  });

  it('may be what a macro of its own name stands for', async () => {
    const m = await bindHeader(
      'int strcmp(const char *, const char *);\n#define strcmp __builtin_strcmp\n#define strspn __builtin_strspn',
    );
    expect([m.strcmp('a', 'a'), m.strspn('aab', 'a')]).to.deep.equal([0, 2n]);
  });
});

describeWith(['gcc'], "a routine's variable arguments for C", () => {
  it('keep a type that their value does not tell', async () => {
    const source = `long parts(int n, ...) {
      __builtin_va_list rest; __builtin_va_start(rest, n);
      __int128 wide = __builtin_va_arg(rest, __int128);
      _Complex double z = __builtin_va_arg(rest, _Complex double);
      return (long) (wide >> 64) * 1000 + (long) wide * 100 + __imag__ z * 10 + __builtin_va_arg(rest, int);
    }`;
    const header = 'long parts(int n, ...);\nstatic inline long all(int n) { return parts(0, (__int128) n, 2.0i, 7); }';
    const m = await bindHeader(header, { source });
    expect([m.all(3), m.all(-3)]).to.deep.equal(valuesOf(`${header}\n${source}`, ['all(3)', 'all(-3)']));
  });
});

describeWith(['gcc'], 'a type without a name in a routine', () => {
  const HEADER = `int abs(int);
    static inline int through(void *code, int n) { int (*f)(int) = code; return f(n); }
    #define AGAIN(code, n) ((int (*)(int value)) (code))(n)`;

  it('is made once, and not in each call', async () => {
    const m = await bindHeader(HEADER);
    expect([m.through(m.abs, -2), m.AGAIN(m.abs, -3)]).to.deep.equal([2, 3]);
    const [{ text }] = (await generate({ headers: ['test.h'], cwd: scratch({ 'test.h': HEADER }) })).files;
    expect(text.match(/\$\.functionType/g)).to.have.length(1);
    expect(text).to.match(/^const \$type_int_of_int =\s+\$\.functionType/m);
  });

  it('is written where a program uses only that routine', async () => {
    const cwd = scratch({ 'test.h': HEADER, 'main.mjs': "import { abs, through } from './test.mjs';" });
    await generate({ headers: ['test.h'], cwd, output: 'test.mjs', usedBy: ['main.mjs'] });
    const m = await import(join(cwd, 'test.mjs'));
    expect(m.through(m.abs, -2)).to.equal(2);
  });
});
