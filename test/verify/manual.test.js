import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hbind } from '../support/bindings.js';
import { describeExamples } from '../support/doc-examples.js';
import { describeWith, root, scratch } from '../support/tools.js';

describeExamples('docs/verify.md', ['gcc', 'pkg:zlib']);

describeWith(['gcc'], 'the output in docs/verify.md', () => {
  it('is what the command prints', () => {
    const page = readFileSync(join(root, 'docs/verify.md'), 'utf8');
    const [header, printed] = ['c', 'text'].map((language) => page.split(`\`\`\`${language}\n`)[1].split('```')[0]);
    const { stdout } = hbind(['verify', 'lamp.h', '--cc', 'gcc -fshort-enums'], { cwd: scratch({ 'lamp.h': header }) });
    expect(stdout).to.equal(printed.replace('x86_64-linux-gnu', /for (\S+)\.$/m.exec(stdout)[1]));
  });
});
