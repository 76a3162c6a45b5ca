// Real headers of other platforms, against their compilers.
import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const MINGW = 'x86_64-w64-mingw32';

describeWith([`${MINGW}-gcc`], 'platforms: a part of the Windows API', () => {
  it('is a small module, whose 32-bit longs and wide strings pass tsc', async () => {
    const cwd = scratch();
    const only = ['FindFirstFile', 'FindClose', 'GetComputerName', 'WIN32_FIND_DATA'];
    const defines = ['UNICODE', 'WIN32_LEAN_AND_MEAN'];
    const { files } = await generate({ headers: ['windows.h'], target: MINGW, defines, only, cwd, output: 'win.ts' });
    expect(files[0].text.split('\n').length).to.be.below(300);
    writeFileSync(
      join(cwd, 'use.ts'),
      `import { cell, failWithLastError, unicodeBuffer, withErrcheck } from 'hbind/runtime';
      import * as win from './win.js';
      const [found, length] = [new win.WIN32_FIND_DATA(), cell(win.DWORD, 16)];
      win.FindClose(withErrcheck(win.FindFirstFile, failWithLastError)('*', found));
      win.GetComputerName(unicodeBuffer(16), length);
      export const facts: [number, string, number] = [found.nFileSizeLow, found.cFileName.string(), length.value];
      // @ts-expect-error: a DWORD is no bigint
      export const wrong: bigint = length.value;`,
    );
    expect(typeCheck(cwd, ['use.ts'])).to.equal('');
  });
});

const SAMPLE = 'stdio.h stdlib.h signal.h pthread.h sys/stat.h sys/socket.h sys/epoll.h wchar.h setjmp.h fenv.h'.split(
  ' ',
);

for (const [target, cc] of [
  ['aarch64-linux-gnu', 'aarch64-linux-gnu-gcc'],
  ['i686-linux-gnu', 'i686-linux-gnu-gcc'],
  ['x86_64-linux-musl', 'musl-gcc'],
]) {
  describeWith([cc], `platforms: a sample of the C library for ${target}`, () => {
    it(`agrees with ${cc}`, async () => {
      const { mismatches, checked } = await verify({ headers: SAMPLE, defines: ['_GNU_SOURCE'], target, cc });
      expect(mismatches.map(({ message }) => message)).to.deep.equal([]);
      expect(checked.functions).to.be.above(400);
      expect(checked.symbols).to.be.above(400);
    });
  });
}
