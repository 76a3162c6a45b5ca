import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { hbind, typeCheck } from '../support/bindings.js';
import { transpile } from '../support/examples.js';
import { output, scratch } from '../support/tools.js';

const HEADER = `#define A 1
  #define B 2
  #define C 3
  typedef struct { int quot, rem; } div_t;
  div_t div(int, int);
  int abs(int);
  #define HALF(n) div(n, 2).quot`;

async function bound(files, options = {}) {
  const cwd = scratch({ 'a.h': HEADER, ...files });
  const result = await generate({ headers: ['a.h'], output: 'src/c.mjs', usedBy: ['src'], cwd, ...options });
  const names = [...result.files[0].text.matchAll(/^export const (\w+)/gm)].map(([, name]) => name);
  return { ...result, cwd, names: names.join(' ') };
}

describe('--used-by', () => {
  it('says how many names the program uses', async () => {
    const { cwd, used } = await bound({ 'src/main.ts': "import { HALF, B } from './c.mjs';" });
    expect(used).to.eql(['B', 'HALF']);
    const { stderr } = hbind(['generate', 'a.h', '--used-by', 'src', '-o', 'src/c.mjs'], { cwd });
    expect(stderr).to.include('Your code uses 2 of these names.');
  });

  for (const [program, names] of [
    ["import { A, B as b } from './c.mjs';", 'A B'],
    ["import * as c from './c.mjs'; c.A; c['B']; c?.C; x.c; ({ c: 1 });", 'A B C'],
    ["import * as c from './c.mjs'; const { A, B: b } = c; const d = c as never; d.C;", 'A B C'],
    ["import * as c from './c.mjs'; let x: c.div_t, y: typeof c;", 'div_t'],
    ["export { A, B as b } from './c.mjs';", 'A B'],
    [
      "const c = await import('./c.mjs'); c.A; (await import(`./c.mjs`)).B; import('./c.mjs').then(({ C }) => C);",
      'A B C',
    ],
    ["const { A } = require('./c'); import c = require('../src/c.mjs'); c.B;", 'A B'],
    ["const load = createRequire(import.meta.url); load('./c.mjs').A; import { B } from './c.mjs?again';", 'A B'],
    ["import { HALF } from '#c';", 'div_t div HALF'],
    ["import { A } from './c.mjs'; import { B } from './other/c.mjs'; import { C } from 'c'; using x = y;", 'A'],
  ]) {
    it(`${program} needs ${names}`, async () => {
      const found = await bound({ 'src/main.ts': program });
      expect([found.names, found.warnings]).to.eql([names, []]);
    });
  }

  it('follows the bindings through modules that pass them on', async () => {
    const { names } = await bound({
      'src/lib/index.ts': "export * from '../c.mjs'; export * as all from '../c.mjs';",
      'src/again.js': "import * as c from './c.mjs'; export { c };",
      'src/main.tsx': "import { A, all } from './lib'; import { c } from './again.js'; <p a={all.B} b={c.C} />;",
    });
    expect(names).to.equal('A B C');
  });

  for (const [program, code] of [
    ["import * as c from './c.mjs';\nc[name];", 'use-not-followed'],
    ["import * as c from './c.mjs';\nuse(c);", 'use-not-followed'],
    ["import * as c from './c.mjs';\nconst { A, ...rest } = c;", 'use-not-followed'],
    ["import * as c from './c.mjs';\nconst all = { c };", 'use-not-followed'],
    ["import * as c from './c.mjs';\nfor (const name in c);", 'use-not-followed'],
    ["import { A } from './c.mjs';\nimport(new URL('./c.mjs', import.meta.url));", 'use-not-followed'],
    ["export * from './c.mjs';", 'not-imported'],
    ["import { A } from './c.mjs'; }{", 'program-unreadable'],
  ]) {
    it(`reports, and binds all, for ${program.split('\n').at(-1)}`, async () => {
      const { names, warnings } = await bound({ 'src/main.js': program });
      expect([names, warnings[0].code]).to.eql(['A B C div_t div abs HALF', code]);
      if (code === 'use-not-followed') expect(warnings[0].place).to.include({ file: 'src/main.js', line: 2 });
    });
  }

  it('reports a component that imports the bindings, and no other', async () => {
    const files = { 'src/main.js': "import { A } from './c.mjs';", 'src/other.vue': '<p>a</p><p>c</p>' };
    const user = { 'src/user.vue': "<script>import { B } from './c.mjs'</script>" };
    expect((await bound(files)).names).to.equal('A');
    expect((await bound({ ...files, ...user })).warnings.map(({ code }) => code)).to.eql(['program-unreadable']);
  });

  it('leaves the declarations whole, in a declaration file and in TypeScript', async () => {
    const files = {
      'src/main.ts': "import { HALF } from './c.js';",
      'later.ts': "import { abs, B } from './src/c.js'; abs(B);",
    };
    expect((await bound(files)).files[1].text).to.equal((await bound(files, { usedBy: [] })).files[1].text);
    const { cwd, files: written } = await bound(files, { output: 'src/c.ts' });
    expect(typeCheck(cwd, ['later.ts'])).to.equal('');
    writeFileSync(join(cwd, 'run.js'), `${await transpile(written[0].text)} console.log(HALF(9), typeof abs);`);
    expect(output(process.execPath, ['run.js'], { cwd })).to.equal('4 undefined\n');
  });

  it("keeps a handle's methods, the rules' expressions and the guard", async () => {
    const { cwd } = await bound(
      {
        'src/main.js':
          "import { tmpfile } from './c.mjs'; const file = tmpfile(); console.log(file.ftell()); file.dispose();",
      },
      {
        headers: ['stdio.h', 'stdlib.h'],
        requires: ['abs(-1) == 1'],
        destructors: { FILE: 'fclose' },
        functions: { tmpfile: { owns: { return: true }, failsIf: 'atoi("0") || !result' } },
      },
    );
    expect(output(process.execPath, ['src/main.js'], { cwd })).to.equal('0n\n');
    expect(readFileSync(join(cwd, 'src/c.mjs'), 'utf8'))
      .to.include('$lib.require')
      .and.not.include('qsort');
  });

  it('is stale for sync --check once there is a new use', () => {
    const cwd = scratch({ 'a.h': HEADER, 'src/main.js': "import { A } from './c.mjs';" });
    const status = (...args) => hbind(args, { cwd }).status;
    expect([
      status('init', 'a.h', '--used-by', 'src', '-o', 'src/c.mjs'),
      status('sync'),
      status('sync', '--check'),
    ]).to.eql([0, 0, 0]);
    writeFileSync(join(cwd, 'src/more.js'), "import { B } from './c.mjs';");
    expect([status('sync', '--check'), status('sync'), status('sync', '--check')]).to.eql([1, 0, 0]);
  });
});
