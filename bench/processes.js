// The rows that time a whole process: generating beside bindgen, growth with the header's size, and importing.
import { join } from 'node:path';
import { cli } from '../test/support/bindings.js';
import { output, root, scratch } from '../test/support/tools.js';
import { measure } from './measure.js';
import { LIBCLANG_PATH, MINGW } from './needs.js';

const OPENSSL = ['openssl/ssl.h', 'openssl/x509v3.h', 'openssl/err.h'];
const BINDGEN_NEEDS = ['time', 'bindgen', 'libclang-dev'];

const generate = (args, file = 'bindings.ts') => [process.execPath, cli, 'generate', ...args, '-o', file];

function bindgen(headers, clangFlags) {
  const wrapper = join(scratch({ 'all.h': headers.map((header) => `#include <${header}>\n`).join('') }), 'all.h');
  const command = ['bindgen', wrapper, '--no-rustfmt-bindings', '-o', 'bindings.rs', '--', ...clangFlags];
  return { command, env: { LIBCLANG_PATH } };
}

/** One measurement, read as a row for its time and, given a limit, one for its memory. */
function rowsOf([ours, theirs], { title, peer, limit, memoryLimit }) {
  const row = (name, unit, most) => ({ name, unit, hbind: ours[unit], peer, theirs: theirs[unit], limit: most });
  return [row(title, 'ms', limit), ...(memoryLimit ? [row(`${title}, peak memory`, 'MB', memoryLimit)] : [])];
}

function besideBindgen(id, { headers, flags = [], clangFlags = [], needs = [], ...row }) {
  const run = (settings) => {
    const processes = [{ command: generate([...headers, ...flags]) }, bindgen(headers, clangFlags)];
    return rowsOf(measure(processes, settings), { ...row, peer: 'bindgen' });
  };
  return { id, needs: [...BINDGEN_NEEDS, ...needs], run };
}

/** `count` each of structs, constants, accessor macros and functions. */
function syntheticHeader(count) {
  const group = (_, i) => `struct record${i} { int id; double weight; const char *name; };
#define LIMIT_${i} (${i} + 1)
#define RECORD${i}_ID(p) (((struct record${i} *)(p))->id)
int use_record${i}(struct record${i} *record, int flags);
`;
  return join(scratch({ 'big.h': Array.from({ length: count }, group).join('') }), 'big.h');
}

function scaling(settings) {
  const processes = [30000, 3000].map((count) => ({ command: generate([syntheticHeader(count)]) }));
  const row = { title: 'a header ten times the size', peer: 'a tenth of it', limit: 12, memoryLimit: 12 };
  return rowsOf(measure(processes, settings), row);
}

function importing(settings) {
  const cwd = scratch();
  const [node, ...args] = generate([...OPENSSL, '-lssl', '-lcrypto'], 'openssl.mjs');
  output(node, args, { cwd });
  const processes = [{ command: [node, 'openssl.mjs'], cwd }, { command: [node, '-e', '0'] }];
  // These are short, so they take more runs to settle.
  const results = measure(processes, { ...settings, runs: settings.runs * 4 + 1 });
  return rowsOf(results, { title: 'importing the OpenSSL bindings', peer: 'node -e 0', limit: 3 });
}

function usingThree(settings) {
  const program = `import { OpenSSL_version, RAND_bytes, SHA256 } from './openssl.mjs';`;
  const calls = 'const bytes = Buffer.alloc(32); RAND_bytes(bytes, 32); SHA256(bytes, 32, bytes); OpenSSL_version(0);';
  const cwd = scratch({ 'imports.mjs': program, 'calls.mjs': `${program} ${calls}`, 'empty.mjs': '' });
  const [node, ...args] = generate([...OPENSSL, 'openssl/rand.h', '-lcrypto', '--used-by', '.'], 'openssl.mjs');
  output(node, args, { cwd });
  const processes = ['imports.mjs', 'calls.mjs', 'empty.mjs'].map((file) => ({ command: [node, file], cwd }));
  const [imported, called, empty] = measure(processes, { ...settings, runs: settings.runs * 4 + 1 });
  return [
    ...rowsOf([imported, empty], {
      title: 'importing three of them, with --used-by',
      peer: 'an empty module',
      limit: 1.6,
    }),
    ...rowsOf([called, empty], { title: 'and calling them', peer: 'an empty module' }),
  ];
}

function typeChecking(settings) {
  const use = (name) => `import { g_strdup, g_free } from './${name}'; g_free(g_strdup('a'));`;
  const cwd = scratch({ 'a.ts': use('glib.js'), 'b.ts': use('glib.mjs'), 'empty.ts': 'export {};' });
  for (const file of ['glib.ts', 'glib.mjs'])
    output(process.execPath, generate(['glib.h', '--pkg', 'glib-2.0'], file).slice(1), { cwd });
  const tsc = [
    process.execPath,
    join(root, 'node_modules/typescript/bin/tsc'),
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    '--lib',
    'esnext',
  ];
  const [source, declared, empty] = measure(
    ['a.ts', 'b.ts', 'empty.ts'].map((file) => ({ command: [...tsc, file], cwd })),
    settings,
  );
  return [
    ...rowsOf([source, empty], { title: "tsc on a use of GLib's bindings, as .ts", peer: 'an empty file', limit: 4.5 }),
    ...rowsOf([declared, empty], { title: 'the same, as .d.mts', peer: 'an empty file', limit: 1.6 }),
  ];
}

export const PROCESS_BENCHMARKS = [
  besideBindgen('generate-openssl', {
    title: 'generate --all, OpenSSL',
    headers: OPENSSL,
    flags: ['--all', '-lssl', '-lcrypto'],
    needs: ['libssl-dev'],
    limit: 0.9,
    memoryLimit: 1.5,
  }),
  besideBindgen('generate-vulkan', {
    title: 'generate --all, Vulkan',
    headers: ['vulkan/vulkan.h'],
    flags: ['--all'],
    needs: ['libvulkan-dev'],
    limit: 0.9,
  }),
  besideBindgen('generate-time', { title: 'generate, sys/time.h', headers: ['sys/time.h'], limit: 0.75 }),
  besideBindgen('generate-windows', {
    title: 'generate, windows.h',
    headers: ['windows.h'],
    flags: ['--target', 'x86_64-w64-mingw32'],
    clangFlags: ['--target=x86_64-w64-mingw32', '-isystem', `${MINGW}/include`],
    needs: ['mingw-w64-x86-64-dev'],
    limit: 1,
  }),
  { id: 'scaling', needs: ['time'], run: scaling },
  { id: 'import', needs: ['time', 'libssl-dev'], run: importing },
  { id: 'used-by', needs: ['time', 'libssl-dev'], run: usingThree },
  { id: 'type-check', needs: ['time', 'libglib2.0-dev'], run: typeChecking },
];
