// Small headers in the manner of Microsoft's SDK, held against Clang.
import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { bindHeader } from '../support/bindings.js';
import { describeWith, output, scratch } from '../support/tools.js';

for (const target of ['x86_64-pc-windows-msvc', 'aarch64-pc-windows-msvc']) {
  describeWith(['clang'], `platforms: headers for ${target}`, () => {
    it('agrees with Clang on intrinsics, __unaligned and inline code with variable arguments', async () => {
      const cwd = scratch({
        'a.h': `unsigned __cdecl _rotl(unsigned, int);
          long _InterlockedExchangeAdd(long volatile *, long);
          typedef unsigned short __unaligned *loose;
          int worker(char *rest);
          void __cdecl __va_start(char **, ...);
          __inline int with_rest(int first, ...) { char *rest; __va_start(&rest, ${target.startsWith('x86') ? 'first' : '(const char *) &first, 8ull'}); return worker(rest); }`,
      });
      const { bound, skipped } = await generate({ headers: ['a.h'], target, cwd });
      expect([bound.inlineFunctions, skipped]).to.eql([2, []]);
      expect((await verify({ headers: ['a.h'], target, cwd, cc: 'clang' })).mismatches).to.eql([]);
    });
  });
}

describeWith(['llvm-dlltool'], 'platforms: the old names of POSIX', () => {
  const importsOf = async (cwd) => {
    const [{ text }] = (await generate({ headers: ['a.h'], target: 'x86_64-pc-windows-msvc', libraryDirs: ['.'], cwd }))
      .files;
    return [...text.matchAll(/(\w+): '(_\w+)'/g)].map(([, name, symbol]) => `${name} ${symbol}`);
  };
  const files = { 'a.h': 'int close(int), shut(int);' };

  it('lead where oldnames.lib says', async () => {
    const cwd = scratch(files);
    for (const [name, exports] of Object.entries({
      ucrtbase: '_close',
      kernel32: 'Sleep',
      oldnames: 'shut == _close',
    })) {
      writeFileSync(join(cwd, 'x.def'), `LIBRARY ${name}.dll\nEXPORTS\n${exports}\n`);
      output('llvm-dlltool', ['-m', 'i386:x86-64', '-d', 'x.def', '-l', `${name}.lib`], { cwd });
    }
    expect(await importsOf(cwd)).to.eql(['shut _close']);
  });

  it('lead to the usual ones on a machine that has no libraries', async () => {
    expect(await importsOf(scratch(files))).to.eql(['close _close']);
  });
});

describeWith(['gcc'], 'a macro that renames a tag', () => {
  it('names that type, as the tag would have', async () => {
    const header = `struct wide_time { long seconds; }; struct wide_stat { int size; }; int wide_stat(struct wide_stat *);
      #define time_value wide_time
      #define stat wide_stat`;
    const c = await bindHeader(header);
    expect([c.time_value, c.struct_stat, c.stat]).to.eql([c.wide_time, c.struct_wide_stat, c.wide_stat]);
    expect((await verify({ headers: ['a.h'], cwd: scratch({ 'a.h': header }) })).mismatches).to.eql([]);
  });
});
