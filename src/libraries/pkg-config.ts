import { spawnSync } from 'node:child_process';
import { delimiter } from 'node:path';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';

export interface PackageFlags {
  readonly includeDirs: string[];
  readonly systemIncludeDirs: string[];
  readonly forcedIncludes: string[];
  readonly defines: string[];
  readonly libraries: string[];
  readonly libraryDirs: string[];
}

const FLAGS: readonly (readonly [string, keyof PackageFlags])[] = [
  ['-isystem', 'systemIncludeDirs'],
  ['-include', 'forcedIncludes'],
  ['-I', 'includeDirs'],
  ['-D', 'defines'],
  ['-l', 'libraries'],
  ['-L', 'libraryDirs'],
];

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
export function packageFlags(packages: readonly string[]): PackageFlags {
  const flags: PackageFlags = {
    includeDirs: [],
    systemIncludeDirs: [],
    forcedIncludes: [],
    defines: [],
    libraries: [],
    libraryDirs: [],
  };
  const words = packages
    .flatMap((name) => ask(name).match(/(?:\\.|\S)+/g) ?? [])
    .map((word) => word.replace(/\\(.)/g, '$1'));
  for (let index = 0; index < words.length; index++) {
    const word = words[index];
    const [flag, key] = FLAGS.find(([prefix]) => word.startsWith(prefix)) ?? [];
    if (flag && key) flags[key].push(word.slice(flag.length) || words[++index]);
    else if (word === '-framework') flags.libraries.push(`${words[++index]}.framework`);
    else if (word === '-pthread') flags.defines.push('_REENTRANT');
    else if (!word.startsWith('-') && /\.(so[.\d]*|dylib|dll)$/.test(word)) flags.libraries.push(word);
  }
  return flags;
}
