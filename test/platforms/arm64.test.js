import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { examplesIn, isForWindows, runSection } from '../support/doc-examples.js';
import { describeWith, output } from '../support/tools.js';
import { byClang, byGcc, checkByValue } from './by-value.js';
import { arm64 } from './machines.js';
import { checkThreads } from './threads.js';

const LINUX = 'aarch64-linux-gnu';

/** Apple's assembler has its own names for the halves of an address. */
const inGnuSyntax = (assembly) =>
  `.arch armv8.4-a+fp16\n${assembly}`
    .replace(/([\w.$]+)@GOTPAGEOFF/g, ':got_lo12:$1')
    .replace(/([\w.$]+)@GOTPAGE/g, ':got:$1')
    .replace(/([\w.$]+)@PAGEOFF/g, ':lo12:$1')
    .replace(/@PAGE/g, '');

/** Clang's front end decides how each value is passed, and `win64cc` has its back end do the rest as on Windows. */
function asWindows(source, library, cwd) {
  const flags = ['-w', '-ffreestanding', '-fno-stack-protector'];
  const code = output('clang', ['--target=aarch64-pc-windows-msvc', ...flags, '-S', '-emit-llvm', source, '-o', '-'], {
    cwd,
  });
  const forLinux = code
    .replace(/^target .*|^\$.*|, comdat| dso_local/gm, '')
    .replaceAll('linkonce_odr', 'private')
    .replace(/^define(?=.*\.\.\.\))/gm, 'define win64cc');
  writeFileSync(join(cwd, 'code.ll'), forLinux);
  output('clang', [`--target=${LINUX}`, ...flags, '-fPIC', '-c', 'code.ll', '-o', 'code.o'], { cwd });
  byGcc(LINUX)('code.o', library, cwd);
}

describeWith(['qemu-aarch64', `${LINUX}-gcc`, 'clang'], 'platforms: Node.js for arm64, under qemu', () => {
  before(() => arm64.start());
  after(() => arm64.stop());

  it("passes random records and signatures as gcc does, and as Clang does for Apple's arm64 and Microsoft's", () =>
    checkByValue(arm64, [
      { target: LINUX, build: byGcc(LINUX) },
      { target: LINUX, build: byGcc(LINUX), layout: 'aapcs64' },
      {
        target: 'aarch64-apple-darwin',
        build: byClang('arm64-apple-macosx11-elf', `${LINUX}-gcc`, inGnuSyntax),
        lacks: /long double/,
      },
      {
        target: 'aarch64-pc-windows-msvc',
        build: asWindows,
        lacks: /long double/,
        leastLength: 1,
      },
    ]));

  it('calls back from threads', () => checkThreads(arm64, `${LINUX}-gcc`));

  // Those that need only the C library, since Debian's cross packages have no others.
  const needsMore = ({ blocks }) => blocks.some(({ code }) => /--pkg|-l \w/.test(code));
  const recipes = examplesIn('docs/recipes.md').filter((section) => !isForWindows(section) && !needsMore(section));
  for (const recipe of recipes) it(`runs the recipe "${recipe.title}"`, () => runSection(recipe, arm64));
});
