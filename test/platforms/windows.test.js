import { describeWith } from '../support/tools.js';
import { byClang, byGcc, checkByValue } from './by-value.js';
import { windows } from './machines.js';

const [MINGW, MSVC] = ['x86_64-w64-mingw32', 'x86_64-pc-windows-msvc'];

describeWith(['wine', `${MINGW}-gcc`, 'clang'], 'platforms: Node.js for Windows, under Wine', () => {
  before(() => windows.start());
  after(() => windows.stop());

  it("passes random records and signatures as mingw's gcc does", () =>
    checkByValue(windows, [
      { target: MINGW, build: byGcc(MINGW) },
      { target: MINGW, build: byGcc(MINGW), layout: 'mingw' },
    ]));

  it('passes them as Clang does for MSVC', () => {
    const job = { target: MSVC, build: byClang(MSVC, `${MINGW}-gcc`), lacks: /_Float16/ };
    return checkByValue(windows, [job, { ...job, layout: 'msvc' }]);
  });
});
