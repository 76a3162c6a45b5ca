// Node.js 24 has an OpenSSL of its own that differs from the system's, and crashes if the two are mixed up.
import { expect } from 'chai';
import { join } from 'node:path';
import { describeWith, output, root } from '../support/tools.js';
import { node24 } from './machines.js';

describeWith(['pkg:openssl', 'openssl'], 'platforms: Node.js 24', () => {
  it('passes the OpenSSL tests', () => {
    expect(output(node24(), ['--version'])).to.match(/^v24\./);
    const mocha = join(root, 'node_modules/mocha/bin/mocha.js');
    const args = [mocha, '--reporter', 'json', '--grep', '^OpenSSL', 'test/generate/libraries.test.js'];
    const { stats } = JSON.parse(output(node24(), args, { cwd: root }));
    expect(stats.passes).to.be.above(0).and.to.equal(stats.tests);
  });
});
