// The commands' insides, called in this process: a new one for each fact would cost more than all the rest.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Survey } from '../../dist/src/explore/survey.js';
import { cli } from '../support/bindings.js';
import { compileLibrary, root, run, scratch } from '../support/tools.js';

export const example = join(root, 'docs/example');

let library;
export const exampleLibrary = () =>
  (library ??= compileLibrary(readFileSync(join(example, 'tally.c'), 'utf8'), ['-I', example]));

export const surveyOf = (header, { files, ...inputs } = {}) =>
  new Survey({ headers: ['test.h'], cwd: scratch({ 'test.h': header, ...files }), ...inputs });

/** The environment, without whatever would change how output looks. */
export const plainEnv = { ...process.env, COLUMNS: '', NO_COLOR: '', TERM: 'xterm', HBIND_HISTORY: '' };

/** The arguments with which `script` runs hbind on a terminal that is `columns` wide. */
export function onTerminal(args, columns = 80) {
  const command = [process.execPath, cli, ...args].map((arg) => `'${arg}'`).join(' ');
  return ['-qec', `stty cols ${columns} rows 40; ${command}`, '/dev/null'];
}

export const terminalOutput = (args, { columns, env, ...options }) =>
  run('script', onTerminal(args, columns), { env: { ...plainEnv, ...env }, ...options }).stdout;
