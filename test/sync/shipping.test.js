// What a wrapper meets on its user's machine, and on the way there.
import { expect } from 'chai';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, sync } from 'hbind';
import { typeCheck } from '../support/bindings.js';
import { describeWith, output, run, scratch } from '../support/tools.js';
import { project } from './support.js';

const build = (cwd, name, source, ...flags) =>
  output('gcc', ['-shared', '-fPIC', '-x', 'c', '-', '-o', name, ...flags], { cwd, input: source });

/** What a script prints, or the message of what it throws. */
const evaluate = (cwd, code, type = 'module') =>
  output(
    process.execPath,
    [`--input-type=${type}`, '-e', `try { console.log(String(${code})) } catch (e) { console.log(e.message) }`],
    { cwd },
  ).trim();

describeWith(['gcc'], 'the guard', () => {
  const header = '#define VERSION 3\nint version(void); int twice(int); const char *name(void); extern long total;';
  const source = (version, rest = 'int twice(int n) { return 2 * n; } long total = 4;') =>
    `int version(void) { return ${version}; } const char *name(void) { return "box"; } ${rest}`;
  const cwd = scratch({ 'box.h': header });
  const using = (library, code) => {
    build(cwd, 'libbox.so', library);
    return evaluate(cwd, `(await import('./box.mjs')).${code}`);
  };
  before(async () => {
    build(cwd, 'libbox.so', source(3));
    const options = {
      headers: ['box.h'],
      libraries: ['./libbox.so'],
      requires: ['version() >= VERSION', "name()[0] == 'b'", '(const char *) name() + 3'],
      cwd,
    };
    await generate({ ...options, output: 'box.mjs' });
    await generate({ ...options, output: 'typed.ts', only: ['twice'] });
  });

  it('is silent on a compatible upgrade, whichever function comes first', () => {
    expect(using(source(4, 'int twice(int n) { return 2 * n; } long total[2] = { 4 };'), 'total.value')).to.equal('4');
    expect(using(source(3), 'version()')).to.equal('3');
    expect(typeCheck(cwd, ['typed.ts'])).to.equal('');
  });

  it('names the file, the requirement, the value and what to do', () => {
    for (const code of ['twice(1)', 'twice.async(1)', 'total.value']) {
      build(cwd, 'libbox.so', source(2));
      expect(evaluate(cwd, `await (await import('./box.mjs')).${code}`)).to.match(
        /require version\(\) >= VERSION, .*libbox\.so: version\(\) is 2\. Install/,
      );
    }
  });

  it("holds a symbol's kind and size", () => {
    expect(using(source(3, 'int (*twice)(int);'), 'twice(1)')).to.match(
      /twice to be a function, but in .*libbox\.so it is a variable/,
    );
    expect(using(source(3, 'int total;'), 'total.value')).to.match(/8 bytes, but in .*libbox\.so it is one of 4/);
    expect(using(source(3, 'void total(void) {}'), 'total.value')).to.match(/a variable, but .* a function/);
  });

  it('refuses a requirement that is no C, or can never hold', async () => {
    for (const text of ['verison() > 1', 'VERSION == 4', 'version(']) {
      const error = await generate({ headers: ['box.h'], requires: [text], cwd }).catch((each) => each);
      expect(error.diagnostic.code).to.equal('bad-requirement');
    }
  });
});

describeWith(['gcc', 'npm'], 'a published wrapper', () => {
  it('finds its bundled libraries after npm pack', async () => {
    const cwd = scratch({ 'package.json': '{ "name": "w", "version": "1.0.0" }', 'top.h': 'int top(void);' });
    mkdirSync(join(cwd, 'native'));
    for (const [name, source, ...flags] of [
      ['base', 'int base(void) { return 1; }'],
      ['top', 'int base(void); int top(void) { return base() + 1; }', '-Lnative', '-lbase'],
    ]) {
      build(cwd, `native/lib${name}.so.1.2`, source, `-Wl,-soname,lib${name}.so.1`, ...flags);
      for (const link of ['so', 'so.1']) symlinkSync(`lib${name}.so.1.2`, join(cwd, `native/lib${name}.${link}`));
    }
    await generate({ headers: ['top.h'], libraries: ['top'], libraryDirs: ['native'], cwd, output: 'top.mjs' });
    const [tarball, elsewhere] = [output('npm', ['pack', '--silent', '--offline'], { cwd }).trim(), scratch()];
    output('tar', ['-xzf', join(cwd, tarball)], { cwd: elsewhere });
    rmSync(cwd, { recursive: true });
    expect(evaluate(elsewhere, "(await import('./package/top.mjs')).top()")).to.equal('2');
  });

  it('is CommonJS in a CommonJS package', async () => {
    const cwd = scratch({
      'package.json': '{ "type": "commonjs" }',
      'a.h': 'int module(int); enum { exports = 2 }; struct s { int a; };',
    });
    build(cwd, 'liba.so', 'int module(int n) { return n + 1; }');
    for (const output of ['a.js', 'typed.ts'])
      await generate({ headers: ['a.h'], libraries: ['./liba.so'], cwd, output });
    expect(evaluate(cwd, "require('./a.js').module(require('./a.js').exports)", 'commonjs')).to.equal('3');
    expect(evaluate(cwd, "(await import('./a.js')).module(1)")).to.equal('2');
    writeFileSync(join(cwd, 'use.ts'), "import { module as next } from './a.js'; export const n: number = next(1);");
    expect(typeCheck(cwd, ['use.ts', 'typed.ts'])).to.equal('');
  });

  const targets = ['i686-linux-gnu', 'x86_64-w64-mingw32', 'aarch64-apple-darwin', 'x86_64-linux-gnu'];
  const header = `#define SIZE ((int) sizeof(long))
    struct s { long n; void *p; const char *t; long double d; }; static const struct s ONE = { 1, 0, "a", 2 }; int abs(int);`;
  for (const name of ['m.mjs', 'm.cjs', 'm.ts']) {
    it(`can be required with several targets, as ${name}`, async () => {
      const { cwd } = project([{ headers: ['a.h'], targets, output: name }], { 'a.h': header });
      await sync({ cwd });
      if (name === 'm.ts') {
        const { buildSync } = await import('esbuild');
        buildSync({ entryPoints: [join(cwd, 'm*.ts')], outdir: cwd });
      }
      const required = `require('./${name.replace('.ts', '.js')}')`;
      expect(evaluate(cwd, `${required}.abs(-${required}.SIZE)`, 'commonjs')).to.equal('8');
    });
  }

  it('can be bundled with several targets', async () => {
    const { cwd } = project([{ headers: ['a.h'], targets, output: 'lib/m.mjs' }], { 'a.h': header });
    await sync({ cwd });
    const { buildSync } = await import('esbuild');
    buildSync({
      entryPoints: [join(cwd, 'lib/m.mjs')],
      bundle: true,
      format: 'esm',
      platform: 'node',
      external: ['hbind'],
      outfile: join(cwd, 'all.mjs'),
    });
    expect(evaluate(cwd, "(await import('./all.mjs')).SIZE")).to.equal('8');
  });
});

describeWith(['gcc'], 'sync, on what is no declaration', () => {
  const messages = ({ status, reports }) => [
    status,
    ...reports.flatMap(({ changes }) => changes.map(({ message }) => message)),
  ];

  it('calls a new soname breaking, and not a new file under the old one', async () => {
    const { cwd } = project([{ headers: ['a.h'], libraries: ['./liba.so'], output: 'a.mjs' }], {
      'a.h': 'int one(void);',
    });
    const release = (soname) => (
      build(cwd, 'liba.so', 'int one(void) { return 1; }', `-Wl,-soname,${soname}`),
      sync({ cwd })
    );
    await release('liba.so.1');
    expect((await release('liba.so.1')).status).to.equal('current');
    expect(messages(await release('liba.so.2')).join()).to.match(/^refused,library liba\.so\.1: .*liba\.so\.2/);
  });

  it('calls a lost target breaking, and reports a shared change once', async () => {
    const [x64, arm] = ['x86_64-linux-gnu', 'aarch64-linux-gnu'];
    const { cwd, write } = project([{ headers: ['a.h'], target: x64, output: 'a.mjs' }], { 'a.h': '#define A 1' });
    const configure = (targets) =>
      write('hbind.config.json', JSON.stringify({ bindings: [{ headers: ['a.h'], targets, output: 'a.mjs' }] }));
    await sync({ cwd });
    configure([x64, arm]);
    expect(messages(await sync({ cwd }))).to.deep.equal(['written']);
    write('a.h', '#define A 1\n#define B 2\n#ifdef __aarch64__\n#define C 3\n#endif');
    expect(messages(await sync({ cwd }))).to.deep.equal(['written', 'constant B: added', 'constant C: added']);
    configure([x64]);
    expect(messages(await sync({ cwd })).join()).to.include(`refused,target ${arm}`);
    await sync({ cwd, accept: true });
    expect([existsSync(join(cwd, `a.${arm}.mjs`)), (await sync({ cwd })).status]).to.deep.equal([false, 'current']);
    expect(run(process.execPath, ['a.mjs'], { cwd }).status).to.equal(0);
  });
});
