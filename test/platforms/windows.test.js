import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { MINGW_UCRT, WINE_UCRT } from '../../scripts/sweep/platforms.js';
import { writeFiles } from '../../dist/src/support/files.js';
import { render } from '../../dist/src/pipeline/generate.js';
import { read } from '../../dist/src/pipeline/read.js';
import { verifyReading } from '../../dist/src/verify/verify.js';
import { bindSmoke } from '../smoke/bind.js';
import { cli, hbind } from '../support/bindings.js';
import { examplesIn, isForWindows, runSection } from '../support/doc-examples.js';
import { describeWith, scratch } from '../support/tools.js';
import { byClang, byGcc, checkByValue } from './by-value.js';
import { onDriveZ, windows } from './machines.js';
import { checkThreads } from './threads.js';
import { checkWin32Runtime } from './win32-fixture.js';

const [MINGW, MSVC] = ['x86_64-w64-mingw32', 'x86_64-pc-windows-msvc'];

describeWith(['wine', `${MINGW}-gcc`, 'clang'], 'platforms: Node.js for Windows, under Wine', () => {
  before(() => windows.start());
  after(() => windows.stop());

  it("passes random records and signatures as mingw's gcc does, and as Clang does for MSVC", () => {
    const mingw = { target: MINGW, build: byGcc(MINGW) };
    const msvc = { target: MSVC, build: byClang(MSVC, `${MINGW}-gcc`), lacks: /_Float16/, leastLength: 1 };
    return checkByValue(windows, [mingw, { ...mingw, layout: 'mingw' }, msvc, { ...msvc, layout: 'msvc' }]);
  });

  it("finds symbols, passes text and reports errors in Windows' ways", async () => {
    expect(await checkWin32Runtime(windows, MINGW)).to.equal('checked\n');
  });

  for (const [name, inputs] of Object.entries({
    "Wine's headers, for MSVC": WINE_UCRT,
    "mingw's headers": MINGW_UCRT,
  })) {
    it(`passes the smoke suite on the UCRT, with ${name}`, async () => {
      const cwd = scratch();
      expect(await bindSmoke(cwd, inputs)).to.deep.equal([]);
      expect(windows.node(['program.js'], { cwd })).to.equal('7 checks hold\n');
    });
  }

  it('has the Interlocked family, and the errors of an async call', async () => {
    const cwd = scratch({
      'use.js': `import { cell, lastError } from 'hbind/runtime';
        for (const win of [await import('./mingw.mjs'), await import('./msvc.mjs')]) {
          const count = cell(win.LONG, 5);
          const results = [win.InterlockedIncrement(count), win.InterlockedExchangeAdd(count, 10), win.InterlockedOr(count, 1)];
          results.push(win.InterlockedCompareExchange(count, 1, 0), win.InterlockedCompareExchange(count, 2, 17), count.value);
          await win.DeleteFileA.async('no such file');
          console.log(...results, lastError());
        }`,
    });
    const inputs = { headers: ['windows.h'], only: ['Interlocked*', 'DeleteFileA', 'LONG'], cwd };
    await generate({ ...inputs, target: MINGW, defines: ['WIN32_LEAN_AND_MEAN'], output: 'mingw.mjs' });
    await generate({ ...inputs, ...WINE_UCRT, defines: ['WIN32_LEAN_AND_MEAN'], output: 'msvc.mjs' });
    expect(windows.node(['use.js'], { cwd })).to.equal('6 6 16 17 17 2 2\n'.repeat(2));
  });

  it('calls back from threads, and ends while one does', () => checkThreads(windows, `${MINGW}-gcc`));

  for (const section of ['docs/recipes.md', 'docs/platforms.md'].flatMap(examplesIn).filter(isForWindows)) {
    it(`runs the manual's section "${section.title}"`, () => runSection(section, windows));
  }

  describe("the whole of mingw's windows.h", () => {
    const inputs = {
      headers: ['windows.h'],
      target: MINGW,
      defines: ['UNICODE'],
      libraries: ['kernel32', 'user32.dll', 'gdi32'],
    };
    let reading;
    before(() => (reading = read(inputs)));

    it("agrees with mingw's gcc", async () => {
      const { mismatches, checked } = await verifyReading(reading, {});
      expect(mismatches.map(({ message }) => message)).to.deep.equal([]);
      expect(checked.types).to.be.above(9000);
      expect(checked.functions).to.be.above(5000);
      expect(checked.constants).to.be.above(20000);
    });

    it("leaves out no function that a DLL has, and brings none of the compiler's intrinsics", () => {
      const { skipped, declarations } = reading.api;
      expect(skipped.filter(({ what }) => what === 'function').map(({ name }) => name)).to.deep.equal([]);
      expect([...skipped, ...declarations].filter(({ name }) => /^_mm\d*_add_/.test(name))).to.deep.equal([]);
    });

    it('imports on Windows, with each function found in its own DLL, and the plain names as the wide ones', async () => {
      const cwd = scratch({
        'use.js': `import * as win from './windows.mjs';
        const [wide, narrow] = [win.lstrlenW('é'), win.lstrlenA('é')];
        const font = win.GetStockObject(win.SYSTEM_FONT);
        console.log(win.lstrlen === win.lstrlenW, wide, narrow, win.IsCharAlpha(65), font !== null, win.MAKEWORD(1, 2));`,
      });
      writeFiles(await render(reading, { ...inputs, output: join(cwd, 'windows.mjs') }));
      expect(windows.node(['use.js'], { cwd })).to.equal('true 1 2 1 true 513\n');
    });
  });

  describe('the generator itself', () => {
    const files = {
      'My Include/Shapes/Point.h': '#pragma once\r\n/** A point. */\r\nstruct point { long x; wchar_t name[4]; };\r\n',
      'src/api.h': `#include <STDDEF.H>\r\n#include "shapes\\POINT.h"\r\n#include <Shapes/point.h>\r\n
        unsigned long GetCurrentProcessId(void);\r\nint move(struct point *p);\r\n`,
      'use.js': `import { GetCurrentProcessId } from './out/there.mjs';\nconsole.log(GetCurrentProcessId() === process.pid);`,
    };

    it('writes for its own machine, by INCLUDE and backslashes, what it writes from Linux', () => {
      const cwd = scratch(files);
      const env = { INCLUDE: onDriveZ(join(cwd, 'My Include')) };
      windows.node(
        [cli, 'generate', 'src\\api.h', '-l', 'KERNEL32', '-o', 'out\\there.mjs', '--lock', 'out\\there.lock'],
        { cwd, env },
      );
      const flags = ['--target', MSVC, '-l', 'kernel32.dll', '-o', 'out/here.mjs'];
      hbind(['generate', 'src/api.h', ...flags], { cwd, env: { ...process.env, INCLUDE: join(cwd, 'My Include') } });

      const [there, here] = ['there', 'here'].map((name) => readFileSync(join(cwd, `out/${name}.d.mts`), 'utf8'));
      expect(there).to.equal(here).and.to.include('A point.');
      expect(readFileSync(join(cwd, 'out/there.lock'), 'utf8')).not.to.match(/\\\\|Z:/);
      expect(windows.node(['use.js'], { cwd })).to.equal('true\n');
    });
  });
});
