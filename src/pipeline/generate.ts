import { readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { Language } from '../emit/item.js';
import { emitModule, type ModuleOptions, Unwritten } from '../emit/module.js';
import { emitShim, planShim, type Shim } from '../emit/shim.js';
import { writeFiles, type OutputFile } from '../support/files.js';
import { isFile } from '../libraries/files.js';
import { lockFile } from '../lock/file.js';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';
import { resolvePath } from '../support/paths.js';
import { read, type Inputs, type Reading } from './read.js';
import { step } from '../support/progress.js';
import { summarize, type Summary } from './summary.js';
import { usageOf, type Usage } from '../usage/usage.js';
import { runtimeFiles, runtimeFolder } from '../emit/vendor.js';
import { importModule } from '../support/import-module.js';

export interface OutputOptions {
  /** `.ts`, `.mts` or `.cts`; or `.js`, `.mjs` or `.cjs`, with declarations beside it. */
  readonly output?: string;
  /** False leaves the headers' comments out. */
  readonly docs?: boolean;
  /** Runs prettier on the output, with the configuration that applies to its path. */
  readonly format?: boolean;
  /** Copies the runtime beside the output, or into this folder, so that the bindings depend on koffi alone. */
  readonly vendorRuntime?: boolean | string;
  /** Files or folders of JavaScript and TypeScript. Only the names that they use get code; all stay declared. */
  readonly usedBy?: readonly string[];
}

/** The options of `generate`, which are a config's keys. */
export interface GenerateOptions extends Inputs, OutputOptions {
  /** Where to write the ABI lock. */
  readonly lock?: string;
}

/** What `sync` adds for the modules behind a multi-target entry. */
type RenderOptions = GenerateOptions & Pick<ModuleOptions, 'isOneOfSeveral' | 'used'>;

/** What `generate` made. */
export interface Generated extends Summary {
  readonly files: readonly OutputFile[];
  /** With `shim`: the command that builds its library. */
  readonly shimCommand?: string;
  /** With `usedBy`: the names that the program uses, unless some use could not be followed. */
  readonly used?: readonly string[];
}

/** By its extension, or else where the nearest package.json says so. Without a word there, Node.js goes by the syntax. */
function isCommonJs(path: string): boolean {
  if (/\.[mc][jt]s$/.test(path)) return /\.c[jt]s$/.test(path);
  for (let folder = dirname(resolve(path)); ; folder = dirname(folder)) {
    const manifest = join(folder, 'package.json');
    if (isFile(manifest)) return /"type"\s*:\s*"commonjs"/.test(readFileSync(manifest, 'utf8'));
    if (folder === dirname(folder)) return false;
  }
}

export function filesFor(path: string): [Language, string][] {
  if (/(?<!\.d)\.[mc]?ts$/.test(path)) return [['ts', path]];
  if (!/\.[mc]?js$/.test(path)) throw new HbindError(inputs.badOutputName(path));
  return [
    [isCommonJs(path) ? 'cjs' : 'js', path],
    ['dts', path.replace(/\.([mc]?)js$/, '.d.$1ts')],
  ];
}

async function formatted({ path, text }: OutputFile): Promise<OutputFile> {
  const prettier = await importModule<typeof import('prettier')>('prettier');
  return { path, text: await prettier.format(text, { ...(await prettier.resolveConfig(path)), filepath: path }) };
}

const modulePath = ({ cwd = '.', output = 'bindings.ts' }: Pick<GenerateOptions, 'output' | 'cwd'>): string =>
  resolvePath(cwd, output);

export function usageFor(options: Pick<GenerateOptions, 'usedBy' | 'output' | 'cwd'>): Usage | undefined {
  if (!options.usedBy?.length) return undefined;
  if (!options.output) throw new HbindError(inputs.usedByNeedsOutput());
  return usageOf(options.usedBy, modulePath(options), resolve(options.cwd ?? '.'));
}

/** The module that the options name, in each of its languages, with the text that `emit` gives. */
export async function renderModule(
  options: RenderOptions,
  emit: (module: ModuleOptions) => string[],
): Promise<OutputFile[]> {
  const path = modulePath(options);
  const wanted = filesFor(path);
  const languages = wanted.map(([language]) => language);
  const runtime = runtimeFolder(options.vendorRuntime, path, options.cwd);
  const texts = step('Writing bindings', () =>
    emit({
      path,
      languages,
      docs: options.docs ?? true,
      used: options.used,
      runtime,
      isCommonJs: options.output !== undefined && isCommonJs(path),
      isOneOfSeveral: options.isOneOfSeveral && languages[0] === 'ts',
    }),
  );
  const files = wanted.map(([, file], index) => ({ path: file, text: texts[index] }));
  return [
    ...(options.format ? await step('Formatting with prettier', () => Promise.all(files.map(formatted))) : files),
    ...(runtime ? runtimeFiles(runtime) : []),
  ];
}

export function shimOf({ target, inputs, libraries, locator, compilation: { cwd } }: Reading): Shim | undefined {
  return inputs.shim
    ? planShim(resolvePath(cwd, inputs.shim), { ...inputs, cwd }, target, [...locator.neededArchives, ...libraries])
    : undefined;
}

/** The files that the options ask for, not yet written. */
export async function render(reading: Reading, options: RenderOptions): Promise<OutputFile[]> {
  const { api, ruled, target, libraries, imports, versions } = reading;
  const shim = shimOf(reading);
  const files = await renderModule(options, (module) =>
    emitModule(ruled.api, { ...module, target, libraries, imports, versions, shim, adjustments: ruled.adjustments }),
  );
  return shim ? [...files, { path: shim.source, text: emitShim(api, shim, reading.compilation) }] : files;
}

/** A routine that fails as it is written out is skipped like any other, which takes a second reading. */
export async function readAndRender(
  options: RenderOptions,
  unwritten?: Unwritten['problems'],
): Promise<[Reading, OutputFile[]]> {
  const reading = read(options, { unwritten });
  try {
    return [reading, await render(reading, options)];
  } catch (error) {
    if (!(error instanceof Unwritten) || unwritten) throw error;
    return readAndRender(options, error.problems);
  }
}

/** Reads headers and makes bindings. With `output` they are written; without, the first file holds TypeScript. */
export async function generate(options: GenerateOptions): Promise<Generated> {
  filesFor(modulePath(options));
  const usage = usageFor(options);
  const [reading, files] = await readAndRender({ ...options, used: usage?.names });
  const locks =
    options.lock === undefined ? [] : [lockFile(reading, options.lock, files, options.output !== undefined)];
  writeFiles([...(options.output ? files : files.slice(1)), ...locks]);
  const shimCommand = shimOf(reading)?.command(reading.compilation.cwd);
  const summary = summarize(reading);
  return {
    files: [...files, ...locks],
    shimCommand,
    used: usage?.names && [...usage.names].sort(),
    ...summary,
    warnings: [...summary.warnings, ...(usage?.warnings ?? [])],
  };
}
