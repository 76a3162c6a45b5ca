// The rules for ownership, under random steps. The library frees nothing for real, and notes each use of a dead node, each second
// free, and each node that dies while another needs it. Calls are interrupted by callbacks that throw, dispose or destroy.
// For a longer run: RUNS=20000 SEED=7 npx mocha --timeout 0 test/friendly/lives-model.test.js
import { expect } from 'chai';
import fc from 'fast-check';
import { own } from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct node node;
  typedef void (*hook)(void);
  void reset(void);
  const char *faults(void);
  int alive(void);
  node *node_new(hook meanwhile);
  node *node_child(node *parent, hook meanwhile);
  int node_child_into(node *parent, int fails, node **child, hook meanwhile);
  node *node_ref(node *self, hook meanwhile);
  node *node_share(node *self);
  node *node_part(node *self, int which);
  node *node_whole(node *self);
  void node_unref(node *self);
  int node_finish(node *self, hook meanwhile);
  void node_keep(node *self, node *other, hook meanwhile);
  void node_listen(node *self, hook listener, hook meanwhile);
  int node_take(node *self, int fails, hook meanwhile);
  int node_adopt(node *self, node *other, int fails);
  node *node_around(node *other);
  void node_use(node *self, hook meanwhile);
  int node_rank(node *self);`;

const SOURCE = `#include <stdlib.h>
  #include <string.h>
  struct node { int rank, refs, is_offered, is_adopted, adopted; node *holds[64], *taker, *whole, *parts[2], *parent, *kept; hook listener; };
  static node *nodes[4096];
  static int count;
  static const char *fault = "";
  void reset(void) { count = 0, fault = ""; }
  const char *faults(void) { return fault; }
  int alive(void) { int all = 0; for (int i = 0; i < count; i++) all += nodes[i]->refs > 0; return all; }
  static node *check(node *self, const char *what) { if (!self->whole->refs) fault = what; return self; }
  static node *make(node *whole) { node *made = calloc(1, sizeof(node)); made->whole = whole ? whole : made; return made; }
  node *node_new(hook meanwhile) {
    meanwhile();
    node *made = nodes[count] = make(0);
    made->refs = 1, made->rank = count++, made->parts[0] = make(made), made->parts[1] = make(made);
    return made;
  }
  node *node_child(node *parent, hook meanwhile) {
    node *child = node_new(meanwhile);
    return child->parent = check(parent, "a child of a dead node")->whole, child;
  }
  int node_child_into(node *parent, int fails, node **child, hook meanwhile) { *child = node_child(parent, meanwhile); return fails; }
  node *node_ref(node *self, hook meanwhile) { meanwhile(); check(self, "a reference to a dead node")->whole->refs++; return self->whole; }
  node *node_part(node *self, int which) { return check(self, "a part of a dead node")->whole->parts[which & 1]; }
  node *node_whole(node *self) { return check(self, "the whole of a dead node")->whole; }
  static int keeps(node *self, node *other) { return self->kept && self->kept->whole == other; }
  static int within(node *self, node *tree) { return self == tree || (self->taker && within(self->taker, tree)); }
  static int is_lost(node *self) { return self->is_offered || (self->taker && is_lost(self->taker)); }
  /* No order of freeing suits a parent that itself depends on what has taken its child. */
  static int is_circle(node *child, node *parent) {
    for (node *at = parent; at; at = at->parent)
      for (node *taker = child->taker; taker; taker = taker->taker) if (within(at, taker)) return 1;
    return 0;
  }
  void node_unref(node *self) {
    if (!self->refs) return (void) (fault = "freed twice");
    if (--self->refs) return;
    for (node **at = nodes; at < nodes + count; at++) {
      if (!(*at)->refs) continue;
      if ((*at)->parent == self && !is_lost(*at) && !is_circle(*at, self)) fault = "freed before its child";
      // Among the nodes that it has adopted, C chooses the order.
      if (self->is_adopted && (*at)->is_adopted) continue;
      if (keeps(*at, self) || keeps((*at)->parts[0], self) || keeps((*at)->parts[1], self)) fault = "freed while it is kept";
    }
    while (self->adopted) node_unref(self->holds[--self->adopted]);
  }
  int node_finish(node *self, hook meanwhile) { meanwhile(); node_unref(self); return 0; }
  void node_keep(node *self, node *other, hook meanwhile) { meanwhile(); check(self, "a dead keeper")->kept = check(other, "a dead node is kept"); }
  void node_listen(node *self, hook listener, hook meanwhile) { meanwhile(); check(self, "a dead keeper")->listener = listener; }
  int node_take(node *self, int fails, hook meanwhile) { meanwhile(); check(self, "a dead node is taken")->is_offered = 1; return fails; }
  int node_adopt(node *self, node *other, int fails) {
    node *taker = check(self, "a dead taker")->whole;
    if (fails) return fails;
    taker->holds[taker->adopted++] = check(other, "a dead node is taken");
    other->is_adopted = 1;
    // With several takers, the order is C's own affair.
    other->is_offered |= other->taker || within(taker, other);
    if (!other->is_offered) other->taker = taker;
    return 0;
  }
  static void idle(void) {}
  node *node_share(node *self) { return node_ref(self, idle); }
  node *node_around(node *other) { node *made = node_new(idle); return node_adopt(made, other, 0), made; }
  void node_use(node *self, hook meanwhile) { meanwhile(); if (check(self, "a dead node is used")->listener) self->listener(); }
  int node_rank(node *self) { return check(self, "a dead node is used")->whole->rank; }`;

const RULES = {
  destructors: { node: 'node_unref' },
  functions: {
    node_new: { owns: { return: true } },
    node_child: { owns: { return: true }, parent: { return: 'parent' } },
    node_child_into: { out: ['child'], owns: { child: true }, parent: { child: 'parent' }, errors: 'nonzero' },
    node_ref: { owns: { return: true }, parent: { return: 'self' } },
    node_share: { owns: { return: true } },
    node_part: { parent: { return: 'self' } },
    node_finish: { ends: ['self'] },
    node_keep: { replaces: { other: 'self' } },
    node_listen: { replaces: { listener: 'self' } },
    node_take: { takes: ['self'], errors: 'nonzero' },
    node_adopt: { takes: ['other'], parent: { other: 'self' }, errors: 'nonzero' },
    node_around: { owns: { return: true }, takes: ['other'], parent: { other: 'return' } },
  },
};

const ON_PURPOSE = new Error('on purpose');
const isExpected = (error) =>
  error === ON_PURPOSE || error.name === 'CallError' || /has been freed/.test(error.message);
const nothing = () => {};

function attempt(run) {
  try {
    return run();
  } catch (error) {
    if (!isExpected(error)) throw error;
  }
}

/** `owned` are the handles that the program may destroy, and `handles` all that it has. */
class Program {
  owned = [];
  handles = [];
  hasGiven = false;

  constructor(c) {
    this.c = c;
  }

  add(handle, isOwned) {
    this.handles.push(handle);
    if (isOwned) this.owned.push(handle);
  }

  any(n) {
    return this.handles.at(-1 - (n % this.handles.length));
  }

  own(n) {
    return this.owned.at(-1 - (n % this.owned.length));
  }

  /** Once it has been offered to C, a handle is only ever disposed of. */
  offer(n) {
    const handle = this.own(n);
    this.owned = this.owned.filter((each) => each !== handle);
    this.hasGiven = true;
    return handle;
  }
}

const ENDINGS = [
  (p, n) => p.any(n).dispose(),
  (p, n) => p.own(n) && p.c.node_unref(p.own(n)),
  (p, n) => p.own(n) && p.c.node_finish(p.own(n), nothing),
  (p, n) => p.own(n) && p.c.node_unref(p.own(n).whole()),
];

/** Each gives a function, its arguments before the callback, and what to do with its result. */
const CALLS = {
  make: (p) => [p.c.node_new, [], (made) => p.add(made, true)],
  child: (p, n) => [p.c.node_child, [p.any(n)], (made) => p.add(made, true)],
  childInto: (p, n, m) => [p.c.node_child_into, [p.any(n), m % 2], (made) => p.add(made, true)],
  ref: (p, n) => [p.c.node_ref, [p.own(n)], (made) => p.add(made, true)],
  finish: (p, n) => [p.c.node_finish, [p.own(n)]],
  finishBorrowed: (p, n) => [p.c.node_finish, [p.own(n)?.whole()]],
  // Objects that wait for each other are never freed, so each keeps only older ones.
  keep: (p, n, m) => [p.c.node_keep, [p.any(n), p.any(m)].sort((a, b) => b.rank() - a.rank())],
  listen: (p, n) => [p.c.node_listen, [p.any(n), () => {}]],
  take: (p, n, m) => [p.c.node_take, [m < 2 ? p.offer(n) : undefined, m]],
  use: (p, n) => [p.c.node_use, [p.any(n)]],
};

/** Steps that have no callback. After one that threw, nobody would know who has the object. */
const PLAIN = {
  part: (p, n, m) => p.add(p.any(n).part(m), false),
  // A new owner can't know of a reference that C was given earlier.
  share: (p, n) => p.hasGiven || p.add(p.any(n).share(), true),
  adopt: (p, n, m) => p.own(n) && p.any(m).rank() > p.own(n).rank() && p.any(m).adopt(p.offer(n), Number(m === 7)),
  around: (p, n) => p.own(n) && p.add(p.offer(n).around(), true),
};

async function takeStep(p, [name, n, m, way, ending]) {
  const end = () => attempt(() => ENDINGS[ending](p, way % 2 ? n : m));
  if (name === 'end') return end();
  if (name in PLAIN) return attempt(() => PLAIN[name](p, n, m));
  const [fn, args, use = nothing] = attempt(() => CALLS[name](p, n, m)) ?? [];
  if (!fn || args.includes(undefined)) return;
  // A call that was put off has nobody to throw to.
  let mayFail = !name.startsWith('finish') || m % 3 > 0;
  const fail = () => {
    if (mayFail) throw ON_PURPOSE;
  };
  const meanwhile = [nothing, nothing, fail, end, end, () => (end(), fail())][way % 6];
  try {
    if (way < 6) return use(fn(...args, meanwhile));
    const running = fn.async(...args, meanwhile);
    if (m % 3 === 0) end();
    use(await running);
  } catch (error) {
    if (!isExpected(error)) throw error;
  } finally {
    mayFail = false;
  }
}

const names = fc.constantFrom(...Object.keys(CALLS), ...Object.keys(PLAIN), 'end');
const step = fc.tuple(names, fc.nat(7), fc.nat(7), fc.nat(11), fc.nat(ENDINGS.length - 1));

describeWith(['gcc'], 'rules for ownership, against a library that checks them', () => {
  it('free each object once, and none that is still needed', async () => {
    const c = await bindHeader(HEADER, { source: SOURCE, ...RULES });
    const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      c.reset();
      const program = new Program(c);
      program.add(c.node_new(nothing), true);
      for (const each of steps) await takeStep(program, each);
      for (const handle of program.handles) {
        attempt(() => handle.use(nothing));
        handle.dispose();
      }
      expect(c.faults()).to.equal('');
      if (!program.hasGiven) expect(c.alive()).to.equal(0);
    });
    await fc.assert(property, { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 500) });
  });

  it('keep a callback for a borrowed object that gets an owner, and outlives its lender', async () => {
    const c = await bindHeader(HEADER, { source: SOURCE, ...RULES });
    const [inner, calls] = [c.node_new(nothing), []];
    const outer = inner.around();
    inner.listen(() => calls.push('heard'), nothing);
    const owner = inner.share();
    outer.dispose();
    owner.use(nothing);
    owner.dispose();
    expect(calls).to.eql(['heard']);
  });

  it('leave the other owners alone when one is given the destructor with its rules', async () => {
    const c = await bindHeader(HEADER, { source: SOURCE, ...RULES });
    c.reset();
    const first = c.node_new(nothing);
    own(c.node_ref.raw(first, nothing), c.node_unref).dispose();
    expect([first.rank(), c.alive()]).to.eql([0, 1]);
    first.dispose();
    expect([c.faults(), c.alive()]).to.eql(['', 0]);
  });
});
