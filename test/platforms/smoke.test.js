import { expect } from 'chai';
import { join } from 'node:path';
import { bindSmoke } from '../smoke/bind.js';
import { describeWith, output, root, scratch } from '../support/tools.js';
import { byGcc, checkByValue } from './by-value.js';
import { musl } from './machines.js';

describeWith(['gcc'], 'platforms: the smoke suite', () => {
  it('passes here', () => {
    expect(output(process.execPath, [join(root, 'test/smoke/main.js')])).to.equal('7 checks hold\n');
  });

  it("passes with glibc's fortified functions", async () => {
    const cwd = scratch();
    expect(await bindSmoke(cwd, { defines: ['_FORTIFY_SOURCE=2', '__OPTIMIZE__'] })).to.eql([]);
    expect(output(process.execPath, ['program.js'], { cwd })).to.equal('7 checks hold\n');
  });
});

describeWith(['musl-gcc', 'g++'], 'platforms: Bun for musl', () => {
  const target = 'x86_64-linux-musl';

  it('passes the smoke suite', async () => {
    const cwd = scratch();
    expect(await bindSmoke(cwd, { target })).to.eql([]);
    expect(musl.node(['program.js'], { cwd })).to.equal('7 checks hold\n');
  });

  it('passes random records and signatures', () => checkByValue(musl, [{ target, build: byGcc('musl') }]));
});
