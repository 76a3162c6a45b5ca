// What the runtime knows about the machine that it runs on. A new platform is a row here and, if its
// calling convention is new, a file in abi/.
import type { LayoutTarget } from '../pure/layout-request.js';
import type { FloatFormat } from '../pure/scalars.js';
import { shared } from '../shared.js';
import { addressIn } from './native.js';

export type AbiName = 'sysvX64' | 'sysvX86' | 'win64' | 'win32' | 'aapcs64' | 'appleArm64' | 'windowsArm64';

export interface Host {
  readonly triple: string;
  /** Matches every triple whose bindings run here. */
  readonly accepts: RegExp;
  readonly os: 'linux' | 'windows' | 'darwin';
  readonly isGlibc: boolean;
  /** On Linux, ELF's numbers for the processor, and for the relocation that copies a variable. */
  readonly elf?: { readonly machine: number; readonly copyRelocation: number };
  readonly abi: AbiName;
  /** Which build of the gate runs here, if any. */
  readonly gateCode: 'x64' | 'win64' | 'arm64' | undefined;
  /** How records that are declared by hand are laid out. */
  readonly recordLayout: LayoutTarget['recordLayout'];
  /** Whether macros treat a bit-field that they are given as GCC does, or else as Clang does. */
  readonly followsGcc: boolean;
  readonly pointerSize: 4 | 8;
  readonly longSize: 4 | 8;
  /** No scalar but `long double` is aligned to more than this. */
  readonly maxScalarAlign: number;
  readonly charIsSigned: boolean;
  readonly wchar: { readonly size: 2 | 4; readonly signed: boolean };
  readonly longDouble: { readonly format: FloatFormat; readonly size: number; readonly align: number };
  /** The C library, then the others that the process starts with. */
  readonly systemLibraries: readonly string[];
  /** Short names that stand for the C library, and for no file of their own. */
  readonly partsOfLibc: readonly string[];
  readonly libraryFolders: readonly string[];
  /** Whether a library can be made to prefer its own symbols to those that Node.js exports. */
  readonly deepBinding: boolean;
  /** The C library's function that gives the address of this thread's errno. */
  readonly errnoLocation: string;
  /** Its function that gives the size of what `malloc` returned. */
  readonly usableSize: string;
}

const linuxX64: Host = {
  triple: 'x86_64-linux-gnu',
  accepts: /^x86_64-(\w+-)?linux-gnu$/,
  os: 'linux',
  isGlibc: true,
  elf: { machine: 62, copyRelocation: 5 },
  abi: 'sysvX64',
  gateCode: 'x64',
  recordLayout: 'sysv',
  followsGcc: true,
  pointerSize: 8,
  longSize: 8,
  maxScalarAlign: 16,
  charIsSigned: true,
  wchar: { size: 4, signed: true },
  longDouble: { format: 'x87', size: 16, align: 16 },
  systemLibraries: ['libc.so.6', 'libm.so.6'],
  partsOfLibc: [],
  libraryFolders: ['/usr/local/lib', '/usr/lib/x86_64-linux-gnu', '/usr/lib64', '/usr/lib'],
  deepBinding: true,
  errnoLocation: '__errno_location',
  usableSize: 'malloc_usable_size',
};

const linuxArm64: Host = {
  ...linuxX64,
  triple: 'aarch64-linux-gnu',
  accepts: /^aarch64-(\w+-)?linux-gnu$/,
  elf: { machine: 183, copyRelocation: 1024 },
  abi: 'aapcs64',
  gateCode: 'arm64',
  recordLayout: 'aapcs64',
  charIsSigned: false,
  wchar: { size: 4, signed: false },
  longDouble: { format: 'binary128', size: 16, align: 16 },
  libraryFolders: ['/usr/local/lib', '/usr/lib/aarch64-linux-gnu', '/usr/lib64', '/usr/lib'],
};

const withMusl = (glibc: Host): Host => ({
  ...glibc,
  triple: glibc.triple.replace('gnu', 'musl'),
  accepts: new RegExp(glibc.accepts.source.replace('gnu', 'musl')),
  isGlibc: false,
  systemLibraries: ['libc.so'],
  partsOfLibc: ['c', 'm', 'dl', 'pthread'],
  libraryFolders: ['/lib', '/usr/local/lib', '/usr/lib'],
  deepBinding: false,
});

const darwinX64: Host = {
  ...linuxX64,
  triple: 'x86_64-apple-darwin',
  accepts: /^x86_64-apple-darwin$/,
  os: 'darwin',
  followsGcc: false,
  isGlibc: false,
  systemLibraries: ['/usr/lib/libSystem.B.dylib'],
  partsOfLibc: ['c', 'm', 'dl', 'pthread'],
  libraryFolders: ['/opt/homebrew/lib', '/usr/local/lib', '/Library/Frameworks'],
  errnoLocation: '__error',
  usableSize: 'malloc_size',
};

/** Both compilers' bindings run here. What is declared by hand follows MSVC. */
const windowsX64: Host = {
  ...linuxX64,
  triple: 'x86_64-w64-mingw32',
  accepts: /^x86_64-(w64-mingw32|pc-windows-msvc)$/,
  os: 'windows',
  isGlibc: false,
  abi: 'win64',
  gateCode: 'win64',
  recordLayout: 'msvc',
  longSize: 4,
  wchar: { size: 2, signed: false },
  longDouble: { format: 'binary64', size: 8, align: 8 },
  systemLibraries: ['ucrtbase.dll', 'msvcrt.dll'],
  partsOfLibc: ['c', 'm'],
  libraryFolders: [],
  errnoLocation: '_errno',
  usableSize: '_msize',
};

const HOSTS: Readonly<Record<string, Host>> = {
  'linux-x64': linuxX64,
  'linux-x64-musl': withMusl(linuxX64),
  'linux-arm64': linuxArm64,
  'linux-arm64-musl': withMusl(linuxArm64),
  'linux-ia32': {
    ...linuxX64,
    triple: 'i686-linux-gnu',
    accepts: /^i686-(\w+-)?linux-gnu$/,
    elf: { machine: 3, copyRelocation: 5 },
    abi: 'sysvX86',
    gateCode: undefined,
    pointerSize: 4,
    longSize: 4,
    maxScalarAlign: 4,
    longDouble: { format: 'x87', size: 12, align: 4 },
    libraryFolders: ['/usr/local/lib', '/usr/lib/i386-linux-gnu', '/usr/lib'],
  },
  'win32-x64': windowsX64,
  'win32-arm64': {
    ...windowsX64,
    triple: 'aarch64-pc-windows-msvc',
    accepts: /^aarch64-pc-windows-msvc$/,
    abi: 'windowsArm64',
    followsGcc: false,
    gateCode: undefined,
    systemLibraries: ['ucrtbase.dll'],
  },
  'win32-ia32': {
    ...windowsX64,
    triple: 'i686-w64-mingw32',
    accepts: /^i686-w64-mingw32$/,
    abi: 'win32',
    gateCode: undefined,
    pointerSize: 4,
  },
  'darwin-x64': darwinX64,
  'darwin-arm64': {
    ...darwinX64,
    triple: 'aarch64-apple-darwin',
    accepts: /^aarch64-apple-darwin$/,
    abi: 'appleArm64',
    gateCode: 'arm64',
    longDouble: { format: 'binary64', size: 8, align: 8 },
  },
};

function currentHost(): Host {
  const isMusl = process.platform === 'linux' && addressIn(null, 'gnu_get_libc_version') === undefined;
  const key = `${process.platform}-${process.arch}${isMusl ? '-musl' : ''}`;
  if (key in HOSTS) return HOSTS[key];
  throw new Error(`hbind's runtime does not support ${key}; it runs on ${Object.keys(HOSTS).join(', ')}`);
}

export const host: Host = shared('host', currentHost);

/** The C libraries of the process, each with its own errno and heap. Only Windows has more than one. */
export const cLibraries: readonly string[] = host.systemLibraries.slice(0, host.os === 'windows' ? undefined : 1);
