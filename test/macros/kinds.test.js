import { expect } from 'chai';
import { execSync } from 'node:child_process';
import { generate, verify } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, reasons } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, scratch } from '../support/tools.js';

describeWith(['gcc'], 'accessor macros', () => {
  let m;
  before(async () => {
    m = await bindHeader(`
      struct dates { long after; }; struct info { int serial; struct dates *validity; };
      struct cert { struct info *info; char name[8]; const char *label; };
      struct decoy { int info; };
      struct near { int size; }; struct far { char pad[24]; int size; };
      struct narrow { signed char level; }; struct wide { int pad; long level; };
      #define AFTER(x) ((x)->info->validity->after)
      #define SET_SERIAL(x, n) ((x)->info->serial = (n))
      #define SERIAL_AT(x) (&(x)->info->serial)
      #define LETTER(x, i) ((x)->name[i])
      #define LABEL(x) ((x)->label + 1)
      #define NEXT(x) ((x)->info + 1)
      #define SIZE(p) ((p)->size)
      #define BUMP(p) ((p)->level += 100)
      #define DOT(s) ((s).after * 2)
      #define NOWHERE(p) ((p)->missing)`);
  });

  it('read, write and take addresses through a whole chain', () => {
    const info = new m.info({ validity: new m.dates({ after: 77 }) });
    const cert = new m.cert({ info, name: 'abc', label: 'xyz' });
    expect([m.AFTER(cert), m.SET_SERIAL(cert, 5), m.LETTER(cert, 1), m.LABEL(cert)]).to.deep.equal([77n, 5, 98, 'yz']);
    m.SERIAL_AT(cert).contents++;
    expect([info.serial, m.NEXT(cert).diff(cert.info), m.DOT(info.validity.contents)]).to.deep.equal([6, 1, 154n]);
  });

  it('throw for NULL on the way, for an index out of bounds, and for a record that does not fit', () => {
    expect(() => m.AFTER(new m.cert())).to.throw(TypeError, /AFTER.*NULL/);
    expect(() => m.LETTER(new m.cert(), 8)).to.throw(RangeError);
    expect(() => m.AFTER(new m.decoy())).to.throw(
      TypeError,
      /AFTER: parameter x: expected struct cert \*, got struct decoy/,
    );
    expect(reasons(m).NOWHERE).to.match(/'missing'.*signature/);
  });

  it("use the argument's own layout where several records fit", () => {
    expect([m.SIZE(new m.near({ size: 1 })), m.SIZE(new m.far({ size: 2 }))]).to.deep.equal([1, 2]);
    expect([m.BUMP(new m.narrow({ level: 100 })), m.BUMP(new m.wide({ level: 100 }))]).to.deep.equal([-56, 200n]);
    expect([m.SIZE($.array(m.near, [{ size: 3 }])), m.SIZE($.array(m.far, [{ size: 4 }]))]).to.deep.equal([3, 4]);
    for (const other of [new m.wide(), $.array(m.wide, 1)])
      expect(() => m.SIZE(other)).to.throw(TypeError, /near.*far/);
  });
});

describeWith(['gcc'], 'other kinds of macro', () => {
  it('have one line however many they span, and may name their variables by that or by a counter', async () => {
    const header = `#define PASTE(a, b) a##b
      #define JOIN(a, b) PASTE(a, b)
      #define QUOTE(a) #a
      #define TEXT(a) QUOTE(a)
      #define SPAN() (__LINE__ - \\
        __LINE__)
      #define TWICE(x) ({ int JOIN(t, __LINE__) = (x); \\
        JOIN(t, __LINE__) * 2; })
      #define LARGER(a, b) LARGER_AS(a, b, JOIN(t, __COUNTER__), JOIN(t, __COUNTER__))
      #define LARGER_AS(a, b, x, y) ({ __auto_type x = (a); __auto_type y = (b); x > y ? x : y; })
      #define LARGEST(a, b, c) LARGER(LARGER(a, b), c)
      static const int slot0 = 1;
      #define id0 1
      #define NEXT() (__COUNTER__ + 1)
      #define NEXT_NUMBER() JOIN(1, __COUNTER__)
      #define NEXT_TEXT() TEXT(JOIN(t, __COUNTER__))
      #define NEXT_SLOT() JOIN(slot, __COUNTER__)
      #define NEXT_ID() JOIN(id, __COUNTER__)\n`;
    const m = await bindHeader(header);
    expect([m.SPAN(), m.TWICE(4), m.LARGEST(1, 7, 2.5)]).to.deep.equal(
      valuesOf(header, ['SPAN()', 'TWICE(4)', 'LARGEST(1, 7, 2.5)']),
    );
    for (const name of ['NEXT', 'NEXT_NUMBER', 'NEXT_TEXT', 'NEXT_SLOT', 'NEXT_ID'])
      expect(reasons(m)[name], name).to.include('__COUNTER__');
  });

  it('forward variable arguments, and say where they are defined', async () => {
    const m = await bindHeader(`#include <stdio.h>
      #define FORMAT(out, ...) snprintf(out, 64, __VA_ARGS__)
      #define TAGGED(out, text, ...) snprintf(out, 64, text, "tag", ##__VA_ARGS__)
      #define HERE(out) snprintf(out, 64, "%s:%d", __FILE__, __LINE__)`);
    const written = (macro, ...args) => {
      const out = $.stringBuffer(64);
      macro(out, ...args);
      return out.string();
    };
    expect([written(m.FORMAT, '%d %.1f', 4, 2), written(m.TAGGED, '%s'), written(m.HERE)]).to.deep.equal([
      '4 2.0',
      'tag',
      'test.h:4',
    ]);
  });

  it('put arguments of their own after the variable ones', async () => {
    const header = `int count_texts(int start, ...);
      #define COUNT(start, ...) count_texts((start)++, __VA_ARGS__, "last", (char *) 0)`;
    const source = `#include <stdarg.h>
      int count_texts(int start, ...) { va_list list; va_start(list, start); while (va_arg(list, char *)) start++; return start; }`;
    const [m, start] = [await bindHeader(header, { source }), $.cell($.c_int, 10)];
    expect([m.COUNT(start, 'a', 'b'), m.COUNT(start), start.value]).to.deep.equal([13, 12, 12]);
  });

  it('join a string argument to their own literals', async () => {
    const m = await bindHeader(
      '#include <stdio.h>\n#define NOTE(out, text, ...) sprintf(out, "[" text "]", ##__VA_ARGS__)',
    );
    const out = $.stringBuffer(64);
    m.NOTE(out, 'é %d', 7);
    expect(out.string()).to.equal('[é 7]');
  });

  it('refuse a string where they would cut its address down to a character', async () => {
    const m = await bindHeader(
      '#define TAG(a, b) ((unsigned) (a) | (unsigned) (b) << 8)\n#define GIVEN(s) ((_Bool) (s))',
    );
    expect([m.TAG(97, 98), m.GIVEN('a')]).to.eql([0x6261, true]);
    expect(() => m.TAG('a', 'b')).to.throw(TypeError, 'for a character, pass its code');
  });

  it('call through the members of a parameter, however many records fit', async () => {
    const interfaces = Array.from(
      { length: 30 },
      (_, n) => `struct i${n} { char pad[${n + 1}]; long (*count)(struct i${n} *, short); };`,
    );
    const m = await bindHeader(`${interfaces.join('\n')}
      struct image { struct { int (*pixel)(struct image *, int); } f; int base; };
      #define PIXEL(image, x) ((*((image)->f.pixel))((image), (x)))
      #define COUNT(self, n) (self)->count(self, n)`);
    const image = new m.image({ base: 10, f: { pixel: (self, x) => self.contents.base + x } });
    expect([m.PIXEL(image, 5), m.COUNT(new m.i29({ count: (_, n) => n }), 65537)]).to.deep.equal([15, 1n]);
    expect(() => m.PIXEL(new m.i0(), 5)).to.throw(TypeError, /struct image/);
    expect(() => m.COUNT(new m.i0(), 1)).to.throw(TypeError, /COUNT.*NULL/);
  });

  it('call a parameter, be it a C function, an inline function or a plain one', async () => {
    const m = await bindHeader(`long labs(long); static inline int next(int n) { return n + 1; }
      #define TWICE(f, x) f(f(x))
      #define SAME(a, b) ((a) != NULL && memcmp(a, b, 2) == 0)`);
    expect([m.labs, m.next, (n) => n * 1.5].map((f) => m.TWICE(f, -3))).to.deep.equal([3n, -1, -6.75]);
    expect([m.SAME('abc', 'abd'), m.SAME(null, 'ab')]).to.deep.equal([1, 0]);
  });

  it('copy a va_list that a callback receives', async () => {
    const m = await bindHeader('#include <stdio.h>\nvoid each(void (*log)(const char *, va_list), ...);', {
      source:
        '#include <stdarg.h>\nvoid each(void (*log)(const char *, va_list), ...) { va_list ap; va_start(ap, log); log("%d", ap); }',
      forcedIncludes: ['stdarg.h'],
      all: true,
    });
    const [first, second] = [$.stringBuffer(8), $.stringBuffer(8)];
    const log = (format, list) => {
      const copy = new m.va_list();
      m.va_copy(copy, list);
      m.vsnprintf(first, 8, format, list);
      m.vsnprintf(second, 8, format, copy);
      m.va_end(copy);
    };
    m.each(log, 42, 7);
    expect([first.string(), second.string()]).to.deep.equal(['42', '42']);
  });

  it('take a cell for a parameter that they assign to', async () => {
    const m = await bindHeader(`
      struct window { short rows, columns; };
      #define SIZE(w, y, x) (y = (w)->rows, x = (w)->columns)
      #define SWAP(a, b) do { __typeof__(a) t = (a); (a) = (b); (b) = t; } while (0)
      #define SET_BIT(bits, i) ((bits)[(i) / 8] |= 1 << (i) % 8)
      #define STORE(out, n) do { if (out) *(out) = (n); } while (0)`);
    const [y, x, bits] = [$.cell($.c_int), $.cell($.c_int), Buffer.alloc(2)];
    m.SIZE(new m.window({ rows: 24, columns: 80 }), y, x);
    m.SWAP(y, x);
    m.SET_BIT(bits, 9);
    expect([y.value, x.value, ...bits]).to.deep.equal([80, 24, 0, 2]);
    const zero = $.cell($.c_long);
    m.STORE(zero, 3);
    m.STORE(null, 3);
    expect(zero.value).to.equal(3n);
    expect(() => m.SWAP(1, 2)).to.throw(TypeError, /SWAP: parameter a: expected a cell/);
  });

  it('take a run-time type for a type name', async () => {
    const m = await bindHeader(`#include <sys/ioctl.h>
      #define READ(nr, type) _IOR('T', nr, type)
      #define READ_LONG _IOR('T', 3, long)
      #define AS(type, x) ((type) (x))
      #define FIRST(T, p) (*(T *) (p))`);
    expect([m.READ(3, $.c_long), m.AS($.c_byte, 200), m.FIRST($.c_ushort, Buffer.of(1, 2))]).to.deep.equal([
      m.READ_LONG,
      -56,
      513,
    ]);
  });

  it('apply an initialiser to whichever type it is given to', async () => {
    const m = await bindHeader(`
      struct style { const char *name; struct { short top, left; } edge; union { int a; char b; }; float scale[2]; };
      struct outer { struct style style; };
      #define DRAFT { "draft", 1, 2, 3, .scale = { [1] = 0.5f } }
      #define NAMED(n) { .edge.left = (n) + 0.0, 4 }`);
    const expected = { name: 'draft', edge: { top: 1, left: 2 }, a: 3, b: 3, scale: [0, 0.5] };
    expect($.toObject(new m.outer({ style: m.DRAFT }).style)).to.deep.equal(expected);
    const named = new m.style(m.NAMED(9));
    expect([named.edge.left, named.a]).to.deep.equal([9, 4]);
  });

  it('lend a plain function to C for the call', async () => {
    const m = await bindHeader('#include <stdlib.h>\n#define SORT(items, n, by) qsort(items, n, sizeof(int), by)');
    const items = Int32Array.of(3, 1, 2);
    const number = (p) => $.cast(p, $.pointerTo($.c_int)).contents;
    m.SORT(items, 3, (a, b) => number(a) - number(b));
    expect([...items]).to.deep.equal([1, 2, 3]);
  });

  it('are skipped with a reason where no function could stand for them', async () => {
    const why = reasons(
      await bindHeader(`
        #define DECLARE(name) static int name = 0
        #define PASTE(name) name##_suffix()
        #define QUOTE(x) #x
        #define COMPARE(a, op, b) ((a) op (b))
        #define BAIL(x) do { if (x) return -1; } while (0)
        struct one { int n; };
        #define ONE(n, ...) ((struct one){ n, ##__VA_ARGS__ })
        #define EACH(i, n) for (i = 0; i < (n); i++)`),
    );
    const expected = {
      DECLARE: /declares/,
      PASTE: /pastes/,
      QUOTE: /source text/,
      COMPARE: /'op' is an operator/,
      BAIL: /'return'/,
      ONE: /variable arguments/,
      EACH: /syntax/,
    };
    for (const [name, reason] of Object.entries(expected)) expect(why[name], name).to.match(reason);
  });

  it('are what another name for a built-in function becomes, unless a function has that name', async () => {
    const header = `int abs(int);
      #define abs __builtin_abs
      #define swap32 __builtin_bswap32
      #define bits __builtin_popcountll\n`;
    const m = await bindHeader(header);
    const { mismatches, unchecked } = await verify({ headers: ['b.h'], cwd: scratch({ 'b.h': header }) });
    expect([mismatches, unchecked]).to.deep.equal([[], []]);
    expect([m.swap32(0x11223380), m.bits(2n ** 60n - 1n), await m.abs.async(-1)]).to.deep.equal([0x80332211, 60, 1]);
  });

  it('take the signature that the user gives', async () => {
    const header = 'typedef int *(*op)(int);\n#define APPLY(f, x) (f)(x)[0]\n#define HALF(x) ((x) / 2)';
    expect(reasons(await bindHeader(header)).APPLY).to.match(/signature/);
    const m = await bindHeader(header, { signatures: ['int APPLY(op f, int x)', 'double HALF(double)'] });
    expect([m.APPLY((n) => Int32Array.of(n + 1), 4), m.HALF(3)]).to.deep.equal([5, 1.5]);
  });

  it('read like their C, with no wrapping where none is needed', async () => {
    const cwd = scratch({
      'test.h':
        'enum { MASK = 0xf0 };\n#define KIND(m) (((m) & MASK) >> 4)\nstatic inline int add(int a, int b, int c) { return a + b + c; }',
    });
    const [{ text }] = (await generate({ headers: ['test.h'], cwd })).files;
    expect(text).to.include('(m) => (m & MASK) >> 4').and.include('(a, b, c) => (a + b + c) | 0');
  });
});

describeWith(['gcc'], '--shim', () => {
  it('wraps what only C can call, and the bindings use the library once it is built', async () => {
    const cwd = scratch({
      'test.h': `
        typedef float four __attribute__((vector_size(16)));
        long double strtold(const char *, char **);
        static inline int plain(int n) { return n + 1; }
        static inline int opaque(int n) { __asm__("" : "+r"(n)); return n * 2; }
        static inline four doubled(four v) { return v + v; }
        #define BOTH(n) (opaque(n) + plain(n))`,
    });
    expect(
      Object.keys(reasons(await bind({ headers: ['test.h'], cwd: scratch(), includeDirs: [cwd] }))),
    ).to.have.members(['strtold', 'opaque', 'doubled', 'BOTH']);
    const m = await bind({ headers: ['test.h'], cwd, shim: 'native/shim.c' });
    expect(m.plain(1)).to.equal(2);
    expect(() => m.opaque(1)).to.throw(/shim\.so.*Build it.*cc -shared/s);
    execSync(m.$result.shimCommand, { cwd });
    expect([m.strtold('2.5', null), m.BOTH(3), [...m.doubled([1, 2, 3, 4])]]).to.deep.equal([2.5, 10, [2, 4, 6, 8]]);
  });
});
