import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { exportsOf, OUTPUT, reference } from '../../scripts/reference.js';

describe('docs/api.md', () => {
  it('is what `npm run generated` writes', async () => {
    expect(readFileSync(OUTPUT, 'utf8')).to.equal(await reference());
  });

  for (const entry of ['hbind', 'hbind/runtime']) {
    it(`has every export of ${entry}`, async () => {
      const text = readFileSync(OUTPUT, 'utf8');
      for (const name of Object.keys(await import(entry))) expect(text).to.include(`\`${name}\``);
    });

    it(`explains each export of ${entry} that programs use, apart from C's scalar types`, () => {
      const bare = exportsOf(entry).filter((each) => !each.comment && !each.isForGenerated && !/^c_/.test(each.name));
      expect(bare.map(({ name }) => name)).to.deep.equal([]);
    });
  }
});
