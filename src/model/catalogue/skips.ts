// Why a declaration has no binding. Each message continues "NAME is skipped: …".
import { catalogue } from '../diagnostic.js';

const C23_NAME = /^(?:bool|true|false|nullptr|nullptr_t|constexpr|static_assert|thread_local|alignas|alignof)$/;

const orC23 = (name: string): string => (C23_NAME.test(name) ? ', or for C23 add -std=gnu23' : '');

export const skips = catalogue({
  // Reading
  strayCharacter: (code: string, what: string) => `it has a stray ${code} (${what})`,
  syntaxError: (near: string) => `it can't be read as C${near ? `, near '${near}'` : ''}`,
  needsC23: (what: string) => `${what} is C23; add -std=gnu23`,
  unbalanced: () => 'its brackets do not match',
  tooDeep: () => 'it is nested too deeply',
  invalid: (what: string) => `it is not valid C: ${what}`,
  unknownType: (name: string) =>
    `unknown type '${name}'; if another header declares it, have that read first with -include HEADER${orC23(name)}`,
  unknownMacro: (name: string) =>
    `it can't be read as C; if '${name}' is a macro, define it with -D, or have its header read first with -include HEADER${orC23(name)}`,
  undeclared: (name: string) =>
    `it uses '${name}', which these headers do not declare; if another header does, have that read first with -include HEADER${orC23(name)}`,
  dependency: (name: string, reason: string) => `it needs '${name}', which is skipped: ${reason}`,
  unsupported: (what: string) => `${what} is not supported`,
  incompleteType: (type: string) => `it needs the definition of ${type}, which these headers do not give`,
  notConstant: (what: string) => `${what} is not a constant`,
  tooLarge: () => 'its size is beyond what an object can have',
  sparseInitializer: (limit: number) => `its initialiser skips or repeats more than ${limit} elements`,
  conflict: () => 'it is declared twice, with different types',

  // Calling
  notCallable: (why: string) => `the call can't be made from JavaScript: ${why}`,
  opaque: (record: string) => `it needs the fields of '${record}', which is made opaque`,
  noSymbol: () => 'it is static and has no definition, so no library has it',
  inStaticArchive: (archive: string) =>
    `only the static archive ${archive} has it, and Node.js can't load that; --shim can link it`,

  // Macros that have no value
  empty: () => 'it expands to nothing',
  notAValue: () => 'it expands to keywords, attributes or other syntax, not to a value',
  expansionFailed: (why: string) => `it can't be expanded: ${why}`,
  memberPath: (path: string) => `it is short for the member ${path}; write that out`,
  lineOfUse: () => 'its value is the line that it is used on',
  undefinedValue: () => 'its value is undefined in C, as a division by zero is',
  declares: () => 'it declares things, which a function cannot do',
  pastes: (param: string) => `it pastes its argument '${param}' into a name`,
  stringifies: (param: string) => `it uses the source text of its argument '${param}'`,
  takesOperator: (param: string) => `its argument '${param}' is an operator or other syntax, not a value`,
  takesName: (param: string) =>
    `its argument '${param}' is the name of a member, and it does more with that than reach the member`,
  jumpsOut: (keyword: string) => `its '${keyword}' leaves the code around it, which a function cannot do`,

  // Translating
  noRecordFits: (param: string, member: string) =>
    `no complete struct or union here has the member '${member}' as '${param}' uses it; give the macro's signature`,
  needsSignature: (why: string) => `${why}; give the macro's signature`,
  assembly: () => 'it contains inline assembly',
  notUnderstood: (what: string) => `it has ${what}, whose effect hbind does not know`,
  cannotCall: (name: string, why: string) => `it calls ${name}, which can't be called from JavaScript: ${why}`,
  constructed: (name: string) => `the constructor function '${name}' sets it up, and hbind does not run those`,
  internalError: (error: string) => `hbind failed on it, which is a bug worth reporting (${error})`,
  untranslatable: (what: string) => `it uses ${what}, which can't be translated exactly`,
});

/** Macros that stand for syntax and not for a value or an action: there is nothing to bind, and nothing amiss. */
const NO_MEANING = new Set([
  'empty',
  'not-a-value',
  'member-path',
  'line-of-use',
  'declares',
  'pastes',
  'stringifies',
  'takes-operator',
  'takes-name',
  'jumps-out',
]);

export const hasNothingToBind = (code: string): boolean => NO_MEANING.has(code);
