// HBIND_SEEDS=100 runs more of them.
import { expect } from 'chai';
import { verify } from 'hbind';
import { randomRecords } from '../support/random-records.js';
import { describeWith, scratch } from '../support/tools.js';

const SEEDS = Number(process.env.HBIND_SEEDS ?? 2);
const RECORDS = 200;

for (const [cc, options] of [
  ['gcc', {}],
  ['clang', { alignedBitFields: false }],
]) {
  describeWith([cc], `random records, against ${cc}`, () => {
    for (let seed = 1; seed <= SEEDS; seed++) {
      it(`agree with seed ${seed}`, async () => {
        const header = randomRecords(seed, RECORDS, options);
        const { mismatches, checked } = await verify({ headers: ['a.h'], cwd: scratch({ 'a.h': header }), cc });
        const lines = header.split('\n');
        const first = mismatches.slice(0, 3).map(({ message, place }) => `${message}\n${lines[place.line - 1]}`);
        expect(first).to.deep.equal([]);
        expect(checked.types).to.be.above(RECORDS);
        expect(checked.fields).to.be.above(3 * RECORDS);
      });
    }
  });
}
