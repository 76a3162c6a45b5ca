import { expect } from 'chai';
import { verify } from 'hbind';
import { describeWith, scratch } from '../support/tools.js';

describeWith(['gcc'], "verify: a routine's samples", () => {
  it('do not turn a negative index into a read of bytes that are no long double', async () => {
    const header = `struct vector { unsigned long size, stride; long double *data; void *block; int owner; };
      static inline double part(struct vector *v, int i) { return v->data[2 * i * (long) v->stride]; }
      #define PART(v, i) ((v)->data[2 * (i) * (v)->stride + 1])\n`;
    const { mismatches, unchecked } = await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) });
    expect(mismatches).to.deep.equal([]);
    expect(unchecked.map(({ name }) => name)).not.to.include('PART');
  });

  it('do not count the calls of a pure function, which the compiler may leave out', async () => {
    const header = `int peek(int) __attribute__((pure)); int square(int) __attribute__((const));
      #define DROPS(x) (peek(x), square(x), (x) + 1)\n`;
    const { mismatches, unchecked } = await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) });
    expect(mismatches).to.deep.equal([]);
    expect(unchecked.map(({ name }) => name)).not.to.include('DROPS');
  });

  it('have zeros before them, for a routine that steps back', async () => {
    const header = `#include <string.h>
      static inline long back(const char *p) { long words[40]; memcpy(words, p - sizeof words, sizeof words); return words[0] + p[-999]; }\n`;
    const { mismatches, unchecked } = await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) });
    expect([mismatches, unchecked]).to.deep.equal([[], []]);
  });

  it('are run through inline functions that are not static, and beside a weak reference', async () => {
    const header = `inline int c99(int x) { return x + 1; }
      extern inline __attribute__((gnu_inline)) int gnu(int x) { return x * 2; }
      int abs(int); static int other(int) __attribute__((weakref("abs")));
      #define BOTH(x) (c99(x) + gnu(x))\n`;
    const { mismatches, unchecked } = await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) });
    expect([mismatches, unchecked]).to.deep.equal([[], []]);
  });

  it('take NaNs of either sign for the same, and start each run from zeros', async () => {
    const header = `#include <math.h>
      struct pair { float x, y; };
      static inline void root(const float *from, float *to, double *wide) { *to = sqrtf(-1 - *from * *from); *wide = sqrt(*to - 1); }
      static inline struct pair ratio(float n) { return (struct pair){ (n - n) / (n - n), 1 }; }
      static inline void swap(float m[][2], int a, int b) { float kept = m[a][0]; m[a][0] = m[b][0]; m[b][0] = kept; }\n`;
    expect((await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) })).mismatches).to.deep.equal([]);
  });

  it("take no stored address of a routine's own, and no local that it has not set, for a difference", async () => {
    const header = `struct params; unsigned long params_size(void); int parse(const char *text, long *fields);
      #define PARAMS_ALLOCA(p) do { *(p) = (struct params *) __builtin_alloca(params_size() + 8); } while (0)
      static inline void remember(const int **where) { static const int one = 1; *where = &one; }
      static inline void second(const char *text, long *out, long *a, long *b, long *c) {
        long fields[6]; parse(text, fields); *out = fields[0] ^ fields[1] ^ fields[2] ^ fields[3] ^ fields[4] ^ fields[5];
        *a = fields[1]; *b = fields[3]; *c = fields[5];
      }\n`;
    const { mismatches, unchecked } = await verify({ headers: ['v.h'], cwd: scratch({ 'v.h': header }) });
    expect(mismatches).to.deep.equal([]);
    expect(unchecked.filter(({ aspect }) => aspect === 'body').map(({ name }) => name)).to.deep.equal(['second']);
  });
});
