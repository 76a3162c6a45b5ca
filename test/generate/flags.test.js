// Headers are read as the library's build reads them.
import { expect } from 'chai';
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, hbind, reasons } from '../support/bindings.js';
import { describeWith, output, scratch } from '../support/tools.js';

const FACTS = `
enum mode { OFF, ON };
struct inner { short id; };
struct lamp { char level; enum mode mode; long serial; char low : 2; int high : 3; struct inner; };
#pragma pack(push, 2)
struct two { char a; long b; };
#pragma pack(pop)
#pragma pack(8)
struct eight { char a; long b; };
#pragma pack()
struct after { char a; long b; };
#define LOW ((char) 200)
#define WIDEST __BIGGEST_ALIGNMENT__
${[
  '__STRICT_ANSI__',
  '__STDC_VERSION__',
  '__STDC_UTF_16__',
  '__GNUC_GNU_INLINE__',
  '__CHAR_UNSIGNED__',
  'linux',
  '__AVX__',
  '__SSE4_2__',
  '__FMA__',
  '_OPENMP',
  '_REENTRANT',
  '__STDC_HOSTED__',
  '__SANITIZE_ADDRESS__',
]
  .map((name, i) => `#ifdef ${name}\n#define FACT_${i} ${name}\n#else\n#define FACT_${i} (-1)\n#endif`)
  .join('\n')}
`;

const valueIn = async (cwd, name, file = 'out.mjs') => (await import(join(cwd, file)))[name];
const failure = (promise) =>
  promise.then(
    () => expect.fail('it succeeded'),
    (error) => error.message,
  );

describeWith(['gcc', 'pkg-config'], "a compiler's flags", () => {
  const followed = `-fshort-enums -funsigned-char -fpack-struct -fpack-struct=4 -mms-bitfields -fms-extensions -std=c89 -std=c99
    -std=gnu99 -std=c11 -std=gnu2x -ansi -mavx2 -mfma -march=x86-64-v2 -fopenmp -pthread -ffreestanding -fsanitize=address`;
  for (const flag of followed.split(/\s+/)) {
    it(`${flag} takes effect, and is kept in the lock`, async () => {
      const cwd = scratch({ 'facts.h': FACTS });
      await generate({ headers: ['facts.h'], compilerFlags: [flag], cwd, lock: 'facts.lock' });
      expect((await verify({ lock: 'facts.lock', cwd })).mismatches).to.deep.equal([]);
      const plain = await generate({ headers: ['facts.h'], cwd, lock: 'plain.lock' });
      const declarations = (text) => JSON.parse(text).declarations;
      expect(declarations(readFileSync(join(cwd, 'facts.lock'), 'utf8'))).not.to.deep.equal(
        declarations(plain.files.at(-1).text),
      );
    });
  }

  it('reach the values that a program reads', async () => {
    const m = await bindHeader('struct s { char c; }; int puts(const char *);', { compilerFlags: ['-funsigned-char'] });
    const s = new m.s();
    $.bytesof(s)[0] = 200;
    expect(s.c).to.equal(200);
  });

  for (const flag of [
    '-fpcc-struct-return',
    '-mabi=ms',
    '-fshort-wchar',
    '-mlong-double-64',
    '-std=c++17',
    '-Wl,--wrap=malloc',
    '-funsigned-bitfields',
  ])
    it(`${flag} is refused by name`, async () => {
      expect(await failure(bindHeader('int f(void);', { compilerFlags: [flag] }))).to.include(flag.replace('-Wl,', ''));
    });

  it('can be pasted, with response files, and the last word wins', async () => {
    const cwd = scratch({
      'api.h': '#include "q.h"\n#include <z.h>\n#define SUM (Q + Z + A + B)',
      'quoted/q.h': '#define Q 1',
      'quoted/z.h': '#error only for quotes',
      'after/z.h': '#define Z 20',
      'more.rsp': '-DA=1 -UA "-DA=(100 * 3)" @last.rsp',
      'last.rsp': '-Wp,-DB=4000',
    });
    const pasted =
      '-O2 -g3 -Wall -fPIC -pipe -pedantic -m64 -MD -MF api.d -x c -iquote quoted -idirafter after -Wl,-z,now -lm @more.rsp';
    const { status, stderr } = hbind(['generate', 'api.h', ...pasted.split(' '), '-o', 'out.mjs'], { cwd });
    expect(status, stderr).to.equal(0);
    expect(await valueIn(cwd, 'SUM')).to.equal(4321);
    expect(hbind(['generate', 'api.h', '-Zap'], { cwd }).stderr).to.include("'-Zap'");
  });

  it('come from pkg-config and from the search variables', async () => {
    const cwd = scratch({
      'lamp.pc': 'Name: l\nDescription: l\nVersion: 1\nCflags: -fshort-enums -DA -UA\n',
      'far/lamp.h': 'enum e { X };\n#define SIZE ((int) sizeof(enum e))\n#ifdef A\n#error\n#endif\nint lit(void);',
    });
    output('gcc', ['-shared', '-x', 'c', '-', '-o', 'far/liblamp.so'], { cwd, input: 'int lit(void) { return 5; }' });
    const env = { ...process.env, PKG_CONFIG_PATH: cwd, CPATH: join(cwd, 'far'), LIBRARY_PATH: join(cwd, 'far') };
    const args = ['generate', 'lamp.h', '--pkg', 'lamp', '-llamp', '-o', 'out.mjs', '--lock', 'l.json'];
    expect(hbind(args, { cwd, env }).status).to.equal(0);
    expect([await valueIn(cwd, 'SIZE'), (await valueIn(cwd, 'lit'))()]).to.deep.equal([1, 5]);
    const { inputs } = JSON.parse(readFileSync(join(cwd, 'l.json'), 'utf8'));
    expect([inputs.compilerFlags, inputs.includeDirs]).to.deep.equal([['-fshort-enums'], undefined]);
  });

  it('come from the command of a file that includes the header', async () => {
    const command = (file, flags) => ({
      directory: '.',
      file: `../${file}`,
      command: `cc ${flags} -I../config -o x.o -c ../${file}`,
    });
    const cwd = scratch({
      'include/api.h': '#include <config.h>\n#define SEEN (WHO + BASE)',
      'config/config.h': '#define BASE 10',
      'src/other.c': '',
      'src/impl.c': '#include "api.h"',
      'build/compile_commands.json': JSON.stringify([
        command('src/other.c', '-DWHO=1'),
        command('src/impl.c', '-DWHO=2'),
      ]),
    });
    expect((await bind({ headers: ['include/api.h'], compileCommands: 'build', cwd })).SEEN).to.equal(12);
    expect(await failure(generate({ headers: ['include/api.h'], compileCommands: 'src', cwd }))).to.include(
      'compile_commands.json',
    );
  });

  it('warn where the processor is not known and a header asks', async () => {
    const cwd = scratch({ 'v.h': '#ifdef __AVX__\n#define LANES 8\n#endif' });
    const { warnings } = await generate({ headers: ['v.h'], compilerFlags: ['-march=native'], cwd });
    expect(warnings.map(({ code }) => code)).to.deep.equal(['processor-tested']);
  });
});

describe('the headers that are named', () => {
  const tree = {
    'include/lib/a.h': '#include <lib/b.h>\n#define A 1',
    'include/lib/b.h': 'struct b { int x; };',
    'include/lib/deep/c.h': '#define C 3',
    'include/lib/notes.txt': 'not C',
  };

  it('may be a folder or a glob', async () => {
    const names = async (headers, options) =>
      Object.keys(await bind({ headers, cwd: scratch(tree), ...options }))
        .filter((name) => name[0] !== '$')
        .sort();
    expect(await names(['include/lib'])).to.deep.equal(['A', 'C', 'b']);
    expect(await names(['lib/*.h'], { includeDirs: ['include'] })).to.deep.equal(['A', 'b']);
    expect(await failure(names(['include/*.hh']))).to.include('has no header');
  });

  it('may come on standard input', async () => {
    const cwd = scratch({ 'start.h': '#define START 3' });
    expect(
      hbind(['generate', '-', '-o', 'out.mjs'], { cwd, input: '#include "start.h"\n#define NEXT (START + 1)' }).status,
    ).to.equal(0);
    expect(await valueIn(cwd, 'NEXT')).to.equal(4);
  });

  it('are found as the file system finds them', async () => {
    const cwd = scratch({
      'real/inc/v.h': '#define V 1',
      'inc/v.h': '#define V 2',
      'real/deep/keep': '',
      'a.h': '#include <v.h>',
    });
    symlinkSync('real/deep', join(cwd, 'link'));
    expect((await bind({ headers: ['a.h'], includeDirs: ['link/../inc'], cwd })).V).to.equal(1);
    expect((await bind({ headers: ['link/../inc/v.h'], cwd })).V).to.equal(1);
    mkdirSync(join(cwd, 'real/deep/locks'));
    await generate({ headers: ['inc/v.h'], cwd, lock: 'link/locks/v.json' });
    expect(JSON.parse(readFileSync(join(cwd, 'link/locks/v.json'), 'utf8')).inputs.headers).to.deep.equal([
      '../../../inc/v.h',
    ]);
  });

  for (const text of [
    '',
    '<html><p>Gone</p></html>',
    '{"error": 1}',
    '404: Not Found',
    'Too many requests',
    'Error: no; later',
  ])
    it(`are refused if they hold ${JSON.stringify(text)}`, () => {
      const cwd = scratch({ 'api.h': text, 'out.ts': 'old' });
      const { status, stderr } = hbind(['generate', 'api.h', '-o', 'out.ts'], { cwd });
      expect([status, readFileSync(join(cwd, 'out.ts'), 'utf8')]).to.deep.equal([2, 'old']);
      expect(stderr).to.include("'api.h' is not a C header");
      writeFileSync(join(cwd, 'api.h'), '/* Nothing yet. */');
      expect(hbind(['generate', 'api.h', '-o', 'out.ts'], { cwd }).status).to.equal(0);
    });

  it('have a stray character named', async () => {
    const m = await bindHeader('int\u00a0one(void);\nint two(int a \u2212 1);\nint three(void);');
    expect(Object.values(reasons(m)).join()).to.match(/stray-character|U\+00A0 \(a no-break space\).*U\+2212/);
  });
});
