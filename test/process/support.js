// Whole programs, each in a process of its own.
import { cli } from '../support/bindings.js';
import { output, run, scratch } from '../support/tools.js';

const PRELUDE = `set -e; ulimit -c 0
  hbind() { "${process.execPath}" "${cli}" "$@"; }
  shared() { gcc -w -shared -fPIC -pthread "$1.c" -o "lib$1.so" -L. "\${@:2}"; }
  program() { gcc -w main.c -o main -L. -Wl,-rpath,"$PWD" "$@"; }`;

/** A folder with `files`, in which the shell has run `setup`. */
export function project(files, setup) {
  const cwd = scratch(files);
  const sh = (script) => output('bash', ['-c', `${PRELUDE}\n{ ${script}\n} 2>&1`], { cwd });
  const node = (args, { env, engine = process.execPath } = {}) => {
    const options = { cwd, env: { ...process.env, ...env }, timeout: 30000, killSignal: 'SIGKILL' };
    const { status, signal, stdout, stderr } = run(
      'bash',
      ['-c', 'ulimit -c 0; exec "$@"', '-', engine, ...[args].flat()],
      options,
    );
    return { ending: signal ?? status, stdout, stderr };
  };
  return { cwd, sh, node, printed: sh(setup) };
}

/** Runs the text of a module. */
export const script = (text) => ['--input-type=module', '-e', `import * as $ from 'hbind/runtime';\n${text}`];

export const ended = (stdout, ending = 0) => ({ ending, stdout, stderr: '' });
