import { expect } from 'chai';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { hbind } from '../support/bindings.js';
import { root } from '../support/tools.js';
import { describeExamples } from '../support/doc-examples.js';

describe('README.md', () => {
  it('shows what `hbind show` prints', () => {
    const [, command, shown] = /```console\n\$ hbind (.*?)\n(.*?)```/s.exec(
      readFileSync(join(root, 'README.md'), 'utf8'),
    );
    expect(hbind(command.split(' '), { cwd: root }).stdout.trimEnd()).to.equal(shown.trimEnd());
  });

  it('has no link to a page that is not there', () => {
    for (const page of [
      'README.md',
      'CONTRIBUTING.md',
      ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
    ]) {
      const text = page.endsWith('.md') ? readFileSync(join(root, page), 'utf8').replace(/```.*?```|`.*?`/gs, '') : '';
      for (const [, path] of text.matchAll(/\]\(([^#):]+)[#)]/g))
        expect(existsSync(join(root, dirname(page), path)), `${page}: ${path}`).to.equal(true);
    }
  });
});

describeExamples('README.md', ['pkg:libgit2']);
describeExamples('docs/generating.md', ['pkg:zlib']);
describeExamples('docs/preprocessor.md');
describeExamples('docs/platforms.md');
describeExamples('docs/macros.md', ['cc']);
