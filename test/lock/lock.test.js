import { expect } from 'chai';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { formatLock } from '../../dist/src/lock/format.js';
import { parseType } from '../../dist/src/lock/parse-type.js';
import { readLock } from '../../dist/src/lock/read.js';
import { HbindError } from '../../dist/src/model/diagnostic.js';
import { typeText } from '../../dist/src/lock/type-text.js';
import { hbind } from '../support/bindings.js';
import { compileLibrary, describeWith, scratch } from '../support/tools.js';

async function lockText(header, options = {}) {
  const cwd = options.cwd ?? scratch({ 'a.h': header });
  const { files } = await generate({ headers: ['a.h'], lock: 'a.lock', cwd, ...options });
  return files.at(-1).text;
}

const declarationsOf = async (header, options) => JSON.parse(await lockText(header, options)).declarations;
const readText = (text) => readLock(join(scratch({ 'a.lock': text }), 'a.lock'));

describe('the lock', () => {
  const TYPES = [
    ['typedef unsigned long long T;', 'unsigned long long'],
    ['typedef char const *const *volatile T;', 'const char *const *volatile'],
    ['typedef int (*T[2])(char c[], ...);', 'int (*[2])(char *c, ...)'],
    ['typedef void (*(*T)(int, void (*f)(void)))();', 'void (*(*)(int, void (*f)(void)))()'],
    ['typedef float (*T)[3][4];', 'float (*)[3][4]'],
    ['typedef _Complex long double T;', 'long double _Complex'],
    ['typedef int *T __attribute__((aligned(16)));', 'int *[[aligned(16)]]'],
    ['typedef int T[2] __attribute__((aligned(16)));', 'int ([[aligned(16)]])[2]'],
    ['typedef short T __attribute__((vector_size(16)));', 'short [[vector(8)]]'],
    ['int T(char *é, char *b) __attribute__((nonnull(2)));', 'int (char *é, [[nonnull]] char *b)'],
    ['typedef struct { int a; } T;', 'struct <T>'],
  ];
  for (const [header, text] of TYPES) {
    it(`writes and reads ${text}`, async () => {
      expect((await declarationsOf(header)).T.type).to.equal(text);
      expect(typeText(parseType(text))).to.equal(text);
    });
  }

  it('keeps values exactly', async () => {
    const { A, B, C, D, E } = await declarationsOf(
      '#define A (~0ULL)\n#define B (-0.0)\n#define C 0x1.8p-16000L\n#define D "\\xff"\n#define E u"é"',
    );
    expect([A, B, C, D, E].map(({ value }) => value)).to.deep.equal([
      '18446744073709551615',
      '-0.0',
      '0x3p-16001',
      { units: [255] },
      { text: 'é', wide: 16 },
    ]);
  });

  it('is the same after comments, white space, order and the names of locals change', async () => {
    const before = `int report(const char *, int, int);
      #define HERE __LINE__
      #define CHECK(x) report(__FILE__, __LINE__, (x) + 0x10)
      static inline int twice(int n) { int sum = n + n; return report("", __LINE__, sum); }`;
    const after = `/* Moved. */ int report(const char*,int,int);\n\n
      static inline int twice(int n)
      { int total = (n) + n; /* Twice. */ return report("", __LINE__, total); }
      #define CHECK(x)  report(__FILE__,__LINE__,x+16)
      #define HERE __LINE__`;
    expect(await lockText(after)).to.equal(await lockText(before));
  });

  it('has a body that follows the code, not the names of parameters', async () => {
    const bodyOf = async (header) => (await declarationsOf(header)).f.body;
    const body = await bodyOf('static inline int f(int a, int b) { return a - b; }');
    expect(await bodyOf('static inline int f(int b, int a) { return b - a; }')).to.deep.equal(body);
    expect(await bodyOf('static inline int f(int b, int a) { return a - b; }')).not.to.deep.equal(body);
  });

  it('grows by one line when a function is added', async () => {
    const [before, after] = [await lockText('int a(void), c(void);'), await lockText('int a(void), c(void), b(void);')];
    expect(after.replace(/^ +"b": .*\n/m, '')).to.equal(before);
  });

  it('tells a function from the macro that hides it, and an unnamed type from a tag', async () => {
    const all = await declarationsOf(
      'int f(int);\n#define f(x) f((x) + 1)\ntypedef struct { int a; } p; struct p { char b; };',
    );
    expect(all).to.have.keys('f', '<f>', 'p', 'struct <p>', 'struct p');
    expect(all.f.uses).to.deep.equal(['<f>']);
  });

  it('has paths that start from its own folder', async () => {
    const cwd = scratch({ 'src/a.h': '#include <b.h>', 'inc/b.h': 'int b(void);' });
    const options = { headers: [join(cwd, 'src/a.h'), 'errno.h'], includeDirs: ['inc', '/usr/include'], cwd };
    const { inputs } = JSON.parse(await lockText('', { ...options, lock: 'locks/a.lock' }));
    expect(inputs).to.deep.equal({ headers: ['../src/a.h', 'errno.h'], includeDirs: ['../inc', '/usr/include'] });
  });

  it('is written with the bindings or not at all', () => {
    const cwd = scratch({ 'a.h': 'int abs(int);', 'a.ts': 'old', 'folder/file': '' });
    expect(hbind(['generate', 'a.h', '-o', 'a.ts', '--lock', 'folder'], { cwd }).status).to.equal(2);
    expect(readFileSync(join(cwd, 'a.ts'), 'utf8')).to.equal('old');
    expect(hbind(['generate', 'a.h', '-o', 'a.ts', '--lock', 'a.lock'], { cwd }).status).to.equal(0);
    expect(existsSync(join(cwd, 'a.lock'))).to.equal(true);
  });

  it('never replaces a header', async () => {
    const error = await lockText('int a;', { lock: 'a.h' }).catch((thrown) => thrown);
    expect(error.diagnostic.code).to.equal('lock-is-header');
  });
});

describeWith(['gcc'], 'the lock and the library', () => {
  it('records which symbols are missing', async () => {
    const libraries = [compileLibrary('int here(void) { return 1; }')];
    const { here, gone } = await declarationsOf('int here(void), gone(void);', { libraries });
    expect([here.missing, gone.missing]).to.deep.equal([undefined, true]);
  });
});

describe('reading a lock', () => {
  let text;
  before(async () => {
    text = await lockText('struct s { int a; };\nint f(struct s *);\n#define N 1\n#define __proto__ 2', {
      only: ['*', '__proto__'],
    });
  });

  it('gives back what was written, on real headers too', async () => {
    const real = await lockText('', { headers: ['stdio.h', 'math.h', 'pthread.h', 'ctype.h', 'signal.h'], all: true });
    for (const each of [text, real]) expect(formatLock(readText(each))).to.equal(each);
    expect(readText(text).declarations.get('__proto__').value).to.equal('2');
  });

  it('accepts a byte-order mark, CRLF and UTF-16', () => {
    const marked = `\ufeff${text.replaceAll('\n', '\r\n')}`;
    for (const saved of [marked, Buffer.from(marked, 'utf16le')]) expect(formatLock(readText(saved))).to.equal(text);
  });

  const DAMAGE = [
    ['a newer format', '"formatVersion": 2', '"formatVersion": 3', /:2:3: .*version 3.*upgrade hbind/],
    ['broken JSON', '"target":', '"target"', /:3:12: .*not valid JSON \(colon expected\)/],
    ['a merge conflict', '  "target"', '<<<<<<< HEAD\n  "target"', /:3:1: .*merge conflict/],
    ['other JSON', '"formatVersion"', '"name"', /:1:1: this is not an hbind lock/],
    ['a wrong number', '"size": 4', '"size": "4"', /:\d+:15: .*declarations.struct s.size: expected number/],
    ['code as a type', 'int (struct s *)', 'int); int main(', /is not a type/],
    ['code as a field', '"name": "a"', '"name": "a); #include <x>"', /expected a C identifier/],
    ['code as a name', '"N":', '"N\\n#error":', /expected a declaration's name/],
    ['code as a value', '"value": "1"', '"value": "f()"', /declarations.N.value/],
    ['an unknown reference', 'struct s *', 'struct t *', /refers to 'struct t'/],
    ['endless nesting', 'struct s *', `int ${'*'.repeat(1e5)}`, /is not a type/],
  ];
  for (const [title, from, to, message] of DAMAGE) {
    it(`refuses ${title}`, () => expect(() => readText(text.replace(from, to))).to.throw(HbindError, message));
  }

  it('says when there is no such file', () => {
    const cwd = scratch();
    writeFileSync(join(cwd, 'empty.lock'), '');
    expect(() => readLock(join(cwd, 'none.lock'))).to.throw(HbindError, /no such file/);
    expect(() => readLock(join(cwd, 'empty.lock'))).to.throw(HbindError, /not an hbind lock/);
  });
});
