// A macro that several records fit has one text for those that are alike in all that it uses. These random macros are called with three
// records that have the same names for other offsets and types, and have to give what gcc gives for each.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { Dice } from '../../scripts/random-programs/dice.js';
import { bindHeader, outcome } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith } from '../support/tools.js';

const TYPES = `#include <stddef.h>
  #include <stdint.h>
  #include <string.h>
  struct in1 { int u, v; };
  struct in2 { int v, w, u; };
  struct a {
    int x, y; struct in1 in, *ip; short row[3]; struct in1 sub[2]; unsigned f : 3; struct a *self; struct in1 same;
    signed char n; const char *text; struct in1 *all[2], grid[2][2], last[1];
  };
  struct b {
    int y, x; struct in2 *ip; long pad; struct in2 in; unsigned g : 2, f : 3; struct in2 sub[2]; short row[3]; struct in1 same;
    struct b *self; const char *text; unsigned n; struct in2 grid[2][2], *all[2], last[1];
  };
  struct c {
    int z, x; struct in1 *ip; struct c *self; struct in1 same, in; short row[3]; volatile int y; unsigned f : 3; struct in1 sub[2];
    long n; struct in1 grid[2][2], *all[2]; const char *text; struct in1 last[1];
  };
  static inline int x_of(const void *p) { return ((const struct a *) p)->x; }
  static inline int u_of(void *p) { struct in1 *q = p; return q->u; }
  static inline int v_of(struct in1 q) { return q.v; }
  static inline int load(const volatile int *p) { return *p; }
  static inline int one(void) { static int calls; return ++calls > 0; }
  static inline void *itself(void *p) { return p; }\n`;

/** `start` is how the parameters `p` and `q` lead to a pointer. */
function randomBody(dice, start) {
  const variables = [];
  const pointer = (depth) =>
    dice.weighted(
      [5, () => start(dice.pick(['p', 'p', 'q']))],
      [1, () => dice.pick(variables)],
      [depth, () => `(${number(depth - 1)} ? ${pointer(depth - 1)} : ${pointer(depth - 1)})`],
      [depth, () => `(${number(depth - 1)} || 1 ? ${pointer(depth - 1)} : NULL)`],
      [depth, () => `${pointer(depth - 1)}->self`],
      [depth, () => dice.pick([`(${number(0)}, ${pointer(0)})`, `(&*${pointer(0)})`, `({ ${pointer(0)}; })`])],
      [depth, () => `((__typeof__(${start('p')})) itself(${pointer(depth - 1)}))`],
    );
  const index = () => dice.pick(['0', '1', 'one()', `${number(0)} & 1`]);
  const inner = (depth, p = pointer(depth)) =>
    dice.pick([
      ...[`${p}->in`, `${p}->same`, `(*${p}->ip)`, `${p}->ip[0]`, `${p}->sub[${index()}]`, `(*(${p}->sub + 1))`],
      ...[`(*${p}->all[${index()}])`, `${p}->grid[${index()}][1]`, `(**${p}->grid)`, `${p}->last[0]`],
    ]);
  const object = (depth) =>
    dice.weighted(
      [4, () => `${pointer(depth)}->${dice.pick(['x', 'y'])}`],
      [4, () => `${inner(depth)}.${dice.pick(['u', 'v'])}`],
      [1, () => `(&${inner(depth)})->u`],
      [1, () => `((struct ${dice.pick(['a', 'b'])} *) ${pointer(depth)})->${dice.pick(['x', 'y'])}`],
      [1, () => `((int *) ${pointer(depth)})[1]`],
      [1, () => `((struct in1 *) &${inner(depth)})->v`],
    );
  const bytesTo = (address) => `(int) ((char *) ${address} - (char *) ${start('p')})`;
  const number = (depth) =>
    dice.weighted(
      [2, () => dice.pick(['0', '1', '2', `${start('p')}->x`])],
      [5 * depth, () => object(depth - 1)],
      [2 * depth, () => `${pointer(depth - 1)}->${dice.pick(['row[2]', 'f', 'n / 2', 'n < 0', 'text[1]'])}`],
      [3 * depth, () => `((${number(depth - 1)}) ${dice.pick(['+', '*', '-', '<'])} (${number(depth - 1)}))`],
      [depth, () => dice.pick([`x_of(${pointer(depth - 1)})`, `v_of(${pointer(depth - 1)}->same)`])],
      [depth, () => dice.pick([`u_of(&${inner(depth - 1)})`, `load(&${object(depth - 1)})`])],
      [depth, () => `(int) (${pointer(depth - 1)} ${dice.pick(['==', '<', '-'])} ${pointer(depth - 1)})`],
      [
        depth,
        () => bytesTo(`&${pointer(0)}->${dice.pick(['y', 'in.u', 'row[1]', 'sub[1].v', 'grid[1][1].u', 'same'])}`),
      ],
      [depth, () => bytesTo(`(${pointer(depth - 1)} + 1)`)],
      [depth, () => `(int) sizeof(${dice.pick([`*${pointer(depth - 1)}`, inner(0), `${pointer(0)}->sub`])})`],
      [depth, () => `(int) offsetof(__typeof__(*${pointer(0)}), y)`],
    );
  const declaration = (name) => {
    const text = `${dice.pick(['__auto_type', `__typeof__(${start('p')})`])} ${name} = ${pointer(1)};`;
    return (variables.push(name), text);
  };
  const statement = (at) =>
    dice.weighted(
      [3, () => `${object(1)} ${dice.pick(['=', '+='])} ${number(1)};`],
      [2, () => declaration(`v${at}`)],
      [1, () => `${pointer(0)}->same = ${pointer(1)}->same;`],
      [1, () => `${pointer(0)}->in = ${pointer(0)}->sub[1];`],
      [1, () => `memset(&${pointer(0)}->in, 0, sizeof ${pointer(0)}->in);`],
    );
  if (dice.chance(55)) return `((${number(dice.between(1, 2))}) + ${start('p')}->y)`;
  return `({ ${dice.several(1, 2, statement).join(' ')} (${number(1)}) + 3 * ${object(0)} + ${start('p')}->y; })`;
}

const pair = (n) => ({ u: n, v: n + 1 });
const contents = (n, ip, self) => ({
  ...{ x: 1 + n, y: 20 + n, f: 5, n: -3, text: 'text', row: [5, 6, 7 + n], ip, self, all: [ip, ip] },
  ...{ in: pair(3 + n), same: pair(12), sub: [8, 10].map(pair), last: [pair(14)] },
  grid: [[40, 42].map(pair), [44, 46].map(pair)],
});

/** As a C initialiser. A pointer is given as `{ c }`. */
function inC(value) {
  if (typeof value !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `{ ${value.map(inC)} }`;
  return value.c ?? `{ ${Object.entries(value).map(([name, each]) => `.${name} = ${inC(each)}`)} }`;
}

/** How a macro uses a parameter, what C code passes for a record, and what JavaScript passes. */
const FORMS = [
  { start: (name) => `(${name})`, c: (n) => `&s[${n}]`, argument: (record) => $.pointer(record) },
  { start: (name) => `(&(${name}))`, c: (n) => `s[${n}]`, argument: (record) => record },
];

describeWith(['gcc'], 'a macro that several records fit', () => {
  it('gives for each what gcc gives', async () => {
    const dice = new Dice(Number(process.env.SEED ?? 1));
    const macros = dice.several(150, 150, (index) => {
      const form = FORMS[Number(dice.chance(20))];
      const body = randomBody(dice, form.start);
      return { ...form, name: `M${index}`, body, params: body.includes('(q)') ? ['p', 'q'] : ['p'] };
    });
    const header = TYPES + macros.map(({ name, params, body }) => `#define ${name}(${params}) ${body}\n`).join('');
    const m = await bindHeader(header);
    const calls = macros.flatMap((macro) =>
      Object.entries({ a: 'in1', b: 'in2', c: 'in1' }).map((types) => [macro, ...types]),
    );
    const records = inC([0, 1].map((n) => contents(n, { c: '&far' }, { c: `&s[${1 - n}]` })));
    const inGcc = ([{ name, params, c }, outer, inner]) =>
      `(long) ({ struct ${inner} far = ${inC(pair(30))}; struct ${outer} s[2] = ${records}; ${name}(${params.map((_, n) => c(n))}); })`;
    const expected = valuesOf(header, calls.map(inGcc), ['-w']);

    const differences = calls.flatMap(([{ name, params, argument, body }, outer, inner], index) => {
      const [far, s] = [new m[inner](pair(30)), $.array(m[outer], 2)];
      for (const n of [0, 1]) s[n] = contents(n, far, s[1 - n]);
      const result = outcome(() => BigInt(m[name](...params.map((_, n) => argument(s[n])))));
      return result === `bigint ${expected[index]}n` ? [] : `${body} of ${outer}: ${result}, not ${expected[index]}`;
    });
    expect(differences.join('\n')).to.equal('');
  });

  it("changes an atomic member in one step, though another record's is plain", async () => {
    const { $result } = await bindHeader(`struct plain { int users; }; struct counted { _Atomic int users; };
      #define RETAIN(p) (++(p)->users)`);
    expect($result.files[0].text).to.include("'atomic users'");
  });
});
