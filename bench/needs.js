// What the benchmarks need of the machine, by the Debian package that supplies it.
import { existsSync, readdirSync } from 'node:fs';
import { run } from '../test/support/tools.js';
import { GNU_TIME } from './measure.js';

export const MINGW = '/usr/x86_64-w64-mingw32';

function findLibclang() {
  const folders = existsSync('/usr/lib') ? readdirSync('/usr/lib').filter((name) => name.startsWith('llvm-')) : [];
  return folders.map((name) => `/usr/lib/${name}/lib`).find((folder) => existsSync(`${folder}/libclang.so`));
}

export const LIBCLANG_PATH = process.env.LIBCLANG_PATH ?? findLibclang();

const runs = (command) => () => !run(command, ['--version']).error;

const IS_INSTALLED = {
  bindgen: runs('bindgen'),
  gcc: runs('gcc'),
  'libclang-dev': () => LIBCLANG_PATH !== undefined,
  'libexpat1-dev': () => existsSync('/usr/include/expat.h'),
  'libglib2.0-dev': () => existsSync('/usr/include/glib-2.0/glib.h'),
  'liblua5.4-dev': () => existsSync('/usr/include/lua5.4/lua.h'),
  'libsqlite3-dev': () => existsSync('/usr/include/sqlite3.h'),
  'libssl-dev': () => existsSync('/usr/include/openssl/ssl.h'),
  'libvulkan-dev': () => existsSync('/usr/include/vulkan/vulkan.h'),
  'mingw-w64-x86-64-dev': () => existsSync(`${MINGW}/include/windows.h`),
  python3: runs('python3'),
  time: runs(GNU_TIME),
  'zlib1g-dev': () => existsSync('/usr/include/zlib.h'),
};

export const missingOf = (packages) => packages.filter((name) => !IS_INSTALLED[name]());
