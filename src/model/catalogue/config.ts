// Faults in a config, and in what `sync` finds on disk.
import { catalogue } from '../diagnostic.js';

export const config = catalogue({
  configNotFound: (folder: string) =>
    `no hbind.config.json, .js or .mjs in ${folder} or above it; write one with: hbind init HEADER -o FILE`,
  severalConfigs: (files: readonly string[]) =>
    `found ${files.join(' and ')}; remove one, or choose with --config FILE`,
  configExists: (path: string) => `${path} is already there; add the binding to it`,
  configUnreadable: (path: string, why: string) => `can't read '${path}': ${why}`,
  configNotText: () => 'this is not text in UTF-8 or UTF-16; save it as UTF-8',
  configSyntax: (what: string) => `this is not JSON: ${what}`,
  configThrew: (path: string, why: string) => `'${path}' failed: ${why}`,
  noDefaultExport: (path: string) => `'${path}' has no default export; end it with: export default defineConfig({ … })`,
  repeatedKey: (key: string) => `"${key}" is given twice`,
  unknownKey: (key: string, suggestion: string | undefined, known: readonly string[]) =>
    `unknown key "${key}"; ${suggestion ? `did you mean "${suggestion}"?` : `the keys here are ${known.join(', ')}`}`,
  misplacedKey: (key: string) => `unknown key "${key}" here; it belongs inside a binding`,
  missingKey: (key: string) => `"${key}" is missing`,
  emptyValue: (setting: string) => `${setting} must not be empty`,
  badValue: (setting: string, wanted: string) => `${setting} must be ${wanted}`,
  targetAndTargets: () => '"target" and "targets" exclude each other',
  writtenTwice: (path: string) => `'${path}' would be written twice; give each binding and target its own file`,
  overwritesInput: (path: string) => `'${path}' is read by hbind, so it can't be written too`,
  folderTaken: (folder: string) => `the runtime needs a folder of its own, and '${folder}' holds other files`,
  cannotEdit: (path: string) => `'${path}' is a program, so rules can't be added to it; see them with: hbind suggest`,
  noSuchBinding: (path: string, headers: readonly string[]) =>
    `no binding in '${path}' has ${headers.join(' or ')}; add one, or name no header to take all that it has`,
  noBindings: () =>
    'it names no bindings; add one such as { "headers": ["zlib.h"], "libraries": ["z"], "output": "zlib.ts" }',
});
