// Functions that free an object through the address of a pointer to it.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bindHeader, typeCheck } from '../support/bindings.js';
import { poisonFreedMemory } from '../support/garbage.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `typedef struct { int value; } box;
  typedef struct { box *in; } toy;
  int live(void);
  void release(void *memory);
  box *box_new(int value);
  int box_open(int value, box **out);
  box **box_several(int *count);
  box *box_same(box *self);
  int box_value(box *self);
  void box_free(box **self);
  int box_finish(int bonus, box **self);
  void box_drop(box **self);
  toy *toy_new(box *in);
  void toy_gone(toy *self);
  static inline void toy_free(toy **self) { toy_gone(*self); *self = 0; }
  void box_fill(box *out);`;

const SOURCE = `#include <stdlib.h>
  static int count;
  static void *get(size_t size) { return count++, calloc(1, size); }
  int live(void) { return count; }
  void release(void *memory) { count -= memory != 0, free(memory); }
  box *box_new(int value) { box *made = get(64); return made->value = value, made; }
  int box_open(int value, box **out) { return *out = box_new(value), value; }
  box **box_several(int *n) { box **all = get(16); return all[0] = box_new(1), all[1] = box_new(2), *n = 2, all; }
  box *box_same(box *self) { return self; }
  int box_value(box *self) { return self->value; }
  void box_free(box **self) { release(*self), *self = 0; }
  int box_finish(int bonus, box **self) { return bonus += (*self)->value, box_free(self), bonus; }
  void box_drop(box **self) { box_free(self); }
  toy *toy_new(box *in) { toy *made = get(64); return made->in = in, made; }
  void toy_gone(toy *self) { if (self->in->value != 7) abort(); release(self); }`;

const owns = { return: true };
const RULES = {
  destructors: { box: 'box_free', toy: 'toy_free' },
  functions: {
    box_new: { owns },
    box_open: { out: ['out'], owns: { out: 'box_drop' }, errors: 'negative', status: true },
    box_several: { length: { count: 'return' }, owns: { return: 'release' }, ownsItems: owns },
    box_finish: { endsByAddress: ['self'] },
    toy_new: { owns, parent: { return: 'in' } },
  },
};

/** Each way to end a box. */
const ENDINGS = {
  'dispose()': (_, box) => box.dispose(),
  'the destructor': (c, box) => c.box_free(box),
  'its method': (_, box) => box.free(),
  'its asynchronous form': (c, box) => c.box_free.async(box),
  'the destructor of a borrowed handle': (c, box) => c.box_free(c.box_same(box)),
  'a deallocator that a rule names': (c, box) => c.box_drop(box),
};

describeWith(['gcc'], 'a destructor that takes the address of the pointer', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, ...RULES })));
  afterEach(() => expect(c.live()).to.equal(0));

  for (const [name, end] of Object.entries(ENDINGS)) {
    it(`frees once, by ${name}`, async () => {
      for (const box of [c.box_new(7), c.box_open(7)]) {
        expect(box.value()).to.equal(7);
        await end(c, box);
        expect(() => box.value()).to.throw(/freed/);
        box.dispose();
      }
    });

    it(`waits for a child, by ${name}`, async () => {
      const box = c.box_new(7);
      const toy = c.toy_new(box);
      await end(c, box);
      expect(c.live()).to.equal(2);
      toy.dispose();
    });
  }

  it('may be an inline function', () => {
    const box = c.box_new(7);
    const toy = c.toy_new(box);
    c.toy_free(toy);
    expect(c.live()).to.equal(1);
    [toy, box].forEach((each) => each.dispose());
  });

  it('ends any parameter, and gives the result', () => {
    const box = c.box_new(7);
    expect(c.box_finish(3, box)).to.equal(10);
    box.dispose();
  });

  it('frees the output of a call that failed', () => {
    expect(() => c.box_open(-1)).to.throw($.CallError);
  });

  it('frees the elements of an array', () => {
    const boxes = c.box_several();
    expect([boxes.map((box) => box.value()), c.live()]).to.eql([[1, 2], 2]);
    boxes.forEach((box) => box.dispose());
  });

  it('takes null, refuses another type, and keeps its raw form', () => {
    c.box_free(null);
    expect(() => c.box_free(new c.toy())).to.throw(TypeError, /^box_free: parameter self: expected/);
    const variable = $.cell($.pointerTo(c.box), c.box_new.raw(1));
    c.box_free.raw(variable);
    expect(variable.value).to.equal(null);
  });

  for (const [what, functions] of Object.entries({
    "a struct that is the caller's memory": { box_fill: { out: ['out'], owns: { out: 'box_free' } } },
    'an array of structs': { box_new: { length: { value: 'return' }, owns: { return: 'box_free' } } },
    'a plain pointer': { box_value: { endsByAddress: ['self'] } },
  }))
    it(`is refused for ${what}`, async () => {
      const outcome = await bindHeader(HEADER, { functions }).catch((error) => error);
      expect(outcome.message).to.include(Object.keys(functions)[0]);
    });

  it('has the type of a handle in TypeScript', async () => {
    const main = `import { box_free, box_new } from './box.js';
      box_free(box_new(1));
      box_new(1)?.free();
      // @ts-expect-error
      box_free.raw(box_new(1)!);`;
    const cwd = scratch({ 'box.h': HEADER, 'main.ts': main });
    await generate({ headers: ['box.h'], output: 'box.ts', cwd, ...RULES });
    expect(typeCheck(cwd, ['main.ts'])).to.equal('');
  });
});
