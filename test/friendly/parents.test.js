// An object goes on using its parent, whatever that is and whoever comes to own the object.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct reader reader;
  int live(void);
  reader *reader_of_text(const char *text);
  reader *reader_of_bytes(const void *bytes, int size);
  int reader_into(const char *text, reader **made);
  reader *reader_shared(const char *text);
  reader *reader_child(reader *parent);
  void reader_add(reader *self, reader *other);
  void reader_stash(reader *self);
  reader *stashed(void);
  reader *latest(void);
  void reader_set(reader *self, const char *text);
  int reader_sum(reader *self);
  void reader_free(reader *self);`;

const SOURCE = `#include <stdlib.h>
  struct reader { const char *text; reader *parent, *added[4]; int count; char mark; };
  static int count;
  static reader *stash, *last, one;
  int live(void) { return count; }
  reader *reader_of_text(const char *text) { reader *made = calloc(1, sizeof(reader)); return count++, made->text = text, made->mark = 1, last = made; }
  reader *latest(void) { return last; }
  void reader_set(reader *self, const char *text) { self->text = text; }
  reader *reader_of_bytes(const void *bytes, int size) { return size == 40 ? reader_of_text(bytes) : 0; }
  int reader_into(const char *text, reader **made) { return *made = reader_of_text(text), 0; }
  reader *reader_shared(const char *text) { return one.text = text, &one; }
  reader *reader_child(reader *parent) { reader *made = reader_of_text(0); return made->parent = parent, made; }
  void reader_add(reader *self, reader *other) { self->added[self->count++] = other; }
  void reader_stash(reader *self) { stash = self; }
  reader *stashed(void) { return stash; }
  int reader_sum(reader *self) {
    int sum = (self->text ? self->text[20] : 0) + (self->parent ? self->parent->mark : 0);
    for (int i = 0; i < self->count; i++) sum += reader_sum(self->added[i]);
    return sum;
  }
  void reader_free(reader *self) { while (self->count) reader_free(self->added[--self->count]); count--, free(self); }`;

const owns = { return: true };
const RULES = {
  destructors: { reader: 'reader_free' },
  functions: {
    reader_of_text: { owns, parent: { return: 'text' } },
    reader_of_bytes: { owns, length: { size: 'bytes' }, parent: { return: 'bytes' } },
    reader_into: { out: ['made'], owns: { made: true }, parent: { made: 'text' }, errors: 'nonzero' },
    reader_shared: { parent: { return: 'text' } },
    reader_child: { owns, parent: { return: 'parent' } },
    reader_add: { takes: ['other'], parent: { other: 'self' } },
    reader_set: { keeps: { text: 'self' } },
    reader_stash: { takes: ['self'] },
  },
};

const TEXT = 'a'.repeat(40);
const MEMORY = {
  'a string': () => TEXT,
  'a Buffer': () => Buffer.alloc(40, TEXT),
  'an array': () => $.stringBuffer(TEXT.slice(1)),
};

/** Each gives a handle through which C reads the memory, and drops all others. */
const READINGS = {
  'a result': (c, memory) => c.reader_of_text(memory),
  'a result that was told its length': (c, memory) => c.reader_of_bytes(memory),
  'an output parameter': (c, memory) => c.reader_into(memory),
  'the result of an asynchronous call': (c, memory) => c.reader_of_text.async(memory),
  'a borrowed result': (c, memory) => c.reader_shared(memory),
  'an object that was taken, twice over': (c, memory) => {
    const [inner, outer] = [c.reader_of_text(null), c.reader_of_text(null)];
    inner.add(c.reader_of_text(memory));
    outer.add(inner);
    return outer;
  },
  'an object that C took for itself': (c, memory) => (
    c.reader_of_text(memory).stash(),
    $.own(c.stashed(), c.reader_free.raw)
  ),
  'an object that was released': (c, memory) => (
    c.reader_stash.raw(c.reader_of_text(memory).release()),
    $.own(c.stashed(), c.reader_free.raw)
  ),
};

describeWith(['gcc'], 'the parent of an object', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, ...RULES })));
  afterEach(() => expect(c.live()).to.equal(0));

  for (const [name, read] of Object.entries(READINGS))
    for (const [kind, make] of Object.entries(MEMORY))
      it(`lasts for ${name}, where it is ${kind}`, async () => {
        const reader = await read(c, make());
        await collect();
        // The copies of short strings take turns in one buffer.
        for (let i = 0; i < 4000; i++) c.reader_free.raw(c.reader_of_text.raw('z'.repeat(40)));
        expect(c.reader_sum(reader)).to.equal(TEXT.charCodeAt(0));
        reader.dispose();
      });

  const DROPPINGS = {
    'a parent': (memory) => c.reader_of_text(memory),
    'what is kept': (memory) => c.reader_of_text(null).set(memory),
  };

  for (const [name, drop] of Object.entries(DROPPINGS))
    it(`lasts until the object is freed, as ${name}, though no handle is left`, async () => {
      const weak = new WeakRef(Buffer.alloc(40, TEXT));
      drop(weak.deref());
      await collect();
      expect(weak.deref()).to.have.length(40);
      expect(c.latest().sum()).to.equal(TEXT.charCodeAt(0));
      c.reader_free(c.latest());
      await collect();
      expect(weak.deref()).to.equal(undefined);
    });

  it('is let go with the object that took its child', async () => {
    const taker = c.reader_of_text(null);
    const weak = new WeakRef(Buffer.alloc(40));
    taker.add(c.reader_of_text(weak.deref()));
    await collect();
    expect(weak.deref()).to.have.length(40);
    taker.dispose();
    await collect();
    expect(weak.deref()).to.equal(undefined);
  });

  it('waits for the object that took its child', () => {
    const [parent, inner, outer] = [0, 1, 2].map(() => c.reader_of_text(null));
    inner.add(parent.child());
    inner.add(parent.child());
    outer.add(inner);
    parent.dispose();
    expect([c.live(), outer.sum()]).to.eql([5, 2]);
    outer.dispose();
  });

  /** In each, a parent would wait for an object that waits for it. */
  const CIRCLES = {
    'takes its own child': (root) => root.add(root.child()),
    'takes the child that took its other child': (root, first = root.child()) => (
      first.add(root.child()),
      root.add(first)
    ),
    'takes its child and then its grandchild': (root, first = root.child(), second = first.child()) => (
      root.add(first),
      root.add(second)
    ),
    'takes its grandchild and then its child': (root, first = root.child()) => (
      root.add(first.child()),
      root.add(first)
    ),
    'takes its grandchild alone': (root, first = root.child()) => (root.add(first.child()), first.dispose()),
    'takes an object and then the parent of that': (root, other = c.reader_of_text(null)) => (
      root.add(other.child()),
      root.add(other)
    ),
  };

  for (const [name, build] of Object.entries(CIRCLES))
    it(`is freed where it ${name}`, () => {
      const root = c.reader_of_text(null);
      build(root);
      root.dispose();
      expect(c.live()).to.equal(0);
    });

  for (const [rule, tied] of Object.entries({ parent: { parts: 'text' }, keeps: { text: true } }))
    it(`can be a string with a length, under '${rule}', in a function that is called twice`, async () => {
      const { split } = await bindHeader('int split(const char *text, int size, const char **parts, int most);', {
        source: `int split(const char *text, int size, const char **parts, int most) {
          for (int i = 0; i < size && i < most; i++) parts[i] = text + i;
          return size;
        }`,
        functions: {
          split: { askTwice: 'parts', length: { size: 'text', most: 'parts', return: 'parts' }, [rule]: tied },
        },
      });
      expect(split('abc')).to.eql(['abc', 'bc', 'c']);
    });

  it('stops waiting for a child that has been released', () => {
    const parent = c.reader_of_text(null);
    c.reader_free.raw(parent.child().release());
    parent.dispose();
    expect(c.live()).to.equal(0);
  });
});
