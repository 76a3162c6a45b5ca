// Each rule, on a call in this thread and on an asynchronous one. No test may leave anything of C's allocated.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as $ from 'hbind/runtime';
import { RULES } from '../fixtures/friendly/rules.js';
import { bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith, root } from '../support/tools.js';

const fixture = (name) => readFileSync(join(root, 'test/fixtures/friendly', name), 'utf8');

const WAYS = { sync: async (fn, ...args) => fn(...args), async: (fn, ...args) => fn.async(...args) };

const failureOf = (promise) =>
  promise.then(
    () => expect.fail('it did not throw'),
    (error) => error,
  );

describeWith(['gcc'], 'rules for calls', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(fixture('shop.h'), { source: fixture('shop.c'), ...RULES })));
  beforeEach(() => void c.freed_order());
  afterEach(() => expect(c.live()).to.equal(0));

  for (const [way, call] of Object.entries(WAYS)) {
    describe(way, () => {
      it('fills in a length from any kind of array, in elements or in bytes', async () => {
        for (const values of [[1, 2, 3], Int32Array.of(1, 2, 3), $.array($.c_int, [1, 2, 3])])
          expect(await call(c.sum, values)).to.equal(6);
        expect([await call(c.sum, []), await call(c.sum, null)]).to.eql([0, 0]);
        expect(await call(c.sum_reversed, Int16Array.of(9, 4, 5).subarray(1))).to.equal(9);
        expect(await call(c.bytes_in, new Float64Array(3))).to.equal(24n);
        expect(await call(c.bytes_in, [1, 200])).to.equal(2n);
        expect(await call(c.text_bytes, 'grün')).to.equal(5n);
        expect(await call(c.last_byte, 'aü')).to.equal(0xbc);
        expect(await call(c.total_length, ['ab', 'cde'])).to.equal(5);
        expect(await call(c.count_words, ['ab', 'cde'])).to.equal(2);
        expect(await call(c.dot, [1, 2], Float64Array.of(3, 4))).to.equal(11);
      });

      it('refuses arrays whose length is unknown or differs, and a length by hand', async () => {
        expect(await failureOf(call(c.sum, $.pointer($.cell($.c_int))))).to.match(/known length/);
        expect(await failureOf(call(c.dot, [1, 2], [3]))).to.match(/a has 2, b has 1/);
        expect(await failureOf(call(c.sum, [1], 1))).to.be.instanceOf(TypeError);
      });

      it('refuses an array that lacks the NULL at which C would stop', async () => {
        expect(await call(c.count_words, $.array($.c_char_p, ['a', null, 'b']))).to.equal(1);
        expect(await failureOf(call(c.count_words, $.array($.c_char_p, ['a', 'b'])))).to.match(/has to end at a NULL/);
      });

      it('refuses a length that would reach C as a negative number', async () => {
        expect(await call(c.short_count, Buffer.alloc(127))).to.equal(127);
        expect(await failureOf(call(c.short_count, Buffer.alloc(128)))).to.match(/128 is too large for count/);
      });

      it('returns how much of a buffer C has used', async () => {
        const buffer = Buffer.alloc(8);
        expect(buffer.toString('utf8', 0, Number(await call(c.fill, buffer)))).to.equal('abc');
        expect(await failureOf(call(c.fill, Buffer.alloc(2)))).to.include({ name: 'CallError', result: -1 });
      });

      it('returns an array whose size a rule gives', async () => {
        expect(await call(c.corners)).to.eql([0.5, 1.5, 2.5, 3.5]);
        expect([await call(c.doubled, 'abc'), await call(c.doubled, [])]).to.eql([
          Buffer.from('aabbcc'),
          Buffer.alloc(0),
        ]);
        expect(await call(c.price_tag, 95)).to.equal('95 c');
      });

      it('asks twice', async () => {
        expect([await call(c.list_squares, 4), await call(c.list_squares, 0)]).to.eql([[0, 1, 4, 9], []]);
        expect(await failureOf(call(c.list_squares, -1))).to.include({ result: -1 });
        expect(await call(c.saved_state)).to.eql(Buffer.from('a\0c'));
        expect(await call(c.spell, 12345)).to.equal('<12345>');
      });

      it('copies arrays and text, and frees them', async () => {
        expect([await call(c.make_range, 3), await call(c.give_range, 2)]).to.eql([
          [0, 1, 2],
          [0, 1],
        ]);
        expect(await call(c.split_words, 'to and fro')).to.eql(['to', 'and', 'fro']);
        expect([await call(c.shout, 'hey'), await call(c.shout_into, 'ho')]).to.eql(['HEY', 'HO']);
        expect(await failureOf(call(c.shout_into, ''))).to.include({ result: 1 });
      });

      it('has in-out parameters, and outputs with fields set beforehand', async () => {
        expect([await call(c.bump, 41), await call(c.bump, 0)]).to.eql([42, 1]);
        expect($.toObject(await call(c.measure))).to.eql({ kind: 32, width: 64, height: 3 });
      });

      it('leaves a cell alone that it refuses for an in-out parameter', async () => {
        const cell = $.cell($.c_short, 7);
        expect(await failureOf(call(c.bump, cell))).to.be.instanceOf(TypeError);
        expect([await call(c.bump, 100_000), cell.value]).to.eql([100_001, 7]);
      });

      it('frees what a filled struct holds, once', async () => {
        const note = await call(c.take_note, 'milk');
        expect(`${note.text} ${c.live()}`).to.equal('milk 1');
        note[Symbol.dispose]();
        note[Symbol.dispose]();
        expect(note.text).to.equal(null);
      });

      it('frees what a struct holds only after the call that is using it', async () => {
        const note = c.take_note('milk');
        expect(await call(c.note_first, note, () => (note[Symbol.dispose](), 0))).to.equal('m'.charCodeAt(0));
        expect(note.text).to.equal(null);
      });

      it('has a filled struct as a parent', async () => {
        const note = c.take_note('milk');
        const [tail, item] = [await call(c.note_tail, note), await call(c.note_item, note)];
        expect(() => tail.dispose()).to.throw(/only what own/);
        expect(`${tail}`).to.equal('ilk');
        note[Symbol.dispose]();
        expect(() => `${tail}`).to.throw(/freed/);
        expect(c.live()).to.equal(2);
        item.dispose();
      });

      it('has owned memory of its own as a parent, and keeps a handle() for as long as C does', async () => {
        const [freed, shop, data] = [[], c.shop_open('corner'), $.handle('value')];
        const note = $.own($.pointer(new c.note()), () => freed.push('note'));
        const [item, alias] = [await call(c.note_item, note), $.pointerAt($.addressof(data), $.c_void_p)];
        await call(c.shop_show, shop, data);
        for (const each of [note, data]) each.dispose();
        expect([freed, $.fromHandle(alias)]).to.eql([[], 'value']);
        for (const each of [item, shop]) each.dispose();
        expect(freed).to.eql(['note']);
        expect(() => $.fromHandle(alias)).to.throw(/has not been disposed/);
      });

      it('hands out handles with methods, which end when they are disposed of', async () => {
        const shop = await call(c.shop_open, 'corner');
        expect([shop.name(), await call(c.shop_name, shop)]).to.eql(['corner', 'corner']);
        shop[Symbol.dispose]();
        shop.dispose();
        expect(c.freed_order()).to.equal('S');
        expect(() => shop.name()).to.throw(/freed/);
      });

      it('does not free again what a destructor has been called on', async () => {
        for (const end of [c.shop_close, c.shop_close_now]) {
          const shop = c.shop_open('corner');
          expect(await call(end, shop)).to.equal(end === c.shop_close ? undefined : 2);
          shop.dispose();
          expect(c.freed_order()).to.equal(end === c.shop_close ? 'S' : 'NS');
        }
      });

      it('frees a parent after its last child', async () => {
        const shop = c.shop_open('corner');
        const item = await call(c.shop_new_item, shop, 5);
        shop.dispose();
        expect([item.price(), c.freed_order()]).to.eql([5, '']);
        item.dispose();
        expect(c.freed_order()).to.equal('IS');
      });

      it('makes a call that ends a parent after the last child, unless its result is needed', async () => {
        const shop = c.shop_open('corner');
        const item = shop.new_item(5);
        expect(await failureOf(call(c.shop_close_for_name, shop))).to.match(/a child or a call is still using/);
        expect([shop.name(), await call(c.shop_close_now, shop), c.freed_order()]).to.eql(['corner', 0, '']);
        item.dispose();
        expect(c.freed_order()).to.equal('INS');
      });

      it("frees a child first that has its parent's address, or a new owner", async () => {
        const shop = c.shop_open('corner');
        const [lock, item] = [await call(c.shop_lock, shop), $.own(shop.new_item(5), c.item_free.raw)];
        for (const each of [shop, lock, item]) each.dispose();
        expect(c.freed_order()).to.equal('UIS');
      });

      it('gives up what C takes over, and ends a borrowed pointer with its parent', async () => {
        const [shop, item] = [c.shop_open('corner'), c.item_new(3)];
        await call(c.shop_adopt, shop, item);
        item.dispose();
        const first = await call(c.shop_first, shop);
        expect([first.price(), c.freed_order()]).to.eql([3, '']);
        shop.dispose();
        expect(c.freed_order()).to.equal('IS');
        expect(() => first.price()).to.throw(/freed/);
      });

      it('ends what C has taken over with its taker, at any remove', async () => {
        const [outer, middle, inner] = ['a', 'b', 'c'].map((name) => c.shop_open(name));
        const [early, late] = [c.item_new(3), c.item_new(4)];
        const bytes = $.bytesof(early, 4);
        await call(c.shop_adopt, inner, early);
        await call(c.shop_annex, middle, inner);
        await call(c.shop_annex, outer, middle);
        await call(c.shop_adopt, middle, late);
        await collect();
        const child = inner.new_item(5);
        outer.dispose();
        expect([child.price(), c.freed_order()]).to.eql([5, '']);
        child.dispose();
        expect(c.freed_order()).to.equal('IIISSS');
        for (const use of [() => early.price(), () => late.price(), () => inner.name(), () => middle.name()])
          expect(use).to.throw(/freed/);
        expect(bytes.length).to.equal(0);
      });

      it('moves a borrowed handle to the object that takes it over', async () => {
        const [from, to, item] = [c.shop_open('from'), c.shop_open('to'), c.item_new(3)];
        from.adopt(item);
        from.sell();
        await call(c.shop_adopt, to, item);
        from.dispose();
        expect(item.price()).to.equal(3);
        to.dispose();
        expect(() => item.price()).to.throw(/freed/);
      });

      it("ends an object's owner when a borrowed handle or pointer is destroyed or taken over", async () => {
        for (const borrow of [c.shop_itself, c.shop_itself.raw]) {
          const [shop, annex] = [c.shop_open('corner'), c.shop_open('annex')];
          await call(c.shop_annex, shop, borrow(annex));
          await call(c.shop_close, borrow(shop));
          for (const each of [shop, annex]) each.dispose();
          expect(c.freed_order()).to.equal('SS');
          expect(() => shop.name()).to.throw(/freed/);
        }
      });

      it('does not take the first member of an object for that object', async () => {
        const shop = c.shop_open('corner');
        await call(c.item_forget, shop.as_item());
        expect(shop.name()).to.equal('corner');
        shop.dispose();
      });

      it('ends a handle that has no owner when it is destroyed', async () => {
        const shop = c.shop_open('corner');
        shop.adopt(c.item_new(3));
        const item = shop.sell();
        await call(c.item_free, item);
        expect(await failureOf(call(c.item_free, item))).to.match(/freed by a call that ends it/);
        shop.dispose();
      });

      it('does not take what lies between a parent and a borrowed pointer for a part of the parent', async () => {
        const shop = c.shop_open('corner');
        const views = [];
        for (const offset of [0, 24]) views.push($.bytesof(await call(c.shop_far_away, shop, offset), 4));
        const between = c.far_away(10);
        shop.dispose();
        expect([between.string(2), views[0].length]).to.eql(['ab', 0]);
      });

      it('ends a borrowed struct that C has pointed at an argument, and keeps that until then', async () => {
        const shop = c.shop_open('corner');
        const note = await call(c.shop_note_on, shop, Buffer.alloc(5000, 'a'));
        for (let turns = 0; turns < 3; turns++) await collect();
        expect(note.fields.text.string(3)).to.equal('aaa');
        shop.dispose();
        expect(() => note.fields.size).to.throw(/freed/);
      });

      it('ends the pointers in the copies of a borrowed array with its parent', async () => {
        const shop = c.shop_open('corner');
        const [note] = await call(c.shop_notes, shop);
        await collect();
        expect(`${note.text}`).to.equal('ef');
        shop.dispose();
        expect(note.size).to.equal(2n);
        expect(() => `${note.text}`).to.throw(/freed/);
      });

      it('applies its rules to the handle that an object stands for', async () => {
        const wrapped = (handle) => ({ [$.asParameter]: handle });
        const [shop, taken] = [c.shop_open('corner'), c.item_new(1)];
        const item = await call(c.shop_new_item, wrapped(shop), 5);
        await call(c.shop_adopt, shop, wrapped(taken));
        await call(c.shop_close, wrapped(shop));
        expect(c.freed_order()).to.equal('');
        await call(c.item_free, wrapped(item));
        for (const each of [shop, taken, item]) each.dispose();
        expect(c.freed_order()).to.equal('IIS');
      });

      it('keeps owned memory that C is given a typed array over', async () => {
        const [shop, item] = [c.shop_open('corner'), c.item_new(1)];
        await call(c.shop_show, shop, $.bytesof(item, 4));
        item.dispose();
        shop.dispose();
        expect(c.freed_order()).to.equal('SI');
      });

      it('owns the elements of an array', async () => {
        const shop = c.shop_open('corner');
        const items = await call(c.shop_stock, shop, 3);
        expect(items.map((item) => item.price())).to.eql([0, 1, 2]);
        for (const each of [...items, shop]) each.dispose();
      });

      it('lends the elements of an array whose deallocator frees what they point to', async () => {
        const [notes, items] = [await call(c.list_notes, 2), await call(c.catalogue)];
        expect([...notes.map(({ text }) => `${text}`), items[0].price(), c.live()]).to.eql(['tea', 'tea', 4, 5]);
        for (const each of [notes, items]) each[Symbol.dispose]();
        expect(() => notes[0].text).to.throw(/freed/);
        expect(() => items[0].price()).to.throw(/freed/);
      });

      it('keeps an array for as long as a pointer into it can be reached', async () => {
        const texts = (await call(c.packed_notes)).map(({ text }) => text);
        await collect();
        expect([`${texts.pop()}`, c.live()]).to.eql(['jam', 1]);
        for (let tries = 0; tries < 20 && c.live() > 0; tries++) await collect();
      });

      it('leaves an output as it is that the result points to', async () => {
        const [[first], [second]] = [await call(c.echo, 3), await call(c.echo, 4)];
        expect([first.contents, second.contents]).to.eql([3, 4]);
      });

      it('keeps a string for as long as C does', async () => {
        const shop = c.shop_open('corner');
        for (const sign of ['closed', 'open']) await call(c.shop_set_sign, shop, sign);
        await collect();
        expect(shop.sign()).to.equal('open');
        shop.dispose();
      });

      it("throws with the library's own words, and frees what a failed call has made", async () => {
        expect(await failureOf(call(c.shop_open, ''))).to.include({ message: 'shop_open failed: it has no name' });
        expect(await failureOf(call(c.load, -2))).to.include({ message: 'load failed: -2 is too low' });
        const error = await failureOf(call(c.divide, 1, 0));
        expect(error).to.deep.include({
          message: 'divide failed: no divisor',
          detail: { code: 7, message: 'no divisor' },
        });
        expect(await call(c.divide, 7, 2)).to.equal(3);
        (await call(c.load, 2)).dispose();
      });

      it('asks for a message on the thread that has it', async () => {
        const codes = Array.from({ length: 40 }, (_, i) => i + 1);
        const errors = await Promise.all(codes.map((code) => failureOf(call(c.fail_with, code))));
        expect(errors.map(({ message }) => message)).to.eql(codes.map((code) => `fail_with failed: trouble ${code}`));
      });

      it('takes a set of success codes, and names any other', async () => {
        const shop = c.shop_open('corner');
        expect(await call(c.shop_step, shop, c.SHOP_MORE)).to.equal(c.SHOP_MORE);
        expect(await failureOf(call(c.shop_step, shop, c.SHOP_CLOSED))).to.match(/shop_step failed: SHOP_CLOSED/);
        shop.dispose();
      });

      it('leaves the user data out of a call and of its callback', async () => {
        const seen = [];
        expect(await call(c.each, 3, (...args) => seen.push(args))).to.equal(6);
        expect(seen).to.eql([[0], [1], [2]]);
      });

      it('frees an output when a callback throws', async () => {
        expect(await failureOf(call(c.make_then_visit, () => expect.fail('on purpose')))).to.match(/on purpose/);
        expect(c.freed_order()).to.equal('I');
      });

      it('keeps a callback until its destroy function runs, or its object ends', async () => {
        for (const register of [c.shop_watch, c.shop_listen]) {
          const shop = c.shop_open('corner');
          const make = () => {
            const visit = (value) => value * 2;
            return [new WeakRef(visit), call(register, shop, visit)];
          };
          const [visit, registered] = make();
          await registered;
          await collect();
          expect(shop.ring(21)).to.equal(42);
          shop.dispose();
          await collect();
          expect(visit.deref()).to.equal(undefined);
        }
      });

      it('keeps a callback that is called once until then', async () => {
        await call(c.later, (value) => value + 1);
        await collect();
        expect(c.run_later(1)).to.equal(2);
      });
    });
  }

  it('does not run out of callbacks that C has let go', () => {
    const shop = c.shop_open('corner');
    for (let i = 0; i < 20000; i++) shop.watch(() => i);
    expect(shop.ring(0)).to.equal(19999);
    shop.dispose();
  });

  it('does not run out of user data for a callback that the program has made', () => {
    const visit = $.callback(c.visitor, () => 0);
    for (let i = 0; i < 70_000; i++) if (c.ignore(visit) !== 1) expect.fail('it was given no user data');
    visit.dispose();
  });

  it('has each function without its rules as .raw', () => {
    expect(c.sum.raw(Int32Array.of(1, 2, 3), 2)).to.equal(3);
    expect(c.fail_with.raw(4)).to.equal(-4);
  });

  it("refuses to let C take over JavaScript's memory", () => {
    const shop = c.shop_open('corner');
    expect(() => shop.adopt($.cast(Buffer.alloc(8), $.pointerTo(c.item)))).to.throw(/C takes over item/);
    shop.dispose();
  });
});
