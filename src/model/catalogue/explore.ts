// What the commands for exploring a library can't do, and what they point out.
import { catalogue } from '../diagnostic.js';

const suggested = (nearest: readonly string[]): string =>
  nearest.length > 0 ? `. The nearest names:${nearest.map((name) => `\n    ${name}`).join('')}` : '';

export const explore = catalogue({
  nameMissing: () => "show takes one or more headers and then a name, as in 'hbind show zlib.h deflate'",
  unknownName: (name: string, headers: string, nearest: readonly string[]) =>
    `'${name}' is not declared in ${headers}${suggested(nearest) || '; hbind list shows what is'}`,
  unknownTypeName: (name: string, nearest: readonly string[]) =>
    `no type named '${name}' is used in these headers${suggested(nearest)}`,
  unknownKind: (kind: string, kinds: readonly string[]) => `'${kind}' is not a kind; choose from ${kinds.join(', ')}`,
  symbolsUnreadable: (libraries: string) =>
    `--missing needs the symbols of ${libraries}, which can't be read on this machine`,
  badPageName: (path: string) => `'${path}' is not the name of a web page; end it with .html`,
  cannotLoadBindings: (why: string) => `the bindings can't be loaded here: ${why}`,
  unfinishedInput: () => 'the input ended in the middle of a statement',

  deprecated: (advice: string) => `it is deprecated${advice && `: ${advice}`}`,
  notExported: (libraries: string) => `it is not exported by ${libraries}, so using it throws`,
  beyondReach: () => 'it lies beyond what these headers bind; name its own header, or add --all',
  reservedName: (name: string) => `a name that starts with __ is bound only on request: --only ${name}`,
  filteredOut: () => '--only or --exclude leaves it out of the bindings',
  hiddenByMacro: () => 'the macro of the same name hides it, here as in C',
  local: () => 'it is declared inside a function or a macro, so it is not exported',
  renamed: (name: string) => `it is exported as ${name}`,
  namesTaken: (names: readonly string[], namespace: string) =>
    `JavaScript has its own ${names.join(', ')}; reach C's as in ${namespace}.${names[0]}`,
  runtimeShadowed: (names: readonly string[], namespace: string) =>
    `these headers have their own ${names.join(', ')}; reach the runtime's as in ${namespace}.${names[0]}`,
});
