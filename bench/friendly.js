// Calls with rules, beside the same function's `.raw` with the glue written out.
import { readFileSync } from 'node:fs';
import * as $ from 'hbind/runtime';
import { RULES } from '../test/fixtures/friendly/rules.js';
import { bindHeader } from '../test/support/bindings.js';
import { inTurns, timer } from './rounds.js';

const ROUNDS = 301;
const CALLS = 500;

const fixture = (name) => readFileSync(new URL(`../test/fixtures/friendly/${name}`, import.meta.url), 'utf8');

function check(hasFailed) {
  if (hasFailed) throw new Error('it failed');
}

/** Each row's name, its friendly call, and a function that does the same by hand. */
function rowsFor(c) {
  const raw = Object.fromEntries(Object.entries(c).map(([name, each]) => [name, each?.raw ?? each]));
  const { bytes_in, sum, text_bytes, fail_with, item_price, item_new, item_free, shout, release } = raw;
  const { divide, shop_open, shop_close, shop_new_item, each, list_squares, fill } = raw;
  const [toShop, toProblem] = [$.pointerTo(c.shop), $.pointerTo(c.problem)];
  const owned = (pointer, free) => (check(!pointer), $.own(pointer, free));
  return [
    ['a Buffer with its length', 'bytes_in(bytes)', ({ bytes }) => bytes_in(bytes, bytes.length)],
    ['an Int32Array with its length', 'sum(ints)', ({ ints }) => sum(ints, ints.length)],
    ['a plain array with its length', 'sum(list)', ({ list }) => sum(Int32Array.from(list), list.length)],
    ['a string with its length', 'text_bytes(text)', ({ text }) => text_bytes(text, Buffer.byteLength(text))],
    ['a failure that is a C expression', 'fail_with(0)', () => check(fail_with(0) < 0)],
    ['a method', 'item.price()', ({ item }) => item_price(item)],
    [
      'an output and an error parameter',
      'divide(7, 2)',
      () => {
        const [quotient, error] = [$.cell($.c_int), $.cell(toProblem)];
        divide(7, 2, quotient, error);
        check(error.value);
        return quotient.value;
      },
    ],
    [
      'a buffer and its used size',
      'fill(bytes)',
      ({ bytes }) => {
        const size = $.cell($.c_size_t, bytes.length);
        check(fill(bytes, size));
        return size.value;
      },
    ],
    [
      'asking twice',
      'list_squares(8)',
      () => {
        const count = $.cell($.c_uint32);
        check(list_squares(8, count, null));
        const squares = $.array($.c_int, count.value);
        check(list_squares(8, count, squares));
        return [...squares];
      },
    ],
    [
      'owned text',
      'shout(text)',
      ({ text }) => {
        const loud = shout(text);
        const copy = loud.string();
        release(loud);
        return copy;
      },
    ],
    ['a handle as the result', 'item_new(1).dispose()', () => owned(item_new(1), item_free).dispose()],
    [
      'a handle as an output',
      'shop_open(text).dispose()',
      ({ text }) => {
        const out = $.cell(toShop);
        check(shop_open(text, out));
        owned(out.value, shop_close).dispose();
      },
    ],
    [
      'a handle with a parent',
      'shop.new_item(1).dispose()',
      ({ counted }) => {
        const item = owned(shop_new_item(counted.shop, 1), (pointer) => {
          item_free(pointer);
          if (--counted.users === 0) shop_close(counted.shop);
        });
        counted.users++;
        item.dispose();
      },
    ],
    ['a callback with user data', 'each(4, visit)', ({ visit }) => each(4, visit, null)],
  ];
}

async function run({ only }) {
  const c = await bindHeader(fixture('shop.h'), { source: fixture('shop.c'), ...RULES });
  const list = [1, 2, 3, 4];
  const [item, shop] = [c.item_new(1), c.shop_open('corner')];
  const data = {
    bytes: Buffer.alloc(64),
    ints: Int32Array.from(list),
    list,
    text: 'some text',
    visit: (value) => value,
    item,
    shop,
    counted: { shop, users: 1 },
  };
  return rowsFor(c)
    .filter(([name]) => new RegExp(only).test(name))
    .map(([name, code, byHand]) => {
      const timers = [timer({ ...c, ...data }, code, CALLS), timer({ byHand, data }, 'byHand(data)', CALLS)];
      const [hbind, theirs] = inTurns(timers, ROUNDS);
      return { name, unit: 'ns', hbind, peer: 'glue by hand', theirs, limit: 1.2 };
    });
}

export const FRIENDLY_BENCHMARK = { id: 'friendly', needs: ['gcc'], run };
