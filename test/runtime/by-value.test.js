import { expect } from 'chai';
import { bindHeader } from '../support/bindings.js';
import { checkApi, declareByHand, randomApi } from '../support/random-abi.js';
import { compileLibrary, describeWith } from '../support/tools.js';

const COUNT = 150;
// For a longer run: SEEDS="$(seq 50)" npx mocha test/runtime/by-value.test.js
const seeds = (process.env.SEEDS ?? '1').split(/\s+/).map(Number);

describeWith(['gcc'], 'runtime: random records and signatures agree with gcc', () => {
  for (const seed of seeds) {
    it(`declared by hand, seed ${seed}`, async () => {
      const random = randomApi(seed, COUNT);
      const api = declareByHand(random, compileLibrary(random.source));
      expect(await checkApi(api, random)).to.be.above(COUNT * 0.85);
    });
  }

  for (const seed of seeds.map((each) => -each)) {
    it(`through generated bindings, seed ${seed}`, async () => {
      const random = randomApi(seed, COUNT);
      const api = await bindHeader(random.header, { libraries: [compileLibrary(random.source)] });
      expect(await checkApi(api, random)).to.be.above(COUNT * 0.85);
    });
  }
});
