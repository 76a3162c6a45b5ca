// Runs on the other machine, in a folder that by-value.js has prepared. It prints how many signatures were called.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as $ from 'hbind/runtime';
import { appleArm64 } from '../../../dist/src/runtime/abi/aapcs64.js';
import { host } from '../../../dist/src/runtime/host.js';
import { checkApi, declareByHand, randomApi } from '../../support/random-abi.js';

const LIMIT = /vector register|x87 register|compilers disagree/;
const X87 = { 'long double': $.c_float80, 'long double _Complex': $.complexOf($.c_float80) };

async function check({ target, seed, count, lacks, convention, library, bindings, layout }) {
  const random = randomApi(seed, count, { lacks: new RegExp(lacks), convention, pointerBits: host.pointerSize * 8 });
  const scalars = target.includes('mingw') ? X87 : {};
  if (!bindings) {
    const api = declareByHand(random, resolve(library), { layout, scalars });
    return checkApi(api, random, (error) => LIMIT.test(error.message));
  }
  // What the generator binds, the runtime must be able to call.
  const api = { ...scalars, ...(await import(pathToFileURL(resolve(bindings)))) };
  if (target.includes('apple')) api.$lib.override(resolve(library));
  const signatures = random.signatures.filter(({ index }) => `call${index}` in api);
  return checkApi(api, { ...random, signatures });
}

const called = [];
for (const job of JSON.parse(readFileSync('jobs.json', 'utf8'))) {
  // There is no macOS here, but code that follows its conventions runs on Linux if the runtime follows them too.
  const posing = job.target.includes('apple')
    ? { accepts: /apple/, ...(process.arch === 'arm64' && { abi: appleArm64 }) }
    : {};
  const real = { ...host };
  Object.assign(host, posing);
  called.push(await check(job));
  Object.assign(host, real);
}
console.log(JSON.stringify(called));
