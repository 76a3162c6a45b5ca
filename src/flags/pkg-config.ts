import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';
import { readFlags, type Flags } from './read.js';

function ask(name: string): string {
  const command = process.env.PKG_CONFIG ?? 'pkg-config';
  const run = (...args: string[]): ReturnType<typeof spawnSync> => spawnSync(command, args, { encoding: 'utf8' });
  const { error, status, stdout, stderr } = run('--cflags', '--libs', '--', name);
  if (error) throw new HbindError(inputs.pkgConfigMissing(name));
  if (status === 0) return String(stdout);
  if (!String(stderr).includes(`'${name}'`) || String(stderr).includes(`required by '${name}'`)) {
    throw new HbindError(inputs.packageBroken(name, String(stderr).trim().split('\n').at(-1) ?? ''));
  }
  const defaults = process.env.PKG_CONFIG_LIBDIR ?? String(run('--variable=pc_path', 'pkg-config').stdout).trim();
  throw new HbindError(
    inputs.packageNotFound(
      name,
      `${process.env.PKG_CONFIG_PATH ?? ''}${delimiter}${defaults}`.split(delimiter).filter(Boolean),
    ),
  );
}

/** What pkg-config says that these packages need. Its answer is split here, and never sees a shell. */
export function packageFlags(packages: readonly string[], cwd: string): Flags {
  const words = packages
    .flatMap((name) => ask(name).match(/(?:\\.|\S)+/g) ?? [])
    .map((word) => word.replace(/\\(.)/g, '$1'));
  return readFlags(words, cwd, true);
}
