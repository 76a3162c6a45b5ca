// Whole random programs as inline functions, against gcc. `npm run sweep:programs` runs thousands.
import { expect } from 'chai';
import { compare } from '../../scripts/random-programs/compare.js';
import { CSMITH_HEADERS, csmithProgram } from '../../scripts/random-programs/csmith.js';
import { randomProgram } from '../../scripts/random-programs/program.js';
import { describeWith, scratch } from '../support/tools.js';

describeWith(['gcc'], 'random programs', () => {
  it('give the checksums that gcc gives', async () => {
    const folder = scratch();
    for (let seed = 1; seed <= 25; seed++)
      expect(await compare(folder, `p${seed}`, randomProgram(seed)), `seed ${seed}`).to.deep.equal({ status: 'same' });
  });
});

describeWith(['gcc', 'csmith'], "Csmith's programs", () => {
  it('give the checksums that gcc gives', async () => {
    const folder = scratch();
    for (const seed of [1, 2, 3]) {
      const { status, detail } = await compare(folder, `p${seed}`, csmithProgram(seed), {
        includeDirs: [CSMITH_HEADERS],
      });
      expect(status, `seed ${seed}: ${detail}`).to.equal('same');
    }
  });
});
