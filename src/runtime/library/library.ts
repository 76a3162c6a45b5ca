// A list of shared libraries, and the functions and variables that are declared against it.
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { functionAt } from '../calls/callable.js';
import { host } from '../host/platform.js';
import { foreignBlock } from '../memory/block.js';
import { Place, placeWithRoom } from '../memory/place.js';
import { type FunctionType, isType, qualifiedOf } from '../types/c-type.js';
import { functionOf, type Signature } from '../types/prototype.js';
import type { AnyType, Cell, Fn, Plain, TypeOf } from '../typings.js';
import { CellHandle } from '../values/cell.js';
import { type Declared, type DeclareOptions, type ParameterList, signatureFrom } from './declare.js';
import { liveCopy, load, type LoadOptions, paths, warnOfClash } from './load.js';
import { decoratedNames, findSymbol } from './symbols.js';

/** The newest form of generated code that this runtime can read. */
const FORMAT = 1;

export interface Library {
  /** The libraries that are searched, in order. Null is the process itself. */
  readonly libraries: readonly (string | null)[];
  /** Replaces the libraries. It must come before the first symbol is used. */
  override(libraries: string | readonly string[], options?: LoadOptions): void;
  /** Whether one of the libraries exports a symbol. */
  has(symbol: string): boolean;
  /** Declares a function, with its TypeScript type inferred. */
  declare<R, const P extends ParameterList, const Variadic extends boolean = false, Checked = Plain<R>>(
    name: string,
    returns: TypeOf<R>,
    params: P,
    options?: DeclareOptions<R, Variadic, Checked>,
  ): Fn<Declared<P, Variadic, Checked>>;
  /** Declares a function as generated code does: lazily, and typed by the variable that it is assigned to. */
  function<F = (...args: unknown[]) => unknown>(name: string, signature: () => Signature): Fn<F>;
  variable<V>(name: string, type: TypeOf<V> | (() => TypeOf<V>), options?: { readonly symbol?: string }): Cell<V>;
}

class SharedLibraries implements Library {
  #isInUse = false;
  #libraries: readonly (string | null)[];
  #options: LoadOptions;
  readonly #imports: Readonly<Record<string, string>>;

  constructor(libraries: readonly (string | null)[], options: LoadOptions, imports: BindingsOptions['imports'] = {}) {
    this.#imports = imports;
    this.#libraries = libraries;
    this.#options = options;
  }

  get libraries(): readonly (string | null)[] {
    return this.#libraries;
  }

  override(libraries: string | readonly string[], options: LoadOptions = this.#options): void {
    if (this.#isInUse)
      throw new Error(`too late to override ${this.#libraries.join(', ')}: a symbol is already in use`);
    this.#libraries = [libraries].flat();
    this.#options = options;
  }

  /** All are loaded before any is searched, since one may need another that has no place on the search path. */
  #find(symbol: string): number | undefined {
    const handles = this.#libraries.map((name) => load(name, this.#options));
    const exported = Object.hasOwn(this.#imports, symbol) ? this.#imports[symbol] : symbol;
    for (const [i, handle] of handles.entries()) {
      const address = findSymbol(handle, paths.get(handle) ?? null, exported, handles.length === 1);
      if (address === undefined) continue;
      warnOfClash(this.#libraries[i], symbol, address);
      return address;
    }
    return undefined;
  }

  #require(name: string, symbol: string, alternatives: readonly string[] = []): number {
    let address = this.#find(symbol);
    for (const alternative of alternatives) address ??= this.#find(alternative);
    if (address === undefined) {
      const where = this.#libraries.map((library) => library ?? 'the process').join(', ');
      throw new Error(`${name} is not available: the symbol ${symbol} was not found in ${where}`);
    }
    this.#isInUse = true;
    return address;
  }

  has(symbol: string): boolean {
    return this.#find(symbol) !== undefined;
  }

  #locate(name: string, type: FunctionType): Place {
    const { symbol: given = name } = type.prototype.signature;
    const symbol = typeof given === 'number' ? `#${given}` : given;
    return new Place(type, foreignBlock(), this.#require(name, symbol, decoratedNames(symbol, type.prototype)), false);
  }

  function<F>(name: string, signature: () => Signature): Fn<F> {
    const type = functionOf(signature, name);
    return functionAt(type, () => this.#locate(name, type));
  }

  declare<F>(name: string, returns: AnyType, params: ParameterList, options?: object): Fn<F> {
    const signature = signatureFrom(returns, params, options);
    return this.function(name, () => signature);
  }

  variable<V>(name: string, type: TypeOf<V> | (() => TypeOf<V>), options?: { readonly symbol?: string }): Cell<V>;
  variable(name: string, declared: AnyType | (() => AnyType), { symbol = name } = {}): object {
    return new CellHandle(() => {
      const { type, isConst } = qualifiedOf(isType(declared) ? declared : declared());
      const address = liveCopy(symbol, this.#require(name, symbol));
      // A variable of an incomplete type has only its address to offer.
      const isOpaque = type.kind === 'void' || (type.kind === 'record' && !type.isComplete);
      return isOpaque
        ? new Place(type, foreignBlock(), address, isConst)
        : placeWithRoom(type, foreignBlock(), address, isConst);
    });
  }
}

/** Loads a library now, by short name (`z`), file name or path. Null is the process itself. */
export function loadLibrary(name: string | null, options: LoadOptions = {}): Library {
  load(name, options);
  return new SharedLibraries([name], options);
}

export interface BindingsOptions {
  readonly format: number;
  readonly target: string;
  readonly libraries: readonly string[];
  /** The symbols that a DLL exports under another name, or only by ordinal (`name.dll#12`). */
  readonly imports?: Readonly<Record<string, string>>;
  /** The module's `import.meta`, or its URL. Relative paths start from there. */
  readonly base?: string | object;
  readonly advice?: LoadOptions['advice'];
}

/** The first line of a generated module. It checks that the module belongs here, and loads nothing yet. */
export function bindings({ format, target, libraries, imports, base, advice }: BindingsOptions): Library {
  if (format !== FORMAT) {
    const advice = format > FORMAT ? 'upgrade hbind' : 'generate them again';
    throw new Error(`these bindings have format ${format}, and this hbind runtime reads format ${FORMAT}: ${advice}`);
  }
  if (!host.accepts.test(target)) {
    throw new Error(
      `these bindings were generated for ${target}, and this is ${host.triple}: ` +
        `generate them again with --target ${host.triple}`,
    );
  }
  const url: string | undefined = typeof base === 'object' ? Reflect.get(base, 'url') : base;
  const folder = url && dirname(url.startsWith('file:') ? fileURLToPath(url) : url);
  const located = libraries.map((library) => (folder && /[/\\]/.test(library) ? resolve(folder, library) : library));
  return new SharedLibraries(located.length > 0 ? located : host.systemLibraries, { advice }, imports);
}
