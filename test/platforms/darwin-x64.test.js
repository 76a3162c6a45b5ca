import { describeWith, output } from '../support/tools.js';
import { checkByValue } from './by-value.js';

const here = { node: (args, options) => output(process.execPath, args, options) };

/** Clang's front end decides how each value is passed, so its code for macOS is finished as a library for Linux. */
function build(source, library, cwd) {
  const flags = ['-w', '-ffreestanding', '-fno-stack-protector', '-fno-stack-check'];
  output('clang', ['--target=x86_64-apple-macosx11', ...flags, '-S', '-emit-llvm', source, '-o', 'code.ll'], { cwd });
  output('clang', [...flags, '-shared', '-fPIC', 'code.ll', '-o', library], { cwd });
}

describeWith(['clang', 'gcc'], "platforms: code that follows Apple's x86-64 conventions, run on Linux", () => {
  it('takes the random records and signatures that the generator binds', () =>
    checkByValue(here, [{ target: 'x86_64-apple-darwin', build, lacks: /_Float16|__int128/ }]));
});
