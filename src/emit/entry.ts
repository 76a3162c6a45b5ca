// The entry of bindings that have a module for each of several targets. It loads the one for the running platform
// and exports every name that any of them has, typed as whichever of them it may turn out to be.
import type { Api } from '../model/api.js';
import { commentOf } from './declarations.js';
import { assignment, flat, huggingCall, join, object, property, quoted } from './doc.js';
import type { Item } from './item.js';
import { ModuleText, type ModuleOptions } from './module.js';
import { ModuleNames } from './names.js';
import type { Declaration } from '../model/declaration.js';

export interface TargetModule {
  readonly api: Api;
  /** As the entry imports it. */
  readonly specifier: string;
  readonly hasShim: boolean;
}

/** A name's declaration in each of the modules that has it, by that module's namespace. */
type Sources = Map<string, Declaration | undefined>;

const namespaceOf = ({ api }: TargetModule): string => `$${api.triple.replaceAll('-', '_')}`;

const isType = (declaration: Declaration | undefined): boolean =>
  declaration !== undefined && ['typedef', 'struct', 'union', 'enum'].includes(declaration.kind);

function sourcesByName(modules: readonly TargetModule[]): Map<string, Sources> {
  const sources = new Map<string, Sources>();
  for (const module of modules) {
    const add = (name: string, declaration?: Declaration): void =>
      void sources.set(name, (sources.get(name) ?? new Map()).set(namespaceOf(module), declaration));
    add('$lib');
    if (module.hasShim) add('$shim');
    for (const declaration of module.api.declarations) {
      const { name, isExported } = module.api.bindings.get(declaration)!;
      if (isExported) add(name, declaration);
    }
  }
  return sources;
}

export function emitEntry(modules: readonly TargetModule[], options: ModuleOptions): string[] {
  const sources = sourcesByName(modules);
  const names = new ModuleNames(new Map(modules.flatMap(({ api }) => [...api.bindings])));
  const items = [...sources].map(([name, declarations]): Item => {
    const [first] = declarations.values();
    const members = [...declarations.keys()].map((namespace) => flat(property(namespace, name))!);
    const types = members.filter((_, index) => isType([...declarations.values()][index]));
    const values = members.map((member) => `typeof ${member}`);
    return {
      binding: { name, isExported: true },
      identifier: first ? names.of(first) : name,
      comment: first ? commentOf(first, options.docs) : '',
      alias: types.length > 0 ? join(' | ', types) : undefined,
      annotation: join(' | ', members.length < modules.length ? [...values, 'undefined'] : values),
      value: property('$bindings', name),
    };
  });

  const typeImports = modules.map((each) => `import type * as ${namespaceOf(each)} from ${quoted(each.specifier)};`);
  const loaders = modules.map(({ api, specifier }) => [api.triple, `() => import(${quoted(specifier)})`] as const);
  const load = assignment('const $bindings', huggingCall('await $.forThisPlatform', object(loaders, true)));
  const { headers, declarations } = modules[0].api;
  return options.languages.map((language) => {
    const text = new ModuleText(language, { headers, declarations }, options);
    if (language !== 'js') typeImports.forEach((line) => text.addLine(line));
    if (language !== 'dts') text.addLine(`\n${load}`);
    items.forEach((item) => text.add(item));
    return text.finish();
  });
}
