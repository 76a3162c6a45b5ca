// What a lock of this format may hold. Names, types and numbers are checked to the letter, since they go into C.
import { z } from 'zod';
import { bearsOnTarget } from '../target/flags.js';
import { FORMAT_VERSION, type LockedDeclaration, type LockedInputs, type LockedValue } from './lock.js';
import { DECLARATION_KEY, IDENTIFIER } from './parse-type.js';

const identifier = z.string().regex(IDENTIFIER, 'expected a C identifier');
export const key = z.string().regex(DECLARATION_KEY, "expected a declaration's name");
const count = z.int().nonnegative();
const flag = z.literal(true).optional();
const wide = z.literal([16, 32]).optional();
const argument = z.string().regex(/^[^\0]+$/, 'expected text');
const words = z.array(argument).optional();

const value: z.ZodType<LockedValue> = z.union([
  z.string().regex(/^(?:-?(?:\d+(?:\.\d+)?(?:e[+-]\d+)?|0x[\da-f]+p-?\d+|inf)|nan)$/, 'expected a number'),
  z.object({ text: z.string(), wide }),
  z.object({ units: z.array(z.uint32()), wide }),
  z.lazy(() => z.object({ re: value, im: value })),
  z.lazy(() => z.object({ items: z.array(z.object({ at: z.array(z.union([identifier, count])).optional(), value })) })),
]);

const type = z.string();
const deprecated = z.string().optional();
const common = { as: z.string().optional(), deprecated, local: flag, borrowed: flag, rules: words };
const field = z.object({
  name: identifier,
  type,
  offset: count,
  bit: count.max(7).optional(),
  width: count.max(128).optional(),
  deprecated,
});

export const declaration: z.ZodType<LockedDeclaration> = z.discriminatedUnion('kind', [
  z.object({
    kind: z.literal('typedef'),
    type,
    macro: flag,
    spelled: z
      .string()
      .regex(/^(?:struct|union|enum) \w+$/)
      .optional(),
    ...common,
  }),
  z.object({
    kind: z.literal(['struct', 'union']),
    size: count.optional(),
    align: count.optional(),
    fields: z.array(field).optional(),
    transparent: flag,
    aliases: words,
    ...common,
  }),
  z.object({ kind: z.literal('enum'), type: type.optional(), enumerators: z.array(key), ...common }),
  z.object({
    kind: z.literal('constant'),
    origin: z.literal(['enumerator', 'static']).optional(),
    type,
    value: value.optional(),
    ...common,
  }),
  z.object({
    kind: z.literal(['function', 'variable']),
    type,
    symbol: z.string().nullable().optional(),
    missing: flag,
    threadLocal: flag,
    deallocator: identifier.optional(),
    initializer: z.string().optional(),
    ...common,
  }),
  z.object({ kind: z.literal('alias'), target: key, ...common }),
  z.object({
    kind: z.literal(['macro', 'inline', 'computed']),
    type,
    body: z.array(z.string()),
    uses: z.array(key).optional(),
    ...common,
  }),
]);

const inputs: z.ZodType<LockedInputs> = z.object({
  headers: z.array(argument).min(1),
  includeDirs: words,
  systemIncludeDirs: words,
  quoteIncludeDirs: words,
  afterIncludeDirs: words,
  frameworkDirs: words,
  // These go to the compiler, which can be told to run programs.
  compilerFlags: z.array(argument.refine(bearsOnTarget, 'expected a flag that bears on the ABI')).optional(),
  requires: words,
  forcedIncludes: words,
  defines: words,
  undefines: words,
  libraries: words,
  libraryDirs: words,
  packages: words,
  sysroot: argument.optional(),
  only: words,
  exclude: words,
  all: z.boolean().optional(),
  signatures: words,
  shim: argument.optional(),
  opaque: words,
});

export const outline = z.object({
  formatVersion: z.literal([1, FORMAT_VERSION]),
  target: z.string(),
  inputs,
  libraries: z.array(argument),
  sonames: words,
  modules: z.array(z.object({ path: argument, digest: argument })).optional(),
  symbolsChecked: z.boolean(),
  // Its entries are checked one by one, because a record schema would drop a declaration named `__proto__`.
  declarations: z.custom<object>((each) => each instanceof Object && !Array.isArray(each), 'expected an object'),
});
