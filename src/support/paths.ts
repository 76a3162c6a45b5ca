// Paths as the file system reads them. `path.resolve` takes `link/..` for the folder that holds the link, and the system
// takes it for the parent of the link's target.
import { realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';

/** Without symbolic links, as far as it exists. */
function physical(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    return dirname(path) === path ? path : join(physical(dirname(path)), basename(path));
  }
}

/** An absolute path without `..`. A link is replaced by its target only where that makes a difference. */
export function resolvePath(folder: string, path: string): string {
  // Windows itself removes `..` before it looks at the disk.
  if (sep !== '/' || !path.split('/').includes('..')) return resolve(folder, path);
  const parentOf = (at: string): string =>
    physical(dirname(at)) === dirname(physical(at)) ? dirname(at) : dirname(physical(at));
  const start = isAbsolute(path) ? parse(path).root : resolve(folder);
  return path.split('/').reduce((at, step) => (step === '..' ? parentOf(at) : join(at, step)), start);
}

/** The path from a folder to a file, with forward slashes. It also leads there from the folder's real place. */
export function wayFrom(folder: string, file: string): string {
  const plain = relative(folder, file);
  const way =
    resolvePath(folder, plain) === file || physical(resolvePath(folder, plain)) === physical(file)
      ? plain
      : relative(physical(folder), join(physical(dirname(file)), basename(file)));
  return way.replaceAll(sep, '/');
}

/** A path as the user typed it, unless `path.resolve` would misread it. A relative one stays relative. */
export function unambiguous(cwd: string, path: string): string {
  const real = resolvePath(cwd, path);
  if (real === resolve(cwd, path)) return path;
  const way = `./${relative(cwd, real)}`;
  return isAbsolute(path) || resolvePath(cwd, way) !== real ? real : way;
}
