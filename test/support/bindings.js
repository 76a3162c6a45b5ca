// The generator as the tests use it: through its API or its command line, with the result imported or type-checked.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { generate } from 'hbind';
import { compileLibrary, root, run, scratch } from './tools.js';

export const cli = join(root, 'dist/lib/cli.cjs');

export const hbind = (args, options) => run(process.execPath, [cli, ...args], options);

/** Generates into a scratch folder and imports the module. The generator's result is its `$result`. */
export async function bind(options) {
  const output = join(options.cwd ?? scratch(), 'bindings.mjs');
  const result = await generate({ ...options, output });
  return { ...(await import(pathToFileURL(output))), $result: result };
}

/** Binds the text of a header. `source` is C that includes it and becomes its library. */
export function bindHeader(header, { source, ...options } = {}) {
  const cwd = scratch({ 'test.h': header });
  const libraries = source === undefined ? [] : [compileLibrary(`#include "test.h"\n${source}`, ['-I', cwd])];
  return bind({ headers: ['test.h'], libraries, cwd, ...options });
}

/** The same bindings, without some entries of their macros' signatures, so that those run a slower body. */
export function without({ $result }, ...entries) {
  const { text } = $result.files[0];
  const folder = scratch({ 'slower.mjs': text.replace(new RegExp(`\\b(${entries.join('|')}):`, 'g'), 'no_$1:') });
  return import(pathToFileURL(join(folder, 'slower.mjs')));
}

/** What a call gives or throws, as text. */
export function outcome(run) {
  try {
    const result = run();
    return `${typeof result} ${inspect(result)}`;
  } catch ({ name, message }) {
    return `${name}: ${message.replace(/(?<=^cannot write).*/, '')}`;
  }
}

/** The reason that each skipped declaration was given, by name. */
export const reasons = (bindings) =>
  Object.fromEntries(bindings.$result.skipped.map((each) => [each.name, each.reason]));

/** What `tsc --strict` says of these files: the empty string if they pass. */
export function typeCheck(cwd, files, flags = ['--module', 'nodenext']) {
  // A large module turns the checking of its own text off, which is just what has to be checked here.
  for (const path of readdirSync(cwd).flatMap((name) => (/\.[mc]?ts$/.test(name) ? join(cwd, name) : [])))
    writeFileSync(path, readFileSync(path, 'utf8').replace('@ts-nocheck', ''));
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  const options = ['--noEmit', '--strict', '--target', 'es2022', '--lib', 'es2022,esnext.disposable', ...flags];
  return run(process.execPath, [tsc, ...options, ...files], { cwd }).stdout;
}
