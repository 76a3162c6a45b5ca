// Whether a declaration can be bound. That is known only at the end of the translation unit, when each type is as
// complete as it gets, and only together with all that the declaration calls. Types never fail here: at worst they
// stay incomplete, and pointers to them still work.
import { skips } from '../../model/catalogue/skips.js';
import type { Declaration, Routine, Translation } from '../../model/declaration.js';
import type { Problem } from '../../model/diagnostic.js';
import type { Expression } from '../../model/expression.js';
import type { Statement } from '../../model/statement.js';
import { attempt, contained, Refusal, refuse } from '../../model/refusal.js';
import { asFunction, bare, isDynamic, type FunctionType } from '../../model/type.js';
import {
  expressionsIn,
  isDeeperThan,
  statementsIn,
  visitNodes,
  visitReferences,
  visitTranslation,
} from '../../model/walk.js';
import { callObstacle } from '../../target/passing.js';
import { linkages } from '../functions.js';
import { constructedState } from '../routines/constructors.js';
import { checkFloatEnvironment } from '../routines/float-environment.js';
import { translateInline } from '../routines/inline-body.js';
import { completeExtent } from '../types/declarators.js';
import { refuseDependent } from '../types/specifiers.js';
import { isTagged } from '../types/tags.js';
import type { Unit } from '../unit.js';
import { checkExact } from './exactness.js';
import type { Revisions } from './revisions.js';

/** A second chance for what can't be bound as it is: what to make of it, if anything. */
export type Rescue = (declaration: Declaration, problem: Problem) => Partial<Routine> | undefined;

function checkCallable(type: FunctionType, unit: Unit): void {
  if (bare(type.returns).kind !== 'void') completeExtent(type.returns, unit.fileScope);
  for (const param of type.params) completeExtent(param.type, unit.fileScope);
  const obstacle = callObstacle(type, unit.target);
  if (obstacle) refuse(skips.notCallable(obstacle));
}

/** Writing an expression out takes more stack than reading it did. */
const MAX_TRANSLATED_DEPTH = 400;

export type ArchiveOf = (symbol: string) => string | undefined;

function checkCode(body: readonly Statement[], isMacro: boolean, unit: Unit): void {
  const expressions = expressionsIn(body);
  if (expressions.some((expression) => isDeeperThan(expression, MAX_TRANSLATED_DEPTH))) refuse(skips.tooDeep());
  const results = new Set(statementsIn(body).map((each) => each.kind === 'return' && each.result));
  const check = (node: Expression, parent: Expression | undefined): void => {
    const isWhole = isMacro && expressions.length === 1 && !parent;
    checkExact(node, parent, { isResult: results.has(node), isWhole, target: unit.target });
    // A function pointer may lead to a call that can't be made.
    if (node.kind === 'call' && node.callee.kind !== 'reference' && !isDynamic(node.type))
      checkCallable(asFunction(node.callee.type)!, unit);
  };
  for (const expression of expressions) visitNodes(expression, check);
  checkFloatEnvironment(expressions, unit);
}

const isWritable = ({ body }: Translation, unit: Unit): boolean =>
  !(contained(() => checkCode(body, true, unit)) instanceof Refusal);

/** Gives an inline function's translation. */
function check(declaration: Declaration, unit: Unit, archiveOf: ArchiveOf | undefined): Translation | undefined {
  const isExternal = declaration.kind === 'function' || declaration.kind === 'variable';
  const archive = isExternal && declaration.symbol !== null && !declaration.isWeak && archiveOf?.(declaration.symbol);
  if (archive) refuse(skips.inStaticArchive(archive));
  if (declaration.kind === 'function') {
    if (linkages.get(declaration)?.isStatic) refuse(skips.noSymbol());
    checkCallable(declaration.type, unit);
  }
  if (declaration.kind === 'inline') {
    // The library's is as good, and has `.async`. But Windows' compilers put an inline function in each program that uses it.
    if (declaration.type!.isVariadic && unit.target.os !== 'windows' && hasLibraryVersion(declaration, unit))
      refuse(skips.untranslatable('variable arguments'));
    const translation = translateInline(declaration, unit);
    checkCode(translation.body, false, unit);
    return translation;
  }
  if (declaration.kind === 'variable' && declaration.symbol === null) completeExtent(declaration.type, unit.fileScope);
  if (declaration.kind === 'macro') checkCode(declaration.translation.body, true, unit);
  if (declaration.kind === 'computed') checkCode([{ kind: 'return', result: declaration.expression }], true, unit);
  return undefined;
}

/** An inline function that is not static usually has a compiled twin in the library. */
function hasLibraryVersion(declaration: Declaration, unit: Unit): boolean {
  const linkage = declaration.kind === 'inline' && linkages.get(declaration);
  if (!linkage || linkage.isStatic || linkage.isAlwaysInline) return false;
  return !(attempt(() => checkCallable(declaration.type!, unit)) instanceof Refusal);
}

export class Viability {
  private readonly problems = new Map<Declaration, Problem | null>();
  private readonly constructed: ReadonlyMap<Declaration, string>;

  constructor(
    private readonly unit: Unit,
    private readonly revisions: Revisions,
    private readonly archiveOf?: ArchiveOf,
    private readonly rescue?: Rescue,
    /** By name: the routines that an earlier attempt could not write out. */
    private readonly unwritten?: ReadonlyMap<string, Problem>,
  ) {
    this.constructed = constructedState(unit);
  }

  problemOf(declaration: Declaration): Problem | null {
    if (isTagged(declaration)) return declaration.problem ?? null;
    if (declaration.kind === 'typedef') return isTagged(declaration.bare) ? (declaration.bare.problem ?? null) : null;
    if (declaration.kind === 'constant') return null;
    if (!this.problems.has(declaration)) this.explore(declaration);
    return this.problems.get(declaration) ?? null;
  }

  /** Leaves a macro only those of its cases that are wanted, and that can be written as exactly as the macro itself. */
  pruneCases(declaration: Declaration, isWanted: (each: Translation) => boolean): void {
    const current = this.revisions.current(declaration);
    if (current.kind !== 'macro') return;
    const { translation } = current;
    const cases = translation.cases?.filter((each) => isWanted(each) && isWritable(each, this.unit));
    if (cases?.length !== translation.cases?.length)
      this.revisions.revise(declaration, { translation: { ...translation, cases } });
  }

  /** A macro is still bound for the other numbers of arguments where one can't be. No code refers to a macro, so this makes no cycle. */
  private withViableOverloads(declaration: Declaration): Translation | undefined {
    if (declaration.kind !== 'macro' || !declaration.translation.overloads) return undefined;
    const isViable = (each: Translation): boolean => {
      const needed: Declaration[] = [];
      visitTranslation(each, (used) => needed.push(used));
      return (
        isWritable(each, this.unit) &&
        needed.every((used) => isTagged(used) || used.kind === 'typedef' || !this.problemOf(used))
      );
    };
    return { ...declaration.translation, overloads: declaration.translation.overloads.filter(isViable) };
  }

  /** Checks all that `start` reaches, then carries each failure back to what depends on it. Calls may form cycles. */
  private explore(start: Declaration): void {
    const dependents = new Map<Declaration, Declaration[]>([[start, []]]);
    const failed: Declaration[] = [];
    const replaced = new Set<Declaration>();
    const fail = (declaration: Declaration, { problem }: Refusal): void => {
      const changes = hasLibraryVersion(declaration, this.unit)
        ? { kind: 'function' as const }
        : this.rescue?.(declaration, problem);
      if (changes) replaced.add(declaration);
      if (changes) return this.revisions.revise(declaration, changes);
      this.problems.set(declaration, problem);
      failed.push(declaration);
    };

    for (const declaration of dependents.keys()) {
      if (this.problems.has(declaration)) {
        if (this.problems.get(declaration)) failed.push(declaration);
        continue;
      }
      this.problems.set(declaration, null);
      const outcome = contained(() => {
        const constructor = this.constructed.get(declaration);
        const unwritten = this.unwritten?.get(declaration.name);
        if (constructor) refuse(skips.constructed(constructor));
        if (unwritten && declaration.kind !== 'function') refuse(unwritten);
        return check(declaration, this.unit, this.archiveOf) ?? this.withViableOverloads(declaration);
      });
      if (outcome instanceof Refusal) fail(declaration, outcome);
      else if (declaration.kind !== 'function') {
        if (outcome) this.revisions.revise(declaration, { translation: outcome });
        visitReferences(this.revisions.current(declaration), (needed) => {
          if (isTagged(needed) || needed.kind === 'typedef' || needed.kind === 'constant') return;
          (dependents.get(needed) ?? dependents.set(needed, []).get(needed)!).push(declaration);
        });
      }
    }
    for (const cause of failed) {
      const refusal = attempt(() => refuseDependent({ name: cause.name, reason: this.problems.get(cause)! }));
      for (const dependent of dependents.get(cause)!) {
        if (!this.problems.get(dependent) && !replaced.has(dependent)) fail(dependent, refusal);
      }
    }
  }
}
