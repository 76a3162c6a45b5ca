// A list of shared libraries, and the functions and variables that are declared against it.
import { fileURLToPath } from 'node:url';
import { dirname, resolve } from 'node:path';
import { functionAt, type Symbols } from '../calls/callable.js';
import { host } from '../host.js';
import { foreignBlock } from '../memory/block.js';
import { type Place, targetPlace } from '../memory/place.js';
import { INSPECT, LOCATE } from '../shared.js';
import { FunctionType, type Signature } from '../types/function.js';
import { isType, placeWithRoom, qualifiedOf } from '../types/type.js';
import type { AnyType, Cell, Fn, Plain, TypeOf } from '../typings.js';
import { CellHandle } from '../values/cell.js';
import type { InspectOptions } from '../values/inspect.js';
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

class Variable extends CellHandle {
  readonly #locate: () => Place;

  constructor(locate: () => Place) {
    super(undefined);
    this.#locate = locate;
  }

  [LOCATE](): Place {
    return this.#locate();
  }

  override [INSPECT](depth: number, options: InspectOptions): string {
    try {
      return super[INSPECT](depth, options);
    } catch {
      return '[C variable: not available]';
    }
  }
}

class SharedLibraries implements Library, Symbols {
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

  locateFunction(type: FunctionType): Place {
    const { symbol: given = type.name! } = type.prototype.signature;
    const symbol = typeof given === 'number' ? `#${given}` : given;
    const address = this.#require(type.name!, symbol, decoratedNames(symbol, type.prototype));
    return targetPlace(type, foreignBlock(), address, false);
  }

  function<F>(name: string, signature: () => Signature): Fn<F> {
    return functionAt(new FunctionType(signature, name), this) as Fn<F>;
  }

  declare<F>(name: string, returns: AnyType, params: ParameterList, options?: object): Fn<F> {
    const signature = signatureFrom(returns, params, options);
    return this.function(name, () => signature);
  }

  variable<V>(name: string, type: TypeOf<V> | (() => TypeOf<V>), { symbol = name } = {}): Cell<V> {
    const locate = (): Place => {
      const qualified = qualifiedOf(isType(type) ? type : type());
      const at = { block: foreignBlock(), address: liveCopy(symbol, this.#require(name, symbol)) };
      // A variable of an incomplete type has only its address to offer.
      const isOpaque =
        qualified.type.kind === 'void' || (qualified.type.kind === 'record' && !qualified.type.isComplete);
      if (isOpaque) return targetPlace(qualified.type, at.block, at.address, qualified.isConst);
      return placeWithRoom(qualified, at, Infinity);
    };
    return new Variable(locate) as unknown as Cell<V>;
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
  const url = typeof base === 'object' ? (base as { url?: string }).url : base;
  const folder = url && dirname(url.startsWith('file:') ? fileURLToPath(url) : url);
  const located = libraries.map((library) => (folder && /[/\\]/.test(library) ? resolve(folder, library) : library));
  return new SharedLibraries(located.length > 0 ? located : host.systemLibraries, { advice }, imports);
}
