// Whole random programs as inline functions, against gcc. `npm run sweep:programs` runs thousands.
import { expect } from 'chai';
import { join } from 'node:path';
import { compare } from '../../scripts/random-programs/compare.js';
import { CSMITH_HEADERS, csmithProgram } from '../../scripts/random-programs/csmith.js';
import { randomProgram } from '../../scripts/random-programs/program.js';
import { describeWith, root, run, scratch } from '../support/tools.js';

describeWith(['gcc'], 'random programs', () => {
  it('give the checksums that gcc gives', async () => {
    const folder = scratch();
    for (let seed = 1; seed <= 25; seed++)
      expect(await compare(folder, `p${seed}`, randomProgram(seed)), `seed ${seed}`).to.deep.equal({ status: 'same' });
  });
});

describeWith(['gcc'], 'small functions that the engine has optimised', () => {
  it('give the checksums that gcc gives, and leave the process alive', () => {
    const { stdout } = run(process.execPath, [
      join(root, 'scripts/random-programs/main.js'),
      '--kernels',
      '--count',
      '12',
    ]);
    expect(stdout).to.equal('12 same, 0 wrong, 0 skipped, 0 discarded\n');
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
