// Functions that take over the objects in an array.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct { int value; } box;
  typedef struct shelf shelf;
  int live(void);
  box *box_new(int value);
  box *box_same(box *self);
  int box_value(box *self);
  void box_free(box *self);
  shelf *shelf_new(void);
  int shelf_fill(shelf *self, box **boxes, int count, void (*midway)(void));
  int shelf_sum(shelf *self);
  void shelf_free(shelf *self);`;

const SOURCE = `#include <stdlib.h>
  struct shelf { int count; box *boxes[3]; };
  static int count;
  int live(void) { return count; }
  box *box_new(int value) { box *made = calloc(1, 64); return count++, made->value = value, made; }
  box *box_same(box *self) { return self; }
  int box_value(box *self) { return self->value; }
  void box_free(box *self) { count--, free(self); }
  shelf *shelf_new(void) { return calloc(1, sizeof(shelf)); }
  int shelf_fill(shelf *self, box **boxes, int n, void (*midway)(void)) {
    if (n > 3) return -1;
    while (self->count < n) self->boxes[self->count] = boxes[self->count], self->count++;
    if (midway) midway();
    return 0;
  }
  int shelf_sum(shelf *self) { int sum = 0; for (int i = 0; i < self->count; i++) sum += self->boxes[i]->value; return sum; }
  void shelf_free(shelf *self) { while (self->count) box_free(self->boxes[--self->count]); free(self); }`;

const owns = { return: true };
const FILL = { length: { count: 'boxes' }, takesItems: ['boxes'], parent: { boxes: 'self' }, errors: 'negative' };
const rulesWith = (shelf_fill) => ({
  source: SOURCE,
  destructors: { box: 'box_free', shelf: 'shelf_free' },
  functions: { box_new: { owns }, shelf_new: { owns }, shelf_fill },
});

const disposeOf = (boxes) => boxes.forEach((box) => box.dispose());

/** Each way to put boxes on a shelf. */
const FILLINGS = {
  'an array': (c, shelf, boxes) => c.shelf_fill(shelf, boxes, null),
  'a C array': (c, shelf, boxes) => c.shelf_fill(shelf, $.array($.pointerTo(c.box), boxes), null),
  'borrowed handles': (c, shelf, boxes) =>
    c.shelf_fill(
      shelf,
      boxes.map((box) => c.box_same(box)),
      null,
    ),
  'a call whose callback disposes of them': (c, shelf, boxes) => c.shelf_fill(shelf, boxes, () => disposeOf(boxes)),
  'a call that is still running when they are disposed of': (c, shelf, boxes) => {
    const running = c.shelf_fill.async(shelf, boxes, null);
    disposeOf(boxes);
    return running;
  },
  'a call whose callback throws': (c, shelf, boxes) =>
    expect(() => c.shelf_fill(shelf, boxes, () => expect.fail('midway'))).to.throw('midway'),
};

describeWith(['gcc'], 'a function that takes over the objects in an array', () => {
  let c;
  const boxesOf = (...values) => values.map((value) => c.box_new(value));
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, rulesWith(FILL))));
  afterEach(() => expect(c.live()).to.equal(0));

  for (const [name, fill] of Object.entries(FILLINGS))
    it(`leaves them to C, given ${name}`, async () => {
      const [shelf, boxes] = [c.shelf_new(), boxesOf(1, 20)];
      await fill(c, shelf, boxes);
      disposeOf(boxes);
      expect([c.live(), shelf.sum()]).to.eql([2, 21]);
      shelf.dispose();
    });

  it('ends their handles with the parent', () => {
    const [shelf, boxes] = [c.shelf_new(), boxesOf(1, 20)];
    shelf.fill(boxes, null);
    expect(boxes[1].value()).to.equal(20);
    shelf.dispose();
    for (const box of boxes) expect(() => box.value()).to.throw(/freed|disposed/);
  });

  it('leaves them with the caller if it fails', () => {
    const [shelf, boxes] = [c.shelf_new(), boxesOf(1, 2, 3, 4)];
    expect(() => shelf.fill(boxes, null)).to.throw($.CallError);
    shelf.dispose();
    expect(c.live()).to.equal(4);
    disposeOf(boxes);
  });

  it('refuses an object that JavaScript made, and takes none of the others', () => {
    const [shelf, box] = [c.shelf_new(), c.box_new(1)];
    expect(() => shelf.fill([box, new c.box()], null)).to.throw(TypeError, 'C takes over each element of boxes');
    disposeOf([shelf, box]);
  });

  it('has to be told how many there are', async () => {
    const outcome = await bindHeader(HEADER, rulesWith({ takesItems: ['boxes'] })).catch((error) => error);
    expect(outcome.message).to.include("a 'length', or to be 'terminated'");
  });
});
