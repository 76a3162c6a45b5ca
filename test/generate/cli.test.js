import { expect } from 'chai';
import { copyFileSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hbind } from '../support/bindings.js';
import { compileLibrary, describeWith, scratch } from '../support/tools.js';

describeWith(['gcc', 'pkg:zlib'], 'hbind generate', () => {
  it('writes TypeScript to stdout, and a summary to stderr', () => {
    const { status, stdout, stderr } = hbind(['generate', 'sys/time.h']);
    expect(status).to.equal(0);
    expect(stdout).to.include('export const gettimeofday');
    expect(stderr).to.match(/\d+ functions.*\nSkipped .*--verbose/);
  });

  it('takes flags as a compiler does', () => {
    const cwd = scratch({
      'a/one.h': '#include <two.h>\n#define SUM (FIRST + TWO + D + E)\n#ifdef U\n#error\n#endif',
      'b/two.h': '#define TWO 20',
      'first.h': '#define FIRST 100',
    });
    const flags = ['-Ia', '-isystem', 'b', '-include', 'first.h', '-D', 'D=3', '-UE', '-DE', '-DU', '-UU'];
    const { stdout } = hbind(['generate', 'one.h', ...flags], { cwd });
    expect(stdout).to.include('export const SUM = 124;').and.not.include('const FIRST');
  });

  it('says where it looked for what is missing, exits 2, and leaves the old file whole', () => {
    const cwd = scratch({ 'out.ts': 'old' });
    const cases = [
      [['no/such.h'], /no\/such\.h.*\/usr\/include.*-I/s],
      [['zlib.h', '--pkg', 'no-such'], /no-such\.pc.*pkgconfig.*PKG_CONFIG_PATH/s],
      [['zlib.h', '-lnosuch'], /libnosuch\.so.*\/usr\/lib.*-L DIR/s],
      [['zlib.h', '--no-such-flag'], /unknown option/],
    ];
    for (const [args, message] of cases) {
      const { status, stderr } = hbind(['generate', ...args, '-o', 'out.ts'], { cwd });
      expect(status).to.equal(2);
      expect(stderr)
        .to.match(message)
        .and.not.match(/\n +at /);
    }
    expect([readdirSync(cwd), readFileSync(join(cwd, 'out.ts'), 'utf8')]).to.deep.equal([['out.ts'], 'old']);
  });

  it('binds to sonames, and warns when the libraries lack most of the functions', () => {
    expect(hbind(['generate', 'zlib.h']).stderr).to.match(/warning: \d+ of \d+ functions.*not in libc\.so\.6.*-l NAME/);
    const { stdout, stderr } = hbind(['generate', 'zlib.h', '-lz', '-lm']);
    expect(stdout).to.include("libraries: ['libz.so.1', 'libm.so.6']");
    expect(stderr).to.not.include('warning');
  });

  it('keeps a relative library relative to the output, so that the two can move', async () => {
    const cwd = scratch();
    mkdirSync(join(cwd, 'old/build'), { recursive: true });
    writeFileSync(join(cwd, 'old/six.h'), 'int six(void);');
    copyFileSync(compileLibrary('int six(void) { return 6; }'), join(cwd, 'old/build/libsix.so'));
    hbind(['generate', 'six.h', '-Lbuild', '-lsix', '-o', 'src/six.mjs'], { cwd: join(cwd, 'old') });
    renameSync(join(cwd, 'old'), join(cwd, 'new'));
    expect(readdirSync(join(cwd, 'new/src'))).to.deep.equal(['six.d.mts', 'six.mjs']);
    expect((await import(pathToFileURL(join(cwd, 'new/src/six.mjs')))).six()).to.equal(6);
  });
});
