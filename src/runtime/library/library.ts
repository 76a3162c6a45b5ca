// A list of shared libraries, and the functions and variables that are declared against it.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { functionAt } from '../calls/callable.js';
import { commonLane, type Lane, singleLane } from '../host/lanes.js';
import { host } from '../host/platform.js';
import { foreignBlock } from '../memory/block.js';
import { Place, placeWithRoom } from '../memory/place.js';
import { NONSHARED } from '../pure/special-functions.js';
import { type CType, type FunctionType, isType, qualifiedOf } from '../types/c-type.js';
import { functionOf, type Signature, type SymbolOptions } from '../types/prototype.js';
import type { AnyType, Cell, Fn, Plain, TypeOf } from '../typings.js';
import { CellHandle } from '../values/cell.js';
import { type Declared, type DeclareOptions, type ParameterList, signatureFrom } from './declare.js';
import { checkDefinition, type Requirement, Requirements } from './guard.js';
import { load, type LoadOptions } from './load.js';
import { nonsharedFunction } from './nonshared.js';
import { decoratedNames, findSymbol, liveCopy } from './symbols.js';

/** The newest form of generated code that this runtime can read. */
const FORMAT = 2;

/** Shared libraries whose symbols can be declared. A generated module exports its own as `$lib`. */
export interface Library {
  /** The libraries that are searched, in order. Null is the process itself. */
  readonly libraries: readonly (string | null)[];
  /** Replaces the libraries. It must come before the first symbol is used. */
  override(libraries: string | readonly string[], options?: LoadOptions): void;
  /** From now on, the async calls of its functions run on one thread of their own, in the order in which they are made. */
  useOneThread(): void;
  /** Adds a test that must pass before the first symbol is used. */
  require(requirement: Requirement): void;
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
  variable<V>(name: string, type: TypeOf<V> | (() => TypeOf<V>), options?: SymbolOptions<string>): Cell<V>;
}

class SharedLibraries implements Library {
  #isInUse = false;
  #hasOneThread = false;
  readonly #lane = (): Lane => (this.#hasOneThread ? singleLane(JSON.stringify(this.#libraries)) : commonLane());
  #libraries: readonly (string | null)[];
  #options: LoadOptions;
  readonly #imports: Readonly<Record<string, string>>;
  readonly #requirements = new Requirements();
  /** Throws if the libraries are for another platform. */
  readonly #checkTarget: (() => void) | undefined;

  constructor(
    libraries: readonly (string | null)[],
    options: LoadOptions,
    imports: BindingsOptions['imports'] = {},
    checkTarget?: () => void,
  ) {
    this.#checkTarget = checkTarget;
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

  useOneThread(): void {
    this.#hasOneThread = true;
  }

  require(requirement: Requirement): void {
    this.#requirements.add(requirement);
  }

  #find(symbol: string, version?: string): number | undefined {
    this.#checkTarget?.();
    const exported = Object.hasOwn(this.#imports, symbol) ? this.#imports[symbol] : symbol;
    return findSymbol(load(this.#libraries, this.#options), exported, version);
  }

  /** Zero for a weak symbol that is absent. */
  #addressOf(name: string, symbols: readonly string[], type: CType, { version, weak }: SymbolOptions): number {
    let address: number | undefined;
    for (const symbol of symbols) address ??= this.#find(symbol, version);
    const where = this.#libraries.map((library) => library ?? 'the process').join(', ');
    this.#requirements.check(where);
    if (address !== undefined) {
      this.#requirements.saw(address);
      checkDefinition(symbols[0], address, type);
    } else if (!weak) {
      const reason =
        version !== undefined && this.has(symbols[0])
          ? `the symbol ${symbols[0]} is in ${where}, but not at version ${version}, which these bindings were made for; ` +
            'generate them again with this release of the library'
          : `the symbol ${symbols[0]} was not found in ${where}`;
      throw new Error(`${name} is not available: ${reason}`);
    }
    this.#isInUse = true;
    return address ?? 0;
  }

  has(symbol: string): boolean {
    return this.#find(symbol) !== undefined;
  }

  #locate(name: string, type: FunctionType): Place {
    const { signature } = type.prototype;
    const { symbol: given = name } = signature;
    const symbol = typeof given === 'number' ? `#${given}` : given;
    const supplied = NONSHARED.has(symbol) && !this.has(symbol) && nonsharedFunction(symbol, type);
    if (supplied) return supplied.as(type);
    const address = this.#addressOf(name, [symbol, ...decoratedNames(symbol, type.prototype)], type, signature);
    return new Place(type, foreignBlock(), address, false);
  }

  function<F>(name: string, signature: () => Signature): Fn<F> {
    const type = functionOf(signature, name);
    return functionAt(type, () => this.#locate(name, type), this.#lane);
  }

  declare<F>(name: string, returns: AnyType, params: ParameterList, options?: object): Fn<F> {
    const signature = signatureFrom(returns, params, options);
    return this.function(name, () => signature);
  }

  variable<V>(name: string, type: TypeOf<V> | (() => TypeOf<V>), options?: SymbolOptions<string>): Cell<V>;
  variable(name: string, declared: AnyType | (() => AnyType), options: SymbolOptions<string> = {}): object {
    const { symbol = name } = options;
    return new CellHandle(() => {
      const { type, isConst } = qualifiedOf(isType(declared) ? declared : declared());
      const address = liveCopy(symbol, this.#addressOf(name, [symbol], type, options));
      // A variable that is absent, or of an incomplete type, has only its address to offer.
      const isOpaque = address === 0 || type.kind === 'void' || (type.kind === 'record' && !type.isComplete);
      return isOpaque
        ? new Place(type, foreignBlock(), address, isConst)
        : placeWithRoom(type, foreignBlock(), address, isConst);
    });
  }
}

/** Loads a library now, by short name (`z`), file name or path. Null is the process itself. */
export function loadLibrary(name: string | null, options: LoadOptions = {}): Library {
  load([name], options);
  return new SharedLibraries([name], options);
}

export interface BindingsOptions {
  readonly format: number;
  readonly target: string;
  readonly libraries: readonly string[];
  /** The symbols that a DLL exports under another name, or only by ordinal (`name.dll#12`). */
  readonly imports?: Readonly<Record<string, string>>;
  /** Where each of the libraries that is a symbolic link leads. A package that npm has made has only those files. */
  readonly links?: Readonly<Record<string, string>>;
  /** Whether the module is imported on every platform, so that only its use on the wrong one is an error. */
  readonly isOneOfSeveral?: boolean;
  /** The module's `import.meta`, its URL or its path. Relative paths start from there. */
  readonly base?: string | object;
  readonly advice?: LoadOptions['advice'];
}

/** The first line of a generated module. It checks that the module belongs here, and loads nothing yet. @forGeneratedCode */
export function bindings(options: BindingsOptions): Library {
  const { format, target, libraries, imports, links, base, advice } = options;
  if (format !== 1 && format !== FORMAT) {
    const advice = format > FORMAT ? 'upgrade hbind' : 'generate them again';
    throw new Error(
      `these bindings have format ${format}, and this hbind runtime reads formats up to ${FORMAT}: ${advice}`,
    );
  }
  const checkTarget = (): void => {
    if (host.accepts.test(target)) return;
    throw new Error(
      `these bindings were generated for ${target}, and this is ${host.triple}: ` +
        `generate them again with --target ${host.triple}`,
    );
  };
  if (!options.isOneOfSeveral) checkTarget();
  const url: string | undefined = typeof base === 'object' ? Reflect.get(base, 'url') : base;
  const folder = url && dirname(url.startsWith('file:') ? fileURLToPath(url) : url);
  const located = libraries.map((library) => {
    if (!folder || !/[/\\]/.test(library)) return library;
    const path = resolve(folder, library);
    return links?.[library] && !existsSync(path) ? resolve(folder, links[library]) : path;
  });
  return new SharedLibraries(located.length > 0 ? located : host.systemLibraries, { advice }, imports, checkTarget);
}
