// A routine that uses a record several times checks it once. Nobody may be able to tell that from a check at each use.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bindHeader, typeCheck } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `
  struct all {
    char c; unsigned short s; int constructor; unsigned u; long l; unsigned long big; float f; double d; _Bool on; unsigned bits : 3;
    struct { short x; long row[2]; } in[2]; struct all *next; int last[1];
  };
  struct __attribute__((packed)) tight { char c; long l; float f; };
  static inline void fill(struct all *p, int n) {
    p->c = n; p->s = n; p->constructor = n; p->u = n; p->l = n; p->big = n; p->f = n / 3.0; p->d = n / 3.0; p->on = n; p->bits = n;
    p->in[1].x = n; p->next = p; p->last[0] = n; p->next->in[0].row[1] = p->big * 3;
  }
  static inline double sum(const struct all *p) {
    return p->c + p->s + p->constructor + p->u / 2 + p->l + p->big / 1e9 + p->f + p->d + p->on + p->bits + p->in[1].x + p->last[0];
  }
  static inline long squeeze(struct tight *p, int n) { p->c = 1; p->l = n; p->f = 2; return p->l * p->f + p->c; }
  static inline int start(struct all *p, int far) { p->c = 1; p->s = 2; p->u = 3; return far ? p->last[0] : p->c; }
  static inline int unless_null(struct all *p) { return p ? p->c + p->s + p->u : -1; }
  static inline int total(struct all *p, int count) { int n = 0; for (int i = 0; i < count; i++) n += p->in[i].x; return n; }
  static inline int around(struct all *p, void (*call)(void)) { p->c = p->s + p->u; call(); return p->c + p->s + p->u; }
  static inline int second(struct all *p) { p->c = p->s + p->u; p = p->next; return p->c + p->s + p->u; }
  static inline int scoped(struct all *p, void (*call)(void *)) {
    { p->c = 1; char held[2]; p->s = p->u; call(held); call(0); }
    return p->c;
  }
  struct large { int first; char gap[200000]; int last; };
  static inline int ends(struct large *p) { p->first = 1; p->last = 2; p[1].first = 4; return p->first + p->last + p[1].first; }
  #define ROOM(type, p) sizeof((type) ((p)->big + (p)->l + (p)->u))
  #define CLEAR(p) ((p)->big = 0, (p)->l = 0, (p)->u = 0)`;

describeWith(['gcc'], 'a record that is checked as a whole', () => {
  let m;
  before(async () => (m = await bindHeader(HEADER)));

  it('is read and written as gcc does', () => {
    const numbers = [0, 1, -7, 300, 70000];
    const expected = valuesOf(
      HEADER,
      numbers.map(
        (n) => `({ struct all a; struct tight t; fill(&a, ${n}); sum(&a) + a.in[0].row[1] + squeeze(&t, ${n}); })`,
      ),
    );
    const oddly = m.tight.fromBuffer(Buffer.alloc(32), 3);
    const results = numbers.map((n) => {
      const all = new m.all();
      m.fill(all, n);
      return m.sum(all) + Number(all.in[0].row[1]) + Number(m.squeeze(oddly, n));
    });
    expect(results).to.deep.equal(expected);
  });

  it('may be NULL, or cut short, for as long as what is missing is not used', () => {
    const short = $.cast($.array($.c_char, 16), $.pointerTo(m.all));
    expect([m.unless_null(null), m.total(null, 0), m.start(short, 0)]).to.deep.equal([-1, 0, 1]);
    expect(() => m.start(null, 0)).to.throw(TypeError, 'start: it follows a NULL pointer');
    expect(() => m.start(short, 1)).to.throw(RangeError, 'out of bounds');
  });

  it('is not looked at for a size alone', () => {
    expect(Number(m.ROOM($.c_short, null))).to.equal(Number(valuesOf(HEADER, ['ROOM(short, (struct all *) 0)'])[0]));
  });

  it("may be large, wherever it lies in C's memory", () => {
    const libc = $.loadLibrary('c');
    const free = libc.declare('free', $.c_void, [$.c_void_p]);
    const row = libc.declare('calloc', $.pointerTo(m.large), [$.c_size_t, $.c_size_t])(9, $.sizeof(m.large));
    const sums = Array.from({ length: 8 }, (_, index) => m.ends(row.add(index)));
    free(row);
    expect(sums).to.deep.equal(Array(8).fill(7));
  });

  it('keeps its arrays within their bounds, and is not written if it is const', () => {
    const all = new m.all({ big: 5 });
    expect(() => m.total(all, 3)).to.throw(RangeError, 'out of bounds');
    expect(() => m.CLEAR($.cast(all, $.pointerTo($.constOf(m.all))))).to.throw(TypeError, 'cannot write to');
    expect(all.big).to.equal(5n);
  });

  it('is checked again after a call, and when the pointer has changed', () => {
    const owned = $.own($.pointer(new m.all({ s: 1, next: new m.all({ u: 9 }) })), () => {});
    expect([m.around(owned, () => {}), m.second(owned), m.scoped(owned, () => {})]).to.deep.equal([2, 9, 1]);
    expect(() => m.around(owned, () => owned.dispose())).to.throw('freed');

    const { buffer } = new Uint8Array($.sizeof(m.all));
    const viewed = m.all.fromBuffer(buffer);
    expect(() => m.around(viewed, () => void structuredClone(buffer, { transfer: [buffer] }))).to.throw(
      TypeError,
      'detached',
    );
    expect(() => m.unless_null(viewed)).to.throw(TypeError, 'detached');
  });

  it('is strict TypeScript', async () => {
    const cwd = scratch({
      'all.h': `${HEADER}\nstatic inline int wrong(struct all *p) { return p ? 0 : p->c + p->s + p->u; }
      static inline int unset(struct all *p) { if (p) return 0; return p->c + p->s + p->u; }`,
    });
    await generate({ headers: ['all.h'], cwd, output: 'all.ts' });
    expect(typeCheck(cwd, ['all.ts'])).to.equal('');
  });
});
