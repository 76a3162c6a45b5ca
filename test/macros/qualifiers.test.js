// The `const` of a macro's argument, as `_Generic` and `typeof` see it. Each expression is tried with each argument that gcc allows.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith } from '../support/tools.js';

const TARGETS = ['int', 'short', 'char', 'void', 'struct outer', 'struct inner', 'pointer', 'row', 'word'];
const CHOICES = TARGETS.flatMap((target) => [`${target} *`, `const ${target} *`]);

const DECLARATIONS = `typedef int *pointer, row[3]; typedef char word[4];
struct inner { short s; };
struct outer { int a; const int c; row items; const word name; int *p; const int *cp; struct inner in; const struct inner fixed; };
#define WHICH(e) _Generic((e), ${CHOICES.map((type, index) => `${type}: ${index}`).join(', ')}, default: -1)
static int number; static const int constant;
static struct outer record, *to_record; static const struct outer frozen, *to_frozen;
static row items; static const row fixed_items;
`;

const OF_OBJECTS = ['&x', '(typeof(x) *) 0', '(typeof(&x)) 0', '&(typeof(x)){ 0 }', '(typeof((0, x)) *) 0'];
const OF_POINTERS = ['x', 'x + 1', '&x[1]', '&*x', '(0, x)', '1 ? x : x', '1 ? x : 0', '(typeof(*x) *) 0'];
const BESIDE_OTHERS = [
  '0 ? x : (void *) 1',
  '1 ? x : (void *) 0',
  '1 ? (const void *) &number : x',
  '(typeof(0 ? x : (void *) 1)) 0',
  '({ __auto_type copy = 0 ? x : (void *) 1; copy; })',
];
const MEMBERS = [
  '&@a',
  '&@c',
  '@items',
  '&@items',
  '&@items[1]',
  '@name',
  '&@p',
  '&*@p',
  '&@cp[1]',
  '&@in',
  '&@fixed.s',
];
const membersOf = (start) => [...MEMBERS, '(typeof(@a) *) 0'].map((each) => each.replace('@', start));

const TABLE = [
  [OF_OBJECTS, ['number', 'constant', 'record', 'frozen', 'items', 'fixed_items']],
  [
    [...OF_POINTERS, ...BESIDE_OTHERS],
    ['to_record', 'to_frozen', 'items', 'fixed_items'],
  ],
  [membersOf('x.'), ['record', 'frozen']],
  [membersOf('x->'), ['to_record', 'to_frozen']],
];

function variables(m) {
  const record = new m.outer();
  const to_frozen = $.cast(record, $.pointerTo($.constOf(m.outer)));
  const frozen = to_frozen.contents;
  const scalars = { number: $.cell($.c_int), constant: $.cell($.constOf($.c_int)) };
  return {
    ...scalars,
    record,
    frozen,
    to_record: $.pointer(record),
    to_frozen,
    items: record.items,
    fixed_items: frozen.items,
  };
}

describeWith(['gcc'], "the `const` of a macro's argument", () => {
  it('counts in a _Generic, however the subject is reached from the argument', async () => {
    const macros = TABLE.flatMap(([bodies, args]) => bodies.map((body) => ({ body, args })));
    const header = DECLARATIONS + macros.map(({ body }, at) => `#define M${at}(x) WHICH(${body})\n`).join('');
    const m = await bindHeader(header);
    const given = variables(m);
    const calls = macros.flatMap(({ body, args }, at) => args.map((arg) => ({ body, arg, name: `M${at}` })));
    const expected = valuesOf(
      header,
      calls.map(({ name, arg }) => `${name}(${arg})`),
    );
    const told = (values) => calls.map(({ body, arg }, at) => `${body} of ${arg}: ${CHOICES[values[at]]}`);
    expect(told(calls.map(({ name, arg }) => m[name](given[arg])))).to.eql(told(expected));
  });

  it('chooses the result of a macro that hides a function', async () => {
    const header = `#include <string.h>
      #define IS_CONST(p) _Generic(0 ? (p) : (void *) 1, const void *: 1, default: 0)
      #define strlen(s) (strlen(s) + 100 * IS_CONST(s))
      static char text[] = "abc";\n`;
    const m = await bindHeader(header);
    const text = Buffer.from('abc\0');
    const fixed = $.cast(text, $.pointerTo($.constOf($.c_ubyte)));
    const expected = valuesOf(header, ['strlen(text)', 'strlen("abc")', 'strlen((const char *) text)']);
    expect([text, 'abc', fixed].map((each) => m.strlen(each))).to.eql(expected);
  });

  it('stays in a pointer that `typeof` or an array gives, and goes with `typeof_unqual`', async () => {
    const m = await bindHeader(
      `${DECLARATIONS}
      #define SAME(p) ((typeof(*(p)) *) (p))
      #define MEMBER(p, m) ((p)->m)
      #define WRITABLE(p) ((typeof_unqual(*(p)) *) (p))
      #define AS(T, p) ((typeof_unqual(T) *) (p))\n`,
      { std: 'gnu23' },
    );
    const { items, fixed_items, to_frozen } = variables(m);
    for (const pointer of [m.SAME(fixed_items), m.MEMBER(to_frozen, 'items')])
      expect(() => (pointer[0] = 1)).to.throw('const');
    m.SAME(items)[0] = 4;
    m.WRITABLE(fixed_items)[1] = 5;
    m.AS($.constOf($.c_int), fixed_items)[2] = 6;
    expect([...items]).to.eql([4, 5, 6]);
  });
});
