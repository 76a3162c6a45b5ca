// The lifetime rule against a model. Each chunk of memory is filled with its own number, and the model knows which
// chunk every pointer leads to. After each random step, every pointer that JavaScript can reach must read its chunk's
// number, or throw if that chunk has been disposed of.
// For a longer run: RUNS=2000 SEED=7 SECONDS_AT_MOST=900 npx mocha --timeout 0 test/runtime/lifetime-model.test.js
import { expect } from 'chai';
import fc from 'fast-check';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { collect, otherWork, poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const SLOTS = 3;
const SIZE = 64;

const HEADER = `#include <stddef.h>
  typedef unsigned char byte;
  struct box { byte *slot[${SLOTS}]; struct box *inner; };
  extern int live, bad_frees;
  byte *chunk_new(int fill);
  void chunk_free(byte *chunk);
  struct box *box_new(void);
  void box_free(struct box *box);
  byte *step(byte *p, int by);
  void step_out(byte *p, int by, byte **out);
  void stash(byte *p);
  byte *recall(void);
  void visit(byte *p, int by, void (*visitor)(byte *));
  void put(struct box *box, int i, byte *p, int by);
  void swap(struct box *a, int i, struct box *b, int j);
  void swap_inner(struct box *outer, int i, int j);
  void rotate(void *box);
  void copy_slots(void *to, void *from);
  struct box by_value(byte *p);
  struct box *box_around(byte *p);
  struct box *static_around(byte *p);
  void look_at(const void *memory);
  void put_given(struct box *box, const char *why, byte *(*give)(void), void (*meanwhile)(void));
  int read_after(struct box *box, int i, void (*meanwhile)(void));
  #define PUT(box, i, p) ((void) ((box)->slot[i] = (p)))
  #define PUT_IN(box, member, i, p) ((void) ((box)->member[i] = (p)))
  #define PUT_AT(slots, i, p) ((void) ((slots)[i] = (p)))
  #define SWAP_IN(a, i, b, j, member) ({ __auto_type p = (a)->member[i]; (a)->member[i] = (b)->member[j]; (b)->member[j] = p; })
  static inline void swap_inline(struct box *a, int i, struct box *b, int j) { SWAP_IN(a, i, b, j, slot); }`;

const SOURCE = `#include <stdlib.h>
  #include <string.h>
  int live, bad_frees;
  static byte *stashed;
  byte *chunk_new(int fill) { live++; return memset(malloc(${SIZE}), fill, ${SIZE}); }
  void chunk_free(byte *chunk) { live--; bad_frees += chunk[20] > 200; memset(chunk, 0xdd, ${SIZE}); free(chunk); }
  struct box *box_new(void) { return calloc(1, sizeof(struct box)); }
  void box_free(struct box *box) { free(box); }
  byte *step(byte *p, int by) { return p + by; }
  void step_out(byte *p, int by, byte **out) { *out = p + by; }
  void stash(byte *p) { stashed = p; }
  byte *recall(void) { return stashed; }
  void visit(byte *p, int by, void (*visitor)(byte *)) { visitor(p + by); }
  void put(struct box *box, int i, byte *p, int by) { box->slot[i] = p + by; }
  void swap(struct box *a, int i, struct box *b, int j) { byte *p = a->slot[i]; a->slot[i] = b->slot[j]; b->slot[j] = p; }
  void swap_inner(struct box *outer, int i, int j) { swap(outer, i, outer->inner, j); }
  void rotate(void *box) { swap(box, 0, box, 1); swap(box, 1, box, 2); }
  void copy_slots(void *to, void *from) { memmove(to, from, sizeof(byte *[${SLOTS}])); }
  struct box by_value(byte *p) { return (struct box){ { p } }; }
  struct box *box_around(byte *p) { struct box *box = box_new(); box->slot[1] = p; return box; }
  struct box *static_around(byte *p) { static struct box box; box = (struct box){ { p } }; return &box; }
  void look_at(const void *memory) {}
  void put_given(struct box *box, const char *why, byte *(*give)(void), void (*meanwhile)(void)) { box->slot[2] = give(); meanwhile(); }
  int read_after(struct box *box, int i, void (*meanwhile)(void)) { byte *p = box->slot[i]; meanwhile(); return *p; }`;

/** A target is a chunk and an offset in it. `pointers` and `boxes` are all that the program holds. */
class World {
  pointers = [];
  views = [];
  boxes = [];
  chunks = 0;

  constructor(c) {
    this.c = c;
  }

  newChunk(make) {
    const chunk = { fill: (this.chunks++ % 200) + 1, isDisposed: false };
    otherWork();
    const made = make(chunk.fill);
    this.pointers.push({ handle: made, chunk, offset: 0, isOwner: make.isOwned });
  }

  newBox(handle, slots = new Array(SLOTS).fill(null), isOfC = false) {
    this.boxes.push({ handle, slots, isOfC });
    otherWork();
  }

  newBoxOfC(pointer, slots) {
    this.newBox(pointer.contents, slots, true);
  }

  /** Runs `use` with a pointer, and how far it can be moved. A pointer to what was disposed of must be refused. */
  withPointer(n, by, use) {
    const pointer = this.pointers[n % this.pointers.length];
    if (!pointer) return;
    const { handle, chunk, offset } = pointer;
    const moved = { chunk, offset: Math.min(offset + by, SIZE - 1) };
    if (chunk.isDisposed) return void expect(() => this.c.step(handle, 0)).to.throw(/freed/);
    return use(handle, moved.offset - offset, moved);
  }

  derive(n, by, make) {
    this.withPointer(n, by, (handle, distance, moved) =>
      this.pointers.push({ ...moved, handle: make(handle, distance) }),
    );
  }

  withBox(n, use) {
    if (this.boxes.length > 0) return use(this.boxes[n % this.boxes.length]);
  }

  dispose(n, chunk) {
    const owners = this.pointers.filter((each) => each.isOwner && (!chunk || each.chunk === chunk));
    const owner = owners[n % owners.length];
    owner?.handle.dispose();
    if (owner) owner.chunk.isDisposed = true;
  }

  check() {
    const checkPointer = (handle, { chunk }) => {
      if (chunk.isDisposed) expect(() => handle[0]).to.throw(/freed/);
      else expect(handle[0]).to.equal(chunk.fill);
    };
    for (const pointer of this.pointers) checkPointer(pointer.handle, pointer);
    for (const { view, chunk } of this.views) expect(view[0]).to.equal(chunk.isDisposed ? undefined : chunk.fill);
    for (const { handle, slots } of this.boxes) {
      slots.forEach((slot, i) => (slot ? checkPointer(handle.slot[i], slot) : expect(handle.slot[i]).to.equal(null)));
    }
    expect(this.c.bad_frees.value).to.equal(0);
  }
}

const filled = (size, fill) => $.pointer($.array($.c_ubyte, new Uint8Array(size).fill(fill)));
const asBytes = (memory) => $.cast(memory, $.pointerTo($.c_ubyte));
const owned = (make) => Object.assign(make, { isOwned: true });

/** What a callback does while C holds a pointer that it has read from a slot. */
function interfere(w, box, i, n) {
  const { chunk } = box.slots[i];
  box.handle.slot[i] = box.slots[i] = null;
  if (n % 2) w.dispose(0, chunk);
  w.pointers.length >>= 1;
  for (let calls = 0; calls < 1100; calls++) w.c.stash($.cell($.c_ubyte));
  globalThis.gc();
}

function putByCallback(w, box, pointer, isBusy) {
  const [give, meanwhile] = [() => pointer, () => isBusy && STEPS.busyLoop(w, 0)];
  w.c.put_given(box, 'why', give, meanwhile);
}

/** Each of these has code of its own in the runtime. */
const STORES = [
  (c, box, i, p) => (box.slot[i] = p),
  (c, box, i, p) =>
    $.pointer(box, 'slot')
      .add(2)
      .set(i - 2, p),
  (c, box, i, p) => ($.pointer(box, 'slot').add(i).contents = p),
  (c, box, i, p) => c.PUT(box, i, p),
  (c, box, i, p) => c.PUT_IN(box, 'slot', i, p),
  (c, box, i, p) => c.PUT_AT(box.slot, i, p),
];
const SWAPS = [(c, ...args) => c.swap_inline(...args), (c, ...args) => c.SWAP_IN(...args, 'slot')];

const exchange = (a, i, b, j) => ([a.slots[i], b.slots[j]] = [b.slots[j], a.slots[i]]);

/** Each gets the world, two numbers to choose with, two slots and a distance. */
const STEPS = {
  smallArray: (w) => w.newChunk((fill) => filled(SIZE, fill)),
  largeArray: (w) => w.newChunk((fill) => filled(5000, fill)),
  buffer: (w) => w.newChunk((fill) => w.c.step(Buffer.alloc(5000, fill), 0)),
  subarray: (w) => w.newChunk((fill) => asBytes(Buffer.alloc(5000, fill).subarray(100, 100 + SIZE))),
  stashedBuffer: (w) =>
    w.newChunk((fill, bytes = Buffer.alloc(5000, fill)) => (w.c.stash(bytes), [w.c.recall(), bytes][0])),
  ownedChunk: (w) => w.newChunk(owned((fill) => $.own(w.c.chunk_new(fill), w.c.chunk_free))),
  finalizedChunk: (w) =>
    w.newChunk(owned((fill) => $.own(w.c.chunk_new(fill), (p) => w.c.chunk_free(p), { finalize: true }))),

  instanceBox: (w) => w.newBox(new w.c.box()),
  boxInBuffer: (w) => w.newBox(w.c.box.fromBuffer(Buffer.alloc(100), 8)),
  boxOfC: (w) => w.newBoxOfC($.own(w.c.box_new(), w.c.box_free, { finalize: true })),
  boxOfCForGood: (w) => w.newBoxOfC(w.c.box_new()),
  boxByValue: (w, n) => w.withPointer(n, 0, (p, _, target) => w.newBox(w.c.by_value(p), [target, null, null])),
  boxReturned: (w, n) => w.withPointer(n, 0, (p, _, target) => w.newBoxOfC(w.c.box_around(p), [null, target, null])),
  boxStatic: (w, n) =>
    w.withPointer(n, 0, (p, _, target) => {
      w.boxes = w.boxes.filter((box) => box !== w.staticBox);
      w.newBoxOfC(w.c.static_around(p), [target, null, null]);
      w.staticBox = w.boxes.at(-1);
    }),
  boxesInArray: (w) => [...$.array(w.c.box, 2)].forEach((box) => w.newBox(box)),
  boxFilledByCallback: (w, n) =>
    w.withPointer(n, 0, (p, _, target, box = w.c.box_new()) => {
      putByCallback(w, box, p, n % 2);
      w.newBoxOfC(box, [null, null, target]);
    }),
  boxCopied: (w, n) => w.withBox(n, ({ handle, slots }) => w.newBox(new w.c.box({ slot: handle.slot }), [...slots])),

  result: (w, n, m, i, j, by) => w.derive(n, by, w.c.step),
  integer: (w, n, m, i, j, by) => w.derive(n, by, (p, distance) => asBytes($.addressof(p) + BigInt(distance))),
  recalled: (w, n) => w.derive(n, 0, (p) => (w.c.stash(p), w.c.recall())),
  output: (w, n, m, i, j, by) =>
    w.derive(n, by, (p, distance, out = $.cell($.pointerTo($.c_ubyte))) => (w.c.step_out(p, distance, out), out.value)),
  callbackArgument: (w, n, m, i, j, by) =>
    w.derive(n, by, (p, distance, seen = []) => (w.c.visit(p, distance, (q) => void seen.push(q)), seen[0])),
  view: (w, n) => w.withPointer(n, 0, (p, _, { chunk }) => w.views.push({ view: $.bytesof(p, 1).subarray(0), chunk })),
  load: (w, n, m, i) =>
    w.withBox(n, ({ handle, slots }) => slots[i] && w.pointers.push({ ...slots[i], handle: handle.slot[i] })),

  store: (w, n, m, i, j, by) =>
    w.withBox(m, (box) =>
      w.withPointer(
        n,
        0,
        (p, _, target) => (STORES[by % STORES.length](w.c, box.handle, i, p), (box.slots[i] = target)),
      ),
    ),
  clear: (w, n, m, i, j, by) =>
    w.withBox(m, (box) => STORES[by % STORES.length](w.c, box.handle, i, (box.slots[i] = null))),
  throughCell: (w, n) => w.derive(n, 0, (p) => (((w.cell ??= $.cell($.pointerTo($.c_ubyte))).value = p), w.cell.value)),
  swapTranslated: (w, n, m, i, j, by) =>
    w.withBox(n, (a) =>
      w.withBox(m, (b) => {
        if (a.slots[i]?.chunk.isDisposed || b.slots[j]?.chunk.isDisposed) return;
        SWAPS[by % SWAPS.length](w.c, a.handle, i, b.handle, j);
        exchange(a, i, b, j);
      }),
    ),
  storeInC: (w, n, m, i, j, by) =>
    w.withBox(m, (box) =>
      w.withPointer(n, by, (p, distance, target) => (w.c.put(box.handle, i, p, distance), (box.slots[i] = target))),
    ),
  storeByCallback: (w, n, m) =>
    w.withBox(m, (box) =>
      w.withPointer(n, 0, (p, _, target) => (putByCallback(w, box.handle, p), (box.slots[2] = target))),
    ),
  swapInC: (w, n, m, i, j) =>
    w.withBox(n, (a) => w.withBox(m, (b) => (w.c.swap(a.handle, i, b.handle, j), exchange(a, i, b, j)))),
  swapThroughPointer: (w, n, m, i, j) =>
    w.withBox(n, (a) =>
      w.withBox(m, (b) => {
        // The runtime does not follow the pointers between C's own objects.
        if (a.isOfC && b.isOfC) return;
        a.handle.inner = b.handle;
        w.c.swap_inner(a.handle, i, j);
        a.handle.inner = null;
        exchange(a, i, b, j);
      }),
    ),
  rotateUntyped: (w, n) => w.withBox(n, (box) => (w.c.rotate($.byref(box.handle)), box.slots.push(box.slots.shift()))),
  copyInC: (w, n, m) =>
    w.withBox(n, (a) => w.withBox(m, (b) => (w.c.copy_slots(a.handle, b.handle), (a.slots = [...b.slots])))),
  assign: (w, n, m) =>
    w.withBox(n, (a) => w.withBox(m, (b) => ([a.handle.slot, a.slots] = [b.handle.slot, [...b.slots]]))),
  copyBytes: (w, n, m) =>
    w.withBox(n, (a) =>
      w.withBox(m, (b) => ($.memmove(a.handle, b.handle, $.sizeof(a.handle.slot)), (a.slots = [...b.slots]))),
    ),

  duringCall: (w, n, m, i, j) =>
    w.withBox(m, async (box) => {
      if (!box.slots[i]) STEPS[j === 1 ? 'store' : 'storeInC'](w, n, m, i, j, 0);
      const chunk = box.slots[i]?.chunk;
      if (!chunk || chunk.isDisposed) return;
      const call = j === 0 ? w.c.read_after.async : w.c.read_after;
      expect(await call(box.handle, i, () => interfere(w, box, i, n))).to.equal(chunk.fill);
    }),
  dispose: (w, n) => w.dispose(n),
  dropPointer: (w, n) => w.pointers.splice(n % w.pointers.length, 1),
  dropPointers: (w) => (w.pointers.length = 0),
  dropBox: (w, n) => w.boxes.splice(n % w.boxes.length, 1),
  busyLoop: (w, n) => {
    const bytes = Buffer.alloc(8);
    for (let i = 0; i < 1100; i++) w.c.rotate(new w.c.box({ slot: [bytes] }));
    if (n % 2) globalThis.gc();
  },
  /** With so many pointers to read, the runtime does not read them before each disposal. */
  largeStructure: (w) => w.c.look_at((w.large ??= $.array($.c_void_p, 5000))),
  turn: () => new Promise(setImmediate),
  collect,
};

const choice = fc.nat(50);
const slot = fc.nat(SLOTS - 1);
const step = fc.tuple(fc.constantFrom(...Object.keys(STEPS)), choice, choice, slot, slot, fc.nat(20), fc.boolean());

describeWith(['gcc'], 'runtime: the lifetime rule, against a model', () => {
  poisonFreedMemory();

  it('holds through random steps', async () => {
    const c = await bindHeader(HEADER, { source: SOURCE });
    const property = fc.asyncProperty(fc.array(step, { minLength: 1, maxLength: 150, size: 'max' }), async (steps) => {
      const world = new World(c);
      for (const [name, n, m, i, j, by, isChecked] of steps) {
        await STEPS[name](world, n, m, i, j, by);
        // Reading a pointer can tell the runtime something, so not every step is followed by that.
        if (isChecked && by < 5) world.check();
      }
      STEPS.dropPointers(world);
      await collect();
      world.check();
    });
    await fc.assert(property, {
      seed: Number(process.env.SEED ?? 1),
      numRuns: Number(process.env.RUNS ?? 40),
      interruptAfterTimeLimit: Number(process.env.SECONDS_AT_MOST ?? 60) * 1000,
    });
  });
});
