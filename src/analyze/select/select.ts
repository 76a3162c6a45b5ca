// What is bound: the declarations within the named headers' reach that pass the filters and can be bound, and then
// whatever those refer to.
import picomatch from 'picomatch';
import type { Api, Binding, RuleExpression } from '../../model/api.js';
import { inputs } from '../../model/catalogue/inputs.js';
import type { CFunction, Declaration, Routine, Skipped } from '../../model/declaration.js';
import type { Problem } from '../../model/diagnostic.js';
import { visitReferences } from '../../model/walk.js';
import type { SourceFile } from '../../preprocess/token.js';
import type { Macros } from '../macros.js';
import type { Snippets } from '../snippets.js';
import { isTagged } from '../types/tags.js';
import type { Unit } from '../unit.js';
import { memberAliases } from './member-aliases.js';
import { assignBindings, hasItsName } from './names.js';
import { Opacity } from './opacity.js';
import { reachOf } from './reach.js';
import type { Revisions } from './revisions.js';
import type { Viability } from './viability.js';

export interface Filters {
  /** The whole translation unit, and not only the named headers' reach. */
  readonly all?: boolean;
  readonly only?: readonly string[];
  readonly exclude?: readonly string[];
  /** Names that are bound wherever they are declared, whatever the filters say. */
  readonly needed?: readonly string[];
  readonly opaque?: readonly string[];
  /** C expressions, for each of which all that it uses is bound. */
  readonly requires?: readonly string[];
  readonly expressions?: readonly RuleExpression[];
}

type Candidate = Declaration | Skipped;
type Matcher = (name: string) => boolean;

const matcher = (patterns: readonly string[]): Matcher =>
  patterns.length > 0 ? picomatch([...patterns]) : () => false;

function asSkipped(declaration: Declaration, reason: Problem): Skipped {
  const { name, place, header, comment, definition, kind } = declaration;
  const what = definition ? 'macro' : kind;
  const type = kind === 'function' || kind === 'inline' ? declaration.type : undefined;
  return { kind: 'skipped', what, name, place, header, comment, definition, reason, type };
}

export function select(
  unit: Unit,
  macros: Macros,
  viability: Viability,
  revisions: Revisions,
  filters: Filters,
  compiler: Snippets,
): Pick<Api, 'declarations' | 'bindings' | 'requirements' | 'snippets' | 'skipped'> {
  const { source, origins, fileScope } = unit;
  const { only = [], exclude = [] } = filters;
  const [isIncluded, isExcluded] = [matcher(only), matcher(exclude)];
  const isAskedFor = matcher(only.filter((pattern) => pattern.startsWith('__')));
  const isVisible = (name: string): boolean => (!name.startsWith('__') || isAskedFor(name)) && !isExcluded(name);
  const passes = (name: string): boolean => name !== '' && isVisible(name) && (only.length === 0 || isIncluded(name));
  const reach = reachOf(source.roots);
  const isInReach = (file: SourceFile): boolean => filters.all || reach.has(file);

  const opacity = new Opacity(unit, revisions, filters.opaque);
  const problemOf = (each: Declaration): Problem | null => viability.problemOf(each) ?? opacity.problemOf(each);
  const isViable = (candidate: Candidate): candidate is Declaration =>
    candidate.kind !== 'skipped' && !problemOf(candidate);
  /** A macro hides a declaration of its name, unless the macro has no binding. */
  const ownerOf = (name: string): Candidate | undefined => {
    const macro = source.macros.get(name);
    const meaning = macro && !macro.isPredefined ? macros.meaningOf(macro) : null;
    if (meaning && hasItsName(meaning)) return meaning;
    const entity = fileScope.find(name) as Candidate | undefined;
    return meaning && (!entity || isViable(meaning)) ? meaning : entity;
  };

  const candidates: Candidate[] = [];
  origins.forEach(({ file }, declaration) => {
    if (isInReach(file) && passes(declaration.name)) candidates.push(declaration);
  });
  for (const { declaration, file } of unit.redeclarations)
    if (isInReach(file) && passes(declaration.name)) candidates.push(declaration);
  for (const macro of source.macros.values()) {
    if (macro.isPredefined || !isInReach(macro.nameToken.file) || !passes(macro.name)) continue;
    const meaning = macros.meaningOf(macro) ?? (fileScope.find(macro.name) as Candidate);
    candidates.push(meaning);
  }

  const bound = new Set<Declaration>();
  const skipped: [Skipped, number][] = [];
  const wanted = new Set(candidates);
  for (const candidate of wanted) {
    const owner =
      hasItsName(candidate) || isTagged(candidate.kind === 'skipped' ? { kind: candidate.what } : candidate)
        ? candidate
        : ownerOf(candidate.name);
    const isNameBound = owner !== undefined && isViable(owner);
    if (isNameBound) bound.add(owner);
    // A macro that has no binding is reported even where the function behind it has one.
    if (!isViable(candidate) && (!isNameBound || candidate.definition)) {
      const entry =
        candidate.kind === 'skipped' ? candidate : asSkipped(candidate as Declaration, problemOf(candidate)!);
      skipped.push([entry, origins.get(candidate)!.position]);
    }
  }
  for (const owner of filters.needed?.map(ownerOf) ?? []) if (owner && isViable(owner)) bound.add(owner);
  const bind = (needed: Declaration): unknown => bound.add(needed);
  const requirements = filters.requires?.map((text, index) => compiler.requirement(text, index)) ?? [];
  const snippets = compiler.forRules(filters.expressions ?? [], [...bound], (each) => revisions.current(each));
  for (const snippet of [...requirements.flatMap((each) => [each, ...each.parts]), ...new Set(snippets.values())]) {
    if ('routine' in snippet) visitReferences(snippet.routine, bind);
    if ('state' in snippet && snippet.state) bind(snippet.state);
  }
  const hidden = new Map<Declaration, CFunction | Routine>();
  for (const declaration of bound) {
    const namesake =
      declaration.kind === 'macro' && source.macros.get(declaration.name)?.params
        ? fileScope.find(declaration.name)
        : undefined;
    if ((namesake?.kind === 'function' || namesake?.kind === 'inline') && isViable(namesake)) {
      hidden.set(declaration, namesake);
      bind(namesake);
    }
    if (!opacity.has(declaration)) visitReferences(revisions.current(declaration), bind);
    if (declaration.kind !== 'enum') continue;
    for (const { name } of declaration.members) {
      const owner = isVisible(name) ? ownerOf(name) : undefined;
      if (owner?.kind === 'constant') bound.add(owner);
    }
  }

  const isDeclared = (matches: Matcher): boolean =>
    [...[...origins.keys()].map(({ name }) => name), ...source.macros.keys()].some((name) => name && matches(name));
  only.forEach((pattern, index) => {
    const matches = picomatch(pattern);
    if (!candidates.some(({ name }) => matches(name)))
      unit.warnings.push({
        ...inputs.unmatchedPattern('--only', pattern, isDeclared(matches)),
        setting: ['only', index],
      });
  });
  exclude.forEach((pattern, index) => {
    if (!isDeclared(picomatch(pattern)))
      unit.warnings.push({ ...inputs.unmatchedPattern('--exclude', pattern, false), setting: ['exclude', index] });
  });

  // The sort is stable, and `origins` has what shares a position in order.
  const entries: { declaration: Declaration; position: number }[] = [];
  origins.forEach(
    ({ position }, declaration) =>
      bound.has(declaration as Declaration) && entries.push({ declaration: declaration as Declaration, position }),
  );
  const declarations = entries.sort((a, b) => a.position - b.position).map(({ declaration }) => declaration);
  skipped.sort(([, a], [, b]) => a - b);
  const bindings = assignBindings(declarations, ownerOf, unit);
  for (const [declaration, binding] of filters.all ? [] : bindings) {
    if (!wanted.has(declaration) && !isInReach(origins.get(declaration)!.file))
      bindings.set(declaration, { isBorrowed: true, ...binding });
  }
  hidden.forEach((hides, macro) => bindings.set(macro, { ...bindings.get(macro)!, hides }));
  for (const each of declarations) viability.pruneCases(each, (code) => !opacity.isOpenedBy(code));
  opacity.hideFields(declarations);
  const asFields = new Set<string>();
  memberAliases(
    declarations.filter((each) => !opacity.has(each)),
    (tokens) => macros.expand(tokens),
    unit,
  ).forEach((aliases, record) => {
    bindings.set(record, { ...bindings.get(record)!, aliases });
    for (const { name } of aliases) asFields.add(name);
  });
  const left = skipped.map(([entry]) => entry).filter(({ name, what }) => what !== 'macro' || !asFields.has(name));
  for (const type of declarations) if (type.name === '') revisions.revise(type, { name: bindings.get(type)!.name });
  const final = revisions.applyTo(declarations);
  const finalBindings = new Map<Declaration, Binding>();
  bindings.forEach((binding, each) =>
    finalBindings.set(final(each), binding.hides || binding.aliases ? final(binding) : binding),
  );
  return {
    declarations: final(declarations),
    bindings: finalBindings,
    requirements: final(requirements),
    snippets: new Map(final([...snippets])),
    skipped: left,
  };
}
