// A macro's signature, from its body. The body is typed with its parameters unknown; what the tree then shows
// settles some of them, and it is typed again. Members come first, then conversions, then integers whose type makes
// no difference. A parameter that is still open takes its type from the argument, at each call.
import type { Declaration, Translation } from '../../model/declaration.js';
import { visitTranslation } from '../../model/walk.js';
import type { Local } from '../../model/expression.js';
import { attempt, Refusal } from '../../model/refusal.js';
import type { Statement } from '../../model/statement.js';
import { ARGUMENT, bare, isDynamic, isRecord, pointee, pointerTo, type CType } from '../../model/type.js';
import { isTagged } from '../types/tags.js';
import type { Unit } from '../unit.js';
import { indifferentParameters } from './infer-integers.js';
import { fittingRecords, MAX_FITTING } from './infer-records.js';
import { objectType, typeBesideComplex, valueType } from './infer-values.js';
import { changesIn, isUsedAsPointer } from '../../model/inspect.js';
import { accessPath, usesIn, type Use } from './uses.js';

/** Types the body with these parameters. */
export type Reading = (params: readonly Local[]) => Translation;

/** Over more kinds of record than this, a macro's result is not typed as what each of them would give. */
const MAX_LIKELY = 8;

/** What the macro asks about its arguments, as the indexes of parameters. */
export interface Questions {
  /** Those whose own type it asks for, so that none can be chosen for them. */
  readonly inspected: ReadonlySet<number>;
  /** Those of them for which a record will not do either, since a pointer to a `const` one would get another answer. */
  readonly choosing: ReadonlySet<number>;
}

class Inference {
  /** For a parameter that unlike records fit: the groups of those that are alike. */
  private readonly groups = new Map<number, CType[][]>();
  /** The parameters whose records can't be listed, being too many, without a name or what chooses a branch. They take any record that has the members. */
  private readonly unlisted = new Set<number>();
  /** Those of the current reading, once they are asked for. */
  private uses: Map<Local, Use[]> | undefined;

  constructor(
    public current: Translation,
    private readonly read: Reading,
    private readonly asked: Questions,
    private readonly unit: Unit,
  ) {}

  private isOpen(param: Local): boolean {
    return isDynamic(param.type) && !param.accepts && (param.role === undefined || isObject(param));
  }

  /** Reads the body again with what `settle` learns. Where that fails, the reading before it stands, unless it `must`. */
  private refine(
    settle: (param: Local, uses: Use[], index: number) => Partial<Local> | undefined,
    must = false,
  ): boolean {
    const changes = this.current.params.map((param, index) =>
      this.isOpen(param) && !this.unlisted.has(index)
        ? settle(param, (this.uses ??= usesIn(this.current.body)).get(param) ?? [], index)
        : undefined,
    );
    if (changes.every((change) => !change)) return false;
    const next = attempt(() => this.read(this.current.params.map((param, index) => ({ ...param, ...changes[index] }))));
    if (next instanceof Refusal) {
      if (must) throw next;
      return false;
    }
    this.current = next;
    this.uses = undefined;
    return true;
  }

  records(): void {
    this.refine((param, uses, index) => {
      const groups = fittingRecords(param.name, uses, this.asked.inspected.has(index), this.unit);
      if (!groups) return undefined;
      const accepts = groups.flat();
      const role = isObject(param) || (accepts.length > 0 && !pointee(accepts[0])) ? 'object' : undefined;
      if (accepts.length === 0 || accepts.length > MAX_FITTING || this.asked.choosing.has(index)) {
        this.unlisted.add(index);
        return { role };
      }
      if (groups.length === 1) return { type: accepts[0], accepts: accepts.length > 1 ? accepts : undefined, role };
      this.groups.set(index, groups);
      return { accepts, role };
    }, true);
  }

  conversions(): boolean {
    return this.refine((param, uses, index) => {
      if (this.asked.inspected.has(index)) return undefined;
      const type = (isObject(param) ? objectType(uses) : valueType(uses)) ?? this.forcedByComplex(uses);
      return type && { type, role: isObject(param) ? 'object' : undefined };
    });
  }

  private forcedByComplex(uses: readonly Use[]): CType | undefined {
    const forced = uses.map((use) => typeBesideComplex(use, this.unit.types.double));
    return forced.every(Boolean) ? forced[0] : undefined;
  }

  integers(): void {
    const before = this.current;
    const open = before.params.filter(
      (param, index) => this.isOpen(param) && !isObject(param) && !this.asked.inspected.has(index),
    );
    const chosen = open.length > 0 ? indifferentParameters(before.body, open) : [];
    this.refine((param) => (chosen.includes(param) ? { type: this.unit.types.int, role: 'integer' } : undefined));
    const { returns } = this.current;
    if (!isDynamic(before.returns) || isDynamic(returns)) return;
    // The result is as wide as the argument, which the runtime can follow for one argument but not for a mix.
    const widthFrom = before.params.indexOf(chosen[0]);
    this.current =
      chosen.length > 1 ? before : { ...this.current, returns: ARGUMENT, likelyReturns: [returns], widthFrom };
  }

  /** The open parameters that are only indexed, as in `p[0] << 8 | p[1]`. They are mostly given bytes. */
  indexed(): Local[] {
    return this.current.params.filter((param, index) => {
      if (!this.isOpen(param) || param.role || this.asked.choosing.has(index)) return false;
      const paths = ((this.uses ??= usesIn(this.current.body)).get(param) ?? []).map((use) =>
        accessPath(use).steps.join(''),
      );
      return paths.every((path) => /^\+*\*$/.test(path)) && paths.some((path) => path.length > 1);
    });
  }

  get trialCount(): number {
    return Math.max(1, ...[...this.groups.values()].map(({ length }) => length));
  }

  /** The macro for `int` arguments, or bytes for the `indexed` ones, and for each kind of record that fits, where it can be typed. */
  trials(indexed: readonly Local[] = []): Translation[] {
    const { types } = this.unit;
    return Array.from({ length: this.trialCount }, (_, trial) => {
      const params = this.current.params.map((param, index): Local => {
        const groups = this.groups.get(index);
        const accepts = groups?.[trial % groups.length];
        if (accepts) return { ...param, type: accepts[0], accepts };
        if (indexed.includes(param)) return { ...param, type: pointerTo(types.integer('unsigned char')) };
        return this.isOpen(param) ? { ...param, type: types.int } : { ...param };
      });
      return attempt(() => this.read(params));
    }).filter((trial): trial is Translation => !(trial instanceof Refusal) && !isDynamic(trial.returns));
  }
}

const isObject = ({ role }: Local): boolean => role === 'object';

/** Reads a body, and again if it assigns to a parameter or takes its address, which makes that an object. */
export function withObjects(params: readonly Local[], read: Reading): Translation {
  const first = read(params);
  const { assigned, addressed } = changesIn(first.body);
  const isChanged = (param: Local): boolean => assigned.has(param) || addressed.has(param);
  return params.some(isChanged)
    ? read(params.map((param) => (isChanged(param) ? { ...param, role: 'object' } : param)))
    : first;
}

/** Whether the parameters that are left open could all be numbers, pointers to bytes, or the records that fit. */
function hasCases({ params, body, widthFrom }: Translation, indexed: readonly Local[]): boolean {
  const open = params.filter(({ type }) => isDynamic(type));
  const isLikely = (param: Local): boolean => {
    const { role, accepts } = param;
    if (accepts) return !role || isRecord(bare(accepts[0]));
    return !role && (indexed.includes(param) || !isUsedAsPointer(param, body));
  };
  return widthFrom === undefined && open.length > 0 && open.every(isLikely);
}

/** Whether one reading needs nothing bound that another does not. The types of members come with their records. */
function canStandFor(special: Translation, general: Translation): boolean {
  const needed = new Set<Declaration>();
  visitTranslation(special, (each) => isTagged(each) || each.kind === 'typedef' || needed.add(each));
  if (needed.size > 0) visitTranslation(general, (each) => needed.delete(each));
  return needed.size === 0;
}

/** `c ? p : NULL` is a `void *` while the type of `p` is open, and the caller gets the same from each case. */
function withResultOf({ returns: type }: Translation, special: Translation): Translation {
  const [wanted, found] = [type, special.returns].map((each) => pointee(each));
  if (!wanted || !found || bare(wanted) === bare(found) || bare(wanted).kind !== 'void') return special;
  const body = special.body.map((each): Statement =>
    each.kind === 'return' && each.result
      ? { ...each, result: { kind: 'convert', operand: each.result, isExplicit: true, type } }
      : each,
  );
  return { ...special, returns: type, body };
}

export function infer(params: readonly Local[], read: Reading, asked: Questions, unit: Unit): Translation {
  const inference = new Inference(withObjects(params, read), read, asked, unit);
  // A macro that is told which member to use is meant for any record.
  if (!params.some(({ role }) => role === 'member')) inference.records();
  while (inference.conversions());
  inference.integers();
  const { current } = inference;
  const indexed = inference.indexed();
  const isTyped = isDynamic(current.returns) && !current.likelyReturns && inference.trialCount <= MAX_LIKELY;
  const trials = isTyped ? inference.trials() : undefined;
  const likelyReturns = trials?.length === inference.trialCount ? trials.map(({ returns }) => returns) : undefined;
  const general = likelyReturns ? { ...current, likelyReturns } : current;
  if (!hasCases(current, indexed)) return general;
  const cases = ((indexed.length === 0 && trials) || inference.trials(indexed)).filter((each) =>
    canStandFor(each, general),
  );
  return cases.length > 0 ? { ...general, cases: cases.map((each) => withResultOf(general, each)) } : general;
}
