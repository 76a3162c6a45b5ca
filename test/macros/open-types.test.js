// Macros whose types only their arguments tell, against gcc. The arguments are the variables of macro-calls.js.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { compareMacros, headerFor } from '../../scripts/random-programs/macro-calls.js';
import { randomMacro } from '../../scripts/random-programs/macros.js';
import { bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, scratch } from '../support/tools.js';

const OUTER = '((T *) ((char *) (p) - offsetof(T, link)))';

const KINDS = {
  'do not swap where only the type of a swap is wanted': [
    ['a, i', '((i) ? __sync_val_compare_and_swap((a), (a)[0], (a)[0] + 1) : 0.5)', 'ints, 1', 'bytes, 0'],
    ['a', 'sizeof(__sync_val_compare_and_swap((a), (a)[0], 7))', 'ints', 'bytes'],
  ],
  'form pointers that they do not follow': [
    ['T', 'offsetof(T, in.v)', 'TA', 'TB'],
    ['T, i', 'offsetof(T, items[i])', 'TA, 4', 'TB, 2'],
    ['p', '((size_t) &(p)->x)', 'noB'],
    ['p, T', `(${OUTER}->x)`, 'inB, TB'],
    ['p, T', `(&${OUTER}->link == (void *) (p))`, 'pI, TB'],
    ['p, T', `({ const __typeof__(((T *) 0)->link) *link = (p); ${OUTER.replace('(p)', 'link')}->x; })`, 'inB, TB'],
    ['p, s', '(((__typeof__(s)) ((char *) (p) - offsetof(__typeof__(*s), link)))->x)', 'inB, pB', 'inB, noB'],
    ['p, n', '(&(p)[n] - (p))', 'ints, 4', 'bytes, 8', 'pB, 1', 'noI, 0'],
    ['p', '(&*(p) == 0)', 'noI', 'pI'],
    ['T, p', '(((T *) (p))->x)', 'TA, pI'],
    ['T, p', '(((T *) (void *) (const char *) (p)->items)[1])', 'TI16, pA', 'TU8, pB'],
    ['T, p', '(((T *) (void *) ((TA *) (p))->items)[2])', 'TI32, pA'],
    ['T, n', '((size_t) (T *) (char *) (n))', 'TA, 16', 'TB, 0'],
  ],
  'go by the type of a value, and not that of its object': [
    ['p, m', '((p)->m * 4096 + 0 * sizeof(int))', "pA, 'big'", "pB, 'big'", "pB, 'bits'"],
    ['p, m', '(KIND((p)->m) + 100 * sizeof(0, (p)->m))', "pA, 'bits'", "pB, 'bits'", "pA, 'big'", "pA, 'on'"],
    ['p, m', '({ __auto_type t = (p)->m++; t += 100; t + 0; })', "pA, 'bits'", "pB, 'low'", "pA, 'x'"],
    ['u, x', '((u)->forty + (x))', 'pU, 1', 'pU, u32', 'pU, WIDE'],
    ['x', 'sizeof(({ (void) 0; x; }))', 'ints', 'i8', 'A'],
    ['x', 'sizeof(({ __auto_type t = (x); t; }))', 'ints', 'i8'],
    ['x', 'sizeof(__typeof__(({ x; })))', 'ints', 'i8', 'A'],
    ['x', '_Generic((x) + 1LL, long: 1, long long: 2, unsigned long: 3, unsigned long long: 4)', 'i8', 'i64', 'u64'],
    ['x, y', '__builtin_mul_overflow_p(x, y, (x) * (y))', '65536, 65536', '3, 4', 'u8, WIDE'],
  ],
  "take a member's name": [
    ['T, m', 'offsetof(T, m)', "TA, 'link'", "TB, 'in.v'", "TB, 'items[2]'"],
    ['m', 'offsetof(TB, m)', "'link'", "'in.v'"],
    ['m', '((size_t) &((TA *) 0)->in.m + sizeof(((TA *) 0)->in.m))', "'u'", "'v'"],
    ['p, m', '((p)->m)', "pA, 'x'", "pB, 'f'", "pA, 'low'", "pB, 'in.u'", "pA, 'items[3]'"],
    ['s, m', '((s).m++)', "A, 'bits'", "B, 'on'"],
    ['p, m, n', '((p)->m[1] += (n))', "pA, 'items', 5", "pB, 'items', 70000"],
    ['p, a, b', '((p)->a = (p)->b)', "pA, 'on', 'x'", "pB, 'low', 'items[1]'"],
    ['u, p, m', '((u)->three |= (p)->m)', "pU, pB, 'x'"],
    ['u, p, m', '((u)->eight = (p)->m)', "pU, pB, 'on'"],
    ['p, m', '(((TA *) (p))->m - 6)', "pA, 'x'", "pA, 'bits'"],
    ['p, m', '({ __typeof__((p)->m) t = -1; t; })', "pB, 'on'", "pB, 'x'"],
    ['p, T, m', '(((T *) ((char *) (p) - offsetof(T, m)))->x)', "inB, TB, 'link'"],
    ['p, s, m', '(((__typeof__(s)) ((char *) (p) - offsetof(__typeof__(*s), m)))->x)', "inB, noB, 'link'"],
    ['m', '((TA){ .x = 4, .f = 2 }.m)', "'x'", "'f'", "'low'"],
  ],
  'initialise an object whose type is an argument': [
    ['T', '((T){ 0 })', 'TU8', 'TF64'],
    ['T, n', '((T){ n })', 'TU8, 257', 'TF32, f64', 'TI64, u32'],
    ['T, n', '((T){ .x = (n), .in = { 1, 2 } }.x + (T){ .in = { 1, 2 } }.in.v)', 'TA, 3', 'TB, WIDE'],
    ['T, n', '({ T t = { (n)++, 7 }; t[0] + t[1] + t[3] + sizeof t; })', 'TITEMS, i32'],
    ['s', '({ (s) = (__typeof__(s)){ 0 }; 1; })', 'A', 'B', 'i64'],
    ['T', '({ T t = { 0 }; t.x += 2; T u = t; u.x++; t.x * 10 + u.x; })', 'TA', 'TB'],
    ['T, n', '({ T *p = &(T){ n }; ++*p; })', 'TU8, 255', 'TI64, 5'],
    ['T, n', 'sizeof((T){ (n)++ })', 'TB, i32'],
    ['T', 'sizeof((T){ 1 } & 15)', 'TU8', 'TI64'],
    ['T, p', '({ T *q = { (void *) (p) }; *q; })', 'TU8, bytes'],
  ],
  'do not evaluate what they ask the type of': [
    ['T', 'sizeof(((T *) 0)->items)', 'TA', 'TB'],
    ['T', '({ __typeof__(((T *) 0)->x) t = -1; sizeof t + t; })', 'TA', 'TB'],
    ['a', 'sizeof((long) (a)++ + (a))', 'i8'],
    ['p', '((p) ? (p)->x : -1)', 'pA', 'noB'],
    ['c, p, a, m', '(*((c) ? (int *) (p) + (int) (a)++ : (int *) (p)) + offsetof(TA, m))', "0, pI, i8, 'x'"],
    ['c, p, a, b', '((c) ? (b) + *((int *) (p) + (int) (a)++) : (b))', '0, pI, j32, u8', '1, pI, j32, u8'],
    ['c, p, T, m', '((c) ? (T) ((TA *) (p))->m : (T) 4)', "0, NULL, TU8, 'x'"],
  ],
  'promote, and let arrays decay, where C does': [
    ['a', 'KIND(+(a))', 'u8', 'f32'],
    ['a', 'sizeof((a) > 0 ? (a) : -(a))', 'i8'],
    ['a, c', '((c) ? (a) : (a) & 0)', 'flag, 1'],
    ['a, c', '({ __auto_type t = (c) ? (a) : (a); t += 200; t; })', 'u8, 1'],
    ['a', 'sizeof((void) 0, (a))', 'ints'],
    ['a', '({ __typeof__(a) t; sizeof t; })', 'ints', 'i8', 'A'],
    ['a', '({ __auto_type t = (a); sizeof t; })', 'ints'],
  ],
  "give NULL the other branch's type": [
    ['p, c', '(((c) ? (p) : NULL) + 1 == (p) + 1)', 'pI, 1'],
    ['p', '((1 ? (p) : NULL)->x)', 'pA', 'pB'],
    ['p, c', 'sizeof *((c) ? (p) : NULL)', 'pI, 1'],
    ['p, c', '((c) ? (p) : NULL)->x', 'pA, 1', 'pB, 1'],
    ['p, c', '({ __auto_type v = (c) ? (p) : NULL; sizeof *v + (v + 1 == (p) + 1); })', 'pI, 1'],
    ['p, c', '({ __typeof__((c) ? (p) : NULL) v = (p); sizeof *v; })', 'pI, 1'],
    ['p, c', '_Generic((c) ? (p) : NULL, int *: 1, void *: 2)', 'pI, 1'],
    ['p, c', '(((void) 0, (c) ? (p) : NULL) + 1 == (p) + 1)', 'pI, 1'],
    ['p, c', '(({ (c) ? (p) : NULL; }) + 1 == (p) + 1)', 'pI, 1'],
    ['p, c', '(((c) ? ((c) > 1 ? NULL : (p)) : NULL) + 1 == (p) + 1)', 'pI, 1'],
    ['p, c', '(((c) ? ((c) > 1 ? NULL : (p)) : (p)) + 1 == (p) + 1)', 'pI, 1', 'pI, 0'],
    ['p, q, c', '((c) ? (p) : (q))[1]', 'NULL, pI, 0', 'pI, NULL, 1'],
  ],
  "convert a case to the subject's type": [
    [
      'a',
      '({ int r = 0; switch (a) { case 0xffffffff: r = 1; break; case -9: r = 2; } r; })',
      '-1',
      'u32',
      'i64',
      'u64',
    ],
    ['a', '({ int r = 0; switch ((a) + 0u) { case -128: r = 1; } r; })', 'i8', '-128', 'WIDE'],
  ],
  'know a type by where it stands, with its qualifiers': [
    ['T', '_Generic((const T *) 0, const int *: 1, int *: 2)', 'TI32'],
    ['T, p', '(*(volatile T *) (p) = 3)', 'TU8, ints'],
    ['T, n', '({ int turns = 0; for (T i = (n); i != 0; i++) turns++; turns; })', 'TU8, 250'],
    ['T', '__builtin_types_compatible_p(T, unsigned)', 'TU32', 'TI32'],
    ['p', '(((TA *) (p))->x + *(unsigned char *) (p))', 'pA', 'pI'],
    ['T, p', '({ T *first = (void *) (p); *first; })', 'TI16, bytes'],
    ['T, n', '({ if (n) {} T t = (n); t; })', 'TU8, 257'],
    ['T, n', '({ typedef T own; register T t = (n); t + sizeof(own); })', 'TU8, 257', 'TI32, 257'],
    ['T, p', '(sizeof **(T *const *) (p) + sizeof *((T *(*)(void)) (p))())', 'TI16, pI', 'TA, pI'],
    ['p', '_Generic((p), volatile int *: 1, int *: 2, default: 3)', 'pI', 'pA'],
  ],
};

const notSame = async (macros) => (await compareMacros(macros)).filter(({ status }) => status !== 'same');

describeWith(['gcc'], 'macros with open types', () => {
  for (const [kind, macros] of Object.entries(KINDS))
    it(kind, async () => expect(await notSame(macros)).to.deep.equal([]));

  const random = Array.from({ length: 60 }, (_, index) => randomMacro(index + 1));
  it('agree with gcc when they are random', async () => {
    const others = await notSame(random);
    expect(others.filter(({ status }) => status !== 'discarded')).to.deep.equal([]);
    expect(others.length).to.be.below(8);
  });

  it('are strict TypeScript', async () => {
    const cwd = scratch({ 'open.h': headerFor([...Object.values(KINDS).flat(), ...random]) });
    await generate({ headers: ['open.h'], cwd, output: 'open.ts' });
    expect(typeCheck(cwd, ['open.ts'])).to.equal('');
  });

  it('take a `double` for arithmetic with a complex number, and are skipped where that will not do', async () => {
    const header = `#include <complex.h>
      #define MAKE(re, im) ((re) + (im) * _Complex_I)
      #define PICK(c, x) ((c) ? (x) : I)
      #define TURN(p, m) ((p)->m * I)
      #define SET(p, re, im) (*(p) = MAKE(re, im))
      #define HALF(n) ((n) / 2 * I)
      #define CALL(f) f(2.0 * I)\n`;
    const m = await bindHeader(header);
    const [re, im] = valuesOf(header, ['__real__ MAKE(0.1, 2.5)', '__imag__ MAKE(0.1, 2.5)']);
    expect([m.MAKE(0.1, 2.5), m.CALL((z) => z.im)]).to.eql([{ re, im }, 2]);
    const z = $.cell($.complexOf($.c_double));
    m.SET(z, 0.1, 2.5);
    expect(z.value).to.eql({ re, im });
    for (const name of ['PICK', 'TURN', 'HALF']) expect(reasons(m)[name], name).to.include('complex arithmetic');
    const cwd = scratch({ 'turns.h': header });
    await generate({ headers: ['turns.h'], cwd, output: 'turns.ts' });
    expect(typeCheck(cwd, ['turns.ts'])).to.equal('');
  });

  it('are skipped where a type that is made from an open one has no form at run time', async () => {
    const bodies = [
      '({ typedef __typeof__(x) wide __attribute__((aligned(32))); __alignof__(wide); })',
      '__alignof__(__typeof__(x) __attribute__((aligned(32))))',
      '__alignof__(_Atomic __typeof__(x))',
      '((__typeof__(x) (*)(void)) 0)()',
      '((void (*)(__typeof__(x))) 0)(x)',
      '_Generic((volatile __typeof__(x) *) 0, int *: 1, default: 0)',
      '_Generic(&(x)->m, volatile int *: 1, default: 0)',
      '_Generic((__typeof__(x) *(*)(void)) 0, int *(*)(void): 1, default: 0)',
      '__builtin_types_compatible_p(__typeof__(x) *(*)(void), int *(*)(void))',
      'sizeof *(1 ? (void *) (sizeof(x) * 0) : (int *) 8)',
      '__builtin_constant_p(sizeof(x) == 4)',
      '__builtin_constant_p((__typeof__(x)) 3)',
    ];
    const found = reasons(await bindHeader(bodies.map((body, at) => `#define M${at}(x) (${body})\n`).join('')));
    bodies.forEach((body, at) => expect(found[`M${at}`], body).to.include("give the macro's signature"));
  });

  it('give the result of a function the open type that a cast says', async () => {
    const m = await bindHeader(`static inline void *pair(void) { static short both[] = { 5, 6 }; return both; }
      #define SECOND(T) (((T *(*)(void)) pair)()[1])`);
    expect(m.SECOND($.c_short)).to.equal(6);
  });

  it('take an array for the pointer whose type they cast to', async () => {
    const m = await bindHeader('#define PAST(p, bytes) ((__typeof__(p)) ((char *) (p) + (bytes)))');
    expect(m.PAST(Int32Array.of(5, 6), 4)[0]).to.equal(6);
  });

  it('take a type for an object that is only measured', async () => {
    const m = await bindHeader('#define COUNT(a) (sizeof(a) / sizeof((a)[0]))\n#define FIRST_SIZE(a) sizeof *(a)');
    expect([m.COUNT($.arrayOf($.c_int, 5)), m.FIRST_SIZE($.pointerTo($.c_short))]).to.deep.equal([5n, 2n]);
  });

  it('align a type, and the objects that they make of it, as its typedef says', async () => {
    const header = `typedef int wide __attribute__((aligned(32)));
      typedef long narrow __attribute__((aligned(2)));
      typedef struct { char c; } line __attribute__((aligned(64)));
      #define ALIGN(T) _Alignof(T)
      #define LOCAL(T) ({ T local; (unsigned long) &local % _Alignof(T); })
      #define ASSIGNED(T) ({ T local = { 1 }, other = local; ((unsigned long) &local | (unsigned long) &other) % _Alignof(T); })
      #define LITERAL(T) ((unsigned long) &(T){ 1 } % _Alignof(T))\n`;
    const m = await bindHeader(header);
    const calls = ['ALIGN', 'LOCAL', 'ASSIGNED', 'LITERAL'].flatMap((name) =>
      ['wide', 'narrow', 'line'].map((type) => [name, type]),
    );
    const expected = valuesOf(
      header,
      calls.map(([name, type]) => `${name}(${type})`),
    );
    for (let round = 0; round < 8; round++) expect(calls.map(([name, type]) => m[name](m[type]))).to.eql(expected);
  });

  it('throw where they do follow what is not there, or take a type for a value', async () => {
    const m = await bindHeader(`struct far { char gap[1 << 20]; int items[2]; };
      #define ITEM(T, p) (((T *) (p))->items[1])
      #define ITEMS(T, p) (((T *) (p))->items)
      #define AT(p, i) ((p)[i])
      struct near { int items[2]; int after; char rest[1]; };
      #define NEAR(T, p, i) (((T *) (p))->items[i])
      #define REST(T, p, i) (((T *) (p))->rest[i])
      #define IS_SIGNED(T) ((T) -1 < 0)
      #define SIZE_OF_MANY(T, n) sizeof(T[n])`);
    expect(() => m.ITEM(m.far, null)).to.throw(TypeError, 'ITEM: it follows a NULL pointer');
    expect(() => m.AT($.pointerAt(0, $.pointerTo($.c_int)), 1 << 20)).to.throw(TypeError, 'NULL pointer');
    expect(() => m.ITEMS(m.far, null).at(0)).to.throw(TypeError, 'it follows a NULL pointer');
    expect(() => m.AT($.array($.c_int, 2), 2)).to.throw(RangeError, 'out of bounds');
    const near = new Uint8Array(32).fill(1);
    for (const index of [2, -1])
      expect(() => m.NEAR(m.near, near, index)).to.throw(
        RangeError,
        `NEAR: index ${index} is out of bounds for int[2]`,
      );
    expect(m.REST(m.near, near, 9)).to.equal(1);
    expect(() => m.IS_SIGNED($.c_int)).to.throw(TypeError, 'expected a value, got the type int');
    expect(() => m.SIZE_OF_MANY(m.far, 2)).to.throw(TypeError, 'expected a value, got the type struct far');
  });
});
