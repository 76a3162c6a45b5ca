import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { compileLibrary, describeWith } from '../support/tools.js';

const SOURCE = `
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
struct note { const char *text; unsigned char *data; };
struct note global_note;
int freed;
struct note *make(void) { return calloc(1, sizeof(struct note)); }
void drop(struct note *n) { freed++; free(n); }
int length(struct note *n) { return strlen(n->text); }
int slow_length(struct note *n, volatile int *go) { const char *text = n->text; go[0] = 1; while (!go[1]) usleep(100); return strlen(text); }
struct note wrap(const char *text) { return (struct note){ text }; }
void advance(struct note *n) { *n->data++ = 7; }`;

const note = $.defineStruct('note', { text: $.c_char_p, data: $.pointerTo($.c_ubyte) });
const folder = $.defineStruct('folder', { inner: note, next: $.pointerTo(note) });
// Too large to share a slab, so it is really freed once nothing keeps it.
const TEXT = 'x'.repeat(50000);

describeWith(['gcc'], 'runtime: lifetimes', () => {
  let lib, make, drop, length, freed;
  poisonFreedMemory();
  before(() => {
    lib = $.loadLibrary(compileLibrary(SOURCE));
    make = lib.declare('make', $.pointerTo(note), []);
    drop = lib.declare('drop', $.c_void, [$.pointerTo(note)]);
    length = lib.declare('length', $.c_int, [$.pointerTo(note)]);
    freed = lib.variable('freed', $.c_int);
  });
  beforeEach(() => (freed.value = 0));

  const set = (holder, fields) => (Object.assign(holder, fields), holder);
  const holders = {
    'a nested member': (data) => new folder({ inner: { data } }).inner,
    'a chain of pointers': (data) => new folder({ next: new note({ data }) }),
    'a copy': (data) => set(new folder(), { inner: new note({ data }) }),
    'a copy of its bytes': (data) => note.fromBufferCopy($.bytesof(new note({ data }))),
    'a memmove': (data, to = new note()) => ($.memmove(to, new note({ data }), $.sizeof(note)), to),
    'an array': (data) => $.array(note, [{}, new note({ data })]),
    'a cast': (data) => $.cast(new note({ data }), $.c_void_p),
    'a pointer to a member': (data) => $.pointer(new folder({ inner: { data } }), 'next'),
    'a pointer that was read': (data) => new note({ data }).data,
    'a buffer': (data, bytes = Buffer.alloc($.sizeof(note))) => (set(note.fromBuffer(bytes), { data }), bytes),
    'a resized instance': (data, grown = new note({ data })) => ($.resize(grown, 64), grown),
  };

  it('of a stored buffer are those of its holder, and no longer', async () => {
    const held = new Map();
    const targets = Object.entries(holders).map(([name, hold]) => {
      const data = new Uint8Array(100);
      held.set(name, hold(data));
      return { name, ref: new WeakRef(data) };
    });
    const alive = () => targets.filter(({ ref }) => ref.deref()).map(({ name }) => name);
    await collect();
    expect(alive()).to.deep.equal([...held.keys()]);
    held.clear();
    await collect();
    expect(alive()).to.deep.equal([]);
  });

  it("of what is stored in C's memory end when it is overwritten or disposed", async () => {
    const owned = $.own(make(), drop);
    const variable = () => lib.variable('global_note', note).value;
    const refs = [variable(), owned.contents].map((holder) => {
      const data = new Uint8Array(100);
      set(holder, { data, text: TEXT });
      return new WeakRef(data);
    });
    await collect();
    expect([length(variable()), length(owned), ...refs.map((ref) => ref.deref().length)]).to.deep.equal([
      50000, 50000, 100, 100,
    ]);
    variable().data = null;
    owned.dispose();
    await collect();
    expect(refs.map((ref) => ref.deref())).to.deep.equal([undefined, undefined]);
  });

  it('of a temporary string extend to the pointers that C returns into it', async () => {
    const libc = $.loadLibrary('c');
    const chars = $.pointerTo($.c_char);
    const found = libc.declare('strchr', chars, [$.c_char_p, $.c_int])(`a${TEXT}`, 120);
    const end = $.cell(chars);
    libc.declare('strtol', $.c_long, [$.c_char_p, $.pointerTo(chars), $.c_int])(`12${TEXT}`, end, 10);
    const wrapped = lib.declare('wrap', note, [$.c_char_p])(TEXT);
    await collect();
    expect([found.string(), end.value.string(), wrapped.text].map((text) => text === TEXT)).to.deep.equal([
      true,
      true,
      true,
    ]);
    expect(() => found[50001]).to.throw(RangeError);
  });

  it('cover an async call, even if the field is overwritten or the object disposed', async () => {
    const owned = $.own(make(), drop);
    owned.contents.text = TEXT;
    const go = $.array($.c_int, 2);
    const result = lib.declare('slow_length', $.c_int, [$.pointerTo(note), $.pointerTo($.c_int)]).async(owned, go);
    while (!go[0]) await new Promise(setImmediate);
    owned.contents.text = null;
    owned.dispose();
    await collect();
    const freedDuringCall = freed.value;
    go[1] = 1;
    expect([await result, freedDuringCall, freed.value]).to.deep.equal([50000, 0, 1]);
  });

  it('of owned memory end once, for everything that was made from it', () => {
    const owned = $.own(make(), drop);
    const [view, alias, bytes] = [owned.contents, $.cast(owned, $.pointerTo($.c_int)), $.bytesof(owned)];
    const holder = new folder({ next: owned });
    expect(() => $.own(owned, drop)).to.throw(/already/);
    owned[Symbol.dispose]();
    owned.dispose();
    const uses = [
      () => owned.contents,
      () => view.text,
      () => (view.data = null),
      () => alias[0],
      () => length(owned),
      () => holder.next[0],
    ];
    for (const use of uses) expect(use).to.throw(/freed/);
    expect([freed.value, bytes.length, $.own(null, drop)]).to.deep.equal([1, 0, null]);
  });

  it('end by finalizer only on request', async () => {
    $.own(make(), drop);
    $.own(make(), drop, { finalize: true }).release();
    $.own(make(), drop, { finalize: true }).dispose();
    let view = $.own(make(), drop, { finalize: true }).contents;
    await collect();
    expect([freed.value, view.text]).to.deep.equal([1, null]);
    view = undefined;
    for (let i = 0; i < 20 && freed.value === 1; i++) await collect();
    expect([freed.value, view]).to.deep.equal([2, undefined]);
  });

  it('share a stored buffer, and refuse a detached one', () => {
    const advance = lib.declare('advance', $.c_void, [$.pointerTo(note)]);
    const data = new Uint8Array(4);
    const holder = new note({ data });
    advance(holder);
    expect([data[0], holder.data.diff($.pointer(data))]).to.deep.equal([7, 1]);
    expect(() => holder.data[3]).to.throw(RangeError);
    holder.data = data;
    expect(holder.data.diff($.pointer(data))).to.equal(0);
    structuredClone(data.buffer, { transfer: [data.buffer] });
    for (const use of [
      () => new note({ data }),
      () => (holder.data = data),
      () => holder.data[0],
      () => advance(holder),
    ])
      expect(use).to.throw(/detached/);
  });
});
