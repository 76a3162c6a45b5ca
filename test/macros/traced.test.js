// The runtime compiles a macro for the types of its arguments by tracing its body. Nobody may be able to tell that from the general
// body, which open-types.test.js holds against gcc. The macros here follow, move and store pointers, and many of their calls fail.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { Dice } from '../../scripts/random-programs/dice.js';
import { bindHeader, outcome, typeCheck, without } from '../support/bindings.js';
import { scratch } from '../support/tools.js';

const TYPES = `#include <assert.h>
  #include <stddef.h>
  struct link { struct node *to; struct node **back; };
  struct node {
    int n; unsigned bits : 3; long wide; float real; _Bool on; const char *text; struct node *next; const struct node *fixed;
    struct link first, second; short items[3]; struct inner { int n; } inner;
  };
  struct other { char n; struct other *next; };
  static inline struct node *after(struct node *p) { return p->next; }
  static inline const char *text_of(const struct node *p) { return p->text; }
  static inline int bump(struct node *p, short by) { return p->n += by; }
  static int (*indirect)(struct node *, short) = bump;\n`;

function randomBody(dice) {
  const number = (depth) =>
    dice.weighted(
      [3, () => dice.pick(['0', '1', '2', '(-1)', '(i)', '(i)', 'sizeof(T)'])],
      [6 * depth, () => object(depth)],
      [depth, () => `*${node(depth - 1)}->text`],
      [depth, () => dice.pick([`*text_of(${node(depth - 1)})`, `"ab"[${number(depth - 1)}]`])],
      [depth, () => `(${node(depth - 1)} ${dice.pick(['==', '!=', '<', '-'])} ${node(depth - 1)})`],
      [depth, () => `(${dice.pick(['!', 'NULL == ', '0 != '])}${node(depth - 1)})`],
      [depth, () => `((${dice.pick(['unsigned char', '_Bool', 'long'])}) ${number(depth - 1)})`],
      [2 * depth, () => `(${number(depth - 1)} ${dice.pick(['+', '*', '/', '&&', '>'])} ${number(depth - 1)})`],
    );
  const object = (depth) =>
    dice.weighted(
      [5, () => `${node(depth - 1)}->${dice.pick(['n', 'bits', 'wide', 'on', 'inner.n'])}`],
      [2, () => `${node(depth - 1)}->items[${number(depth - 1)}]`],
      [2, () => `(a)[${number(depth - 1)}]`],
    );
  const link = (depth) =>
    dice.pick([`${node(depth - 1)}->next`, `${node(depth - 1)}->m.to`, `(*${node(depth - 1)}->m.back)`]);
  const node = (depth) =>
    dice.weighted(
      [4, () => dice.pick(['(p)', '(q)', '((T *) (p))', '((struct node *) (q))'])],
      [3 * depth, () => link(depth)],
      [depth, () => `after(${node(depth - 1)})`],
      // A long step from NULL would lead to an address that can't be checked.
      [depth, () => `(${node(depth - 1)} ${dice.pick(['+', '-'])} (int) ${number(depth - 1)} % 4)`],
      [depth, () => `((T *) ((char *) &${node(depth - 1)}->m - offsetof(T, m)))`],
      [depth, () => `(${number(depth - 1)} ? ${node(depth - 1)} : ${dice.chance(30) ? 'NULL' : node(depth - 1)})`],
    );
  const result = () =>
    dice.weighted(
      [4, () => number(2)],
      [4, () => node(2)],
      [3, () => `${dice.pick(['', '&'])}${node(1)}->${dice.pick(['text', 'fixed', 'real', 'items', 'inner', 'm'])}`],
    );
  const change = () =>
    dice.weighted(
      [3, () => `${object(2)} ${dice.pick(['=', '+=', '|='])} ${number(1)}`],
      [1, () => `${object(1)}++`],
      [1, () => `${dice.pick(['bump', 'indirect'])}(${node(1)}, ${number(1)})`],
      [3, () => `${link(2)} = ${dice.chance(20) ? 'NULL' : node(1)}`],
      [1, () => `${node(1)}->m.back = &${link(1)}`],
      [1, () => `${node(1)}->inner = ${node(1)}->inner`],
    );
  const walk = () => `for (int k = 0; t && k < 3; k++, t = t->${dice.pick(['next', 'm.to'])})`;
  return dice.weighted(
    [4, () => `(${result()})`],
    [
      2,
      () =>
        `({ T *t = (T *) ${node(1)}; ${walk()} { if (${number(1)}) continue; ${change()}; if (t->n > ${number(1)}) break; } t; })`,
    ],
    [2, () => `(${change()})`],
    [1, () => `({ ${change()}; assert(${number(1)}); ${change()}; })`],
    [2, () => `({ if (${number(1)}) ${change()}; else ${change()}; ${result()}; })`],
    [
      1,
      () => `({ __typeof__(${node(0)}) t = ${node(1)}; int k = ${number(1)}; ${change()}; t += k++ % 2; t->n + k; })`,
    ],
  );
}

const PARAMETERS = ['p', 'q', 'a', 'i', 'T', 'm'];
const MACROS = Array.from({ length: 300 }, (_, seed) => randomBody(new Dice(seed))).map((body, index) => ({
  name: `M${index}`,
  body,
  params: PARAMETERS.filter((name) => new RegExp(`\\b${name}\\b`).test(body)),
}));
const HEADER = TYPES + MACROS.map(({ name, params, body }) => `#define ${name}(${params}) ${body}\n`).join('');

const calloc = $.loadLibrary('c').declare('calloc', $.c_void_p, [$.c_size_t, $.c_size_t]);

/** The same memory serves every call, so that addresses can be compared. C's has no bounds, and so needs room for every step. */
function worldOf({ node }, isInC) {
  const room = isInC ? $.cast(calloc(64, $.sizeof(node)), $.pointerTo(node)).array(64) : $.array(node, 4);
  const nodes = isInC ? $.pointer(room).add(30).array(4) : room;
  const [shorts, doubles] = [$.array($.c_short, 3), new Float64Array(2)];
  const [text, at] = [$.stringBuffer('text'), (index) => $.pointer(nodes[index])];
  const gone = $.own($.pointer(new node()), () => {});
  gone.dispose();
  const reset = () => {
    $.memset(room, 0, $.sizeof(room));
    for (const index of [0, 1, 2, 3]) {
      const [next, back] = [index < 3 ? at(index + 1) : null, $.pointer(nodes[3 - index], 'next')];
      const links = { next, fixed: at(0), first: { to: at(3 - index), back }, second: { to: next, back: null } };
      nodes[index] = { n: index, bits: 7, wide: 1 - index, real: 0.1, text, items: [1, 0, -1], ...links };
    }
    (shorts.set(0, 1), shorts.set(1, -2), shorts.set(2, 0), doubles.fill(1));
  };
  const constant = $.cast(at(1), $.pointerTo($.constOf(node)));
  const pointers = [
    at(0),
    at(1),
    at(2),
    at(3),
    nodes[1],
    nodes,
    constant,
    null,
    $.pointerAt(0, $.pointerTo(node)),
    gone,
  ];
  return {
    reset,
    state: () =>
      [room, shorts, doubles].map((each) => $.bytesAt(each, each.byteLength ?? $.sizeof(each)).toString('hex')),
    choices: {
      p: pointers,
      q: pointers,
      a: [shorts, $.pointer(shorts), doubles],
      i: [0, 1, -1, 2n, true, $.cell($.c_ubyte, 3)],
      T: [node],
      m: ['first', 'second'],
    },
  };
}

describe('a traced macro', () => {
  it('gives what the general body gives, and leaves memory alike', async () => {
    const bindings = await bindHeader(HEADER);
    const bodies = [await without(bindings, 'cases'), await without(bindings, 'cases', 'isTraceable')];
    expect(bindings.$result.files[0].text.split('isTraceable').length).to.be.above(MACROS.length / 2);
    const [worlds, dice, differences] = [[worldOf(bindings), worldOf(bindings, true)], new Dice(1), []];
    let results = 0;
    for (const { name, params, body } of MACROS.filter((each) => bindings[each.name]))
      for (const { reset, state, choices } of worlds.flatMap((world) => Array(10).fill(world))) {
        const args = params.map((param) => dice.pick(choices[param]));
        const [traced, general] = bodies.map((m) => (reset(), [outcome(() => m[name](...args)), state()]));
        if (String(traced) !== String(general))
          differences.push(`${body} of ${outcome(() => args)}`, traced[0], general[0]);
        if (!general[0].includes('Error')) results++;
      }
    expect(differences.join('\n')).to.equal('');
    expect(results).to.be.above(4 * MACROS.length);
  });

  it('runs its body once for each combination of types', () => {
    let runs = 0;
    const signature = () => ({ params: { p: $.anyPointer, i: $.anyValue }, isTraceable: true });
    const AT = $.macro('AT', signature, (p, i) => (runs++, p.at(i)));
    for (const length of [2, 3, 4])
      expect([AT($.array($.c_int, length), 1), AT(new Float64Array(length).fill(length), 1)]).to.eql([0, length]);
    expect(runs).to.equal(2);
  });

  it('runs a loop, and a long row of conditions, without the general body', async () => {
    const tests = Array.from({ length: 12 }, (_, bit) => `if ((x) & ${1 << bit}) (n) += ${bit};`).join(' ');
    const { $result } = await bindHeader(`#define WEIGH(x, n) do { while ((x)) { ${tests} (x) >>= 12; } } while (0)`);
    const body = /\(x, n\) => \{[^]*\n {2}\}/.exec($result.files[0].text)[0];
    const run = new Function('$', `return ${body};`)($);
    let runs = 0;
    const signature = () => ({ params: { x: $.anyObject, n: $.anyObject }, isTraceable: true });
    const WEIGH = $.macro('WEIGH', signature, (...args) => (runs++, run(...args)));
    const weigh = (value) => {
      const total = $.cell($.c_int);
      return (WEIGH($.cell($.c_long, value), total), total.value);
    };
    expect(weigh(0b110)).to.equal(3);
    const before = runs;
    expect([0, 2 ** 24 - 1, 2 ** 35].map(weigh)).to.eql([0, 132, 11]);
    expect(runs).to.equal(before);
  });

  it('calls nothing while it is compiled, and nothing on a way that is not taken', async () => {
    const { EITHER, calls } = await bindHeader(`static int calls;
      static inline int count(int by) { return calls += by; }
      int missing(int);
      #define EITHER(x) ((x) > 0 ? count(1) + (x) : (x) < 0 ? missing(0) : count(100))`);
    expect([EITHER(0.5), EITHER(0.5), calls.value]).to.eql([1.5, 2.5, 2]);
    expect(() => EITHER(-0.5)).to.throw('missing');
  });

  it('passes strings, buffers, cells and functions on as the general body does', async () => {
    const bindings = await bindHeader(
      `#include <stdio.h>
      #define PRINT(out, format, x) (snprintf(out, 32, format, (x)) + !(x))
      #define LETTER(s, x) ((char) (s) + (x) + puts(""))
      static inline int twice(int (*f)(int), int n) { return f(f(n)); }
      #define TWICE(f, x) (twice(f, 1) + (x))`,
      { libraries: ['c'] },
    );
    for (const m of [bindings, await without(bindings, 'cases', 'isTraceable')]) {
      const out = Buffer.alloc(32);
      const printed = (format, value) => out.toString('utf8', 0, m.PRINT(out, format, value));
      const given = [
        ['%s', 'one'],
        ['%s', 'other'],
        ['%s', Buffer.from('b\0')],
        ['%g', 2.5],
        ['%g', $.cell($.c_float, 2)],
        ['%ld', 2n ** 40n],
      ];
      expect(given.map((each) => printed(...each))).to.eql(['one', 'other', 'b', '2.5', '2', '1099511627776']);
      expect([2, 3].map((by) => m.TWICE((n) => n * by, 0.5))).to.eql([4.5, 9.5]);
      expect(() => m.LETTER('a', 0.5)).to.throw('pass its code');
    }
  });

  it('calls a plain function, whatever that returns', async () => {
    const bindings = await bindHeader(`#define SIGN(f, x) (f((x), (x) + 1) < 0 ? -1 : !!f((x), 0))
      #define KEEP(f, out) do { while (f(out)) (out) = f(out); } while (0)
      #define APPLY(f, x) f(x)`);
    const results = [-1, 0, 0.5, -0.5, 2n ** 63n, true, null, $.pointer($.cell($.c_int)), undefined, 'text'];
    const outcomes = ({ SIGN, KEEP, APPLY }) =>
      results.map((result) => {
        const [seen, out] = [[], $.cell($.c_short)];
        const f = (...args) => (seen.push(args.map((arg) => (arg === out ? 'out' : arg))) < 4 ? result : 0);
        const all = [() => SIGN(f, 2 ** 40), () => APPLY(f, 'a'), () => ((seen.length = 0), KEEP(f, out), out.value)];
        return all.map((each) => [outcome(each).replace(/0x\w+/, ''), [...seen]]);
      });
    const traced = outcomes(bindings);
    expect(traced).to.eql(outcomes(await without(bindings, 'cases', 'isTraceable')));
    expect(traced[0][0]).to.eql(['number -1', [[2 ** 40, 2n ** 40n + 1n]]]);
  });

  it('takes for a parameter that it casts all that C could cast', async () => {
    const { LOW, AT } = await bindHeader(`static inline int same(int n) { return n; }
      #define LOW(n, T) (same((unsigned char) (n)) + (T) 1 + (T) 1)
      #define AT(p, T) (same(((char *) (p))[0]) + (T) 1 + (T) 1)`);
    const cell = $.cell($.c_short, 0x105);
    expect([-1, 2 ** 40 + 3, 7.5, true, cell].map((n) => LOW(n, $.c_int))).to.eql([257, 5, 9, 3, 7]);
    expect([cell, $.addressof(cell), 'a', Buffer.of(9)].map((p) => AT(p, $.c_int))).to.eql([7, 7, 99, 11]);
  });

  it('reads a value of known type before a later call changes it', async () => {
    const { ADD, BELOW } = await bindHeader(`static short n;
      static inline int bump(void) { return n += 10; }
      #define ADD(x) (n = 1, n + bump() + (x))
      #define BELOW(x) (n = 1, (n < bump()) + (x))`);
    expect([ADD(0.5), BELOW(0.5)]).to.eql([12.5, 1.5]);
  });

  it('takes the default in each of two switches that are alike', async () => {
    const once = 'switch ((x) + 0L) { case 1: (out)++; break; default: (out) += 10; }';
    const { TWICE } = await bindHeader(`#define TWICE(x, out) do { ${once} ${once} } while (0)`);
    const out = $.cell($.c_int);
    expect([1, 2].map((x) => (TWICE(x, out), out.value))).to.eql([2, 22]);
  });

  it('reads a narrow bit-field of a wide type', async () => {
    const { wide, PLUS, ADD } =
      await bindHeader(`struct wide { unsigned long bits : 20; unsigned long long half : 32; };
      #define PLUS(p, m) ((p)->m + 1)
      #define ADD(p, T) (((p)->half -= 2u) + (T) 1)`);
    expect([PLUS(new wide({ bits: 6 }), 'bits'), ADD(new wide(), $.c_int)]).to.eql([7, 2 ** 32 - 1]);
  });

  it("does not take one array's length for another's", async () => {
    const { COUNT, WHOLE } = await bindHeader(`#define COUNT(a) (sizeof(a) / sizeof((a)[0]) + (a)[0])
      #define WHOLE(a) ((char *) (&(a) + 1) - (char *) (a))`);
    const arrays = [2, 5].map((length) => $.array($.c_int, length));
    expect(arrays.flatMap((each) => [COUNT(each), WHOLE(each)])).to.eql([2n, 8n, 5n, 20n]);
  });

  it('reads a fixed address anew in each call', async () => {
    const cell = $.cell($.c_int);
    const { PEEK, BUMP } = await bindHeader(`#define PEEK(T) (*(T *) ${$.addressof(cell)}ul)
      #define BUMP(T) (++*(T *) ${$.addressof(cell)}ul)`);
    expect([PEEK, BUMP, BUMP, PEEK].map((macro) => macro($.c_int))).to.eql([0, 1, 2, 2]);
  });

  it('takes more types than it keeps texts for', async () => {
    const { STEP } = await bindHeader('#define STEP(T, p) ((char *) ((T *) (p) + 1) - (char *) (p))');
    const [bytes, sizes] = [$.array($.c_char, 64), Array.from({ length: 50 }, (_, index) => index + 1)];
    const types = sizes.map((size) => $.arrayOf($.c_char, size));
    expect([...types, ...types].map((type) => Number(STEP(type, bytes)))).to.eql([...sizes, ...sizes]);
  });

  it('refuses to cast or store a pointer that has been disposed of', async () => {
    const { link, node, SET } = await bindHeader(`${TYPES}#define SET(p, m, q) ((p)->m = (q))`);
    const gone = $.own($.pointer(new node()), () => {});
    gone.dispose();
    expect(() => SET(new link(), 'to', gone)).to.throw('freed by dispose()');
  });

  it('stops at memory that a function which it calls has disposed of', async () => {
    const { node, VISIT } = await bindHeader(`${TYPES}
      #define VISIT(T, first, m, f) do { for (T *at = (first); at; at = at->m) f(at); } while (0)`);
    const last = $.own($.cast(calloc(1, $.sizeof(node)), $.pointerTo(node)), () => {});
    const [first, seen] = [new node({ n: 1, next: last }), []];
    const visit = (at) => seen.push(at.fields.n) === 2 && last.dispose();
    expect(() => VISIT(node, first, 'next', visit)).to.throw('freed by dispose()');
    expect(seen).to.eql([1, 0]);
  });

  it('leaves its cells as C would, where they are one cell, are seen by a call, or the macro throws', async () => {
    const m = await bindHeader(`static short total;
      #define MIX(a, b) ((a) += 2, (b) *= 3, (a) + 0)
      #define THROUGH(a, p) ((a) = 5, *(p) += 1, (a) + 0)
      #define TALLY(a) ((a) = 5, total += 1, (a) + 0)
      #define AROUND(a, f) ((a) = 5, (f)(), (a) + 0)
      #define HALFWAY(a, n) ((a) = 9, (a) /= (n))`);
    const [a, b] = [$.cell($.c_short, 1), $.cell($.c_short, 1)];
    expect([m.MIX(a, b), b.value, m.MIX(a, a), a.value]).to.eql([3, 3, 15, 15]);
    expect([m.THROUGH(a, $.pointer(b)), m.THROUGH(a, $.pointer(a))]).to.eql([5, 6]);
    expect([m.TALLY(a), m.TALLY(m.total)]).to.eql([5, 6]);
    expect(m.AROUND(a, () => void (a.value *= 2))).to.equal(10);
    expect(() => m.HALFWAY(a, 0)).to.throw('division by zero');
    expect(a.value).to.equal(9);
  });

  it('is strict TypeScript', async () => {
    const cwd = scratch({ 'traced.h': HEADER });
    await generate({ headers: ['traced.h'], cwd, output: 'traced.ts' });
    expect(typeCheck(cwd, ['traced.ts'])).to.equal('');
  });
});
