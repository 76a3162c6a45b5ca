// Runs on the other machine, in a folder that by-value.js has prepared. It prints how many signatures were called.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as $ from 'hbind/runtime';
import { checkApi, declareByHand, randomApi } from '../../support/random-abi.js';

const LIMIT = /vector register|x87 register|compilers disagree/;
const X87 = { 'long double': $.c_float80, 'long double _Complex': $.complexOf($.c_float80) };

const isPosing = ({ target }) => /apple|aarch64.*windows/.test(target);

/** There is no such system here, but code that follows its conventions runs on Linux while the runtime follows them too. */
async function posingAs(target, run) {
  const runtime = new URL('../../../dist/src/runtime/', import.meta.url).href;
  const { host } = await import(`${runtime}host/platform.js`);
  const real = { ...host };
  host.accepts = new RegExp(target);
  if (process.arch === 'arm64') host.abi = target.includes('apple') ? 'appleArm64' : 'windowsArm64';
  return run().finally(() => Object.assign(host, real));
}

async function check({ target, seed, count, lacks, platform, library, bindings, layout }) {
  const random = randomApi(seed, count, { ...platform, lacks: new RegExp(lacks) });
  const scalars = target.includes('mingw') ? X87 : {};
  if (!bindings) {
    const api = declareByHand(random, resolve(library), { layout, scalars });
    return checkApi(api, random, (error) => LIMIT.test(error.message));
  }
  // What the generator binds, the runtime must be able to call. Only variadic arguments are unknown to the generator.
  const api = { ...scalars, ...(await import(pathToFileURL(resolve(bindings)))) };
  if (isPosing({ target })) api.$lib.override(resolve(library));
  const signatures = random.signatures.filter(({ index }) => `call${index}` in api);
  return checkApi(api, { ...random, signatures }, (error) =>
    /cannot follow \.\.\.|compilers disagree/.test(error.message),
  );
}

const called = [];
for (const job of JSON.parse(readFileSync('jobs.json', 'utf8'))) {
  called.push(await (isPosing(job) ? posingAs(job.target, () => check(job)) : check(job)));
}
console.log(JSON.stringify(called));
