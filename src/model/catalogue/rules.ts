// Rules that can't be followed.
import { catalogue } from '../diagnostic.js';

export const rules = catalogue({
  unmatchedRule: (rule: string, pattern: string, what: string, suggestion?: string) =>
    `${rule}: '${pattern}' matches no ${what}${suggestion ? `; did you mean '${suggestion}'?` : ''}`,
  unfitRule: (rule: string, name: string, why: string, declaration?: string) =>
    `${rule} can't apply to '${name}': ${why}${declaration ? `\n  ${declaration}` : ''}`,
  badExportName: (name: string, why: string) => `rename: nothing can be exported as '${name}': ${why}`,
  namesCollide: (collisions: readonly (readonly [string, readonly string[]])[]) =>
    'these would be exported under one name; tell them apart with "rename":' +
    collisions.map(([name, sources]) => `\n  ${name}: ${sources.join(', ')}`).join(''),
  deallocatorNotFound: (name: string, rule = 'free') =>
    `${rule}: '${name}' is not declared, or has no binding; if it is in another header, such as stdlib.h, ` +
    'add that to "forcedIncludes"',
  girUnreadable: (path: string, why: string) => `can't read '${path}' as a GObject-Introspection file: ${why}`,
  opaqueByValue: (record: string, user: string) =>
    `opaque: '${record}' needs its fields, since a function pointer in '${user}' passes it by value`,
});

/** Each continues "RULE can't apply to NAME: …". */
export const misfits = catalogue({
  noSuchParameter: (param: string | number) =>
    `it has no parameter ${typeof param === 'string' ? `'${param}'` : param}`,
  notAnOutput: (param: string) => `'${param}' does not point to a writable object of a known size`,
  likelyABuffer: (param: string) => `'${param}' is a buffer of unknown length; pass a Uint8Array or a stringBuffer()`,
  wrongResult: (wanted: string) => `its result is not ${wanted}`,
  notADeallocator: (name: string) => `'${name}' does not take that result as its one argument`,
  untypedMacro: () => "its types depend on its arguments; give the macro's signature",
  notAFunction: () => 'it is not a function',
  wrongKind: (param: string, wanted: string) => `${param === 'return' ? 'its result' : `'${param}'`} is not ${wanted}`,
  twoRoles: (param: string, first: string, second: string) => `'${param}' can't be both ${first} and ${second}`,
  needsRule: (param: string, rule: string) => `${param === 'return' ? 'its result' : `'${param}'`} needs ${rule}`,
  badExpression: (text: string, why: string) => `'${text}' can't be used: ${why}`,
  notARecord: () => 'it is not a struct or a union, or a pointer to one',
  noText: (member?: string) => `it has no \`const char *\`${member ? ` in '${member}'` : ''}`,
  notAnInteger: () => 'it is not a typedef of an integer type',
});
