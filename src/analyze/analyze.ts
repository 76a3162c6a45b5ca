import type { Api } from '../model/api.js';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError, type Problem } from '../model/diagnostic.js';
import { attempt, Refusal } from '../model/refusal.js';
import { bare, type FunctionType } from '../model/type.js';
import type { Preprocessed } from '../preprocess/preprocessed.js';
import { tokenize } from '../preprocess/tokenize.js';
import type { Target } from '../target/target.js';
import { cleanupsIn, possibleDeallocators } from './annotations.js';
import { readDeclarations } from './declarations.js';
import { Macros } from './macros.js';
import { declareRenamedTags } from './renamed-tags.js';
import { listWarnings } from './routines/lists.js';
import { wrapInShim } from './routines/shim.js';
import { Revisions } from './select/revisions.js';
import { select, type Filters } from './select/select.js';
import { type ArchiveOf, Viability } from './select/viability.js';
import { Snippets } from './snippets.js';
import { declare } from './types/declarators.js';
import { baseType } from './types/specifiers.js';
import { Unit } from './unit.js';

export interface AnalyzeOptions extends Filters {
  readonly headers: readonly string[];
  /** C prototypes for macros whose parameters can't be inferred, such as `int LENGTH(struct list *l)`. */
  readonly signatures?: readonly string[];
  /** Where C wrappers are to be written. */
  readonly shim?: string;
  /** The static archive that has a symbol, if no shared library does. */
  readonly archiveOf?: ArchiveOf;
  /** Routines to skip, since writing them out has failed. */
  readonly unwritten?: ReadonlyMap<string, Problem>;
  /** Keeps the annotations, and binds each function that could be a deallocator, wherever it is declared. */
  readonly isSurvey?: boolean;
  /** Takes the text of each function's body. */
  readonly bodies?: Map<string, string>;
}

function readSignature(text: string, index: number, unit: Unit): [string, FunctionType] {
  const setting = ['signatures', index];
  const scope = unit.fileScope.child();
  const outcome = attempt(() => {
    // Its own name must not be expanded, since it is a macro's.
    const tokens = tokenize(text).filter((token) => token.text !== ';');
    const expanded = tokens.flatMap((token) =>
      unit.source.macros.get(token.text)?.params === null ? unit.source.expand([token]) : token,
    );
    const declaration = unit.parser.declaration(scope.fragment(expanded));
    const [declarator] = declaration?.declarators ?? [];
    if (!declaration || !declarator?.name) return undefined;
    const type = bare(declare(baseType(declaration.specifiers, scope), declaration.specifiers, declarator, scope).type);
    return type.kind === 'function' ? ([declarator.name.text, type] as [string, FunctionType]) : undefined;
  });
  if (!outcome || outcome instanceof Refusal) {
    throw new HbindError({
      ...inputs.badSignature(text, outcome?.problem.message ?? 'it declares no function'),
      setting,
    });
  }
  if (!unit.source.macros.get(outcome[0])?.params)
    unit.warnings.push({ ...inputs.unusedSignature(outcome[0]), setting });
  return outcome;
}

export function analyze(source: Preprocessed, target: Target, options: AnalyzeOptions): Api {
  const unit = new Unit(source, target);
  if (options.isSurvey) unit.annotations = new Map();
  unit.bodies = options.bodies;
  readDeclarations(unit);
  declareRenamedTags(unit);
  const signatures = new Map(options.signatures?.map((text, index) => readSignature(text, index, unit)));
  const revisions = new Revisions();
  const viability = new Viability(
    unit,
    revisions,
    options.archiveOf,
    options.shim ? (declaration, problem) => wrapInShim(declaration, problem, unit) : undefined,
    options.unwritten,
  );
  const macros = new Macros(unit, signatures);
  const snippets = new Snippets(unit, macros, viability);
  const annotations = unit.annotations && { functions: unit.annotations, cleanups: cleanupsIn(unit, macros) };
  const needed = annotations ? possibleDeallocators(annotations, unit) : options.needed;
  const selection = select(unit, macros, viability, revisions, { ...options, needed }, snippets);
  return {
    triple: target.triple,
    headers: options.headers,
    files: source.files.map((file) => file.path),
    ...selection,
    annotations,
    warnings: [...source.warnings, ...unit.warnings, ...listWarnings(selection.declarations, unit)],
  };
}
