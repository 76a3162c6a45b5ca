// Pointers that C or an integer has made, and memory that is disposed of while something still leads to it.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bind, bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `#include <stddef.h>
  #include <stdint.h>
  struct object;
  struct entry { const char *name; struct object *object; };
  struct queue { char *first; };
  extern int objects_freed;
  #define ALIGN(p) ((unsigned char *) (((uintptr_t) (p) + 63) & ~(uintptr_t) 63))
  #define VIEW(T, p) ((T *) (p))
  #define ENTRY(p) ((struct entry *) (p))
  static inline struct entry *as_entry(void *p) { return p; }
  static inline struct entry *same_entry(struct entry *p) { return p; }
  static inline unsigned char *align(void *p) { return ALIGN(p); }
  struct object *object_new(void);
  struct object *object_ref(struct object *object);
  void object_unref(struct object *object);
  char *object_name(struct object *object);
  int object_refs(const struct object *object);
  void object_into(struct object **out);
  int object_use(struct object *object, void (*meanwhile)(void));
  char *pool_new(const char *text);
  void pool_free(char *text);
  void entry_watch(struct entry *entry);
  void entry_reload(void);
  void entry_name(struct entry *entry, char *room);
  void entry_name_at(uintptr_t entry, char *room);
  size_t entry_length(const struct entry *entry);
  struct entry *entry_new(const char *name);
  struct entry *entry_static(struct object *object);
  int entry_fill(struct entry *entry, const char *name, struct object *(*give)(void), void (*meanwhile)(void));
  void queue_push(struct queue *queue, char *item);
  int queue_pop(struct queue *queue, void (*meanwhile)(void));
  void each_word(const char *text, void (*visit)(char *));
  void shelf_put(int at, void *item);
  void *shelf_get(int at);
  void *arena_next(void *arena);`;

const FIXTURE = `#include <stdlib.h>
  #include <string.h>
  struct object { int refs; char name[200]; };
  int objects_freed;
  static char pool[64];
  static struct entry *watched;
  struct object *object_new(void) { struct object *o = malloc(sizeof *o); *o = (struct object){ 1, "object" }; return o; }
  struct object *object_ref(struct object *o) { o->refs++; return o; }
  void object_unref(struct object *o) { if (--o->refs == 0) objects_freed++, free(o); }
  char *object_name(struct object *o) { return o->name; }
  int object_refs(const struct object *o) { return o->refs; }
  void object_into(struct object **out) { *out = object_new(); }
  int object_use(struct object *o, void (*meanwhile)(void)) { meanwhile(); return o->name[0]; }
  char *pool_new(const char *text) { return strcpy(pool, text); }
  void pool_free(char *text) { *text = 0; }
  void entry_watch(struct entry *entry) { watched = entry; }
  void entry_reload(void) { watched->name = pool_new("reloaded"); }
  void entry_name(struct entry *entry, char *room) { entry->name = strcpy(room + 100, "in the room"); }
  void entry_name_at(uintptr_t entry, char *room) { entry_name((struct entry *) entry, room); }
  size_t entry_length(const struct entry *entry) { return strlen(entry->name); }
  struct entry *entry_new(const char *name) { struct entry *e = calloc(1, sizeof *e); e->name = name; return e; }
  int entry_fill(struct entry *e, const char *name, struct object *(*give)(void), void (*meanwhile)(void)) { *e = (struct entry){ name, give() }; meanwhile(); return e->object->name[100]; }
  struct entry *entry_static(struct object *o) { static struct entry e; e.object = o; return &e; }
  void queue_push(struct queue *queue, char *item) { queue->first = item; }
  int queue_pop(struct queue *queue, void (*meanwhile)(void)) { char *item = queue->first; queue->first = 0; meanwhile(); return item[20]; }
  void each_word(const char *text, void (*visit)(char *)) { visit(strchr(text, ' ') + 1); }
  static void *shelf[20000];
  struct object *object_after(void (*before)(void)) { before(); return object_new(); }
  void shelf_put(int at, void *item) { shelf[at] = item; }
  void *shelf_get(int at) { return shelf[at]; }
  void *arena_next(void *arena) { static char *next; return next = arena ? arena : next + 16; }`;

describeWith(['gcc'], 'runtime: one lifetime rule', () => {
  let c, libc;
  poisonFreedMemory();
  before(async () => {
    c = await bindHeader(HEADER, { source: FIXTURE });
    libc = await bind({ headers: ['stdlib.h', 'string.h'], only: ['free', 'malloc', 'mem*', 'str*', 'qsort'] });
  });
  beforeEach(() => (c.objects_freed.value = 0));
  const newObject = (options) => $.own(c.object_new(), c.object_unref, options);
  /** More text than the ring that string arguments are copied to. */
  const passOtherStrings = () => Array.from({ length: 100 }, (_, i) => libc.strlen(String(i).repeat(5000)));

  it('keeps what C hands back from among many thousands of buffers and structs', async () => {
    const name = () => Buffer.from('x'.repeat(5000) + '\0');
    const make = (i) => (i % 2 ? new c.entry({ name: i > 19990 ? name() : null }) : Buffer.alloc(80, 1));
    const items = Array.from({ length: 20000 }, (_, i) => make(i));
    items.forEach((item, i) => c.shelf_put(i, item));
    await collect();
    const [bytes, entry] = [c.shelf_get(19998), $.cast(c.shelf_get(19999), $.pointerTo(c.entry))];
    items.length = 0;
    await collect();
    expect([$.bytesAt(bytes, 80)[40], c.entry_length(entry)]).to.deep.equal([1, 5000n]);
  });

  it('keeps the buffer that C has pointed a field into, in any memory that holds the field', async () => {
    const entries = [new c.entry(), c.entry.fromBuffer(Buffer.alloc(16)), c.entry_new(null).contents];
    for (const entry of entries) c.entry_name(entry, Buffer.alloc(5000));
    const returned = c.entry_new('x'.repeat(100));
    passOtherStrings();
    await collect();
    expect(entries.map(({ name }) => name)).to.deep.equal(entries.map(() => 'in the room'));
    expect(returned.contents.name).to.equal('x'.repeat(100));
  });

  it('keeps a pointer that C has moved within its own memory, when the field that it came from is cleared', async () => {
    const entry = c.entry_new(null);
    entry.contents.object = $.pointer(Buffer.from('x'.repeat(5000) + '\0'));
    libc.memcpy($.byref(entry), $.byref(entry, $.offsetof(c.entry, 'object')), $.sizeof($.c_void_p));
    entry.contents.object = null;
    await collect();
    expect(c.entry_length(entry)).to.equal(5000n);
  });

  it('keeps it where C was given the struct as an integer', async () => {
    const entry = new c.entry();
    c.entry_name_at($.addressof(entry), Buffer.alloc(5000));
    await collect();
    expect(entry.name).to.equal('in the room');
  });

  it('keeps the strings of an array that C has sorted', async () => {
    const names = $.array(
      $.c_char_p,
      ['pear', 'fig', 'apple'].map((name) => name.padEnd(5000)),
    );
    const nameAt = (p) => $.cast(p, $.pointerTo($.c_char_p))[0];
    libc.qsort(names, 3, $.sizeof($.c_char_p), (a, b) => nameAt(a).localeCompare(nameAt(b)));
    names[0] = 'cherry';
    await collect();
    expect([...names].map((name) => name.trim())).to.deep.equal(['cherry', 'fig', 'pear']);
  });

  it('keeps memory through the integers of macros and inline functions', async () => {
    const pointers = [c.ALIGN, c.align].map((align) => align($.array($.c_ubyte, new Uint8Array(8192).fill(7))));
    await collect();
    expect(pointers.map((p) => p[100])).to.deep.equal([7, 7]);
  });

  it('keeps what C copies a pointer to, in bytes that have been cast to a record', async () => {
    const standIn = (bytes) => ({ [$.asParameter]: bytes });
    const casts = [(bytes) => c.VIEW(c.entry, bytes), c.ENTRY, c.as_entry, (bytes) => c.same_entry($.byref(bytes))];
    const throughIntegers = [
      ...casts.slice(0, 2),
      (at) => $.cast(at, $.pointerTo(c.entry)),
      (at) => $.pointerAt(at, $.pointerTo(c.entry)),
    ];
    casts.push(...throughIntegers.map((cast) => (bytes) => cast($.addressof(bytes))));
    const views = casts.flatMap((cast) =>
      [Buffer.alloc(16), $.array($.c_char, 16), standIn(Buffer.alloc(16))].map((memory) => {
        const view = cast(memory);
        libc.memcpy(memory, new c.entry({ name: 'x'.repeat(50000) }), 16);
        return view;
      }),
    );
    await collect();
    expect(views.map((view) => c.entry_length(view))).to.deep.equal(views.map(() => 50000n));
  });

  it('lets go of each buffer, however many a parameter has been given', async () => {
    // Making a pointer from an address brings the index up to date.
    const pass = (bytes) => (libc.memcmp(bytes, 'a', 1), $.pointerAt(4096, $.c_void_p), new WeakRef(bytes.buffer));
    const last = [];
    for (let batch = 0; batch < 4; batch++) {
      for (let i = 0; i < 4100; i++) libc.memcmp(new Uint8Array(100), 'a', 1);
      last.push(...[1, 2, 3].map(() => pass(new Uint8Array(100))));
      await collect();
    }
    expect(last.map((each) => each.deref())).to.deep.equal(last.map(() => undefined));
  });

  it('keeps a buffer that C hands back, after many thousands at that parameter have been collected', async () => {
    const handedBack = [];
    for (const later of [0, 2000, 40000]) {
      for (let batch = 0; batch < 4; batch++) {
        for (let i = 0; i < 4100; i++) c.shelf_put(0, new Uint8Array(100));
        await collect();
      }
      const held = [new Uint8Array(5000).fill(7)];
      c.shelf_put(1, held[0]);
      for (let i = 0; i < later; i++) c.shelf_put(0, new Uint8Array(100));
      await collect();
      handedBack.push([c.shelf_get(1), new WeakRef(held.pop().buffer)]);
    }
    await collect();
    for (const [pointer, buffer] of handedBack) {
      expect(buffer.deref()).to.be.an.instanceOf(ArrayBuffer);
      expect(() => $.bytesAt(pointer, 5001)).to.throw(RangeError, 'only 5000 bytes');
    }
  });

  it("keeps a string argument for a callback's pointer into it", async () => {
    let word;
    c.each_word('two words', (p) => void (word = p));
    passOtherStrings();
    await collect();
    expect(word.string()).to.equal('words');
  });

  it('ends the pointers that were found inside owned memory, and no others', () => {
    const [object, text, pooled] = [
      newObject(),
      $.own(libc.strdup('key=value'), libc.free),
      $.own(c.pool_new('a=b'), c.pool_free),
    ];
    const large = $.own(libc.memset(libc.malloc(1 << 26), 0, 16), (p) => libc.free(p));
    const inside = [
      c.object_name(object),
      libc.strchr(text, 61),
      libc.strchr(pooled, 61),
      $.cast($.addressof(large) + 5000000n, $.pointerTo($.c_char)),
    ];
    const copy = libc.strdup(text);
    for (const owner of [object, text, pooled, large]) owner.dispose();
    for (const pointer of inside) expect(() => pointer.string()).to.throw(/freed/);
    expect(copy.string()).to.equal('key=value');
  });

  it('takes the size of what malloc did not give', () => {
    const owned = $.own($.cast(c.pool_new(''), $.c_void_p), c.pool_free, { size: 32 });
    const [inside, beyond] = [31n, 32n].map((offset) => $.cast($.addressof(owned) + offset, $.pointerTo($.c_char)));
    owned.dispose();
    expect(() => inside[0]).to.throw(/freed/);
    expect(beyond[0]).to.equal(0);
  });

  it('puts off a finalizer for a pointer or a subarray', async () => {
    const kept = [
      c.object_name(newObject({ finalize: true })),
      $.bytesof(newObject({ finalize: true }), 8).subarray(4),
    ];
    await collect();
    expect([c.objects_freed.value, kept[0].string(), kept[1][0]]).to.deep.equal([0, 'object', 111]);
    kept.length = 0;
    await collect();
    expect(c.objects_freed.value).to.equal(2);
  });

  it('lets an object that counts references have several owners', () => {
    const first = newObject();
    const [second, name] = [$.own(c.object_ref(first), c.object_unref), c.object_name(first)];
    first.dispose();
    expect(() => c.object_refs(first)).to.throw(/freed/);
    expect([c.object_refs(second), name.string()]).to.deep.equal([1, 'object']);
    second.dispose();
    expect(() => name.string()).to.throw(/freed/);
  });

  it("lets C's objects in a buffer be owned one by one", () => {
    const arena = Buffer.alloc(64);
    c.arena_next(arena);
    const [first, second] = [0, 1].map(() => $.own($.cast(c.arena_next(null), $.pointerTo($.c_int)), () => {}));
    first.dispose();
    second[0] = 5;
    expect(() => first[0]).to.throw(/freed/);
    expect(arena[32]).to.equal(5);
  });

  it('tells a stale pointer from the same address given again', async () => {
    const owned = $.own(c.pool_new('draft'), c.pool_free);
    const entry = new c.entry({ name: owned });
    c.entry_watch(entry);
    owned.dispose();
    c.entry_watch(entry);
    for (const use of [() => entry.name, () => c.entry_length(entry)]) expect(use).to.throw(/freed/);
    c.entry_reload();
    expect(entry.name).to.equal('reloaded');

    const out = $.cell($.pointerTo(c.object));
    for (let round = 0; round < 3; round++) {
      c.object_into(out);
      await collect();
      const object = $.own(out.value, c.object_unref);
      expect(c.object_refs(out.value)).to.equal(1);
      object.dispose();
      expect(() => c.object_refs(out.value)).to.throw(/freed/);
    }
  });

  it('frees what a callback disposes of once the call that uses it has returned, and all else at once', () => {
    const [used, other] = [newObject(), newObject()];
    c.object_refs(other);
    const counts = [];
    const meanwhile = () => [used, other].forEach((object) => counts.push((object.dispose(), c.objects_freed.value)));
    expect([c.object_use(used, meanwhile), ...counts, c.objects_freed.value]).to.deep.equal([111, 0, 1, 2]);

    const [queue, item] = [new c.queue(), $.own(libc.strdup('x'.repeat(100)), libc.free)];
    c.queue_push(queue, item);
    expect(c.queue_pop(queue, () => item.dispose())).to.equal(120);
  });

  it('frees an owned result that is lost to an exception from a callback', async () => {
    const hook = $.functionPointer($.c_void, []);
    const make = c.$lib.declare('object_after', $.pointerTo(c.object), [hook], { free: c.object_unref });
    const fail = () => expect.fail('on purpose');
    expect(() => make(fail)).to.throw('on purpose');
    expect(await make.async(fail).catch(({ message }) => message)).to.equal('on purpose');
    expect(c.objects_freed.value).to.equal(2);
  });

  it('ends a pointer that C hands out while the disposal waits for a call', () => {
    const object = newObject();
    let found;
    c.shelf_put(0, object);
    c.object_use(object, () => (object.dispose(), (found = c.shelf_get(0))));
    expect(() => $.bytesAt(found, 1)).to.throw(/freed/);
  });

  it("sees the pointers that memmove copies out of C's memory, or out of bytes", () => {
    const sources = [
      (object) => c.entry_static(object),
      (object) => $.bytesAt(c.entry_static(object), $.sizeof(c.entry)),
    ];
    for (const sourceFor of sources) {
      const [object, copy] = [newObject(), new c.entry()];
      $.memmove(copy, sourceFor(object), $.sizeof(c.entry));
      object.dispose();
      expect(() => c.object_refs(copy.object)).to.throw(/freed/);
    }
  });

  it('lets go of what C has seen, in a loop that never yields', () => {
    const first = Buffer.alloc(1 << 20);
    const ref = new WeakRef(((bytes) => (libc.memchr(bytes, 1, 1), bytes.buffer))(Buffer.alloc(1 << 20)));
    for (let i = 0; i < 20; i++) libc.memcmp(first, Buffer.alloc(1 << 20), 1);
    globalThis.gc();
    expect(ref.deref()).to.equal(undefined);
  });

  describe('after a loop that makes structs which point to buffers', () => {
    const bytes = Buffer.from('other\0');
    const passMany = (count) => {
      for (let i = 0; i < count; i++) c.entry_length(new c.entry({ name: bytes }));
    };
    /** The struct that lives on is in the same slab as the one that dies. */
    function passTwo() {
      const name = Buffer.alloc(5000);
      const [dead, living] = [new c.entry({ name }), new c.entry({ name: Buffer.from('x'.repeat(5000) + '\0') })];
      [dead, living].forEach((entry, i) => c.shelf_put(i, entry));
      return [new WeakRef(name.buffer), living];
    }

    for (const [when, count, wait] of [
      ['once the loop has ended', 3000, collect],
      ['while it goes on', 200000, async () => globalThis.gc()],
    ])
      it(`lets go of the buffer of a dead one ${when}`, async () => {
        await collect();
        const [buffer, living] = passTwo();
        passMany(count);
        await wait();
        expect([buffer.deref(), c.entry_length(living)]).to.deep.equal([undefined, 5000n]);
      });

    it('keeps the buffer of one that C hands back', async () => {
      const held = passTwo();
      passMany(3000);
      globalThis.gc();
      const entry = $.cast(c.shelf_get(1), $.pointerTo(c.entry));
      held.length = 0;
      await collect();
      expect(c.entry_length(entry)).to.equal(5000n);
    });
  });

  it("puts off freeing what a callback has had stored in C's own struct, until the call returns", () => {
    const [entry, object] = [c.entry_new(null), $.own(libc.malloc(5000), libc.free)];
    $.memset(object, 7, 5000);
    const [give, meanwhile] = [() => object, () => object.dispose()];
    expect(c.entry_fill(entry, 'name', give, meanwhile)).to.equal(7);
    expect(() => c.object_refs(entry.contents.object)).to.throw(/freed/);
    expect(entry.contents.name).to.equal('name');
  });

  it('ends a pointer that C has stored, however many others wait to be read', () => {
    const many = $.array($.c_void_p, 5000);
    const inResult = (object) => c.entry_static(object).contents;
    function fromCallback(object) {
      const [entry, give, nothing] = [new c.entry(), () => object, () => {}];
      c.entry_fill(entry, null, give, nothing);
      return entry;
    }
    for (const store of [inResult, fromCallback]) {
      const object = $.own(libc.malloc(5000), libc.free);
      // The array counts as work from its second reading on.
      libc.memcmp(many, many, 1);
      newObject().dispose();
      libc.memcmp(many, many, 1);
      const entry = store(object);
      object.dispose();
      expect(() => c.object_refs(entry.object)).to.throw(/freed/);
    }
  });

  it('forgets the pointers in the part of a buffer that has been cut off', async () => {
    const buffer = new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 });
    const entry = c.entry.fromBuffer(buffer, 1 << 19);
    c.entry_name(entry, Buffer.alloc(5000));
    c.shelf_put(0, buffer);
    buffer.resize(16);
    expect($.bytesAt(c.shelf_get(0), 16)).to.have.length(16);
    await collect();
    expect(() => entry.name).to.throw();
  });

  it('keeps what C hands back long after, also when the parameter gets new memory all the time', async () => {
    const strtok = $.loadLibrary('c').declare('strtok', $.pointerTo($.c_char), [$.pointerTo($.c_char), $.c_char_p]);
    const split = async (kept) => {
      strtok(kept, ' ');
      await collect();
      return [strtok(null, ' '), kept][0];
    };
    const text = () => Buffer.alloc(5000, 'two words\0');
    const words = [await split(text())];
    const lasting = [text()];
    for (let i = 0; i < 5000; i++) strtok(Buffer.alloc(1), ' ');
    strtok(lasting[0], '');
    await collect();
    words.push(await split(lasting[0]));
    lasting.pop();
    await collect();
    expect(words.map((word) => word.string())).to.deep.equal(['words', 'words']);
  });

  it('leaves no mark on a buffer', () => {
    const bytes = Buffer.alloc(8);
    libc.memchr(bytes, 1, 8);
    expect([Reflect.ownKeys(bytes.buffer), Reflect.ownKeys(new c.entry())]).to.deep.equal([[], []]);
  });
});
