// Depth and chains: each is bound with the right value, skipped, or refused with its place.
import { expect } from 'chai';
import { generate, HbindError } from 'hbind';
import { scratch } from '../support/tools.js';

const LONG = 6000;
const chain = (count, link) => Array.from({ length: count }, (_, index) => link(index, index + 1)).join('\n');

const read = (header, only) => generate({ headers: ['a.h'], only, lock: 'a.lock', cwd: scratch({ 'a.h': header }) });

describe('a long chain', () => {
  const CHAINS = [
    [
      'typedefs',
      `typedef short t0; ${chain(LONG, (a, b) => `typedef t${a} t${b}[1];`)}\n#define N sizeof(t${LONG})`,
      '2n',
    ],
    [
      'records passed by value',
      `union u0 { int a; }; ${chain(LONG, (a, b) => `union u${b} { union u${a} x, y; };`)}
       int f(union u${LONG}); enum { N = sizeof(f(*(union u${LONG} *)0)) };`,
      '4',
    ],
    [
      'macros that each use the last twice',
      `#define M0 0x10\n${chain(LONG, (a, b) => `#define M${b} (M${a} | M${a})`)}\n#define N M${LONG}`,
      '0x10',
    ],
    [
      'function types, declared twice over',
      `typedef int t0, u0; ${chain(100, (a, b) => `typedef void (*t${b})(t${a}, t${a}), (*u${b})(u${a}, u${a});`)}
       extern t100 v; extern u100 v; enum { N = sizeof(v) / sizeof(void *) };`,
      '1',
    ],
  ];
  for (const [title, header, value] of CHAINS) {
    it(`of ${title} is bound`, async () => {
      const { files } = await read(header, ['N', 'f', 'M*']);
      expect(/export const N\b.* = (.*);/.exec(files[0].text)[1]).to.equal(value);
    });
  }
});

describe('extreme nesting', () => {
  const REFUSED = {
    pointers: `int ${'*'.repeat(LONG)}p;`,
    arrays: `extern int a${'[1]'.repeat(LONG)};`,
    casts: `enum { A = ${'(int)'.repeat(LONG)}1 };`,
    structs: `${chain(900, (a) => `struct s${a} {`)} int a; ${'} m;'.repeat(900)}`,
    typeof: `void f0(void); ${chain(60, (a, b) => `void f${b}(typeof(f${a}) *, typeof(f${a}) *);`)}`,
  };
  for (const [title, header] of Object.entries(REFUSED)) {
    it(`of ${title} is refused with its place`, async () => {
      const error = await read(header).catch((thrown) => thrown);
      expect(error).to.be.instanceOf(HbindError);
      expect(error.message).to.match(/^a\.h:\d+:\d+: .*nested too deeply/);
    });
  }

  for (const depth of [390, 900, LONG]) {
    it(`of depth ${depth} in a body costs at most that function`, async () => {
      const { bound, skipped } = await read(`struct s { struct s *next; };
        #define FAR(p) ((struct s *)p)${'->next'.repeat(depth / 2)}
        static inline int pick(int x) { return ${'x ? 1 : '.repeat(depth)}0; }
        #define N 1`);
      expect(bound.constants).to.equal(1);
      expect(skipped.map(({ name, code }) => `${name} ${code}`)).to.deep.equal(
        depth < 400 ? [] : ['FAR too-deep', 'pick too-deep'],
      );
    });
  }
});
