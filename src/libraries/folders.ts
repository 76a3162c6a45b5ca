import { readdirSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import type { Target } from '../target/target.js';

function configuredFolders(root: string): string[] {
  try {
    const folder = join(root, 'etc/ld.so.conf.d');
    const lines = readdirSync(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
    return lines.filter((line) => line.startsWith('/')).map((line) => join(root, line.trim()));
  } catch {
    return [];
  }
}

/** Where the target's loader finds a library by its name alone. */
export function systemLibraryFolders(target: Target, sysroot: string | undefined): string[] {
  const root = sysroot ?? '/';
  const multiarch = target.triple.replace('i686', 'i386');
  const standard = [
    `lib/${multiarch}`,
    `usr/lib/${multiarch}`,
    `usr/${target.triple}/lib`,
    'usr/local/lib',
    'lib64',
    'usr/lib64',
    'lib',
    'usr/lib',
  ];
  const fromEnvironment = sysroot ? [] : (process.env.LD_LIBRARY_PATH ?? '').split(delimiter).filter(Boolean);
  return [
    ...new Set([...fromEnvironment, ...standard.map((folder) => join(root, folder)), ...configuredFolders(root)]),
  ];
}
