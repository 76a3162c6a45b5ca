// From `-l` to what the bindings load, for the platforms that this machine is not.
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { read } from '../../dist/src/pipeline/read.js';
import { libraryReference } from '../../dist/src/emit/module.js';
import { describeWith, output, scratch } from '../support/tools.js';

const [MINGW, MINGW32, MSVC, DARWIN] = [
  'x86_64-w64-mingw32',
  'i686-w64-mingw32',
  'x86_64-pc-windows-msvc',
  'aarch64-apple-darwin',
];

function link(target, libraries, header, { cwd = scratch(), ...options } = {}) {
  writeFileSync(join(cwd, 'a.h'), header || ';');
  const reading = read({ headers: ['a.h'], target, libraries, cwd, ...options });
  return {
    libraries: reading.libraries.map((library) => libraryReference(library, join(cwd, 'a.ts'))),
    missing: reading.missing && [...reading.missing].map(({ name }) => name),
    imports: reading.imports,
    warnings: reading.warnings.map(({ code }) => code),
  };
}

describeWith([`${MINGW}-gcc`, `${MINGW32}-gcc`, 'llvm-dlltool'], 'platforms: Windows libraries', () => {
  for (const name of ['gdi32', 'Gdi32', 'GDI32.DLL', 'libgdi32.a']) {
    it(`-l ${name} is gdi32.dll`, () => {
      const linked = link(MINGW, [name], 'int GdiFlush(void); int absent(void);');
      expect(linked).to.deep.include({ libraries: ['gdi32.dll'], missing: ['absent'] });
    });
  }

  it('adds those that gcc links unasked, when they have a symbol', () => {
    expect(link(MINGW, [], 'int abs(int);').libraries).to.deep.equal(['msvcrt.dll', 'kernel32.dll']);
    const { libraries } = link(MINGW32, ['gdi32'], 'int __stdcall GdiFlush(void), __stdcall GetSystemMetrics(int);');
    expect(libraries).to.deep.equal(['gdi32.dll', 'user32.dll']);
  });

  for (const target of [MINGW, MINGW32]) {
    it(`reads the exports of a DLL for ${target}, and turns down another processor's`, () => {
      const cwd = scratch({
        'a.c': 'int plain(void) { return 1; } int __stdcall called(int n) { return n; } int data;',
      });
      output(`${target}-gcc`, ['-shared', 'a.c', '-o', 'libOwn.dll'], { cwd });
      const header = 'int plain(void), __stdcall called(int), absent(void); extern int data;';
      const expected = { libraries: ['./libOwn.dll'], missing: ['absent'] };
      expect(link(target, ['./libOwn.dll'], header, { cwd })).to.deep.include(expected);
      expect(link(target, ['own'], header, { cwd, libraryDirs: ['.'] })).to.deep.include(expected);
      const other = target === MINGW ? MINGW32 : MINGW;
      expect(() => link(other, ['./libOwn.dll'], header, { cwd })).to.throw(/not a shared library for this target/);
    });
  }

  const definitions = 'LIBRARY Real-1.dll\nEXPORTS\nplain\nnumbered @5 NONAME\ndata DATA\n';
  for (const [tool, flags] of [
    [`${MINGW}-dlltool`, []],
    ['llvm-dlltool', ['-m', 'i386:x86-64']],
  ]) {
    it(`takes the DLL's name and its ordinals from an import library by ${tool}`, () => {
      const cwd = scratch({ 'a.def': definitions, 'sdk/include/um/x.h': '', 'sdk/lib/um/x86_64/.keep': '' });
      output(tool, [...flags, '-d', 'a.def', '-l', 'sdk/lib/um/x86_64/Own.Lib'], { cwd });
      const linked = link(MSVC, ['own'], 'int plain(void), numbered(void); extern int data;', { cwd, sysroot: '.' });
      expect(linked).to.deep.equal({
        libraries: ['real-1.dll'],
        missing: [],
        imports: { numbered: 'real-1.dll#5' },
        warnings: [],
      });
    });
  }

  it('turns down a library that is cut short anywhere, or reads it, and never crashes', () => {
    const cwd = scratch({ 'a.c': 'int plain(void) { return 1; }' });
    output(`${MINGW}-gcc`, ['-shared', '-s', 'a.c', '-o', 'a.dll', '-Wl,--out-implib,a.lib'], { cwd });
    for (const name of ['a.dll', 'a.lib']) {
      const bytes = readFileSync(join(cwd, name));
      for (let length = 0; length < bytes.length; length += Math.ceil(bytes.length / 20)) {
        writeFileSync(join(cwd, `cut-${name}`), bytes.subarray(0, length));
        try {
          expect(link(MINGW, [`./cut-${name}`], 'int plain(void);', { cwd }).libraries[0]).to.match(/a\.dll$/);
        } catch (error) {
          expect(error.message).to.match(/not a shared library/);
        }
      }
    }
  });
});

describe('platforms: macOS libraries', () => {
  const stub = (name) => `--- !tapi-tbd\ntbd-version: 4\ninstall-name: '${name}'\n`;
  const framework = '/System/Library/Frameworks/Security.framework/Versions/A/Security';

  it("takes install names from the SDK's stubs", () => {
    const cwd = scratch({
      'sdk/usr/lib/libz.tbd': stub('/usr/lib/libz.1.dylib'),
      'sdk/System/Library/Frameworks/Security.framework/Security.tbd': stub(framework),
    });
    const { libraries, warnings } = link(DARWIN, ['z', 'Security', 'Security.framework', 'm'], '', {
      cwd,
      sysroot: 'sdk',
    });
    expect(libraries).to.deep.equal(['/usr/lib/libz.1.dylib', framework, '/usr/lib/libSystem.B.dylib']);
    expect(warnings).to.deep.equal([]);
  });

  it('names a dylib of its own by its path', () => {
    const cwd = scratch({ 'build/libown.dylib': Buffer.from('cffaedfe0c000001', 'hex') });
    expect(link(DARWIN, ['own'], '', { cwd, libraryDirs: ['build'] }).libraries[0]).to.equal('./build/libown.dylib');
  });
});

describe('platforms: a library that is not on this machine', () => {
  for (const [target, name, standard] of [
    ['aarch64-linux-gnu', 'libelsewhere.so.3', ['libc.so.6', 'libm.so.6']],
    [MSVC, 'elsewhere', ['ucrtbase.dll', 'kernel32.dll']],
    [MSVC, 'C:\\Tools\\elsewhere.dll', ['ucrtbase.dll', 'kernel32.dll']],
    [DARWIN, './build/libelsewhere.dylib', ['/usr/lib/libSystem.B.dylib']],
  ]) {
    it(`is taken on trust for ${target}, with a warning: ${name}`, () => {
      const expected = { libraries: [name, ...standard], missing: undefined, warnings: ['library-assumed'] };
      expect(link(target, [name], 'int f(void);')).to.deep.include(expected);
    });
  }

  it("is an error for this machine's own target", () => {
    expect(() => link(undefined, ['elsewhere'], '')).to.throw(/not found/);
  });
});
