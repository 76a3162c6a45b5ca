// What the runtime knows about the machine that it runs on. A new platform is a row here and, if its
// calling convention is new, a file in abi/.
import koffi from 'koffi';
import type { Abi } from './abi/abi.js';
import { sysvX64 } from './abi/sysv-x64.js';
import type { FloatFormat } from './types/float-formats.js';

export interface Host {
  readonly triple: string;
  /** Matches every triple whose bindings run here. */
  readonly accepts: RegExp;
  readonly abi: Abi;
  readonly pointerSize: 4 | 8;
  readonly longSize: 4 | 8;
  /** No scalar but `long double` is aligned to more than this. */
  readonly maxScalarAlign: number;
  readonly charIsSigned: boolean;
  readonly wchar: { readonly size: 2 | 4; readonly signed: boolean };
  readonly longDouble: { readonly format: FloatFormat; readonly size: number; readonly align: number };
  /** The C library, then the others that the process starts with. */
  readonly systemLibraries: readonly string[];
  readonly libraryFolders: readonly string[];
  /** Whether a library can be made to prefer its own symbols to those that Node.js exports. */
  readonly deepBinding: boolean;
  /** The C library's function that gives the address of this thread's errno. */
  readonly errnoLocation: string;
}

const linuxX64 = {
  abi: sysvX64,
  pointerSize: 8,
  longSize: 8,
  maxScalarAlign: 16,
  charIsSigned: true,
  wchar: { size: 4, signed: true },
  longDouble: { format: 'x87', size: 16, align: 16 },
  errnoLocation: '__errno_location',
} as const;

const HOSTS: Readonly<Record<string, Host>> = {
  'linux-x64': {
    ...linuxX64,
    triple: 'x86_64-linux-gnu',
    accepts: /^x86_64-(\w+-)?linux-gnu$/,
    systemLibraries: ['libc.so.6', 'libm.so.6'],
    libraryFolders: ['/usr/local/lib', '/usr/lib/x86_64-linux-gnu', '/usr/lib64', '/usr/lib'],
    deepBinding: true,
  },
  'linux-x64-musl': {
    ...linuxX64,
    triple: 'x86_64-linux-musl',
    accepts: /^x86_64-(\w+-)?linux-musl$/,
    systemLibraries: ['libc.so'],
    libraryFolders: ['/lib', '/usr/local/lib', '/usr/lib'],
    deepBinding: false,
  },
};

function isMusl(): boolean {
  if (process.platform !== 'linux') return false;
  try {
    koffi.load(null).symbol('gnu_get_libc_version');
    return false;
  } catch {
    return true;
  }
}

function currentHost(): Host {
  const key = `${process.platform}-${process.arch}${isMusl() ? '-musl' : ''}`;
  if (key in HOSTS) return HOSTS[key];
  throw new Error(`hbind's runtime does not support ${key}; it runs on ${Object.keys(HOSTS).join(', ')}`);
}

/** C runs on stacks that koffi allocates, and expects them to be as large as the system's. */
function enlargeStacks(): void {
  const { sync_stack_size = 0, async_stack_size = 0 } = koffi.config();
  try {
    koffi.config({
      sync_stack_size: Math.max(sync_stack_size, 8 << 20),
      async_stack_size: Math.max(async_stack_size, 2 << 20),
    });
  } catch {
    // Another user of koffi has already made a call, which fixes the sizes.
  }
}

enlargeStacks();
export const host: Host = currentHost();
