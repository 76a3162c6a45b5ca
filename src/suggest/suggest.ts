// Finds the rules for a library. What it states comes first, and a guess only fills what that leaves open. Each
// suggestion is held against those before it as a config's rules would be, so the whole can always be applied.
import { basename } from 'node:path';
import picomatch from 'picomatch';
import type { Api } from '../model/api.js';
import { asFunction, bare, pointee, pointerTo, type CType } from '../model/type.js';
import { recordBehind } from '../rules/handles.js';
import { guessClosures } from './guessed/closures.js';
import { guessDestructors, guessEnding } from './guessed/destructors.js';
import { guessErrorParameter, guessFailures, guessFromSiblings, guessMessage } from './guessed/failures.js';
import { guessKeptByOutput, guessKeptMemory } from './guessed/kept-memory.js';
import { guessLengths } from './guessed/lengths.js';
import { guessOutputs } from './guessed/outputs.js';
import { guessOwnership } from './guessed/ownership.js';
import { lackingIn } from './lacking.js';
import { Library } from './library.js';
import { stateAttributes, stateCleanups, stateNullability } from './stated/attributes.js';
import type { Gir } from './stated/gir.js';
import { stateSal } from './stated/sal.js';
import { TagReader } from './stated/tags.js';
import type { Subject } from './subject.js';
import { functionRulesOf, type Suggestion, type Findings } from './suggestion.js';

function tagReaderOf(subject: Subject, library: Library, girs: readonly Gir[]): TagReader {
  for (const { file, functions } of girs) {
    const described = functions.get(subject.declaration.name);
    // One for another release may describe another function.
    if (described?.count !== subject.params.length) continue;
    subject.isDescribed = true;
    return new TagReader(subject, library, described.tags, basename(file));
  }
  const tags = new Map([subject.result, ...subject.params].map(({ position, tags: own }) => [position, own]));
  return new TagReader(subject, library, tags, 'its comment');
}

function stateDestructors({ file, destructors }: Gir, library: Library): void {
  for (const [name, freeName] of destructors) {
    const [type, free] = [library.typeNamed(name), library.functions.get(freeName)];
    if (type && free && !pointee(type))
      library.setDestructor(pointerTo(type), free, 'stated', `it frees a ${name}, in ${basename(file)}`);
  }
}

function find(library: Library, girs: readonly Gir[]): void {
  const { subjects } = library;
  const readers = subjects.map((subject) => tagReaderOf(subject, library, girs));
  for (const gir of girs) stateDestructors(gir, library);
  stateCleanups(library);
  subjects.forEach((subject, index) => {
    stateSal(subject);
    stateAttributes(subject, library);
    readers[index].readShape();
  });
  guessDestructors(library);
  subjects.forEach((subject, index) => {
    readers[index].readOwnership();
    subject.basis = 'guessed';
    guessEnding(subject, library);
    guessErrorParameter(subject, library);
    guessKeptMemory(subject, library);
    if (!library.isStockCallback(subject)) guessLengths(subject);
    guessClosures(subject, library);
    guessOutputs(subject, library);
    stateNullability(subject);
    guessOwnership(subject, library);
    guessKeptByOutput(subject, library);
  });
  for (const pass of [guessFailures, guessFromSiblings, guessMessage])
    for (const subject of subjects) pass(subject, library);
}

function recordsIn(type: CType): CType[] {
  const [callable, to] = [asFunction(type), pointee(type)];
  if (callable) return [callable.returns, ...callable.params.map((param) => param.type)].flatMap(recordsIn);
  return to ? recordsIn(to) : [bare(type)];
}

export interface Selection {
  readonly only?: readonly string[];
  readonly exclude?: readonly string[];
}

/** The suggestions for the selected functions. `whole` is all of the API, whose habits count even so. */
export function surveyOf(whole: Api, girs: readonly Gir[], { only = [], exclude = [] }: Selection): Findings {
  const library = new Library(whole);
  find(library, girs);
  const [isIncluded, isExcluded] = [only, exclude].map((patterns) => picomatch([...patterns]));
  const selected = new Set(
    library.subjects.filter(({ name }) => (only.length === 0 || isIncluded(name)) && !isExcluded(name)),
  );
  const used = new Set([...selected].flatMap(({ type }) => recordsIn(type)));
  const isUsed = ({ value }: Suggestion): boolean => {
    const type = library.typeNamed(String(value));
    return type !== undefined && used.has(recordBehind(type) ?? bare(type));
  };
  const suggestions = [...library.functions.values()].flatMap((subject) =>
    subject.found.filter((each) => (each.kind === 'destructor' ? isUsed(each) : selected.has(subject))),
  );
  return {
    suggestions,
    parametersOf: (name) => library.functions.get(name)!.params.map((each) => each.name),
    planOf: (name, own) => library.functions.get(name)!.planFor(functionRulesOf(own)),
    lackingIn: (rules, isApplied) => lackingIn(rules, suggestions, isApplied, library),
  };
}
