// Functions that make an object from parts which it then owns.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct shape { int value, count; struct shape *parts[4]; const char *name; } shape;
  typedef struct view view;
  int live(void);
  shape *shape_new(int value);
  shape *shape_same(shape *self);
  shape *shape_around(shape *inner, int value);
  int shape_around_into(shape *inner, int value, shape **outer);
  shape *shape_group(shape **parts, int count);
  shape *shape_change(shape *self, int value);
  int shape_sum(shape *self);
  void shape_free(shape *self);
  view *view_new(shape *of);
  int view_sum(view *self);
  void view_free(view *self);`;

const SOURCE = `#include <stdlib.h>
  struct view { shape *of; };
  static int count;
  int live(void) { return count; }
  shape *shape_new(int value) { shape *made = calloc(1, sizeof(shape)); return count++, made->value = value, made; }
  shape *shape_same(shape *self) { return self; }
  shape *shape_group(shape **parts, int n) {
    shape *made = shape_new(0);
    for (; made->count < n; made->count++) made->parts[made->count] = parts[made->count];
    return made;
  }
  shape *shape_around(shape *inner, int value) { return value < 0 ? 0 : shape_change(shape_group(&inner, 1), value); }
  int shape_around_into(shape *inner, int value, shape **outer) { return !(*outer = shape_around(inner, value)); }
  shape *shape_change(shape *self, int value) { return self->value = value, self; }
  int shape_sum(shape *self) { int sum = self->value; for (int i = 0; i < self->count; i++) sum += shape_sum(self->parts[i]); return sum; }
  void shape_free(shape *self) { while (self->count) shape_free(self->parts[--self->count]); count--, free(self); }
  view *view_new(shape *of) { view *made = malloc(64); return made->of = of, made; }
  int view_sum(view *self) { return shape_sum(self->of); }
  void view_free(view *self) { free(self); }`;

const owns = { return: true };
const AROUND_INTO = { out: ['outer'], owns: { outer: true }, takes: ['inner'], parent: { inner: 'outer' } };
const rulesWith = (functions) => ({
  source: SOURCE,
  destructors: { shape: 'shape_free', view: 'view_free' },
  functions: {
    shape_new: { owns },
    shape_around: { owns, takes: ['inner'], parent: { inner: 'return' }, errors: 'null' },
    shape_around_into: { ...AROUND_INTO, errors: 'nonzero' },
    shape_group: { owns, length: { count: 'parts' }, takesItems: ['parts'], parent: { parts: 'return' } },
    shape_change: { owns, takes: ['self'], parent: { self: 'return' } },
    view_new: { owns, parent: { return: 'of' } },
    ...functions,
  },
});

const WRAPPINGS = {
  'a result': (c, inner) => c.shape_around(inner, 0),
  'an output parameter': (c, inner) => c.shape_around_into(inner, 0),
  'the result of an asynchronous call': (c, inner) => c.shape_around.async(inner, 0),
  'a result, from an array': (c, inner) => c.shape_group([inner]),
  'a result that is itself taken': (c, inner) => c.shape_around(c.shape_group([c.shape_around(inner, 0)]), 0),
};

describeWith(['gcc'], 'an argument that goes to an output', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, rulesWith())));
  afterEach(() => expect(c.live()).to.equal(0));

  for (const [name, wrap] of Object.entries(WRAPPINGS)) {
    it(`works until ${name} is freed, by any handle`, async () => {
      const inner = c.shape_new(7);
      const alias = inner.same();
      const outer = await wrap(c, inner);
      inner.dispose();
      expect([inner.sum(), alias.sum(), outer.sum()]).to.eql([7, 7, 7]);
      outer.dispose();
      for (const each of [inner, alias]) expect(() => each.sum()).to.throw(/freed/);
    });

    it(`makes ${name} wait for its children`, async () => {
      const inner = c.shape_new(7);
      const earlier = c.view_new(inner);
      const outer = await wrap(c, inner);
      const later = c.view_new(inner);
      outer.dispose();
      expect(later.sum()).to.equal(7);
      later.dispose();
      expect(c.live()).to.be.above(1);
      expect(earlier.sum()).to.equal(7);
      earlier.dispose();
    });
  }

  it('lets go of what was stored in it, and leaves its address free for another object', async () => {
    const [inner, weak] = [c.shape_new(7), new WeakRef(Buffer.from('name\0'))];
    inner.contents.name = weak.deref();
    const outer = inner.around(0);
    await collect();
    expect(outer.contents.parts[0].contents.name).to.equal('name');
    outer.dispose();
    const others = Array.from({ length: 64 }, () => c.shape_new.raw(1));
    expect(others.map((each) => each.contents.value)).to.eql(others.map(() => 1));
    others.forEach((each) => c.shape_free.raw(each));
    await collect();
    expect(weak.deref()).to.equal(undefined);
  });

  it('is out of reach of C once it is freed, through a pointer that was stored earlier', async () => {
    const inner = c.shape_new(7);
    const holder = new c.shape({ value: 1, count: 1, parts: [inner] });
    const outer = inner.around(0);
    expect(c.shape_sum(holder)).to.equal(8);
    await collect();
    outer.dispose();
    expect(c.shape_sum(holder)).to.equal(1);
  });

  it('stays with the caller if the call fails', () => {
    const inner = c.shape_new(7);
    expect(() => c.shape_around(inner, -1)).to.throw($.CallError);
    expect(() => c.shape_around_into(inner, -1)).to.throw($.CallError);
    expect(inner.sum()).to.equal(7);
    inner.dispose();
  });

  it('may be that very output', () => {
    const before = c.shape_new(1);
    const after = before.change(2);
    before.dispose();
    expect(after.sum()).to.equal(2);
    after.dispose();
    expect(() => before.sum()).to.throw(/freed/);
  });

  it('is the only kind of value whose parent can be an output', async () => {
    const rules = rulesWith({ shape_around_into: { out: ['outer'], parent: { outer: 'outer' } } });
    const outcome = await bindHeader(HEADER, rules).catch((error) => error);
    expect(outcome.message).to.include('a parent that the caller gives');
  });
});
