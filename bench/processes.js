// The rows that time a whole process: generating beside bindgen, growth with the header's size, and importing.
import { join } from 'node:path';
import { cli } from '../test/support/bindings.js';
import { output, scratch } from '../test/support/tools.js';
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
];
