// A routine remembers what it has made of its latest arguments. Nobody may be able to tell that from a check of each.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';

const HEADER = `
  typedef int row[2];
  struct point { int x, y; };
  static inline int get(const int *p, int i) { return p[i]; }
  static inline void put(int *p, int i, int n) { p[i] = n; }
  static inline int *same(int *p) { return p; }
  static inline const int *same_const(const int *p) { return p; }
  static inline int y_of(struct point *p) { return p->y; }
  static inline int at(row *m, int i, int j) { return m[i][j]; }
  static inline void set_at(row *m, int i, int j, int n) { m[i][j] = n; }
  static inline int twice(int (*f)(int), int n) { return f(f(n)); }`;

describe("a routine's arguments", () => {
  let m;
  before(async () => (m = await bindHeader(HEADER)));

  it('may be any number of typed arrays in turn, each with its own bounds', () => {
    const all = Int32Array.from({ length: 600 }, (_, i) => i);
    const parts = Array.from({ length: 200 }, (_, i) => all.subarray(i, i + 1 + (i % 3)));
    for (const count of [3, 200, 200, 9])
      for (const [i, part] of parts.slice(0, count).entries()) {
        expect(m.get(part, part.length - 1)).to.equal(i + part.length - 1);
        for (const index of [-1, part.length]) expect(() => m.get(part, index)).to.throw(RangeError, 'out of bounds');
      }
    expect(() => m.get(new Float32Array(all.buffer), 0)).to.throw(TypeError, 'expected const int *');
    expect(() => m.same_const(parts[150]).set(0, 1)).to.throw(TypeError, 'const');
    expect(() => m.same_const(parts[151]).set(0, 1)).to.throw(TypeError, 'const');

    structuredClone(all.buffer, { transfer: [all.buffer] });
    for (const part of [parts[0], parts[199]]) expect(() => m.get(part, 0)).to.throw(TypeError, 'detached');
  });

  it('may be an array, which is seen again after it has been resized', () => {
    const numbers = $.array($.c_int, [1, 2]);
    expect([m.get(numbers, 1), m.same(numbers) === m.same(numbers)]).to.deep.equal([2, false]);
    $.resize(numbers, 4000);
    m.put(numbers, 999, 7);
    expect([numbers.at(999), m.get(numbers, 1)]).to.deep.equal([7, 2]);
    expect(() => m.same_const(numbers).set(0, 1)).to.throw(TypeError, 'const');
    expect(() => m.get($.array($.c_short, 2), 0)).to.throw(TypeError, 'expected const int *');
    expect(() => m.put($.array($.constOf($.c_int), 2), 0, 1)).to.throw(TypeError, 'const');
  });

  it('may be a void pointer', () => {
    expect(m.y_of($.cast(new m.point({ y: 4 }), $.c_void_p))).to.equal(4);
    expect(() => m.y_of($.byref($.cell($.c_int)))).to.throw(RangeError, 'out of bounds');
  });

  it('may be a matrix, whose rows end with its owner', () => {
    const numbers = Int32Array.from({ length: 80 }, (_, i) => i);
    const rows = $.cast(numbers, $.pointerTo(m.row));
    m.set_at(rows, 1, 1, -3);
    expect([0, 1, 15, 16, 39].map((i) => m.at(rows, i, 1))).to.deep.equal([1, -3, 31, 33, 79]);
    expect(m.at(rows.add(2), -1, 0)).to.equal(2);
    expect(() => m.at(rows, 0, 2)).to.throw(RangeError, 'out of bounds');
    expect(() => m.at(rows, 40, 0)).to.throw(RangeError, 'out of bounds');

    const owned = $.own(rows, () => {});
    const row = owned.at(1);
    owned.dispose();
    for (const use of [() => row.at(0), () => owned.at(1), () => m.at(owned, 1, 1)]) expect(use).to.throw('freed');
  });

  it('may be another function in each call, and in calls that overlap', () => {
    const results = [1, 2, 3, 4, 5].map((k) => m.twice((n) => m.twice((inner) => inner + k, n), 0));
    expect(results).to.deep.equal([4, 8, 12, 16, 20]);
  });
});
