// Where a target's headers are: under a sysroot, where the host keeps its own, or where Debian puts cross headers.
// Everything is found by looking at the disk and the environment; no compiler is run.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { inPackage } from '../support/package-folder.js';
import type { Target } from './target.js';
import { isHost } from './targets.js';

export interface SystemFolder {
  readonly path: string;
  /**
   * `library`: the C library's or the SDK's. `shared`: other libraries', for any architecture. `freestanding`: our
   * `headers/`. `compiler`: an installed compiler's own, for intrinsics. `fallback`: what stands in for that.
   */
  readonly role: 'library' | 'shared' | 'frameworks' | 'freestanding' | 'compiler' | 'fallback';
}

const OUR_HEADERS = inPackage('headers');

const as =
  (role: SystemFolder['role']) =>
  (path: string): SystemFolder => ({ path, role });

/** The candidates in search order. Some may not exist. */
export function systemFolders(target: Target, sysroot: string | undefined): SystemFolder[] {
  const ours = as('freestanding')(OUR_HEADERS);
  const library = libraryFolders(target, sysroot);
  const compiler = compilerFolders(target).map(as('compiler'));
  const fallback = as('fallback')(join(OUR_HEADERS, 'fallback'));
  // musl and Microsoft have freestanding headers of their own, which the rest of theirs rely on.
  if (target.environment === 'musl' || target.environment === 'msvc') return [...library, ours, ...compiler, fallback];
  // Clang has its own `tgmath.h` and `inttypes.h`, and the result is not to depend on whether it is installed.
  return [ours, ...(target.compiler === 'gcc' ? [...compiler, ...library] : [...library, ...compiler]), fallback];
}

function libraryFolders(target: Target, sysroot: string | undefined): SystemFolder[] {
  switch (target.environment) {
    case 'gnu':
    case 'musl':
      return linuxFolders(target, sysroot);
    case 'mingw':
      return mingwFolders(target, sysroot).map(as('library'));
    case 'msvc':
      return msvcFolders(sysroot).map(as('library'));
    case 'apple':
      return appleFolders(sysroot);
  }
}

const multiarch = (target: Target): string => target.triple.replace('i686', 'i386');

function linuxFolders(target: Target, sysroot: string | undefined): SystemFolder[] {
  const under = (root: string): SystemFolder[] =>
    ['usr/local/include', `usr/include/${multiarch(target)}`, 'usr/include'].map((path) =>
      as('library')(join(root, path)),
    );
  if (sysroot) return [...under(sysroot), as('library')(join(sysroot, 'include'))];
  if (isHost(target)) return under('/');

  const own = [`/usr/${target.triple}/include`, `/usr/include/${multiarch(target)}`].filter(existsSync);
  // Debian's libc6-dev-i386 makes the 64-bit host's own folder serve i686.
  if (own.length === 0 && target.arch === 'i686' && existsSync('/usr/include/gnu/stubs-32.h')) return under('/');
  // /usr/include holds glibc's headers too, so it serves only behind a glibc for the target.
  const shared = target.environment === 'gnu' && own.length > 0 ? [as('shared')('/usr/include')] : [];
  return [...own.map(as('library')), ...shared];
}

function mingwFolders({ triple }: Target, sysroot: string | undefined): string[] {
  const prefix = sysroot ?? (process.platform === 'win32' ? process.env.MINGW_PREFIX : undefined);
  if (!prefix) return [`/usr/${triple}/include`, `/usr/${triple}/sys-root/mingw/include`];
  return [`${triple}/include`, 'mingw/include', 'include', 'usr/include'].map((path) => join(prefix, path));
}

/** A sysroot is laid out as by xwin, or as Visual Studio and the Windows SDK install themselves. */
function msvcFolders(sysroot: string | undefined): string[] {
  if (!sysroot) return (process.env.INCLUDE ?? '').split(';').filter(Boolean);
  const runtimes = [join(sysroot, 'crt'), ...newest(join(sysroot, 'VC/Tools/MSVC'), 'include'), sysroot];
  const kits = [join(sysroot, 'sdk/include'), ...newest(join(sysroot, 'Windows Kits/10/Include'), 'ucrt')];
  return [
    ...runtimes.map((runtime) => join(runtime, 'include')),
    ...kits.flatMap((kit) => ['ucrt', 'shared', 'um', 'winrt'].map((part) => join(kit, part))),
  ];
}

function appleFolders(sysroot: string | undefined): SystemFolder[] {
  const isMac = process.platform === 'darwin';
  const sdk = sysroot ?? (process.env.SDKROOT || (isMac ? askXcrun() : undefined));
  if (!sdk) return [];
  return [
    ...(isMac && !sysroot ? [as('shared')('/usr/local/include')] : []),
    as('library')(join(sdk, 'usr/include')),
    ...['System/Library/Frameworks', 'Library/Frameworks'].map((path) => as('frameworks')(join(sdk, path))),
  ];
}

function askXcrun(): string | undefined {
  const { status, stdout } = spawnSync('xcrun', ['--sdk', 'macosx', '--show-sdk-path'], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

/** The include folder of the compiler that the profile presents itself as, if one is installed. */
function compilerFolders(target: Target): string[] {
  const { arch, environment, triple } = target;
  const prefixes = process.platform === 'win32' ? pathPrefixes() : ['/usr', ...APPLE_TOOLCHAINS];
  const systems = environment === 'mingw' ? [triple] : LINUX_SYSTEMS.map((system) => `${arch}-${system}`);
  const parents =
    target.compiler === 'clang' ? ['clang'] : systems.flatMap((name) => [`gcc/${name}`, `gcc-cross/${name}`]);
  return prefixes
    .flatMap((prefix) => parents.flatMap((parent) => newest(join(prefix, 'lib', parent), 'include/stddef.h')))
    .slice(0, 1)
    .map((version) => join(version, 'include'));
}

const LINUX_SYSTEMS = ['linux-gnu', 'pc-linux-gnu', 'redhat-linux', 'alpine-linux-musl'];
const APPLE_TOOLCHAINS = [
  '/Library/Developer/CommandLineTools/usr',
  '/Applications/Xcode.app/Contents/Developer/Toolchains/XcodeDefault.xctoolchain/usr',
];

function pathPrefixes(): string[] {
  return (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, '..'));
}

/** The highest-numbered subfolder that holds `content`, or none. */
function newest(parent: string, content: string): string[] {
  if (!existsSync(parent)) return [];
  const key = (version: string): string => version.replace(/\d+/g, (number) => number.padStart(8, '0'));
  return readdirSync(parent)
    .filter((version) => existsSync(join(parent, version, content)))
    .sort((a, b) => (key(a) < key(b) ? 1 : -1))
    .slice(0, 1)
    .map((version) => join(parent, version));
}
