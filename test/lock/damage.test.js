// A lock that is well formed and makes no sense is still answered with mismatches or a diagnostic.
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { generate, HbindError, verify } from 'hbind';
import { describeWith, root, scratch } from '../support/tools.js';

const SEEDS = Number(process.env.HBIND_SEEDS ?? 3);

describeWith(['gcc'], 'a lock with its types and values shuffled', () => {
  const cwd = scratch({ 'a.h': readFileSync(join(root, 'test/verify/fixtures/everything.h')) });

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`fails to verify, with seed ${seed}`, async () => {
      const lock = JSON.parse((await generate({ headers: ['a.h'], lock: 'a.lock', cwd })).files.at(-1).text);
      const holders = Object.values(lock.declarations).flatMap((each) => [each, ...(each.fields ?? [])]);
      for (const property of ['type', 'value']) {
        const having = holders.filter((each) => property in each);
        const one = fc.constantFrom(...having);
        for (const [to, from] of fc.sample(fc.noBias(fc.tuple(one, one)), { seed, numRuns: having.length >> 1 }))
          to[property] = from[property];
      }
      writeFileSync(join(cwd, 'a.lock'), JSON.stringify(lock));
      const outcome = await verify({ lock: 'a.lock', cwd }).catch((error) => error);
      expect(outcome instanceof HbindError || outcome.ok === false, outcome.stack).to.equal(true);
    });
  }
});
