// A pointer remembers where it was last followed. Whatever happens to its memory after that, it gives what a new pointer would.
import { expect } from 'chai';
import fc from 'fast-check';
import * as $ from 'hbind/runtime';
import { outcome } from '../support/bindings.js';
import { collect } from '../support/garbage.js';

const libc = $.loadLibrary('c');
const calloc = libc.declare('calloc', $.c_void_p, [$.c_size_t, $.c_size_t]);
const free = libc.declare('free', $.c_void, [$.c_void_p]);
const allocate = (type, count = 1) => $.cast(calloc(count, $.sizeof(type)), $.pointerTo(type));

const row = $.defineStruct('row', { key: $.c_short, flag: $.bits($.c_int, 7), wide: $.c_uint64 });
const table = $.defineStruct('table', { rows: $.pointerTo(row), cells: $.pointerTo($.c_int), count: $.c_int });

describe('runtime: a pointer that has been followed', () => {
  it("reaches elements anywhere in C's memory, in any order", () => {
    const length = 1 << 20;
    const memory = $.own(allocate($.c_int, length), free);
    const [middle, expected] = [memory.add(length / 2), memory.array(length).typed()];
    const index = fc.integer({ min: -length / 2, max: length / 2 - 1 });
    fc.assert(
      fc.property(index, index, fc.integer(), (to, from, value) => {
        middle.set(to, value);
        return expected[length / 2 + to] === value && middle.at(BigInt(from)) === expected[length / 2 + from];
      }),
      { seed: 1, numRuns: 500 },
    );
    memory.dispose();
  });

  it('reaches the members of a record that is larger than any window', () => {
    const large = $.defineStruct('large', { first: $.c_int, gap: $.arrayOf($.c_char, 1 << 20), last: $.c_int });
    const p = $.own(allocate(large), free);
    for (let n = 1; n < 4; n++) [p.fields.first, p.fields.last] = [n, -n];
    const ints = $.cast(p, $.pointerTo($.c_int));
    expect([ints[0], ints[1 + (1 << 18)], p.fields.first, p.fields.last]).to.deep.equal([3, -3, 3, -3]);
    p.dispose();
  });

  it('keeps to its bounds', () => {
    const p = $.pointer($.array($.c_int, [1, 2, 3])).add(1);
    expect([p.at(-1), p.at(1)]).to.deep.equal([1, 3]);
    for (const index of [-2, 2, 2 ** 30, 2 ** 32, 2n ** 32n]) expect(() => p.at(index)).to.throw(RangeError, 'bounds');
    expect(() => p.at(2n ** 64n)).to.throw(TypeError, 'whole number');
    expect(() => p.set(2, 0)).to.throw(RangeError, 'bounds');
  });

  it('throws once it has got an owner and has been disposed of', () => {
    const [record, number] = [allocate(row), allocate($.c_int)];
    const { fields } = record;
    expect([fields.key, number.at(0)]).to.deep.equal([0, 0]);
    for (const each of [record, number]) $.own(each, free).dispose();
    for (const use of [() => fields.key, () => (record.fields.wide = 1), () => number.at(0), () => number.set(0, 1)])
      expect(use).to.throw('freed');
  });

  it('throws once its buffer has been transferred or has shrunk', () => {
    const [moved, shrunk] = [new ArrayBuffer(16), new ArrayBuffer(16, { maxByteLength: 16 })];
    const [first, second] = [moved, shrunk].map((buffer) => $.cast(buffer, $.pointerTo(row)));
    expect([first.fields.wide, second.fields.wide]).to.deep.equal([0n, 0n]);
    structuredClone(moved, { transfer: [moved] });
    shrunk.resize(12);
    expect(() => first.fields.key).to.throw(TypeError, 'detached');
    expect(() => (second.fields.key = -1)).to.throw(TypeError, 'shrunk');
    expect([...new Uint8Array(shrunk)]).to.deep.equal(Array(12).fill(0));
  });

  for (const [whose, make] of [
    ["C's", allocate],
    ["JavaScript's", (type, count = 1) => $.pointer($.array(type, count))],
  ])
    it(`follows paths with an element in ${whose} memory`, () => {
      const [p, rows] = [make(table), make(row, 3)];
      expect(() => p.fields['rows[].key'](0)).to.throw(TypeError, 'NULL');
      expect(() => p.fields['cells[]'](0, 1)).to.throw(TypeError, 'NULL');
      p.fields.rows = rows.add(1);
      p.fields['rows[].flag'](-1, -64);
      p.fields['rows[].wide'](1n, -2);
      rows.fields['[].key'](1, 0xffff);
      expect([rows[0].flag, rows[1].key, rows[2].wide]).to.deep.equal([-64, -1, 2n ** 64n - 2n]);
      expect([p.fields['rows[].flag'](-1), p.fields['rows[].key'](0)]).to.deep.equal([-64, -1]);
      expect(() => p.fields['rows[].flag'](0, 128)).to.throw(RangeError, 'row.flag');
      if (make !== allocate) expect(() => p.fields['rows[].key'](2)).to.throw(RangeError, 'bounds');
    });

  const holders = {
    "C's": () => allocate(table),
    owned: () => $.own(allocate(table), free),
    "JavaScript's": () => $.pointer(new table()),
  };
  /** As C would, without the runtime knowing what is stored. */
  const storeRows = (holder, target) => ($.cast(holder, $.pointerTo($.c_uint64)).contents = $.addressof(target));
  for (const [whose, make] of Object.entries(holders))
    it(`knows what a pointer that C has stored in ${whose} memory leads to`, () => {
      const [p, rows, owned] = [make(), $.array(row, [{ key: 4 }, { key: 5 }]), $.own(allocate(row), free)];
      storeRows(p, rows);
      expect([p.fields.rows.at(1).key, p.fields['rows[].key'](1)]).to.deep.equal([5, 5]);
      expect(() => p.fields.rows.at(2)).to.throw(RangeError, 'bounds');
      expect(() => p.fields['rows[].key'](2)).to.throw(RangeError, 'bounds');
      storeRows(p, owned);
      const read = p.fields.rows;
      owned.dispose();
      expect(() => read.fields.key).to.throw('freed');
    });

  it('tells its holder of an owner that it gets', () => {
    const p = $.pointer(new table());
    storeRows(p, allocate(row));
    $.own(p.fields.rows, free).dispose();
    expect(() => p.fields['rows->key']).to.throw('freed');
  });

  it('gives one function for a pointer to C code, however often it is read', () => {
    const unary = $.pointerTo($.functionType(() => ({ returns: $.c_int, params: [$.c_int] })));
    const [abs, toupper] = ['abs', 'toupper'].map((name) => libc.declare(name, $.c_int, [$.c_int]));
    const { fields } = allocate($.defineStruct('methods', { run: unary }));
    fields.run = abs;
    const first = fields.run;
    fields.run = toupper;
    expect([first(-97), fields.run(97), fields.run === fields.run]).to.deep.equal([97, 65, true]);
    const callback = $.callback(unary, (n) => n + 1);
    fields.run = callback;
    const read = fields.run;
    expect(read(1)).to.equal(2);
    callback.dispose();
    expect(() => read(1)).to.throw('disposed');
  });
});

describe('runtime: fieldsAt', () => {
  const holder = $.defineStruct('holder', { text: $.pointerTo($.c_char), name: $.arrayOf($.c_char, 4) });

  it('gives what a cast and `fields` give, for any memory', () => {
    const [owned, gone, rows] = [$.own(allocate(row), free), $.own(allocate(row), free), $.array(row, [{ key: 3 }])];
    const detached = new Uint8Array(16);
    const memories = {
      ...{ owned, rows, instance: rows[0], untyped: $.byref(rows), beyond: $.byref(rows, 16), gone, null: null },
      ...{
        fixed: $.cast(rows, $.pointerTo($.constOf(row))),
        short: $.cell($.c_int, 5),
        low: $.pointerAt(8, $.c_void_p),
      },
      ...{ address: $.addressof(rows), zero: 0 },
      ...{ bytes: Buffer.alloc(16, 1), few: Buffer.alloc(4), detached: $.pointer(detached) },
    };
    gone.dispose();
    structuredClone(detached.buffer, { transfer: [detached.buffer] });
    const uses = [
      (p) => (p.key = -2),
      (p) => p.key,
      (p) => (p.flag = 9),
      (p) => p.flag,
      (p) => p.wide,
      (p) => (p.key = 1e6),
    ];
    const attempt = (use, fields) => outcome(() => use(fields())).replace(/^TypeError.*/, 'TypeError');
    for (const [name, memory] of Object.entries(memories))
      for (const type of [row, $.constOf(row)])
        expect(
          uses.map((use) => attempt(use, () => type.fieldsAt(memory))),
          name,
        ).to.deep.equal(uses.map((use) => attempt(use, () => $.cast(memory, $.pointerTo(type)).fields)));
    expect([row.fieldsAt(owned).key, rows[0].flag]).to.deep.equal([-2, 9]);
  });

  it('goes by its own type for const', () => {
    const fixed = $.cast(new holder(), $.pointerTo($.constOf(holder)));
    holder.fieldsAt(fixed).name[0] = 65;
    expect(fixed.fields.name.string()).to.equal('A');
    expect(() => ($.constOf(holder).fieldsAt(new holder()).name[0] = 65)).to.throw(TypeError, 'cannot write');
  });

  it('keeps alive what it stores', async () => {
    const bytes = $.array($.c_char, 16);
    const text = new WeakRef(((buffer) => (holder.fieldsAt(bytes).text = buffer).buffer)(Buffer.alloc(50000, 'x')));
    await collect();
    expect([text.deref()?.byteLength, holder.fieldsAt(bytes).text[7]]).to.deep.equal([50000, 120]);
  });

  it('is only for records', () => {
    expect(() => $.c_int.fieldsAt(new row())).to.throw(TypeError, 'int has no fields');
  });
});
