// Holds macros whose types only their arguments tell against gcc. An argument is a name or a number that means the same in C and in
// JavaScript, or a member's name in quotes. Each call gets new variables, and must leave them as C does.
import * as $ from 'hbind/runtime';
import { bindHeader, reasons, without } from '../../test/support/bindings.js';
import { valuesOf } from '../../test/support/compiler-values.js';

const TYPES = `#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
struct link { struct link *next; };
typedef struct { int x; struct link link; int items[4]; unsigned bits : 3; int low : 5; unsigned long big : 40; _Bool on; float f; struct { short u, v; } in; } TA;
typedef struct { double f; struct link link; short items[4]; long x; unsigned bits : 32; int low : 2; long big : 35; unsigned char on; struct { char u; unsigned long v; } in; } TB;
typedef struct { int one; unsigned char byte; unsigned three : 3; int eight : 8; long forty : 40; unsigned long twenty : 20; unsigned long wide; short row[2]; _Bool yes; } TU;
typedef _Bool TBOOL; typedef signed char TI8; typedef unsigned char TU8; typedef short TI16; typedef int TI32; typedef unsigned TU32;
typedef long TI64; typedef unsigned long TU64; typedef float TF32; typedef double TF64; typedef int TITEMS[4];
#define KIND(e) _Generic((e), _Bool: 1, char: 2, signed char: 3, unsigned char: 4, short: 5, unsigned short: 6, int: 7, unsigned: 8, \\
  long: 9, unsigned long: 10, float: 11, double: 12, default: 0)
static inline int of_u8(unsigned char n) { return n; }
static inline int of_int(int n) { return n; }
static inline unsigned of_u32(unsigned n) { return n; }
static inline long of_long(long n) { return n; }
static inline double of_double(double x) { return x; }
static inline signed char to_i8(int n) { return n; }
static inline _Bool to_bool(long n) { return n; }
static inline unsigned long to_u64(short n) { return n; }
static unsigned (*through)(unsigned) = of_u32;
#define WORD "word"
static const long table[] = { -1, 2, 5000000000, 0 };
static short shorts[] = { 3, -4, 0, 9 };
static const char *text = "text";
static inline short step(void *p, size_t size) { return ++((unsigned char *) p)[size - 1]; }
`;

const CELLS = {
  flag: ['TBOOL', 1],
  i8: ['TI8', -128],
  u8: ['TU8', 255],
  i16: ['TI16', -300],
  i32: ['TI32', 7],
  j32: ['TI32', 3],
  u32: ['TU32', 4294967295],
  i64: ['TI64', -9],
  u64: ['TU64', -2],
  f32: ['TF32', 0.1],
  f64: ['TF64', 2.5],
};
const RECORDS = {
  A: ['TA', { x: 5, items: [1, 2, 3, 4], bits: 7, low: -3, big: 2 ** 40 - 2, on: 1, f: 0.1, in: { u: 8, v: 9 } }],
  B: [
    'TB',
    { x: -6, items: [-1, -2, -3, -4], bits: 4294967295, low: 1, big: -(2 ** 33), on: 255, f: 0.1, in: { u: -8, v: 9 } },
  ],
  C: ['TA', { x: 50 }],
};
/** No other record has its members, so a macro's parameter can get its type. */
const UNIQUE = {
  one: -7,
  byte: 200,
  three: 5,
  eight: -100,
  forty: 2 ** 39 - 1,
  twenty: 99,
  wide: 9,
  row: [3, -4],
  yes: 1,
};
const INTS = [10, -20, 30, 40];
const BYTES = [255, 1, 2, 3, 4, 5, 6, 7];

const braced = (value) =>
  typeof value !== 'object'
    ? value
    : `{ ${Object.entries(value).map(([key, each]) => (Array.isArray(value) ? '' : `.${key} = `) + braced(each))} }`;

const VARIABLES = `${Object.entries({ ...CELLS, ...RECORDS })
  .map(([name, [type, value]]) => `${type} ${name} = ${braced(value)};`)
  .join(' ')}
  int ints[] = ${braced(INTS)}, *pI = ints, *noI = 0; unsigned char bytes[] = ${braced(BYTES)};
  TU U = ${braced(UNIQUE)}, *pU = &U;
  TA *pA = &A, *pC = &C; TB *pB = &B, *noB = 0; struct link *inB = &B.link;
  long WIDE = -5000000000; unsigned long HUGE = -3;`;

function variables(m) {
  const all = Object.fromEntries([
    ...Object.entries(m).filter(([name]) => /^T[A-Z]/.test(name)),
    ...Object.entries(CELLS).map(([name, [type, value]]) => [name, $.cell(m[type], value)]),
    ...Object.entries(RECORDS).map(([name, [type, value]]) => [name, new m[type](value)]),
  ]);
  const ints = $.array($.c_int, INTS);
  const U = new m.TU(UNIQUE);
  const [pI, pA, pB, pC, pU] = [ints, all.A, all.B, all.C, U].map((each) => $.pointer(each));
  const [noI, noB] = [$.c_int, m.TB].map((type) => $.pointerAt(0, $.pointerTo(type)));
  const others = { bytes: Buffer.from(BYTES), inB: $.pointer(all.B, 'link'), WIDE: -5000000000n, HUGE: 2n ** 64n - 3n };
  return { ...all, ...others, ints, pI, pA, pB, pC, U, pU, noI, noB, NULL: null };
}

const MEMBERS = ['x', 'items[0]', 'items[1]', 'bits', 'low', 'big', 'on', 'in.u', 'in.v'];
const STATE = [
  ...Object.keys(CELLS).filter((name) => !/^f\d/.test(name)),
  ...Object.keys(RECORDS).flatMap((name) => MEMBERS.map((member) => `${name}.${member}`)),
  ...['one', 'byte', 'three', 'eight', 'forty', 'twenty', 'wide', 'row[0]', 'row[1]', 'yes'].map(
    (member) => `U.${member}`,
  ),
  ...[0, 1, 2, 3].flatMap((index) => [`ints[${index}]`, `bytes[${index}]`]),
];

const evaluated = (code, scope) => new Function(...Object.keys(scope), `return ${code};`)(...Object.values(scope));
const checksum = (scope) =>
  evaluated(`[${STATE.map((name) => (name in CELLS ? `${name}.value` : name))}]`, scope).reduce(
    (sum, value) => BigInt.asUintN(64, sum * 31n + BigInt(value)),
    0n,
  );
const C_CHECKSUM = STATE.reduce((sum, name) => `(${sum} * 31 + (unsigned long) ${name})`, '0ul');

export const headerFor = (macros) =>
  TYPES + macros.map(([params, body], index) => `#define M${index}(${params}) ${body}\n`).join('');

/**
 * `macros` are `[parameters, body, ...argument lists]`. Each call is `same`, `wrong` or `skipped`; or `discarded`, where a parameter has
 * been given a type that refuses the argument. It is made twice: as a user would, and on the general body, which most calls never reach.
 * Before that it is made `warmUpCalls` times on other variables.
 */
export async function compareMacros(macros, warmUpCalls = 0) {
  const header = headerFor(macros);
  const bindings = await bindHeader(header);
  const general = await without(bindings, 'cases', 'isTraceable');
  const calls = macros.flatMap(([params, body, ...lists], index) =>
    lists.map((args) => ({ name: `M${index}`, args, shown: `${body} with (${params}) = (${args})` })),
  );
  const expected = valuesOf(
    `${header}#define VARIABLES ${VARIABLES.replaceAll('\n', '')}\n#define CHECKSUM ${C_CHECKSUM}`,
    calls.flatMap(({ name, args }) =>
      ['', 'CHECKSUM;'].map((last) => `({ VARIABLES ${name}(${args.replaceAll("'", '')}); ${last} })`),
    ),
    // Without this, gcc folds `0.0 - x` for an integer `x` to `-x`, and so gives -0 where C has 0.
    ['-frounding-math'],
  );
  const compare = (m, { name, args, shown }, index) => {
    if (!m[name]) return { status: 'skipped', detail: `${shown}: ${reasons(bindings)[name]}` };
    const [scope, value] = [{ ...variables(m), [name]: m[name] }, expected[2 * index]];
    try {
      const loop = `(() => { for (let turn = 0; turn < ${warmUpCalls}; turn++) ${name}(${args}); })()`;
      if (warmUpCalls > 0) evaluated(loop, { ...scope, ...variables(m) });
      const got = evaluated(`${name}(${args})`, scope);
      if (!Object.is(got, value))
        return { status: 'wrong', detail: `${shown}: ${typeof got} ${got}, not ${typeof value} ${value}` };
      const isLeftAlike = checksum(scope) === expected[2 * index + 1];
      return isLeftAlike
        ? { status: 'same' }
        : { status: 'wrong', detail: `${shown}: the variables differ afterwards` };
    } catch ({ message }) {
      return /^\w+: parameter /.test(message)
        ? { status: 'discarded' }
        : { status: 'wrong', detail: `${shown}: ${message}` };
    }
  };
  return calls.map((call, index) => {
    const result = compare(bindings, call, index);
    return result.status === 'same' ? compare(general, call, index) : result;
  });
}
