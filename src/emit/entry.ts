// The entry of bindings that have a module for each of several targets. It loads the one for the running platform
// and exports every name that any of them has, typed as whichever of them it may turn out to be.
import type { Api } from '../model/api.js';
import { commentOf } from './declarations.js';
import { assignment, flat, group, huggingCall, indent, join, line, object, property, quoted, type Doc } from './doc.js';
import { hasTypes, type Item, type Language } from './item.js';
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

/**
 * None of these awaits, so the entry can be given to `require()`. A bundler follows a plain `require`, and supplies it.
 * TypeScript imports every module, since only the tool that runs it knows how to find and compile them.
 */
function loaderOf(module: TargetModule, language: Language): Doc {
  const specifier = quoted(module.specifier);
  if (language !== 'js') return language === 'ts' ? `() => ${namespaceOf(module)}` : `() => require(${specifier})`;
  const branches = [line, `? require(${specifier})`, line, `: $createRequire(import.meta.url)(${specifier})`];
  return group(['() =>', indent([line, "typeof require === 'function'", indent(branches)])], { shouldBreak: true });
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

  const { headers, declarations } = modules[0].api;
  return options.languages.map((language) => {
    const text = new ModuleText(language, { headers, declarations }, options);
    const keyword = language === 'ts' ? 'import' : 'import type';
    for (const each of hasTypes(language) ? modules : [])
      text.addLine(`${keyword} * as ${namespaceOf(each)} from ${quoted(each.specifier)};`);
    if (language === 'js') text.addLine("import { createRequire as $createRequire } from 'node:module';");
    const loaders = modules.map((each) => [each.api.triple, loaderOf(each, language)] as const);
    const load = assignment('const $bindings', huggingCall('$.moduleForThisPlatform', object(loaders, true)));
    if (language !== 'dts') text.addLine(`\n${load}`);
    for (const item of items)
      text.add(item, options.used && (options.used.has(item.identifier) || item.identifier !== item.binding.name));
    return text.finish();
  });
}
