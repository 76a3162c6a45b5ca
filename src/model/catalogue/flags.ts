// Faults in a compiler's flags, and in the files that hold them.
import { catalogue } from '../diagnostic.js';

export const flags = catalogue({
  unsupportedFlag: (flag: string, effect: string) =>
    `the flag '${flag}' ${effect}, and hbind can't follow that; bind a build of the library that is made without it`,
  unknownFlag: (flag: string) => `'${flag}' is not a flag of a C compiler or a linker that hbind knows`,
  flagNeedsValue: (flag: string) => `the flag '${flag}' needs a value`,
  flagAgainstTarget: (flag: string, triple: string) => `the flag '${flag}' does not fit the target ${triple}`,
  processorTested: (flag: string, macro: string, header: string) =>
    `hbind does not know whether '${flag}' defines ${macro}, which ${header} tests; if it does, add -D${macro}`,
  unreadableFlags: (file: string, why: string) => `can't read the flags in '${file}': ${why}`,
  noCompileCommand: (file: string) => `'${file}' has no command that compiles a C file`,
  compileCommandsDiffer: (used: string, other: string, flag: string) =>
    `the flags of ${used} are used, but ${other} includes the same header and differs in '${flag}'`,
});
