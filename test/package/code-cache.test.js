// The cache of compiled code, in a copy of the package that no other test runs.
import { expect } from 'chai';
import { appendFileSync, cpSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { output, root, scratch } from '../support/tools.js';

const PROGRAM = `import * as $ from 'hbind/runtime';
  console.log($.loadLibrary('c').declare('abs', $.c_int, [$.c_int])(-7), globalThis.edited);`;

describe('the code cache', () => {
  let cwd;
  const run = (flags = [], env = {}) =>
    output(process.execPath, [...flags, 'main.js'], { cwd, env: { ...process.env, ...env } }).trim();
  const caches = () => readdirSync(join(cwd, 'dist')).filter((name) => name !== 'lib');
  const cache = () => readFileSync(join(cwd, 'dist', caches()[0]));
  beforeEach(() => {
    cwd = scratch({ 'main.js': PROGRAM });
    for (const name of ['dist/lib', 'package.json']) cpSync(join(root, name), join(cwd, name), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(cwd, 'node_modules'));
  });

  it('is written by the first runs, and then only read', () => {
    for (let i = 0; i < 8; i++) expect(run()).to.equal('7 undefined');
    const learnt = cache();
    expect(run()).to.equal('7 undefined');
    expect(caches()).to.have.length(1);
    expect(cache().equals(learnt)).to.equal(true);
  });

  it('is kept apart for other V8 flags, and not written with NODE_DISABLE_COMPILE_CACHE', () => {
    run([], { NODE_DISABLE_COMPILE_CACHE: '1' });
    expect(caches()).to.deep.equal([]);
    for (const flags of [[], ['--no-opt']]) expect(run(flags)).to.equal('7 undefined');
    expect(caches()).to.have.length(2);
  });

  it('is not used for a script that has changed, even to the same length', () => {
    const script = join(cwd, 'dist/lib/runtime-script.js');
    const edit = (value) => writeFileSync(script, text.replace("'use strict';", `$& globalThis.edited = ${value};`));
    const text = readFileSync(script, 'utf8');
    expect([1, 2].map((value) => (edit(value), run()))).to.deep.equal(['7 1', '7 2']);
  });

  it('does no harm when it is cut short', () => {
    run();
    const [path, whole] = [join(cwd, 'dist', caches()[0]), cache()];
    for (const bytes of [whole.subarray(0, 0), whole.subarray(0, 70), whole.subarray(0, 9000)]) {
      writeFileSync(path, bytes);
      expect(run()).to.equal('7 undefined');
    }
  });

  it('does no harm when its code is damaged', () => {
    run();
    const [path, whole] = [join(cwd, 'dist', caches()[0]), cache()];
    for (const start of [200, 9000, whole.length >> 2]) {
      writeFileSync(path, Buffer.from(whole).fill(0xff, start, start + 4096));
      expect(run()).to.equal('7 undefined');
    }
  });

  it('leaves the runtime sharing koffi with a program that imports it afterwards', () => {
    appendFileSync(join(cwd, 'main.js'), "console.log((await import('koffi')).config().sync_stack_size);");
    expect(run()).to.equal(`7 undefined\n${8 << 20}`);
  });
});
