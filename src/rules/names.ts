// Renames and prefix stripping. A collision is an error and is never settled by a suffix: which of the two kept the
// name would then depend on the order of a header.
import type { Api, Binding } from '../model/api.js';
import { rules } from '../model/catalogue/rules.js';
import type { Declaration } from '../model/declaration.js';
import { HbindError } from '../model/diagnostic.js';
import type { Matcher } from './matcher.js';
import type { Rules } from './rules.js';

/** Names with `$` are left to the generated code itself. */
const EXPORTABLE = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

function checkNewName(from: string, to: string): void {
  if (EXPORTABLE.test(to) && to !== 'then') return;
  const why = to === 'then' ? '`await import()` would take the module for a promise' : 'it is not an identifier';
  throw new HbindError({ ...rules.badExportName(to, why), setting: ['rename', from] });
}

/** `struct_foo_stat` loses `foo_` as `foo_stat` does. A name that would start with a digit stays whole. */
function withoutPrefix(name: string, { kind, name: declared }: Declaration, prefix: string): string | undefined {
  const marker = name === `${kind}_${declared}` ? `${kind}_` : '';
  if (!name.startsWith(marker + prefix)) return undefined;
  const rest = marker + name.slice(marker.length + prefix.length);
  if (!EXPORTABLE.test(rest)) return undefined;
  return rest === 'then' ? 'then_' : rest;
}

function checkDistinct(newNames: ReadonlyMap<string, string>, renamed: ReadonlyMap<string, string>): void {
  const sources = new Map<string, string[]>();
  for (const [from, to] of newNames) sources.set(to, [...(sources.get(to) ?? []), from]);
  const collisions = [...sources].filter(([, from]) => from.length > 1);
  if (collisions.length === 0) return;
  const culprit = collisions[0][1].find((name) => renamed.has(name));
  throw new HbindError({
    ...rules.namesCollide(collisions),
    setting: culprit ? ['rename', culprit] : ['stripPrefixes'],
  });
}

/** From each exported name to its new one. */
function exportedNames(api: Api, { rename = {}, stripPrefixes = [] }: Rules, matcher: Matcher): Map<string, string> {
  const renamed = new Map(Object.entries(rename));
  for (const [from, to] of renamed) checkNewName(from, to);
  const longestFirst = stripPrefixes.toSorted((a, b) => b.length - a.length);
  const usedPrefixes = new Set<string>();
  const stripped = (name: string, declaration: Declaration): string => {
    const prefix = longestFirst.find((each) => withoutPrefix(name, declaration, each));
    if (prefix === undefined) return name;
    usedPrefixes.add(prefix);
    return withoutPrefix(name, declaration, prefix)!;
  };

  const newNames = new Map<string, string>();
  for (const [declaration, { name, isExported }] of api.bindings) {
    if (isExported && !newNames.has(name)) newNames.set(name, renamed.get(name) ?? stripped(name, declaration));
  }
  checkDistinct(newNames, renamed);

  for (const pattern of renamed.keys()) {
    if (!newNames.has(pattern))
      matcher.reportUnmatched({ name: 'rename', setting: ['rename', pattern], pattern, seeks: 'export' });
  }
  stripPrefixes.forEach((pattern, index) => {
    if (!usedPrefixes.has(pattern))
      matcher.reportUnmatched({ name: 'stripPrefixes', setting: ['stripPrefixes', index], pattern, seeks: 'export' });
  });
  return newNames;
}

export function renamedBindings(api: Api, given: Rules, matcher: Matcher): ReadonlyMap<Declaration, Binding> {
  if (!given.rename && !given.stripPrefixes) return api.bindings;
  const newNames = exportedNames(api, given, matcher);
  // What is not exported gives way, since nobody can depend on its name.
  const taken = new Set(newNames.values());
  for (const { name, isExported } of api.bindings.values()) {
    if (isExported || newNames.has(name)) continue;
    let free = name;
    while (taken.has(free)) free += '_';
    taken.add(free);
    newNames.set(name, free);
  }
  return new Map([...api.bindings].map(([each, binding]) => [each, { ...binding, name: newNames.get(binding.name)! }]));
}
