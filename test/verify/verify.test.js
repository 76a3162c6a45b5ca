import { expect } from 'chai';
import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { bindHeader, hbind } from '../support/bindings.js';
import { describeWith, output, runC, scratch } from '../support/tools.js';

const rows = ({ mismatches }) => mismatches.map(({ name, what, expected, actual }) => [name, what, expected, actual]);
const failure = (promise) =>
  promise.then(
    () => expect.fail('it did not fail'),
    (error) => error.message,
  );
const verifyHeader = (header, options) => verify({ headers: ['a.h'], cwd: scratch({ 'a.h': header }), ...options });

function build(cwd, source, flags = []) {
  writeFileSync(join(cwd, 'a.c'), source);
  output('gcc', ['-w', '-shared', '-fPIC', 'a.c', '-o', 'liba.so', ...flags], { cwd });
}

/** Locks one header, and proves the lock against another. */
async function afterChange(before, after) {
  const cwd = scratch({ 'a.h': before });
  await generate({ headers: ['a.h'], lock: 'a.lock', cwd });
  writeFileSync(join(cwd, 'a.h'), after);
  return verify({ lock: 'a.lock', cwd });
}

describeWith(['gcc'], 'hbind verify', () => {
  it('exits 0 when all agree, and 1 with the name, both values and the place', () => {
    const header = 'enum mode { ON };\nstruct lamp { enum mode mode; char level; };\n';
    const cwd = scratch({ 'a.h': header });
    expect(hbind(['verify', 'a.h'], { cwd })).to.include({ status: 0, stderr: '' });
    const size = runC(`${header}int main() { __builtin_printf("%zu", sizeof(struct lamp)); }`, ['-fshort-enums']);
    const { status, stdout } = hbind(['verify', 'a.h', '--cc', 'gcc -fshort-enums'], { cwd });
    expect(status).to.equal(1);
    expect(stdout).to.include(`a.h:2:8: struct lamp: size is 8 in the bindings, but ${size} for the compiler`);
  });

  it('prints JSON, and exits 2 when it has nothing to verify', () => {
    const cwd = scratch({ 'a.h': '#ifndef N\n#define N 1\n#endif' });
    const { status, stdout } = hbind(['verify', 'a.h', '--json', '--cc', `gcc '-DN=(1 + 1)'`], { cwd });
    expect([status, ...rows(JSON.parse(stdout))]).to.deep.equal([1, ['N', 'value', '1', '2']]);
    expect(hbind(['verify'], { cwd })).to.include({
      status: 2,
      stderr: 'hbind: verify needs headers, or --lock FILE\n',
    });
  });

  const FLAGS = [
    ['-funsigned-char', 'char f(void);', ['char', 'signedness', 'signed', 'unsigned']],
    ['-funsigned-bitfields', 'struct s { int a : 3; };', ['struct s.a', 'signedness', 'signed', 'unsigned']],
    ['-fpack-struct', 'struct s { char a; int b; };', ['struct s.b', 'offset', '4', '1']],
    ['-fshort-wchar', '#include <stddef.h>\nwchar_t f(void);', ['wchar_t', 'type', 'int', 'short unsigned int']],
    ['-mlong-double-128', 'extern long double v;', ['long double', 'precision', '64', '113']],
    ['-mms-bitfields', 'struct s { char a : 1; int b : 1; };', ['struct s.b', 'bit offset', '1', '32']],
    ['-m32', 'void *f(void);', ['void *', 'size', '8', '4']],
    ['-O2 -g -flto -fshort-enums', 'typedef enum { A } e;', ['enum <e>', 'size', '4', '1']],
  ];
  for (const [flag, header, row] of FLAGS) {
    it(`catches ${flag}`, async () =>
      expect(rows(await verifyHeader(header, { cc: `gcc ${flag}` }))).to.deep.include(row));
  }

  it('gives the compiler the same flags as the generator', async () => {
    const cwd = scratch({ 'in c/b.h': 'struct s { first a[N]; };', 'first.h': 'typedef short first;' });
    const inputs = { headers: ['b.h'], includeDirs: ['in c'], forcedIncludes: ['first.h'], defines: ['N=(1 + 2)'] };
    const { ok, checked } = await verify({ ...inputs, cwd });
    expect([ok, checked.fields]).to.deep.equal([true, 1]);
  });

  it('is not misled by a tag that is new in a prototype, or by poison', async () => {
    const header = 'int f(struct late *);\nint g(void);\n#pragma GCC poison g\n#define WHERE __func__';
    const { mismatches, unchecked } = await verifyHeader(header);
    expect([mismatches, unchecked.map(({ name }) => name)]).to.deep.equal([[], ['g', 'WHERE']]);
  });

  it('says what is wrong with a compiler that it cannot use', async () => {
    expect(await failure(verifyHeader('int a;', { cc: 'no-such-cc' }))).to.match(/can't run .*no-such-cc.*--cc/);
    expect(await failure(verifyHeader('int a;', { cc: 'gcc "-O' }))).to.match(/can't read --cc/);
    expect(await failure(verifyHeader('int a;', { cc: 'true' }))).to.match(/does not work as GCC or Clang/);
    expect(await failure(verifyHeader('int a;', { cc: 'gcc -Da=1' }))).to.match(/can't compile the headers:\n.*error/s);
  });
});

describeWith(['gcc'], 'hbind verify --lock', () => {
  const CHANGES = [
    ['#define N 1', '#define N -1', ['N', 'value', '1', '-1']],
    ['#define N 0.1', '#define N 0.2', ['N', 'value', '0.1', '0.2']],
    ['#define S "1.0"', '#define S "1.0.1"', ['S', 'value', '"1.0"', '"1.0.1"']],
    [
      'static const int A[2] = { 1 };',
      'static const int A[2] = { 1, 2 };',
      ['A', 'value', '{ [0] = 1 }', '{ [0] = 1, more at byte 4 }'],
    ],
    ['#define I { 1 }', '#define I { 2 }', ['I', 'value', "'{ 1 }'", "'{ 2 }'"]],
    ['int f(int n);', 'int f(float n);', ['f', 'signature', 'int (int n)', 'int (float)']],
    ['int f(int);', 'int f(int) __asm__("f2");', ['f', 'symbol', 'f', 'f2']],
    ['int f1(int), f2(int);\n#define f f1', 'int f1(int), f2(int);\n#define f f2', ['f', 'symbol', 'f1', 'f2']],
    ['extern int v;', 'extern const int v;', ['v', 'type', 'int', 'const int']],
    ['struct s { int a; };', 'struct s { float a; };', ['struct s.a', 'type', 'int', 'float']],
    ['typedef int t;', 'typedef int t __attribute__((aligned(8)));', ['t', 'alignment', '4', '8']],
    ['#define M(x) x + 1', '#define M(x) x + 2', ['M', 'body', "'return $1 + 1;'", "'return $1 + 2;'"]],
  ];
  for (const [before, after, row] of CHANGES) {
    it(`catches ${after.replace('\n', ' ')}`, async () =>
      expect(rows(await afterChange(before, after))).to.deep.include(row));
  }

  it('lets additions, comments and renamed parameters pass', async () => {
    const after = '/* New. */ int g(void);\nint f(int count);\n#define A 0\n#define M(y) (y+1)';
    expect(rows(await afterChange('enum { A };\nint f(int n);\n#define M(x) x + 1', after))).to.deep.equal([]);
  });

  it('names each thing that is gone once, and still checks the rest', async () => {
    const before =
      'typedef int t;\nt f(void);\nstruct s { int a, b; };\nstruct u { int c, d; };\n#define N 1\n#define K 1';
    const { mismatches } = await afterChange(before, 'int f(void);\nstruct u { int c, e; };\n#define K 2');
    expect(mismatches.map(({ name }) => name)).to.have.members(['t', 'struct s', 'struct u.d', 'N', 'K']);
    expect(mismatches.find(({ name }) => name === 'N').place.file).to.match(/a\.lock$/);
  });

  it('blames the right name when the compiler puts an error inside a macro', async () => {
    const after = '#define A 1\n#define CALL(x) x\n#define B CALL\n#define C 3';
    const { mismatches } = await afterChange('#define A 1\n#define B 2\n#define C 3', after);
    expect(mismatches.map(({ name }) => name)).to.deep.equal(['B']);
  });

  it('reports the declaration that no longer leads to an unnamed type', async () => {
    const { mismatches } = await afterChange('struct s { struct { int a; } *p; };', 'struct s { long p; };');
    expect(mismatches.map(({ name }) => name)).to.deep.equal(['struct s.p']);
    expect(mismatches[0].message).not.to.include('hbind_');
  });

  it('works from any folder after the project has moved, and takes other folders', async () => {
    const top = scratch({
      'old/inc/a.h': '#include <b.h>\nint f(void);',
      'old/inc/b.h': '#define B 1',
      'new/b.h': '#define B 2',
    });
    const cwd = join(top, 'old');
    build(cwd, 'int f(void) { return 1; }');
    await generate({ headers: ['inc/a.h'], includeDirs: ['inc'], libraries: ['./liba.so'], lock: 'abi/a.lock', cwd });
    renameSync(cwd, join(top, 'moved'));
    expect(hbind(['verify', '--lock', 'moved/abi/a.lock', '--strict'], { cwd: top }).status).to.equal(0);
    const result = await verify({ lock: 'moved/abi/a.lock', includeDirs: ['new'], cwd: top });
    expect(rows(result)).to.deep.equal([['B', 'value', '1', '2']]);
  });
});

describeWith(['gcc', 'readelf'], 'hbind verify and the library', () => {
  const inputs = { headers: ['a.h'], libraries: ['./liba.so'] };
  const names = (list) => list.map(({ name }) => name);

  it('warns of a missing symbol, and fails under --strict or where the lock had it', async () => {
    const cwd = scratch({ 'a.h': 'int kept(void), lost(void), never(void);' });
    build(cwd, 'int kept(void) {} int lost(void) {}');
    await generate({ ...inputs, lock: 'a.lock', cwd });
    build(cwd, 'int kept(void) {}');
    const lax = await verify({ ...inputs, cwd });
    expect([lax.ok, ...names(lax.warnings).filter(Boolean)]).to.deep.equal([true, 'lost', 'never']);
    expect(names((await verify({ ...inputs, strict: true, cwd })).mismatches)).to.deep.equal(['lost', 'never']);
    const locked = await verify({ lock: 'a.lock', cwd });
    expect([names(locked.mismatches), names(locked.warnings)]).to.deep.equal([['lost'], ['never']]);
    rmSync(join(cwd, 'liba.so'));
    expect(rows(await verify({ lock: 'a.lock', cwd }))).to.deep.equal([['./liba.so', 'library', 'present', 'missing']]);
  });

  const header = `enum mode { ON };
    typedef struct { char tag; union { struct { short low; } half; int whole; }; } cell;
    struct box { enum mode mode; unsigned a : 3, b : 9; cell cells[2];
    #ifdef EXTRA
      long extra;
    #endif
      int last; };
    int open_box(struct box *box);`;
  const source = '#include "a.h"\nint open_box(struct box *box) { return box->last; }';

  for (const version of [2, 5]) {
    it(`compares layouts with DWARF ${version}`, async () => {
      const cwd = scratch({ 'a.h': header, 'private.c': 'struct box { char other; } unrelated;' });
      build(cwd, source, [`-gdwarf-${version}`, 'private.c']);
      const same = await verify({ ...inputs, cwd });
      expect([rows(same), same.checked.debugTypes]).to.deep.equal([[], 4]);

      build(cwd, source, [`-gdwarf-${version}`, '-DEXTRA', '-fshort-enums']);
      const last = runC(`${header}\nint main() { __builtin_printf("%zu", __builtin_offsetof(struct box, last)); }`, [
        '-DEXTRA',
        '-fshort-enums',
      ]);
      expect(rows(await verify({ ...inputs, cwd }))).to.include.deep.members([
        ['enum mode', 'size', '4', '1'],
        ['struct box.b', 'bit offset', '35', '11'],
        ['struct box.last', 'offset', '24', last],
      ]);
    });
  }

  it('runs nothing: no library code, no shell, and nothing from a header or a lock', async () => {
    const trap = '__attribute__((constructor)) static void trap(void) { __builtin_abort(); }';
    const name = 'a $(touch ran) `touch ran`;.h';
    const cwd = scratch({ [name]: `int f(void);\n${trap}\n#define S "$(touch ran)"` });
    build(cwd, `int f(void) {}\n${trap}`, ['-g']);
    const options = { headers: [name], libraries: ['./liba.so'], defines: ['X=$(touch ran)'], cwd };
    await generate({ ...options, lock: 'a.lock' });
    expect(hbind(['verify', '--lock', 'a.lock', '--strict'], { cwd }).status).to.equal(0);
    expect(hbind(['verify', '--lock', 'a.lock', '--cc', 'gcc ; touch ran'], { cwd }).status).to.equal(2);
    expect(existsSync(join(cwd, 'ran'))).to.equal(false);
  });
});

describe('generated code, at import', () => {
  it('refuses another platform, and says how to generate for this one', async () => {
    const message = await failure(bindHeader('struct s { long a; };', { target: 'i686-linux-gnu' }));
    expect(message).to.match(/generated for i686-linux-gnu.*generate them again with --target/);
  });

  it('refuses a newer format than the runtime reads', async () => {
    const cwd = scratch({ 'a.h': '#define N 1' });
    await generate({ headers: ['a.h'], output: 'a.mjs', cwd });
    const path = join(cwd, 'a.mjs');
    writeFileSync(path, readFileSync(path, 'utf8').replace(/format: \d+/, 'format: 999'));
    expect(await failure(import(path))).to.match(/format 999.*upgrade hbind/);
  });
});
