// What `verify` finds, and why it sometimes can't ask.
import { catalogue } from '../diagnostic.js';

export const mismatches = catalogue({
  compilerDisagrees: (name: string, what: string, expected: string, actual: string) =>
    `${name}: ${what} is ${expected} in the bindings, but ${actual} for the compiler`,
  compilerRejects: (name: string, why: string) => `${name}: it is in the bindings, but the compiler says: ${why}`,
  libraryDisagrees: (name: string, what: string, expected: string, actual: string, library: string) =>
    `${name}: ${what} is ${expected} in the bindings, but ${actual} in the debug information of ${library}`,
  headersDisagree: (name: string, what: string, expected: string, actual: string) =>
    `${name}: ${what} is ${expected} in the lock, but ${actual} in the headers`,
  symbolDisagrees: (name: string, what: string, expected: string, actual: string, libraries: string) =>
    `${name}: ${what} is ${expected} in the bindings, but ${actual} in ${libraries}`,
  callDisagrees: (name: string, what: string, expected: string, actual: string, compiler: string) =>
    `${name}: ${what} was sent as ${expected} and arrived as ${actual}, in a call to code that ${compiler} built`,
  callCrashes: (name: string, compiler: string) => `${name}: a call of its type crashes in code that ${compiler} built`,
  translationDisagrees: (call: string, what: string, expected: string, actual: string) =>
    `${call}: ${what} is ${expected} in the bindings, but ${actual} for the compiler`,
  staleModule: (module: string) =>
    `${module}: it is not the module that was written with this lock, so nothing here speaks for it; generate both again`,
  symbolMissing: (name: string, symbol: string, libraries: string) =>
    `${name}: the symbol${symbol === name ? '' : ` ${symbol}`} is not in ${libraries}`,
  symbolGone: (name: string, symbol: string, libraries: string) =>
    `${name}: the symbol${symbol === name ? '' : ` ${symbol}`} is present in the lock, but missing from ${libraries}`,
  libraryGone: (name: string, why: string) => `${name}: the bindings load this library, but: ${why}`,
});

export const verifying = catalogue({
  badCompilerCommand: (command: string) =>
    `can't read --cc '${command}'; give a compiler and its flags, such as --cc "gcc -O2", with any quotes closed`,
  compilerNotRun: (program: string, why: string) =>
    `can't run the C compiler '${program}': ${why}; install it, or name another with --cc`,
  noCompiler: (triple: string, tried: readonly string[]) =>
    `verify needs a C compiler for ${triple}, and found none among ${tried.join(', ')}; install one, or name it with --cc`,
  notACompiler: (command: string, output: string) =>
    `'${command}' does not work as GCC or Clang, which verify needs${output && `:\n${output}`}`,
  headersRejected: (command: string, output: string) => `'${command}' can't compile the headers:\n${output}`,
  unspellableHeader: (name: string) => `the name of '${name}' can't be written in an #include line; rename it`,
  unreadableAssembly: (command: string, line: string) =>
    `'${command}' wrote assembly that verify can't read (${line}); try it with fewer flags`,
  nothingToVerify: () => 'verify needs headers, or --lock FILE',
  lockAsHeader: (path: string) => `'${path}' looks like a lock; verify it with --lock ${path}`,
  targetIsLocked: (locked: string, given: string) => `the lock is for ${locked}, so it can't be verified for ${given}`,
  selectionIsLocked: () =>
    "a lock is verified whole: --only, --exclude, --all and --signature can't be used with --lock",

  compilerVersion: (difference: string, flags: string) =>
    `${difference}, because of its version; to read the headers for that, generate with ${flags}`,
  enumeratorType: (difference: string) =>
    `${difference}; the value agrees, and this compiler gives the members of a wide enum the enum's type`,
  symbolsUnchecked: (libraries: string) => `symbols are not checked, since ${libraries} can't be read on this machine`,
  debugInfoUnread: (library: string, why: string) => `the debug information of ${library} is not compared: ${why}`,
});

/** Each continues "NAME is not checked: …". */
export const unchecked = catalogue({
  unnameable: () => 'C code has no way to name it, or a type that it uses',
  untyped: () => 'it is an initialiser with no type of its own',
  positional: () => 'its value depends on where it is used',
  notAnswered: (what: string, why: string) => `the compiler can't give its ${what}: ${why}`,
  onlyElf: () => 'only ELF libraries record them',
  noDebugInfo: () => 'it has none, so the library is only assumed to be built from these headers',
  noModuleRecorded: () => 'the lock does not say which module was written with it; generate both again',
  moduleAbsent: () => 'there is no such file',
  notRun: (why: string) => `nothing was run: ${why}`,
  notSampled: (why: string) => `it was not run: ${why}`,
  followsMismatch: (name: string) => `it needs ${name}, which the compiler rejects`,
});
