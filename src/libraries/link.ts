// Holds the bound symbols against the libraries, as a linker would.
import type { Api, Library } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import type { CFunction, Variable } from '../model/declaration.js';
import type { Diagnostic } from '../model/diagnostic.js';
import type { Exports, Locator } from './locate.js';

export interface Linked {
  /** In the order in which they are searched. */
  readonly libraries: readonly Library[];
  /** What none of them exports; undefined where they can't be read on this machine. */
  readonly missing?: ReadonlySet<CFunction | Variable>;
  /** The symbols that an import library leads to another name, or to an ordinal. */
  readonly imports?: Readonly<Record<string, string>>;
  /** The version at which each symbol is bound, if it has one. */
  readonly versions?: Exports;
  readonly warnings: readonly Diagnostic[];
}

const distinct = (libraries: readonly Library[]): Library[] => [
  ...new Map(libraries.map((each) => [each.name, each])).values(),
];

export function link(api: Api, named: readonly Library[], locator: Locator): Linked {
  const libraries = locator.completed(distinct(named.length > 0 ? named : locator.standard()));
  const isExported = locator.symbolsOf(libraries);
  const external = api.declarations.filter((each): each is CFunction | Variable =>
    each.kind === 'function' ? !each.shimBody : each.kind === 'variable' && each.symbol !== null,
  );
  const importsBy = (exportedAs: Exports): Linked['imports'] =>
    Object.fromEntries(
      external
        .filter(({ symbol }) => (exportedAs(symbol!) ?? symbol) !== symbol)
        .map(({ symbol }) => [symbol!, exportedAs(symbol!)!]),
    );
  if (!isExported) {
    // A library that can't be read here may have a function of such a name itself.
    const imports = named.every((each) => locator.standard().some(({ name }) => name === each.name))
      ? importsBy((symbol) => locator.fallbackFor?.(symbol))
      : {};
    return { libraries: distinct([...libraries, ...locator.standard()]), imports, warnings: locator.warnings };
  }

  let missing = external.filter(({ symbol }) => !isExported(symbol!));
  // As with a C compiler, the standard libraries need no mention.
  for (const library of missing.length > 0 ? locator.implied() : []) {
    const has = locator.symbolsOf([library]);
    if (!has || !missing.some(({ symbol }) => has(symbol!))) continue;
    libraries.push(library);
    missing = missing.filter(({ symbol }) => !has(symbol!));
  }

  const imports = importsBy(locator.symbolsOf(libraries)!);

  const [absent, all] = [missing, external].map((list) =>
    list.filter(({ kind, isWeak }) => kind === 'function' && !isWeak),
  );
  const examples =
    absent
      .slice(0, 3)
      .map(({ name }) => name)
      .join(', ') + (absent.length > 3 ? ', …' : '');
  const where = libraries.map(({ name }) => name).join(' or ');
  const warnings =
    absent.length * 2 > all.length ? [inputs.symbolsMissing(absent.length, all.length, where, examples)] : [];
  const definitions = locator.definitionsIn?.(libraries);
  const versions: Exports | undefined = definitions && ((symbol) => definitions(symbol)?.version || undefined);
  return { libraries, missing: new Set(missing), imports, versions, warnings: [...locator.warnings, ...warnings] };
}
