// A macro's signature, from its body. The body is typed with its parameters unknown; what the tree then shows
// settles some of them, and it is typed again. Members come first, then conversions, then integers whose type makes
// no difference. A parameter that is still open takes its type from the argument, at each call.
import type { Declaration, Translation } from '../../model/declaration.js';
import { visitTranslation } from '../../model/walk.js';
import type { Local } from '../../model/expression.js';
import { attempt, Refusal } from '../../model/refusal.js';
import { ARGUMENT, asArithmetic, isDynamic, pointee, pointerTo, type CType } from '../../model/type.js';
import type { Unit } from '../unit.js';
import { indifferentParameters } from './infer-integers.js';
import { fittingRecords, MAX_FITTING } from './infer-records.js';
import { objectType, valueType } from './infer-values.js';
import { changesIn, isUsedAsPointer } from '../../model/inspect.js';
import { accessPath, usesIn, type Use } from './uses.js';

/** Types the body with these parameters. */
export type Reading = (params: readonly Local[]) => Translation;

/** How many readings are tried to learn what a macro over several unlike records can return. */
const MAX_TRIALS = 8;

class Inference {
  /** For a parameter that unlike records fit: one type from each group. */
  private readonly samples = new Map<number, CType[]>();
  /** The parameters whose records can't be listed, being too many or without a name. They take any record that has the members. */
  private readonly unlisted = new Set<number>();
  /** Those of the current reading, once they are asked for. */
  private uses: Map<Local, Use[]> | undefined;

  constructor(
    public current: Translation,
    private readonly read: Reading,
    private readonly inspected: ReadonlySet<number>,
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
      const groups = fittingRecords(param.name, uses, this.inspected.has(index), this.unit);
      if (!groups) return undefined;
      const accepts = groups.flat();
      const role = isObject(param) || (accepts.length > 0 && !pointee(accepts[0])) ? 'object' : undefined;
      if (accepts.length === 0 || accepts.length > MAX_FITTING) {
        this.unlisted.add(index);
        return { role };
      }
      if (groups.length === 1) return { type: accepts[0], accepts: accepts.length > 1 ? accepts : undefined, role };
      this.samples.set(
        index,
        groups.map(([first]) => first),
      );
      return { accepts, role };
    }, true);
  }

  conversions(): boolean {
    return this.refine((param, uses, index) => {
      const type = this.inspected.has(index) ? undefined : isObject(param) ? objectType(uses) : valueType(uses);
      return type && { type, role: isObject(param) ? 'object' : undefined };
    });
  }

  integers(): void {
    const before = this.current;
    const open = before.params.filter(
      (param, index) => this.isOpen(param) && !isObject(param) && !this.inspected.has(index),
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
    return this.current.params.filter((param) => {
      if (!this.isOpen(param) || param.role) return false;
      const paths = ((this.uses ??= usesIn(this.current.body)).get(param) ?? []).map((use) =>
        accessPath(use).steps.join(''),
      );
      return paths.every((path) => /^\+*\*$/.test(path)) && paths.some((path) => path.length > 1);
    });
  }

  /** The macro for `int` arguments, or bytes for the `indexed` ones, and for each kind of record that fits. */
  trials(indexed: readonly Local[] = []): Translation[] | undefined {
    const count = Math.max(1, ...[...this.samples.values()].map((types) => types.length));
    if (count > MAX_TRIALS) return undefined;
    const trials = Array.from({ length: count }, (_, trial) => {
      const params = this.current.params.map((param, index) => {
        const samples = this.samples.get(index);
        if (indexed.includes(param)) return { ...param, type: pointerTo(this.unit.types.integer('unsigned char')) };
        return {
          ...param,
          type: samples ? samples[trial % samples.length] : this.isOpen(param) ? this.unit.types.int : param.type,
        };
      });
      return attempt(() => this.read(params));
    });
    return trials.every((trial): trial is Translation => !(trial instanceof Refusal) && !isDynamic(trial.returns))
      ? trials
      : undefined;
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

/** Whether the parameters that are left open could all be numbers, or else pointers to bytes or to the first record that fits. */
function takesNumbers({ params, body, widthFrom }: Translation, indexed: readonly Local[]): boolean {
  const open = params.filter(({ type }) => isDynamic(type));
  return (
    widthFrom === undefined &&
    open.length > 0 &&
    open.every(
      (each) =>
        !each.role &&
        (each.accepts ? pointee(each.accepts[0]) : indexed.includes(each) || !isUsedAsPointer(each, body)),
    )
  );
}

/** Whether one reading can take the place of another, with nothing more to bind and no other kind of result. */
function canStandFor(special: Translation, general: Translation): boolean {
  const known = new Set<Declaration>();
  visitTranslation(general, (each) => known.add(each));
  const { size } = known;
  visitTranslation(special, (each) => known.add(each));
  return known.size === size && (!isDynamic(general.returns) || asArithmetic(special.returns) !== undefined);
}

/** `inspected` are the indexes of parameters whose own type the macro asks for. */
export function infer(
  params: readonly Local[],
  read: Reading,
  inspected: ReadonlySet<number>,
  unit: Unit,
): Translation {
  const inference = new Inference(withObjects(params, read), read, inspected, unit);
  // A macro that is told which member to use is meant for any record.
  if (!params.some(({ role }) => role === 'member')) inference.records();
  while (inference.conversions());
  inference.integers();
  const { current } = inference;
  const indexed = inference.indexed();
  const [isUntold, isNumeric] = [isDynamic(current.returns) && !current.likelyReturns, takesNumbers(current, indexed)];
  const trials = isUntold || (isNumeric && indexed.length === 0) ? inference.trials() : undefined;
  const general = isUntold ? { ...current, likelyReturns: trials?.map(({ returns }) => returns) } : current;
  const [forInts] = (isNumeric && (indexed.length > 0 ? inference.trials(indexed) : trials)) || [];
  return forInts && canStandFor(forInts, general) ? { ...general, forInts } : general;
}
