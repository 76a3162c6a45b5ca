import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader, reasons } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith } from '../support/tools.js';

/** Each declares a type T, whose size and alignment the compiler gives. */
const TYPES = {
  declarators: [
    'typedef int *T[3];',
    'typedef int (*T)[3];',
    'typedef char (*(*T[2])(void))[5];',
    'typedef int (T)[2][3];',
    'int typedef const T;',
    'typedef long unsigned long int T;',
    'typedef short a, b[3]; typedef b T[2];',
    'typedef char knot; typedef struct { short knot; knot spare, *rope; } T;',
    'typedef struct { int (*f)(int (*)(void), char[]); char c } T;',
    'typedef struct { _Static_assert(1, ";"); ; int a; } T;',
  ],
  extensions: [
    'typedef __typeof__(1l + 1) T;',
    'typedef typeof(char[3]) T[2];',
    'typedef _Complex float T;',
    'typedef long double _Complex T;',
    'typedef unsigned __int128 T;',
    'typedef _Float128 T;',
    'typedef _Float16 T;',
    'typedef _Atomic(struct { char c[8]; }) T;',
    'typedef _Atomic short T;',
    'typedef struct { _Alignas(long double) char c; _Alignas(4) char d; } T;',
    'typedef int T __attribute__((mode(HI)));',
    'typedef unsigned T __attribute__((__mode__(__word__)));',
    'typedef float T __attribute__((vector_size(16)));',
    'typedef double T __attribute__((vector_size(32)));',
    'typedef char *__attribute__((aligned(16))) T;',
    'typedef int T __attribute__((aligned(2)));',
    'typedef struct { char c; } T __attribute__((aligned));',
    'typedef struct __attribute__((aligned(8))) { char c; } __attribute__((packed)) T;',
    'typedef struct { char c; [[gnu::aligned(8)]] char d; } T;',
    '__extension__ typedef __builtin_va_list T;',
  ],
  enums: [
    'typedef enum { A = -1, B = 0x80000000 } T;',
    'typedef enum __attribute__((packed)) { A = 255 } T;',
    'typedef enum { A = -129 } __attribute__((packed)) T;',
    'typedef enum __attribute__((mode(DI))) { A } T;',
  ],
  layouts: [
    'typedef struct { char a; int : 0; char b; } T;',
    'typedef struct { char a; long : 3; } T;',
    'typedef struct { char a : 7; short b : 10; long c : 60; } T;',
    'typedef struct { char a : 7; int b : 30; } __attribute__((packed)) T;',
    '#pragma pack(2)\ntypedef struct { char a; long b : 60; double c __attribute__((aligned(16))); } T;\n#pragma pack()',
    'typedef struct { char a; struct { int x; }; union { char y; long z; }; double rest[]; } T;',
    'typedef struct { struct {} none[4]; char a; int zero[0]; } T;',
    'typedef union { char a[5]; int b : 3; } T;',
  ],
};

describeWith(['gcc'], 'declarations', () => {
  for (const [topic, declarations] of Object.entries(TYPES)) {
    it(`have the compiler's sizes and alignments: ${topic}`, async () => {
      const header = declarations.map((text, index) => text.replace(/\b(T|A|B|knot)\b/g, `$1${index}`)).join('\n');
      const bindings = await bindHeader(header);
      const expected = valuesOf(
        header,
        declarations.map((_, index) => `(int) (sizeof(T${index}) * 1000 + _Alignof(T${index}))`),
      );
      declarations.forEach((text, index) => {
        const type = bindings[`T${index}`];
        expect($.sizeof(type) * 1000 + $.alignof(type), text).to.equal(expected[index]);
      });
    });
  }

  it("reads other compilers' extensions", async () => {
    const m = await bindHeader(
      `enum level : unsigned char { QUIET, LOUD = 255 };
       __declspec(dllexport) int __cdecl length(const char *_Nonnull text, int *_Nullable unused);`,
      { source: undefined },
    );
    expect($.sizeof(m.level)).to.equal(1);
    expect($.signatureOf(m.length).nonnull).to.deep.equal(['text']);
  });

  it('merges redeclarations, and honours asm labels', async () => {
    const m = await bindHeader(
      `int pick(); int pick(int n); int pick(int) __asm__("pick_" "v2");
       extern int counts[]; extern int counts[3];
       typedef int rule(int); rule negate;`,
      { source: 'int pick(int n) { return n + 2; } int counts[3] = { 4, 5, 6 }; int negate(int n) { return -n; }' },
    );
    expect([m.pick(1), m.counts.value.length, m.negate(3)]).to.deep.equal([3, 3, -3]);
    expect(() => m.pick()).to.throw(/pick: expected 1 argument/);
  });

  it('takes down only the dependents of what it cannot read', async () => {
    const m = await bindHeader(`
      typedef mystery_t handle; int use(handle);
      struct holder { mystery_t m; }; int by_pointer(struct holder *); int by_value(struct holder);
      int broken(int a b);
      enum { FINE = 1, BAD = NOWHERE, AFTER_BAD, RESET = 5 };
      long double precise(void);
      int old(a, b) int a; char *c; { return a; }
      int fine(void);`);
    const why = reasons(m);
    expect(Object.keys(why)).to.have.members([
      'handle',
      'use',
      'holder',
      'by_value',
      'broken',
      'BAD',
      'AFTER_BAD',
      'precise',
      'old',
    ]);
    expect(why.handle).to.match(/unknown type 'mystery_t'.*-include/);
    expect(why.use).to.match(/needs 'handle'/);
    expect(why.precise).to.match(/x87/);
    expect(m).to.include.keys('fine', 'by_pointer', 'FINE', 'RESET');
  });
});
