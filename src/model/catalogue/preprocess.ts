import { catalogue } from '../diagnostic.js';

const lookedIn = (folders: readonly string[]): string =>
  `It is in none of:${folders.map((folder) => `\n    ${folder}`).join('')}\n  ` +
  'Pass its folder with -I DIR, or its pkg-config package with --pkg NAME.';

export const problems = catalogue({
  unknownTarget: (triple: string, known: readonly string[]) =>
    `unknown target '${triple}'. The targets are: ${known.join(', ')}`,
  unknownHost: (host: string, known: readonly string[]) =>
    `there is no profile for this machine (${host}). Pass --target with one of: ${known.join(', ')}`,

  headerNotFound: (name: string, folders: readonly string[]) => `header '${name}' not found. ${lookedIn(folders)}`,
  includeNotFound: (name: string, folders: readonly string[]) => `include '${name}' not found. ${lookedIn(folders)}`,
  noHeadersIn: (name: string) => `'${name}' has no header in it`,
  nothingPiped: () => "the header '-' is standard input, and nothing is piped to it",
  notC: (file: string, why: string) => `'${file}' is not a C header: ${why}`,
  fileNotFound: (path: string) => `header '${path}' not found: there is no such file`,
  targetHeadersNotFound: (name: string, triple: string, folders: readonly string[]) =>
    `'${name}' not found, and no system headers for ${triple} are installed: pass --sysroot DIR. ${lookedIn(folders)}`,
  sysrootNotFound: (path: string) => `the sysroot '${path}' is not a folder`,
  cxxInclude: (name: string) =>
    `<${name}> belongs to the C++ library, so this is a C++ header. hbind reads C only: bind the library's C interface`,
  notAFile: (path: string, kind: string) => `'${path}' is ${kind}, not a header file`,
  unreadableFile: (path: string, reason: string) => `cannot read '${path}': ${reason}`,
  binaryFile: (path: string) => `'${path}' is a binary file, not a C header`,

  unclosedComment: () => 'unterminated comment: this /* has no */',
  unclosedConditional: (directive: string) => `unterminated #${directive}: it has no #endif`,
  strayConditional: (directive: string) => `#${directive} without #if`,
  groupAfterElse: (directive: string) => `#${directive} after #else`,
  unknownDirective: (name: string) => `invalid preprocessing directive #${name}`,
  malformedDirective: (directive: string, expected: string) => `#${directive} expects ${expected}`,
  malformedOperator: (operator: string, expected: string) => `${operator} expects ${expected}`,
  errorDirective: (text: string) => `#error ${text}`,
  warningDirective: (text: string) => `#warning ${text}`,
  ignoredPragma: (pragma: string, reason: string) => `#pragma ${pragma} is ignored, as by the compiler: ${reason}`,

  malformedCondition: (expected: string, found: string) => `expected ${expected} in the condition, found ${found}`,
  divisionByZeroInCondition: () => 'division by zero in the condition',

  malformedMacro: (name: string, reason: string) => `in the definition of macro '${name}': ${reason}`,
  unclosedArguments: (name: string) => `unterminated argument list of macro '${name}'`,
  macroArgumentCount: (name: string, expected: number, given: number) =>
    `macro '${name}' takes ${expected} argument${expected === 1 ? '' : 's'}, but is given ${given}`,
  invalidPaste: (left: string, right: string) => `pasting '${left}' and '${right}' does not give one token`,
  noValueOfItsOwn: (name: string) => `${name} depends on where or when it is compiled`,

  fileTooLarge: (path: string, limit: number) => `'${path}' is too large: the limit is ${limit / 2 ** 20} MiB`,
  includeTooDeep: (name: string, limit: number) =>
    `#include of '${name}' is nested more than ${limit} deep: is this an include loop without a guard?`,
  nestingLimit: (what: string, limit: number) => `${what} are nested too deeply: the limit is ${limit}`,
  sizeLimit: (what: string, limit: number) => `too many ${what}: the limit is ${limit}`,
  expansionLimit: (name: string, limit: number) =>
    `the expansion of macro '${name}' is too large: it passes the limit of ${limit} tokens`,
});
