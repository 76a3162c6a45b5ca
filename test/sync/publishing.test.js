import { expect } from 'chai';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { sync } from 'hbind';
import { hostTarget } from '../../dist/src/target/targets.js';
import { failure } from '../config/support.js';
import { typeCheck } from '../support/bindings.js';
import { output, root } from '../support/tools.js';
import { project } from './support.js';

const HOST = hostTarget().triple;
const [WINDOWS, MAC] = ['x86_64-pc-windows-msvc', 'aarch64-apple-darwin'];

const HEADER = `
  typedef struct { long count; } tally;
  /** Drops the sign. */
  int abs(int);
  #define delete sizeof(long)
  #ifdef _WIN32
  int only_there(void);
  #else
  #define ONLY_HERE FLAVOUR
  #endif`;

const load = (cwd, name) => import(pathToFileURL(join(cwd, name)));

function installKoffi(folder) {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(join(root, 'node_modules/koffi'), join(folder, 'node_modules/koffi'));
}

describe('several targets', () => {
  const binding = {
    headers: ['w.h'],
    defines: ['FLAVOUR=1'],
    targets: [WINDOWS, { target: HOST, defines: ['FLAVOUR=2'] }],
  };

  it('writes a module and a lock for each, and an entry that picks this one', async () => {
    const { cwd, snapshot } = project([{ ...binding, output: 'w.mjs' }], { 'w.h': HEADER });
    await sync({ cwd });
    for (const triple of [WINDOWS, HOST])
      expect(snapshot()).to.include.keys(`w.${triple}.mjs`, `w.${triple}.lock.json`);
    const w = await load(cwd, 'w.mjs');
    expect([w.abs(-3), w.ONLY_HERE, w.only_there, w.delete]).to.eql([3, 2, undefined, 8n]);
    expect(w.$lib.has('abs')).to.equal(true);
  });

  it('names the supported ones where none fits', async () => {
    const { cwd } = project([{ ...binding, targets: [WINDOWS, MAC], output: 'w.mjs' }], { 'w.h': HEADER });
    await sync({ cwd });
    const { message } = await load(cwd, 'w.mjs').catch((error) => error);
    expect(message).to.equal(`these bindings support ${WINDOWS}, ${MAC}, and this is ${HOST}`);
  });

  it('reports a rule only if it matches on no target', async () => {
    const functions = { only_there: { errors: 'negative' }, nowhere: { errors: 'negative' } };
    const { cwd } = project([{ ...binding, functions, output: 'w.ts' }], { 'w.h': HEADER });
    const { warnings } = await sync({ cwd });
    expect(warnings.filter(({ code }) => code === 'unmatched-rule').map(({ setting }) => setting.at(-1))).to.eql([
      'nowhere',
    ]);
  });

  it('types the entry as whichever module it may be, also with a copy of the runtime', async () => {
    const use = (module) => `
      import { abs, only_there, tally } from './${module}';
      const t: tally = new tally({ count: abs(-1) });
      export const count: number | bigint = t.count;
      // @ts-expect-error: a long is a number on Windows.
      export const wide: bigint = t.count;
      // @ts-expect-error: it is not on every target.
      only_there();
      only_there?.();`;
    const bindings = [
      { ...binding, output: 'w.ts', vendorRuntime: true },
      { ...binding, output: 'j.mjs', vendorRuntime: true },
    ];
    const { cwd } = project(bindings, { 'w.h': HEADER, 'a.ts': use('w.js'), 'b.ts': use('j.mjs') });
    installKoffi(cwd);
    await sync({ cwd });
    expect(typeCheck(cwd, ['a.ts', 'b.ts'])).to.equal('');
  });
});

describe('a copy of the runtime', () => {
  const binding = { headers: ['w.h'], defines: ['FLAVOUR=1'], output: 'lib/w.mjs', vendorRuntime: true };

  it('lets the bindings run where koffi alone is installed', async () => {
    const { cwd } = project([binding], { 'w.h': HEADER });
    await sync({ cwd });
    const elsewhere = mkdtempSync(join(tmpdir(), 'hbind-wrapper-'));
    try {
      cpSync(join(cwd, 'lib'), elsewhere, { recursive: true });
      installKoffi(elsewhere);
      writeFileSync(join(elsewhere, 'use.cjs'), "console.log(require('./w.mjs').abs(-4));");
      expect(output(process.execPath, ['use.cjs'], { cwd: elsewhere, env: { NO_COLOR: '1' } })).to.equal('4\n');
    } finally {
      rmSync(elsewhere, { recursive: true });
    }
  });

  it('is checked, and loses the files that a newer runtime lacks and no others', async () => {
    const { cwd, write, read } = project([{ ...binding, vendorRuntime: 'runtime' }], { 'w.h': HEADER });
    await sync({ cwd });
    expect(read('lib/w.mjs')).to.include("from '../runtime/index.js'");
    write('runtime/dropped.js', read('runtime/index.js'));
    write('runtime/mine.js', '');
    expect((await sync({ cwd, check: true })).status).to.equal('stale');
    await sync({ cwd });
    expect(['dropped.js', 'mine.js'].map((name) => existsSync(join(cwd, 'runtime', name)))).to.eql([false, true]);
  });

  it("does not go into a folder that holds someone's files", async () => {
    const { cwd } = project([{ ...binding, vendorRuntime: '.' }], { 'w.h': HEADER });
    expect(await failure(sync({ cwd }))).to.include('needs a folder of its own');
  });
});
