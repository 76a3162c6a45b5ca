// What the sweep reads: some well-known libraries, and then every header in the system's include folder.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';

const ROOT = '/usr/include';

const LIBRARIES = {
  libcurl: ['curl/curl.h'],
  libgit2: ['git2.h'],
  libzstd: ['zstd.h', 'zdict.h', 'zstd_errors.h'],
  libsodium: ['sodium.h'],
  libarchive: ['archive.h', 'archive_entry.h'],
  lmdb: ['lmdb.h'],
  'yaml-0.1': ['yaml.h'],
  libpng: ['png.h'],
  liblzma: ['lzma.h'],
  'libxml-2.0': [
    'libxml/parser.h',
    'libxml/xpath.h',
    'libxml/xmlreader.h',
    'libxml/xmlwriter.h',
    'libxml/xmlschemas.h',
  ],
  x11: ['X11/Xlib.h', 'X11/Xutil.h', 'X11/Xatom.h', 'X11/keysym.h', 'X11/XKBlib.h'],
  vulkan: ['vulkan/vulkan.h'],
  'gio-2.0': ['gio/gio.h'],
};

export const libraryCase = (name) => ({ name, inputs: { headers: LIBRARIES[name], packages: [name] } });

export const headerCase = (name) => ({ name, inputs: { headers: [name] } });

/** One of each set of identical files, taking the folders in turn, so that a part of a run is a fair sample. */
function systemHeaders() {
  const multiarch = join(ROOT, execFileSync('gcc', ['-print-multiarch'], { encoding: 'utf8' }).trim());
  const paths = readdirSync(ROOT, { recursive: true }).map((name) => join(ROOT, name));
  const byContent = new Map();
  for (const path of paths.filter((each) => each.endsWith('.h') && existsSync(each)).sort()) {
    const hash = createHash('sha256').update(readFileSync(path)).digest('hex');
    const name = relative(path.startsWith(`${multiarch}/`) ? multiarch : ROOT, path);
    if (!byContent.has(hash) || name.length < byContent.get(hash).length) byContent.set(hash, name);
  }
  const taken = new Map();
  const turns = [...new Set(byContent.values())].sort().map((name) => {
    const [folder] = name.split('/');
    taken.set(folder, (taken.get(folder) ?? 0) + 1);
    return [taken.get(folder), name];
  });
  return turns.sort(([a], [b]) => a - b).map(([, name]) => name);
}

export const allCases = () => [...Object.keys(LIBRARIES).map(libraryCase), ...systemHeaders().map(headerCase)];
