import { expect } from 'chai';
import { cpSync, existsSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { UNCHECKED } from '../../scripts/build/declarations.js';
import { hbind, typeCheck } from '../support/bindings.js';
import { compileLibrary, describeWith, output, root, run, scratch } from '../support/tools.js';
import { folderOutside, generateIn, install, USE_TIME } from './support.js';

describeWith(['npm', 'git', 'gcc'], 'the package, installed from its tarball with no compiler', () => {
  let project, paths;
  const read = (name) => readFileSync(join(project.cwd, name), 'utf8');

  before(() => {
    const folder = folderOutside();
    const flags = ['--json', '--ignore-scripts', '--foreground-scripts=false', '--pack-destination', folder];
    const [{ filename, files }] = JSON.parse(output('npm', ['pack', ...flags], { cwd: root }));
    paths = files.map(({ path }) => path);
    project = install(join(folder, filename));
    generateIn(project, 'sys/time.h', '-o', 't.mjs');
  });

  it('holds the bundles, their types, the headers and nothing else', () => {
    const needed = /^(dist\/lib\/.+\.(c?js|d\.ts|css)|headers\/.+\.h)$/;
    const others = ['LICENSE', 'README.md', 'dist/lib/LICENSES.md', 'package.json', 'schema.json'];
    expect(paths.filter((path) => !needed.test(path))).to.have.members(others);
    expect(paths.filter((path) => /runtime\/.*\.js$/.test(path))).to.deep.equal(['dist/lib/runtime/index.js']);
  });

  it('carries the licences of the packages that it bundles', () => {
    expect(read('node_modules/hbind/dist/lib/LICENSES.md')).to.match(/## commander .*?Permission is hereby granted/s);
    expect(existsSync(join(project.cwd, 'node_modules/commander'))).to.equal(false);
  });

  it('generates what the checkout does where there is a compiler', () => {
    for (const compiler of ['cc', 'gcc', 'clang']) expect(run(compiler, [], project).error.code).to.equal('ENOENT');
    const cwd = scratch();
    hbind(['generate', 'sys/time.h', '-o', 't.mjs'], { cwd });
    for (const name of ['t.mjs', 't.d.mts']) expect(read(name)).to.equal(readFileSync(join(cwd, name), 'utf8'));
  });

  it('has the files that the other commands read', () => {
    const cli = (...args) => project.run('node_modules/.bin/hbind', ...args);
    cli('docs', 'sys/time.h', '-o', 't.html');
    expect(read('t.html')).to.include('addEventListener').and.include('font-family');
    cli('init', 'sys/time.h', '--vendor-runtime', '-o', 'vendored/t.mjs');
    cli('sync');
    project.write('vendored.js', `import * as time from './vendored/t.mjs';\n${USE_TIME}`);
    expect(project.run('node', 'vendored.js')).to.equal('true\n');
  });

  describe('a generated module', () => {
    function bundle(entry, outfile, format) {
      const options = { bundle: true, platform: 'node', external: ['koffi'], logLevel: 'silent' };
      return buildSync({ ...options, absWorkingDir: project.cwd, entryPoints: [entry], outfile, format });
    }

    it('works from ESM', () => {
      project.write('use.mjs', `import * as time from './t.mjs';\n${USE_TIME}`);
      expect(project.run('node', 'use.mjs')).to.equal('true\n');
    });

    it('works from require()', () => {
      project.write('use.cjs', `const time = require('./t.mjs');\n${USE_TIME}`);
      expect(project.run('node', 'use.cjs')).to.equal('true\n');
    });

    for (const [format, outfile] of Object.entries({ esm: 'out/app.mjs', cjs: 'out/app.cjs' })) {
      it(`works bundled by esbuild as ${format}`, () => {
        project.write('app.js', `import * as time from './t.mjs';\n${USE_TIME}`);
        expect(bundle('app.js', outfile, format).warnings).to.deep.equal([]);
        expect(project.run('node', outfile)).to.equal('true\n');
      });
    }

    it("works bundled by a tool that takes Node's own export conditions", () => {
      const [outfile, conditions] = ['out/as-node.mjs', ['node-addons', 'module-sync']];
      const options = { bundle: true, platform: 'node', format: 'esm', external: ['koffi'], conditions };
      buildSync({ ...options, absWorkingDir: project.cwd, entryPoints: ['app.js'], outfile });
      expect(read(outfile)).to.include('runtime-script.js');
      expect(project.run('node', outfile)).to.equal('true\n');
    });

    it('finds a library with a relative path from the bundle', () => {
      project.write('src/answer.h', 'int answer(void);');
      cpSync(compileLibrary('int answer(void) { return 42; }'), join(project.cwd, 'src/native/libanswer.so'));
      generateIn(project, 'src/answer.h', '-l', './src/native/libanswer.so', '-o', 'src/answer.mjs');
      project.write('src/app.js', "import { answer } from './answer.mjs';\nconsole.log(answer());");
      bundle('src/app.js', 'shipped/app.mjs', 'esm');
      renameSync(join(project.cwd, 'src/native'), join(project.cwd, 'shipped/native'));
      expect(project.run('node', 'shipped/app.mjs')).to.equal('42\n');
    });
  });

  describe("its types, without Node's", () => {
    const USER = `import { defineConfig, generate, type Generated } from 'hbind';
      import { c_int, cell, type Cell } from 'hbind/runtime';
      import { timeval } from './t.mjs';
      export const config = defineConfig({ bindings: [{ headers: ['zlib.h'], output: 'zlib.ts' }] });
      export const made: Promise<Generated> = generate({ headers: ['zlib.h'] });
      export const count: Cell<c_int> = cell(c_int, 1);
      export const seconds: bigint = new timeval().tv_sec;
      // @ts-expect-error: headers are a list.
      generate({ headers: 'zlib.h' });
      // @ts-expect-error: an int is no string.
      cell(c_int, 'one');`;

    before('have their own text checked too', () => {
      for (const path of paths.filter((each) => each.endsWith('.d.ts')).map((each) => `node_modules/hbind/${each}`))
        project.write(path, read(path).replace(UNCHECKED, ''));
    });

    for (const [resolution, module] of Object.entries({ nodenext: 'nodenext', bundler: 'esnext' })) {
      it(`resolve under ${resolution}`, () => {
        expect(existsSync(join(project.cwd, 'node_modules/@types'))).to.equal(false);
        project.write('user.ts', USER);
        const flags = [
          '--module',
          module,
          '--moduleResolution',
          resolution,
          '--lib',
          'es2022',
          '--skipDefaultLibCheck',
        ];
        expect(typeCheck(project.cwd, ['user.ts'], flags)).to.equal('');
      });
    }
  });
});
