// Small accessors are written in place, variables that rename a pointer are left out, and casts are followed with no pointer in
// between. Nobody may be able to tell, so random functions that are built of all three are held against gcc.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { Dice } from '../../scripts/random-programs/dice.js';
import { bindHeader, typeCheck } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, scratch } from '../support/tools.js';

const TYPES = `#include <assert.h>
  #include <stddef.h>
  #include <stdint.h>
  struct head { unsigned char kind; unsigned bits : 5; _Bool on; unsigned long wide; };
  struct node { struct head head; struct node *next; void *other; const char *text; short items[4]; struct head tail; volatile int seen; };
  #define MANY 200
  enum { OFF, ON };
  static int steps;
  static inline struct node *step(struct node *p) { p->head.kind += ++steps; return p->next; }\n`;

const NUMBERS = ['unsigned', 'unsigned char', 'short', '_Bool', 'unsigned long'];
const WORD = 'unsigned long *';
const POINTERS = ['struct node *', 'const struct node *', 'struct head *', 'void *'];

/** Expressions of the variables in `scope`, which may call the functions so far. Each head is a node's first member. */
function expressions(dice, functions, scope) {
  const named = (types) => dice.pick(scope.filter(({ type }) => types.includes(type)))?.name;
  const call = (types, depth) => {
    const callee = dice.pick(functions.filter(({ returns }) => types.includes(returns)));
    return callee && `${callee.name}(${callee.params.map(({ type }) => value(type, depth - 1))})`;
  };
  const node = (depth) =>
    dice.weighted([2, () => named(['struct node *'])], [1, () => `((struct node *) ${pointer(depth)})`]);
  const pointer = (depth) =>
    dice.weighted(
      [3, () => named(POINTERS)],
      [3 * depth, () => call(POINTERS, depth)],
      [2 * depth, () => `${node(depth - 1)}->${dice.pick(['next', 'other'])}`],
      [depth, () => `(&${node(depth - 1)}->head)`],
      [depth, () => `((void *) (uintptr_t) ${pointer(depth - 1)})`],
      [depth, () => `(assert(${named(POINTERS)}), (struct head *) ${pointer(depth - 1)})`],
      [depth, () => `((void *) ((uintptr_t) &${node(depth - 1)}->tail - offsetof(struct node, tail)))`],
      [depth, () => `(${number(depth - 1)} ? ${node(depth - 1)} : ${node(depth - 1)})`],
    );
  const word = (depth) =>
    dice.weighted([2, () => named([WORD])], [1, () => `(&${node(depth)}->${dice.pick(['head', 'tail'])}.wide)`]);
  const object = (depth) =>
    dice.weighted(
      [2, () => `((struct head *) ${pointer(depth)})->${dice.pick(['kind', 'bits', 'on', 'wide'])}`],
      [1, () => `*${word(depth)}`],
      [2, () => `${node(depth)}->${dice.pick(['tail.kind', 'head.wide', 'seen'])}`],
      [1, () => `${node(depth)}->items[${number(0)} & 3]`],
    );
  const number = (depth) =>
    dice.weighted(
      [1, () => dice.pick(['0', '1', '3', '300', 'MANY', 'ON', '0x100000001'])],
      [2, () => named(NUMBERS)],
      [4 * depth, () => call(NUMBERS, depth)],
      [4 * depth, () => object(depth - 1)],
      [depth, () => `*${node(depth - 1)}->text`],
      [depth, () => `(0x123456789ul ${dice.pick(['<<', '>>', '/', '%'])} (${number(depth - 1)} & 30 | 1))`],
      [depth, () => `(${node(depth - 1)} == ${node(depth - 1)})`],
      [
        2 * depth,
        () => `(${number(depth - 1)} ${dice.pick(['^', '&', '<', '==', '&&', '||', '+ 1ul +'])} ${number(depth - 1)})`,
      ],
    );
  const value = (type, depth) =>
    NUMBERS.includes(type) ? number(depth) : type === WORD ? word(depth) : `(${type}) ${pointer(depth)}`;
  return { node, object, value };
}

function randomFunction(dice, functions, name, hasEffects) {
  const params = [
    { type: hasEffects ? 'struct node *' : dice.pick(POINTERS), name: 'p' },
    ...dice.several(hasEffects ? 0 : 1, hasEffects ? 0 : 2, (i) => ({
      type: dice.pick([...NUMBERS, ...POINTERS, WORD]),
      name: `a${i}`,
    })),
  ];
  const [scope, returns] = [[...params], hasEffects ? 'unsigned long' : dice.pick([...NUMBERS, ...POINTERS])];
  const [{ node, object, value }, depth] = [expressions(dice, functions, scope), hasEffects ? 2 : 1];
  const declaration = (index, type = dice.pick([...NUMBERS, ...POINTERS, ...POINTERS, WORD])) => {
    const text = `${type} v${index} = ${value(type, dice.between(0, depth))};`;
    return (scope.push({ type, name: `v${index}` }), text);
  };
  const statement = (index) =>
    dice.weighted(
      [4, () => declaration(index)],
      [1, (variable = dice.pick(scope)) => `${variable.name} = ${value(variable.type, depth)};`],
      [1, () => `if (${value('unsigned long', depth)} == 1) return ${value(returns, depth)};`],
      [3 * hasEffects, () => `${object(1)} ${dice.pick(['=', '^='])} ${value('short', 2)};`],
      [hasEffects, () => `${node(1)}->next = ${node(1)};`],
      [hasEffects, () => `((struct head *) (steps++, step(${node(0)})))->wide += 2;`],
    );
  const body = `${dice.several(0, 3 * depth - 1, statement).join(' ')} return ${value(returns, depth + hasEffects)};`;
  const head = `${returns} ${name}(${params.map(({ type, name }) => `${type} ${name}`)})`;
  return { name, params, returns, text: `static inline ${head} { ${body} }\n` };
}

function randomHeader(seed) {
  const [dice, accessors] = [new Dice(seed), []];
  for (let index = 0; index < 60; index++)
    accessors.push(randomFunction(dice, accessors.slice(-12), `get${index}`, false));
  const users = dice.several(80, 80, (index) => randomFunction(dice, accessors, `use${index}`, true));
  const run = `static inline unsigned long run(unsigned long (*use)(struct node *)) {
    struct node nodes[3];
    for (int i = 0; i < 3; i++)
      nodes[i] = (struct node) { { 200 + i, 7 * i, i, 1ul << 20 * i }, &nodes[(i + 1) % 3], &nodes[2 - i], "abc" + i, { -1, i, 2, 3 }, { i }, 5 };
    steps = 0;
    unsigned long sum = use(nodes);
    for (struct node *p = nodes; p < nodes + 3; p++)
      sum = sum * 31 + p->head.kind + p->head.bits + p->head.on + p->head.wide + p->tail.wide + p->tail.kind + p->seen + (p->next - nodes) + p->items[1];
    return sum;
  }`;
  return { users, header: TYPES + [...accessors, ...users].map(({ text }) => text).join('') + run };
}

const SEED = Number(process.env.SEED ?? 1);

describeWith(['gcc'], 'accessors, aliases and casts', () => {
  it('give what gcc gives, in random functions', async () => {
    const { users, header } = randomHeader(SEED);
    const m = await bindHeader(header);
    const calls = users.map(({ name }) => `run(${name})`);
    expect(users.map(({ name }) => m.run(m[name]))).to.deep.equal(valuesOf(header, calls));
    const count = (text) => text.match(/\bget\d+\(/g).length;
    expect(count(m.$result.files[0].text.replace(/\/\*.*?\*\//gs, ''))).to.be.below(0.8 * (count(header) - 60));
  });

  it('are strict TypeScript', async () => {
    const cwd = scratch({ 'random.h': randomHeader(SEED).header });
    await generate({ headers: ['random.h'], cwd, output: 'random.ts' });
    expect(typeCheck(cwd, ['random.ts'])).to.equal('');
  });

  it('go by the type that is cast to, where several records fit a macro', async () => {
    const types = `struct a { int x, y; }; struct b { int y, x; };
      static inline int x_of(void *p) { return ((struct a *) p)->x; }
      static inline int put_x(struct a *p, int n) { return p->x = n; }\n`;
    const bodies = {
      DIRECT: '((struct a *) (p))->x',
      CALLED: 'x_of(p)',
      PASSED: 'put_x((struct a *) (p), 7), (p)->x',
      STORED: '((struct a *) (p))->x = 5, (p)->x',
      ELEMENT: '((struct a *) (p))[0].x',
      WHOLE: '({ struct a copy = *(struct a *) (p); copy.x; })',
      LOCAL: '({ struct a *q = (struct a *) (p); q->x; })',
      UNTYPED: '({ void *v = (p); struct a *q = v; q->x; })',
      CHOSEN: '((p)->y ? (p) : (p))->x',
      TWICE: '(struct a *) (void *) (p) == (void *) (p) ? ((struct a *) (char *) (p))->x : 0',
    };
    const macros = Object.entries(bodies).map(([name, body]) => `#define ${name}(p) ((p)->y ? (${body}) : -1)\n`);
    const header = types + macros.join('');
    const m = await bindHeader(header);
    const calls = Object.keys(bodies).flatMap((name) => ['a', 'b'].map((type) => [name, type]));
    const expected = valuesOf(
      header,
      calls.map(([name, type]) => `({ struct ${type} s = { .x = 1, .y = 2 }; ${name}(&s); })`),
    );
    expect(calls.map(([name, type]) => m[name](new m[type]({ x: 1, y: 2 })))).to.deep.equal(expected);
  });

  describe('keep every check', () => {
    let m;
    before(async () => {
      m = await bindHeader(`${TYPES}
        static inline int kind_of(const void *p) { return ((const struct head *) p)->kind; }
        static inline int at(const short *p, int i) { return p[i]; }
        static inline int twice(const struct node *p) { return p->head.kind + p->head.kind; }
        static inline int depth(const struct node *p) { return p ? depth(p->next) + 1 : 0; }
        #define NEXT_KIND(p) kind_of(((struct node *) (p))->next)
        static inline int last_kind(void *p) { struct node *node = p; return node->tail.kind; }
        static inline int item(struct node *p, int i) { return at(p->items, i); }
        static inline int both(int on, const struct node *p) { return on && p->head.kind; }
        static inline int share(int by, const struct node *p) { return p->head.kind / by; }
        static inline int never(struct node *p) { return both(0, p); }
        static inline int by_zero(struct node *p) { return share(0, p); }
        static inline int once(struct node *p) { return twice(step(p)); }
        static inline int count(struct node *p) { return depth(p); }
        static inline void set_second(struct node *p) { struct node *q = p + 1; q->head.kind = q->tail.kind; }
        static inline void set_anyway(const void *p) { struct head *head = (struct head *) p; head->kind = 9; }`);
    });

    it('of NULL, of bounds and of what has been disposed of', () => {
      const next = $.own($.pointer(new m.node({ head: { kind: 4 } })), () => {});
      const node = new m.node({ next });
      expect([m.NEXT_KIND(node), m.count(node)]).to.deep.equal([4, 2]);
      expect(() => m.NEXT_KIND(next)).to.throw(TypeError, 'NEXT_KIND: it follows a NULL pointer');
      expect(() => m.last_kind(new m.head())).to.throw(RangeError, 'out of bounds');
      next.dispose();
      expect(() => m.NEXT_KIND(node)).to.throw('freed by dispose()');
    });

    it('of const, unless C casts that away', () => {
      const nodes = $.array(m.node, 2);
      const fixed = $.cast(nodes, $.pointerTo($.constOf(m.node)));
      expect(() => m.set_second(fixed)).to.throw(TypeError, 'cannot write to');
      m.set_anyway(fixed);
      expect(nodes[0].head.kind).to.equal(9);
    });

    it('where an argument is a constant', () => {
      const node = new m.node({ head: { kind: 4 } });
      expect([m.never(node), m.never(null)]).to.deep.equal([0, 0]);
      expect(() => m.by_zero(node)).to.throw(RangeError, 'division by zero');
    });

    it('and add none that C lacks', () => {
      const node = new m.node({ tail: { kind: 6 } });
      node.next = $.pointer(node);
      expect([m.item(node, 4), m.once(node)]).to.deep.equal([6, 2]);
    });
  });
});
