// What each way into the package loads. Start-up time follows from it.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli } from '../support/bindings.js';
import { output, scratch } from '../support/tools.js';

/** The files of other packages, and our own, that a process has run, as the engine's coverage lists them. */
function loadedBy(...args) {
  const [cwd, coverage] = [scratch(), scratch()];
  output(process.execPath, args, { cwd, env: { ...process.env, NODE_V8_COVERAGE: coverage } });
  const reports = readdirSync(coverage).map((name) => JSON.parse(readFileSync(join(coverage, name), 'utf8')));
  const urls = reports.flatMap(({ result }) => result.map(({ url }) => url));
  const matches = (pattern) => [...new Set(urls.flatMap((url) => pattern.exec(url)?.[1] ?? []))];
  return { ofPackages: matches(/.*\/node_modules\/([^@].*)/), files: matches(/\/dist\/((?:lib|src)\/.*)/) };
}

const importing = (specifier) => loadedBy('--input-type=module', '-e', `import '${specifier}';`);

describe('what is loaded', () => {
  it('by hbind/runtime: its launcher and one script, and of koffi only the binary', () => {
    const { ofPackages, files } = importing('hbind/runtime');
    expect(ofPackages).to.deep.equal([]);
    expect(files).to.have.members(['lib/runtime-launcher.js', 'lib/runtime-script.js']);
  });

  it('by hbind: no other package', () => {
    const { ofPackages, files } = importing('hbind');
    expect(ofPackages).to.deep.equal([]);
    expect(files).to.include('lib/index.js').and.have.length.below(4);
  });

  it('by hbind generate: a few files, of prettier only the printer, and of the parser only the binaries', () => {
    const { ofPackages, files } = loadedBy(cli, 'generate', 'stddef.h', '-o', 'a.mjs');
    expect(ofPackages).to.deep.equal(['prettier/doc.js']);
    expect(files).to.include('lib/cli.cjs').and.have.length.below(10);
  });
});
