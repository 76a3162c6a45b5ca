// Where a target's libraries are on this machine. Some of the folders may not exist.
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { systemFolders } from '../target/include-folders.js';
import type { Target } from '../target/target.js';
import { hostTarget } from '../target/targets.js';
import { namesIn } from './files.js';

/** Whether this machine loads the target's libraries, so that one that is not here is a mistake. */
export function isNative(target: Target): boolean {
  try {
    const host = hostTarget();
    return (
      host.triple === target.triple || (host.os === 'windows' && target.os === 'windows' && host.arch === target.arch)
    );
  } catch {
    return false;
  }
}

const listedIn = (variable: string): string[] => (process.env[variable] ?? '').split(delimiter).filter(Boolean);

function configuredFolders(root: string): string[] {
  const folder = join(root, 'etc/ld.so.conf.d');
  try {
    const lines = namesIn(folder).flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n'));
    return lines.filter((line) => line.startsWith('/')).map((line) => join(root, line.trim()));
  } catch {
    return [];
  }
}

function linuxFolders(target: Target, sysroot: string | undefined): string[] {
  const root = sysroot ?? '/';
  const multiarch = target.triple.replace('i686', 'i386');
  const own = [`lib/${multiarch}`, `usr/lib/${multiarch}`, `usr/${target.triple}/lib`];
  const standard = [...own, 'usr/local/lib', 'lib64', 'usr/lib64', 'lib', 'usr/lib'];
  return [
    ...(sysroot ? [] : listedIn('LD_LIBRARY_PATH')),
    ...standard.map((folder) => join(root, folder)),
    ...configuredFolders(root),
  ];
}

function headerFolders(target: Target, sysroot: string | undefined, wanted: string): string[] {
  return systemFolders(target, sysroot).flatMap(({ path, role }) => (role === wanted ? [path] : []));
}

/** Import libraries are in a `lib` tree that mirrors the headers' `include`; Microsoft's has a level for the processor. */
function windowsFolders(target: Target, sysroot: string | undefined): string[] {
  const mirrored = headerFolders(target, sysroot, 'library').map((folder) =>
    folder.replace(
      /^(.*[/\\])(include)\b/i,
      (_, parent: string, name: string) => parent + (name[0] === 'I' ? 'Lib' : 'lib'),
    ),
  );
  const levels = [
    ...(target.environment === 'msvc' ? [target.arch, target.arch === 'aarch64' ? 'arm64' : 'x64'] : []),
    '',
  ];
  const imports = mirrored.flatMap((folder) => levels.map((level) => join(folder, level)));
  if (!isNative(target)) return imports;
  return [
    ...imports,
    ...listedIn('LIB'),
    join(process.env.SystemRoot ?? 'C:\\Windows', 'System32'),
    ...listedIn('PATH'),
  ];
}

function appleFolders(target: Target, sysroot: string | undefined): string[] {
  return [
    ...headerFolders(target, sysroot, 'library').map((folder) => join(folder, '../lib')),
    ...headerFolders(target, sysroot, 'frameworks'),
    ...(isNative(target)
      ? [...listedIn('DYLD_LIBRARY_PATH'), '/usr/local/lib', '/opt/homebrew/lib', '/Library/Frameworks']
      : []),
  ];
}

const FOLDERS = { linux: linuxFolders, windows: windowsFolders, darwin: appleFolders };

/** Where a library that the target's loader finds by its name alone is looked for. */
export function systemLibraryFolders(target: Target, sysroot: string | undefined): string[] {
  return [...new Set(FOLDERS[target.os](target, sysroot))];
}
