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
});
