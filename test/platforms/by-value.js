// The runtime's by-value property test, with the library built for another platform and the calls made there.
import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { randomApi } from '../support/random-abi.js';
import { output, scratch } from '../support/tools.js';
import { guest } from './machines.js';

const COUNT = Number(process.env.COUNT ?? 30);
const SEED = Number(process.env.SEED ?? 1);

export const byGcc = (triple) => (source, library, cwd) =>
  output(`${triple}-gcc`, ['-w', '-Wno-psabi', '-shared', '-fPIC', '-static-libgcc', source, '-o', library], { cwd });

/** Clang compiles for `triple`, and `gcc` links. With `adapt`, gcc assembles too, once that has changed the syntax. */
export const byClang = (triple, gcc, adapt) => (source, library, cwd) => {
  const compile = (...flags) =>
    output('clang', [`--target=${triple}`, '-w', '-ffreestanding', '-fno-stack-protector', source, ...flags], { cwd });
  const object = `${source}.${adapt ? 's' : 'o'}`;
  if (adapt) writeFileSync(join(cwd, object), adapt(compile('-fno-integrated-as', '-S', '-o', '-')));
  else compile('-mno-stack-arg-probe', '-c', '-o', object);
  output(gcc, ['-shared', '-static-libgcc', object, '-o', library], { cwd });
};

/** Each job has a `target` and a way to `build`. It goes through generated bindings unless it names a `layout`. */
export async function checkByValue(machine, jobs) {
  const cwd = scratch();
  const prepared = [];
  for (const [index, { build, lacks = /^$/, ...job }] of jobs.entries()) {
    const { target, convention, leastLength, layout } = job;
    const seed = SEED * 100 + index;
    const platform = { convention, leastLength, pointerBits: target.startsWith('i686') ? 32 : 64 };
    const { header, source } = randomApi(seed, COUNT, { ...platform, lacks });
    const library = `./random${index}.${/mingw|x86_64.*windows/.test(target) ? 'dll' : 'so'}`;
    const bindings = layout ? undefined : `random${index}.mjs`;
    writeFileSync(join(cwd, `random${index}.h`), header);
    writeFileSync(join(cwd, `random${index}.c`), source);
    // Before the library exists, since one that only poses as the target's would be turned down.
    if (bindings)
      await generate({ headers: [`random${index}.h`], libraries: [library], target, cwd, output: bindings });
    build(`random${index}.c`, library, cwd);
    prepared.push({ ...job, platform, seed, count: COUNT, lacks: lacks.source, library, bindings });
  }
  writeFileSync(join(cwd, 'jobs.json'), JSON.stringify(prepared));
  const called = JSON.parse(await machine.node([guest('by-value.js')], { cwd }));
  if (process.env.COUNT) console.log(`called ${called.join(', ')} of ${COUNT} signatures each`);
  for (const count of called) expect(count).to.be.above(COUNT / 2);
}
