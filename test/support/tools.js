// The machine's tools as the tests use them: finding them, running them, and compiling fixtures.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export function run(command, args, options = {}) {
  return spawnSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 30, ...options });
}

/** Runs a command that has to succeed, and returns its output. */
export function output(command, args, options) {
  const result = run(command, args, options);
  if (result.status === 0) return result.stdout;
  throw new Error(`${command} ${args.join(' ')}\n${result.error ?? ''}${result.stdout}${result.stderr}`);
}

function isPresent(need) {
  if (need.startsWith('pkg:')) return run('pkg-config', ['--exists', need.slice(4)]).status === 0;
  // Csmith leaves a file in the folder where it runs.
  return !run(need, ['--version'], { cwd: tmpdir() }).error;
}

/**
 * A suite that needs commands (`gcc`) or pkg-config packages (`pkg:zlib`).
 * Without them it is skipped by name, or fails under CI=true.
 */
export function describeWith(needs, title, body) {
  const missing = needs.filter((need) => !isPresent(need)).join(', ');
  if (!missing) return describe(title, body);
  describe(title, () => {
    it(`needs ${missing}`, function () {
      if (process.env.CI === 'true') throw new Error(`${missing} is not installed`);
      console.warn(`\nskipped "${title}": needs ${missing}`);
      this.skip();
    });
  });
}

let scratchRoot;

/** A new folder, removed at exit, that holds `files` and in which `hbind` resolves to this checkout. */
export function scratch(files = {}) {
  if (!scratchRoot) {
    scratchRoot = mkdtempSync(join(tmpdir(), 'hbind-test-'));
    mkdirSync(join(scratchRoot, 'node_modules'));
    symlinkSync(root, join(scratchRoot, 'node_modules', 'hbind'));
    writeFileSync(join(scratchRoot, 'package.json'), '{ "type": "module" }\n');
    process.on('exit', () => rmSync(scratchRoot, { recursive: true, force: true }));
  }
  const folder = mkdtempSync(join(scratchRoot, 'case-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Compiles C source to a shared library and returns its path. */
export function compileLibrary(source, flags = []) {
  const folder = scratch({ 'fixture.c': source });
  const library = join(folder, 'libfixture.so');
  output('gcc', [
    '-std=gnu17',
    '-w',
    '-Wno-psabi',
    '-shared',
    '-fPIC',
    join(folder, 'fixture.c'),
    '-o',
    library,
    ...flags,
  ]);
  return library;
}

/** Compiles and runs a C program, and returns what it printed. */
export function runC(source, flags = [], compiler = 'gcc') {
  const folder = scratch({ 'main.c': source });
  output(compiler, ['-std=gnu17', '-w', join(folder, 'main.c'), '-o', join(folder, 'main'), ...flags]);
  return output(join(folder, 'main'), []);
}
