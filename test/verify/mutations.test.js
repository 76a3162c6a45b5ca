// The checker, checked: each kind of fact is changed in a lock or in a build, at a seeded random place, and must be reported.
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { generate, verify } from 'hbind';
import { describeWith, output, scratch } from '../support/tools.js';

const SEEDS = Number(process.env.HBIND_SEEDS ?? 1);

const HEADER = `
enum mode { OFF, ON = 5, DIM = -2 };
enum { FIRST = 10, SECOND = 300 };
typedef unsigned short id;
struct point { int x; float y; };
struct lamp { id serial; enum mode mode; unsigned low : 3, high : 9; struct point at; int (*hook)(long); };
#define lamp_x at.x
typedef union __attribute__((transparent_union)) { int *i; long *l; } either;
extern int count;
extern long table[4];
extern __thread int last;
int light(struct lamp *lamp, int level) __attribute__((nonnull(1)));
struct point move(struct point from, double by);
void fill(int key[4], either e);
void drop(void *);
void *make(void) __attribute__((malloc(drop)));
#define LIMIT 40
#define NAME "lamp"
#define TWICE(n) ((n) * 2)
#define LIGHT(lamp) light(lamp, 3)
static inline int area(const struct point *p) { return p->x * 7; }
static inline void reset(struct point *p) { p->x = 9; }
`;
const SOURCE = `
int count; long table[4]; __thread int last;
int light(struct lamp *lamp, int level) { return level + FIRST; }
struct point move(struct point from, double by) { return from; }
void fill(int key[4], either e) {}
void drop(void *p) {}
void *make(void) { return 0; }
`;

/** For each property, a value that it should not have; undefined where this one can't be changed. */
const LOCK_CHANGES = {
  size: (size) => size + 8,
  align: (align) => align * 2,
  offset: (offset) => offset + 1,
  bit: (bit) => (bit + 1) % 8,
  width: (width) => width + 1,
  name: (name) => `${name}_`,
  value: (value) => (value.text ? { text: 'other' } : String(BigInt(value) + 1n)),
  body: (body) => [...body, 'return 0;'],
  aliases: () => ['lamp_x = at.y'],
  deallocator: () => 'free',
  threadLocal: () => undefined,
  transparent: () => undefined,
};
const TYPE_CHANGES = [
  [/\bint\b/, 'long'],
  [/\bint\b/, 'unsigned int'],
  [/\b(?:float|double)\b/, 'int'],
  ['[[nonnull]] ', ''],
  ['elements(4)', 'elements(2)'],
  ['[4]', '[5]'],
];

/** The library is built from other text than the header that is bound. Each has the name that must be reported. */
const BUILD_CHANGES = [
  ['ON = 5', 'ON = 6', 'ON'],
  ['SECOND = 300', 'SECOND = 301', 'SECOND'],
  ['float y', 'int y', 'struct point.y'],
  ['int x;', 'unsigned x;', 'struct point.x'],
  ['high : 9', 'high : 8', 'struct lamp.high'],
  ['(*hook)(long)', '(*hook)(double)', 'struct lamp.hook'],
  ['id serial;', 'id serial, spare[4];', 'struct lamp'],
  ['int level', 'long level', 'light'],
  ['int level', 'int level, int more', 'light'],
  ['double by', 'float by', 'move'],
  ['int key[4]', 'short key[4]', 'fill'],
  ['void drop(', 'int drop(', 'drop'],
  ['int count', 'float count', 'count'],
  ['table[4]', 'table[2]', 'table'],
  ['__thread int last', 'int last', 'last'],
];

/** The compiler reads other text than hbind does. */
const COMPILER_CHANGES = [
  ['(n) * 2', '(n) * 3', 'TWICE'],
  ['light(lamp, 3)', 'light(lamp, 4)', 'LIGHT'],
  ['p->x * 7', 'p->x * 8', 'area'],
  ['p->x = 9', 'p->y = 9', 'reset'],
  ['struct point {', 'struct __attribute__((scalar_storage_order("big-endian"))) point {', 'struct point'],
];

describeWith(['gcc', 'readelf'], 'verify, with one fact changed', () => {
  const cwd = scratch({ 'lamp.h': HEADER });
  const build = (text, name) =>
    output('gcc', ['-g', '-w', '-shared', '-fPIC', '-x', 'c', '-', '-o', name], { cwd, input: text });
  const reported = async (options) => (await verify({ cwd, ...options })).mismatches.map(({ name }) => name);
  let lock;
  before(async () => {
    build(HEADER + SOURCE, 'liblamp.so');
    await generate({ headers: ['lamp.h'], libraries: ['./liblamp.so'], cwd, lock: 'lamp.lock' });
    lock = readFileSync(join(cwd, 'lamp.lock'), 'utf8');
  });

  it('finds nothing while none is', async () => {
    const { mismatches, checked } = await verify({ cwd, lock: 'lamp.lock' });
    expect(mismatches).to.deep.equal([]);
    expect(checked).to.include({ calls: 5, routines: 4, debugSignatures: 8 });
  });

  const changes = [
    ...Object.entries(LOCK_CHANGES).map(([property, change]) => [property, property, change]),
    ...TYPE_CHANGES.map(([from, to]) => [`${from} in a type`, 'type', (type) => type.replace(from, to)]),
  ];
  for (let seed = 1; seed <= SEEDS; seed++) {
    changes.forEach(([title, property, change], index) => {
      it(`reports ${title} of a lock, with seed ${seed}`, async () => {
        const json = JSON.parse(lock);
        const places = Object.entries(json.declarations)
          .flatMap(([key, each]) => [each, ...(each.fields ?? [])].map((holder) => ({ key, holder })))
          .filter(({ holder }) => property in holder && change(holder[property]) !== holder[property]);
        const [{ key, holder }] = fc.sample(fc.noBias(fc.constantFrom(...places)), {
          seed: seed * 100 + index,
          numRuns: 1,
        });
        holder[property] = change(holder[property]);
        writeFileSync(join(cwd, 'changed.lock'), JSON.stringify(json));
        const { mismatches } = await verify({ cwd, lock: 'changed.lock', run: false });
        expect(
          mismatches.map((each) => each.key),
          JSON.stringify(holder),
        ).to.include(key);
      });
    });
  }

  for (const [from, to, name] of BUILD_CHANGES) {
    it(`reports a library built with '${to}'`, async () => {
      build((HEADER + SOURCE).replaceAll(from, to), 'libother.so');
      expect(await reported({ headers: ['lamp.h'], libraries: ['./libother.so'], run: false })).to.include(name);
    });
  }

  for (const [from, to, name] of COMPILER_CHANGES) {
    it(`reports a compiler that sees '${to}'`, async () => {
      writeFileSync(join(cwd, 'both.h'), `#ifdef OTHER\n${HEADER.replace(from, to)}#else\n${HEADER}#endif\n`);
      expect(await reported({ headers: ['both.h'], cc: 'gcc -DOTHER' })).to.deep.equal([name]);
    });
  }

  for (const flag of ['-fpcc-struct-return', '-mabi=ms']) {
    it(`reports calls into code built with ${flag}`, async () => {
      expect(await reported({ headers: ['lamp.h'], only: ['move'], cc: `gcc ${flag}` })).to.deep.equal(['move']);
    });
  }

  it('reports a module that was not written with the lock, and not one that was reformatted', async () => {
    const options = { headers: ['lamp.h'], cwd, output: 'lamp.ts' };
    await generate({ ...options, lock: 'own.lock' });
    const { format } = await import('prettier');
    const text = readFileSync(join(cwd, 'lamp.ts'), 'utf8');
    writeFileSync(
      join(cwd, 'lamp.ts'),
      await format(text, { parser: 'typescript', printWidth: 40, semi: false, useTabs: true, endOfLine: 'crlf' }),
    );
    expect(await reported({ lock: 'own.lock', run: false })).to.deep.equal([]);
    await generate({ ...options, only: ['light'] });
    expect((await reported({ lock: 'own.lock', run: false })).join()).to.match(/lamp\.ts$/);
  });
});

describeWith(['gcc'], 'what running shows', () => {
  const verified = (text) => verify({ headers: ['a.h'], cwd: scratch({ 'a.h': text }) });

  it('transparent unions travel as their first member', async () => {
    const firsts = [
      'struct { float a, b; } m',
      'float m[2]',
      'struct { double a; } m',
      'double m',
      'float m',
      'int *m',
    ];
    const unions = firsts.map(
      (first, i) =>
        `typedef union { ${first}; long l; } __attribute__((transparent_union)) u${i}; void f${i}(u${i} a, int b, double c);`,
    );
    const { mismatches, checked } = await verified(unions.join('\n'));
    expect([mismatches, checked.calls]).to.deep.equal([[], firsts.length]);
  });

  it('a typedef that reverses the bytes is not bound', async () => {
    const cwd = scratch({
      'a.h': 'struct s { int a; }; typedef struct s big __attribute__((scalar_storage_order("big-endian")));',
    });
    expect((await generate({ headers: ['a.h'], cwd })).skipped.map(({ name }) => name)).to.deep.equal(['big']);
  });

  it('what C leaves undefined, or never ends, is named and is no mismatch', async () => {
    const { mismatches, unchecked } = await verified(`#include <stdlib.h>
      #define SHIFT(n) (1 << (n))
      #define QUIT() exit(3)
      static inline int garbage(void) { int n; return n; }
      static inline void forever(void) { for (;;); }
      static inline int wild(void) { return *(int *) 64; }
      static inline int fine(int n) { return n + 1; }`);
    expect(mismatches).to.deep.equal([]);
    expect(unchecked.map(({ name }) => name)).to.have.members(['QUIT', 'garbage', 'forever', 'wild']);
  });
});
