// The one table of a config's keys. It validates, and `npm run generated` writes it out as schema.json for editors.
// A key has the name of the option of `generate` that it sets, and the compiler insists on a row for each option.
import { z } from 'zod';
import { ERROR_CHECKS } from '../model/adjustments.js';
import type { FunctionRules } from '../rules/rules.js';
import type { BindingConfig, BindingSettings, Config } from './config.js';

type Table<T> = { readonly [K in keyof T]-?: z.ZodType<T[K]> };

const name = z.string().min(1);
const optional = <T extends z.ZodType>(type: T, description: string): z.ZodOptional<T> =>
  type.optional().describe(description);
const text = (description: string): z.ZodOptional<z.ZodString> => optional(name, description);
const list = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> => optional(z.array(name), description);
const flag = (description: string): z.ZodOptional<z.ZodBoolean> => optional(z.boolean(), description);

const parameter = z.union([name, z.int().min(1)]);
const parameters = (description: string): z.ZodOptional<z.ZodArray<typeof parameter>> =>
  optional(z.array(parameter), description);
const table = <T extends z.ZodType>(value: T, description: string): z.ZodOptional<z.ZodRecord<z.ZodString, T>> =>
  optional(z.record(z.string(), value), description);
const orFalse = <T extends z.ZodType>(
  type: T,
  description: string,
): z.ZodOptional<z.ZodUnion<[T, z.ZodLiteral<false>]>> => optional(z.union([type, z.literal(false)]), description);
const several = z.union([name, z.int().min(1), z.array(parameter).min(1)]);
const holder = z.union([name, z.int().min(1), z.literal(true)]);
const deallocator = z.union([name, z.boolean()]);

const functionRules = z.strictObject({
  out: parameters('Pointer parameters whose values are returned instead: by name, or by position from 1.'),
  inout: parameters('Pointer parameters that take a value, and return the one that C leaves.'),
  length: table(several, 'Each length, and the array or arrays that it is the length of. Either can be "return".'),
  outSize: table(
    z.union([name, z.int().positive()]),
    'Outputs that are arrays, each with its number of elements as a C expression.',
  ),
  askTwice: orFalse(parameter, 'An array that is returned, after a first call has asked for its length.'),
  terminated: parameters('Arrays that end at a NULL or a zero.'),
  text: parameters('Outputs that are returned as strings.'),
  fixed: table(name, 'Arguments that are always the same C expression.'),
  initial: table(name, '"parameter.field" of an output, and the C expression that it is set to before the call.'),
  nullable: table(z.boolean(), 'Whether an output can be NULL after a call that worked.'),
  errors: optional(z.literal([...ERROR_CHECKS, false]), 'Which results make the call throw.'),
  failsIf: orFalse(name, 'A C expression of result and the parameters that is true of a failure.'),
  succeeds: optional(z.array(z.union([name, z.int()])), 'The only results that are no failure.'),
  error: orFalse(parameter, 'The parameter through which C describes a failure.'),
  errorSize: text('Where that is a buffer for text: its length, as a C expression.'),
  message: orFalse(name, "A C expression for the library's own message."),
  status: flag('Whether the result only says that the call worked, and so is left out.'),
  free: orFalse(name, 'The function that frees the result.'),
  owns: table(
    deallocator,
    "Outputs that the caller must free, each with its deallocator. True is the type's destructor.",
  ),
  ownsItems: table(deallocator, 'The same for the elements of arrays.'),
  parent: table(
    parameter,
    'Each output, and the argument that must outlive it; or each taken argument, and the argument or output that it goes to.',
  ),
  takes: parameters('Arguments that C takes over.'),
  takesItems: parameters('Arrays of pointers whose objects C takes over.'),
  ends: parameters('Arguments that C destroys.'),
  endsByAddress: parameters('The same, where C takes the address of the pointer. The caller gives the pointer itself.'),
  closure: table(several, 'Each parameter for user data, and the callback or callbacks that get it.'),
  destroy: table(parameter, 'Each destroy function, and the callback whose user data it is given.'),
  keeps: table(holder, 'Arguments that C keeps, each for as long as another value lives, or with true for good.'),
  replaces: table(holder, 'The same, where C then forgets what it was given before.'),
  once: parameters('Callbacks that C calls once, later.'),
} satisfies Table<FunctionRules>);

const settings = z.strictObject({
  headers: z.array(name).min(1).describe('Paths, include names such as openssl/ssl.h, folders or globs.'),
  includeDirs: list('-I: folders to search for headers.'),
  systemIncludeDirs: list('-isystem: the same, after all of includeDirs.'),
  quoteIncludeDirs: list('-iquote: folders to search for headers that are named in quotes.'),
  afterIncludeDirs: list("-idirafter: folders to search after the system's."),
  frameworkDirs: list("-F: folders to search for Apple's frameworks."),
  forcedIncludes: list('-include: headers to read first, without binding them.'),
  defines: list('-D: NAME or NAME=VALUE.'),
  undefines: list('-U: macros to undefine.'),
  packages: list('--pkg: names for pkg-config.'),
  compilerFlags: list("The library's CFLAGS and LDFLAGS, one word to an entry. @FILE names a file of them."),
  compileCommands: text('-p: compile_commands.json, or its folder, to take flags from.'),
  requires: list('--requires: C expressions that must hold of the loaded library before the first call.'),
  target: text('--target: the triple to generate for. The default is this machine.'),
  sysroot: text("--sysroot: the root of the target's headers and libraries."),
  libraries: list('-l: names, sonames or paths. The default is the C and maths libraries.'),
  libraryDirs: list('-L: folders to search for libraries.'),
  only: list('--only: globs. Only these names are bound, and what they need.'),
  exclude: list('--exclude: globs. These names are not bound, unless something needs them.'),
  all: flag('--all: bind the whole translation unit, standard headers too.'),
  signatures: list("--signature: C prototypes for macros, such as 'int LEN(struct list *l)'."),
  shim: text('--shim: a C file to write wrappers to, for what only C can call.'),
  docs: flag("False leaves the headers' comments out."),
  format: flag('--format: run prettier on the output, with your configuration.'),
  vendorRuntime: optional(
    z.union([z.boolean(), name]),
    'Copy the runtime beside the output, or into this folder, so that the bindings depend on koffi alone.',
  ),
  usedBy: list('--used-by: files or folders of a program. Only the names that it uses get code.'),
  rename: optional(z.record(z.string(), name), 'Names, and what to export them as.'),
  stripPrefixes: list('Taken off the start of every name that rename leaves alone.'),
  opaque: list('Structs and unions that keep their size and lose their fields. Names or globs.'),
  friendly: flag('--friendly: apply the rules that the headers and the gir files state.'),
  gir: list('--gir: GObject-Introspection files that describe the library.'),
  destructors: table(z.union([name, z.literal(false)]), 'Types, and the function that frees each.'),
  functions: optional(z.record(z.string(), functionRules), 'How functions are called, by name or glob.'),
  keepPointers: list('Where a const char * stays a pointer: name, name.parameter, name.return or name.field.'),
  asNumber: list('Typedefs of wide integers, such as size_t, that are read as numbers. Names or globs.'),
} satisfies Table<BindingSettings>);

const targetConfig = settings.partial().extend({ target: name.describe('The triple that these settings are for.') });

const binding = settings.extend({
  output: name.describe('.ts, .mts or .cts; or .js, .mjs or .cjs, with declarations beside it.'),
  lock: text("The ABI lock. The default is the output's name, ending in .lock.json."),
  targets: optional(
    z.array(z.union([name, targetConfig])).min(1),
    'A module for each, and at output an entry that picks by the running platform.',
  ),
} satisfies Table<Omit<BindingConfig, keyof BindingSettings>>);

export const BINDING_KEYS: readonly string[] = Object.keys(binding.shape);

export const configSchema: z.ZodType<Config> = z.strictObject({
  $schema: z.string().optional(),
  bindings: z.array(binding).describe('One entry for each module of bindings.'),
} satisfies Table<Config>);

export function jsonSchema(): object {
  const schema = z.toJSONSchema(configSchema, { target: 'draft-7' });
  return { ...schema, title: 'hbind config', allowComments: true, allowTrailingCommas: true };
}
