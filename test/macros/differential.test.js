// Translated code against the same code compiled by gcc, on edge values and on seeded ones.
import { expect } from 'chai';
import fc from 'fast-check';
import { join } from 'node:path';
import { bind, bindHeader } from '../support/bindings.js';
import { literal, valuesOf } from '../support/compiler-values.js';
import { describeWith, root } from '../support/tools.js';

const INTS = [
  0,
  1,
  -1,
  2,
  5,
  9,
  127,
  128,
  255,
  0x7f00,
  0xffff,
  0x8000,
  2 ** 31 - 1,
  -(2 ** 31) + 1,
  ...fc.sample(fc.integer(), { seed: 1, numRuns: 6 }),
];
const LONGS = [
  0n,
  -1n,
  3n,
  2n ** 32n,
  2n ** 63n - 1n,
  ...fc.sample(fc.bigInt(-(2n ** 62n), 2n ** 62n), { seed: 2, numRuns: 4 }),
];
const pairs = (left, right, seed = 3) =>
  fc.sample(fc.tuple(fc.constantFrom(...left), fc.constantFrom(...right)), { seed, numRuns: 40 });

/** `calls` are `[name, ...args]`. They run in order on both sides. */
function expectAgreement(header, bindings, calls) {
  const expressions = calls.map(([name, ...args]) => `${name}(${args.map(literal)})`);
  const expected = valuesOf(header, expressions);
  calls.forEach(([name, ...args], index) =>
    expect(bindings[name](...args), expressions[index]).to.deep.equal(expected[index]),
  );
}

describeWith(['gcc'], 'translations agree with gcc', () => {
  const fixture = join(root, 'test/fixtures/routines.h');
  const callsOf = (bindings, prefix, argumentLists) =>
    Object.keys(bindings).flatMap((name) =>
      name.startsWith(prefix) ? argumentLists.map((args) => [name, ...args]) : [],
    );

  it('on each kind of statement in an inline function', async () => {
    const bindings = await bind({ headers: [fixture] });
    expect(bindings.$result.skipped).to.deep.equal([]);
    const small = (n) => n % 100;
    const calls = callsOf(bindings, 't_', pairs(INTS, INTS)).map(([name, ...args]) =>
      name === 't_narrow' ? [name, ...args.map(small)] : [name, ...args],
    );
    const wide = ['t_hash', 't_builtins', 't_floats', 't_bit_fields'].flatMap((name) =>
      pairs(INTS, LONGS).map((args) => [name, ...args]),
    );
    expectAgreement(`#include "${fixture}"`, bindings, [...calls, ...wide]);
  });

  it('on macros whose parameters take their types from the arguments', async () => {
    const bindings = await bind({ headers: [fixture] });
    const integers = [...INTS, ...LONGS, 2 ** 31, 2n ** 64n - 2n];
    const calls = [
      ...callsOf(bindings, 'm_', pairs([...integers, 1.5, -2.25], [...integers, 0.5])),
      ...callsOf(bindings, 'i_', pairs(integers, integers)),
    ];
    expectAgreement(`#include "${fixture}"`, bindings, calls);
  });

  it("on the C library's own macros", async () => {
    const headers = [
      'sys/wait.h',
      'sys/stat.h',
      'sys/socket.h',
      'sys/sysmacros.h',
      'sys/param.h',
      'endian.h',
      'netinet/in.h',
      'ctype.h',
    ];
    const unary = `WEXITSTATUS WIFEXITED WIFSIGNALED WIFSTOPPED WTERMSIG S_ISDIR S_ISLNK CMSG_SPACE CMSG_LEN CMSG_ALIGN
      htobe64 be32toh major minor IN_CLASSA IN_MULTICAST powerof2 toascii`.split(/\s+/);
    const calls = [
      ...unary.flatMap((name) => INTS.map((n) => [name, n])),
      ...['htobe64', 'major', 'minor', 'CMSG_SPACE', 'WEXITSTATUS'].flatMap((name) => LONGS.map((n) => [name, n])),
      ...['isalpha', 'isspace'].flatMap((name) => [-1, 0, 10, 32, 65, 122, 255].map((n) => [name, n])),
      ...['makedev', 'MIN', 'W_EXITCODE'].flatMap((name) => pairs(INTS, INTS).map((args) => [name, ...args])),
      ...['roundup', 'howmany'].flatMap((name) =>
        pairs(INTS.slice(0, 11), [3, 8, 4096n]).map((args) => [name, ...args]),
      ),
    ];
    expectAgreement(headers.map((name) => `#include <${name}>`).join('\n'), await bind({ headers }), calls);
  });

  it('on random expressions', async () => {
    const integerTypes = [
      '_Bool',
      'signed char',
      'unsigned char',
      'short',
      'unsigned short',
      'int',
      'unsigned',
      'long',
      'unsigned long',
    ];
    const type = fc.constantFrom(...integerTypes);
    const constants = [
      '0',
      '1',
      '7',
      '255',
      '0x7fffffff',
      '0x80000000',
      '3u',
      '-1',
      '1l',
      '0xffffffffffffff00',
      'NAMED',
    ];
    const template = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw(parts, ...values));
    const { expression } = fc.letrec((tie) => {
      const e = tie('expression');
      const operator = fc.constantFrom(...'+ - * & | ^ < <= == != > && || ,'.split(' '));
      return {
        expression: fc.oneof(
          { maxDepth: 4, depthSize: 'large' },
          fc.oneof({ weight: 3, arbitrary: fc.constantFrom('(a)', '(b)') }, fc.constantFrom(...constants)),
          { weight: 4, arbitrary: template`(${e} ${operator} ${e})` },
          template`(${fc.constantFrom('-', '~', '!', '+')} ${e})`,
          template`((${type}) ${e})`,
          template`(${e} ${fc.constantFrom('<<', '>>')} (${e} & 31))`,
          template`(${e} ${fc.constantFrom('<<', '>>')} ${fc.integer({ min: 0, max: 31 })})`,
          template`(${e} ${fc.constantFrom('/', '%')} ${fc.oneof(fc.constantFrom('3', '-7', '10u'), template`((${e} & 255) + 1)`)})`,
          template`(${e} ? ${e} : ${e})`,
          template`((long) ((${fc.constantFrom('float', 'double')}) (int) ${e} * 0.3f))`,
        ),
      };
    });
    const seed = Number(process.env.SEED ?? 11);
    const samples = fc.sample(fc.tuple(expression, type, type), { seed, numRuns: 250 });
    const header = samples.map(
      ([body, a, b], index) =>
        `#define M${index}(a, b) (${body})\nstatic inline long F${index}(long x, long y) { ${a} a = x; ${b} b = y; a += ${body}; return a ^ ${body}; }\n`,
    );
    const text = `enum { NAMED = 12 };\n${header.join('')}`;
    const calls = samples.flatMap((_, index) => [
      ...pairs(INTS, INTS, index)
        .slice(0, 4)
        .map((args) => [`M${index}`, ...args]),
      ...pairs([...INTS, ...LONGS], [...INTS, ...LONGS], index)
        .slice(0, 4)
        .map((args) => [`F${index}`, ...args]),
    ]);
    expectAgreement(text, await bindHeader(text), calls);
  });

  for (const [kind, operators, constants, values] of [
    [
      'integers of each type',
      '+ - * & | ^',
      ['1', '-1', '3u', '0x80000000', '7l', '0xffffffffffffff00'],
      [...INTS.slice(0, 14), ...LONGS, 2 ** 31, -(2 ** 40), 2n ** 64n - 2n],
    ],
    [
      'fractions among integers',
      '+ - *',
      ['0', '-1', '3u', '7l', '0.1', '2.0', '0.3f'],
      [0, 3, -7, 0.5, -2.25, 1e-3, 2 ** 33, 9n],
    ],
  ])
    it(`on macros that only compute, with ${kind}`, async () => {
      const isWhole = operators.includes('&');
      const template = (parts, ...holes) => fc.tuple(...holes).map((values) => String.raw(parts, ...values));
      const { expression } = fc.letrec((tie) => {
        const e = tie('expression');
        const pick = (words) => fc.constantFrom(...words.split(' '));
        return {
          expression: fc.oneof(
            { maxDepth: 3, depthSize: 'large' },
            fc.oneof({ weight: 4, arbitrary: pick('(a) (b)') }, fc.constantFrom(...constants)),
            { weight: 4, arbitrary: template`(${e} ${pick(operators)} ${e})` },
            { weight: 2, arbitrary: template`(${e} ${pick('< <= == != > >= && ||')} ${e})` },
            template`(${pick(isWhole ? '- ! ~' : '- !')} ${e})`,
            template`(${e} ? ${e} : ${e})`,
            template`(${e} ${pick(isWhole ? '/ %' : '/')} ${pick('3 -7 10u 5l')})`,
            ...(isWhole ? [template`(${e} ${pick('<< >>')} ${pick('0 1 9 31')})`] : []),
          ),
        };
      });
      const casts = isWhole ? ['(signed char)', '(unsigned short)', '(unsigned)', '(long)', '(double)'] : ['(float)'];
      const samples = fc.sample(fc.tuple(fc.constantFrom('', '', '', ...casts), expression), { seed: 5, numRuns: 200 });
      const header = samples.map(([cast, body], index) => `#define M${index}(a, b) (${cast}${body})\n`).join('');
      const bindings = await bindHeader(header);
      const items = bindings.$result.files[0].text.split('export const M').slice(1);
      const traced = items.filter((item) => item.includes('isTraceable')).map((item) => parseInt(item));
      expect(traced.length).to.be.above(100);
      const calls = traced.flatMap((index) =>
        pairs(values, values, index)
          .slice(0, 8)
          .map((args) => [`M${index}`, ...args]),
      );
      expectAgreement(header, bindings, calls);
    });

  it('on a quotient by zero, which throws only where it is used', async () => {
    const { RATIO, SAFE, wide } = await bindHeader(`#define RATIO(a, b) ((a) / (b))
      #define SAFE(a, b) ((b) ? (a) % (b) : 0)
      static inline long wide(long a, long b) { return a % b; }`);
    expect(() => wide(1, 0)).to.throw(RangeError, 'wide: division by zero');
    expect(() => RATIO(1n, 0)).to.throw(RangeError, 'RATIO: division by zero');
    expect([RATIO(7n, 2), RATIO(1.5, 0), SAFE(7n, 0), SAFE(-7n, 4)]).to.deep.equal([3n, Infinity, 0n, -3n]);
  });
});
