// The steps around one function's calls: those that complete the arguments, those that follow a success or a failure, and
// those that give each thing that is returned. A function has only the steps that its rules need.
import { freeNow } from '../calls/conveniences.js';
import { newPlace } from '../memory/allocate.js';
import { type Place, placeOf } from '../memory/place.js';
import { placeAt } from '../memory/recent.js';
import { readText } from '../memory/text.js';
import { canFail, isFilledArray, isInput, isOutput, outSizeOf, RESULT } from '../pure/plan.js';
import { CHAR } from '../types/basic.js';
import { arrayType, isCharacter } from '../types/c-type.js';
import { ArrayHandle, initializeArray } from '../values/array.js';
import { wrapperOf } from '../values/pointer.js';
import { placeOrBuffer } from '../values/targets.js';
import { Cells } from './cells.js';
import { callbackMaker, destroy, destroyerOf, disposeIfMade, tokenFor, unrefIfMade } from './closures.js';
import { computedSteps, constantSteps } from './computed.js';
import { Failures } from './failures.js';
import { checkTakable, end, handOver, TakenItems } from './fates.js';
import { checkTerminated, lastingCopy, measurer, needsTerminator, acceptsList } from './lengths.js';
import { disposable, firstOf, itemsLift, liftOf, needsLifting, pointerIn, readingTurn } from './outputs.js';
import { type Args, type Step, targetOf, type Value, type Values, withoutRules } from './plan.js';
import { keepFor } from './relations.js';
import { mayPointTo, sparing } from './sharing.js';

type Reader = (result: unknown, args: Args) => unknown;

/** `outputs` has what is returned, in the order of `readers`. It is absent where the caller gets none. */
type Commit<T = void> = (args: Args, outputs?: readonly unknown[]) => T;

/** For a result that may point to an object which another output has come to own since C returned. */
const lookingAgain =
  (read: Reader): Reader =>
  (result, args) => {
    const place = placeOf(result);
    const isLoose = place?.block.isForeign && !place.block.allocation.foreign?.unfreed;
    return read(isLoose ? wrapperOf(place.type)(placeAt(place.type, place.word, place.isConst)) : result, args);
  };

export class Glue {
  readonly inputs: readonly Value[];
  readonly prepares: Step[] = [];
  /** After a success. */
  readonly commits: Commit[] = [];
  readonly readers: Reader[] = [];
  /** The indexes of `readers`, in the order in which they are run. */
  readonly order: readonly number[];
  /** After any call, or a failed attempt at one. */
  readonly cleanups: Step[] = [];
  readonly failures: Failures;
  /** Whether to call once more, now that an array's length is known. */
  again: ((result: unknown, args: Args) => boolean) | undefined;
  /** The inputs that the call destroys. */
  readonly ended: Value[] = [];
  /** The indexes of the arguments whose objects the rules are about. None is freed until these steps are over, whatever a callback disposes of. */
  readonly pinned = new Set<number>();

  private readonly discards: Step[] = [];
  private readonly endings: Step[] = [];
  private readonly undos: Step[] = [];
  /** Where it is not known whether the call has worked. They leak, sooner than free anything twice or too early. */
  private readonly doubts: Step[] = [];
  private readonly measures: Step[] = [];
  private readonly cells = new Map<Value, Cells>();
  private readonly outputs: readonly Value[];

  constructor(readonly values: Values) {
    const { params, result } = values;
    this.inputs = params.filter(({ rule }) => isInput(rule));
    const hasResult = result.type.kind !== 'void' && result.rule.mode === undefined;
    this.outputs = [...(hasResult ? [result] : []), ...params.filter(({ rule }) => isOutput(rule))];
    this.inputs.forEach((value) => this.addInput(value));
    params.forEach((value) => this.addSupplied(value));
    this.prepares.push(...constantSteps(values));
    this.measures.push(...computedSteps(values));
    this.prepares.push(...this.measures);
    const turns = this.outputs.map(readingTurn);
    this.order = [...turns.keys()].sort((a, b) => turns[a] - turns[b]);
    this.readers.push(...this.outputs.map((value) => this.readerOf(value)));
    if (hasResult && result.type.kind === 'pointer' && turns[0] === 1 && turns.some((turn) => turn !== 1))
      this.readers[0] = lookingAgain(this.readers[0]);
    const spare = sparing(
      this.outputs.map((value) => ({ value, cells: this.cells.get(value), count: this.counterOf(value) })),
    );
    const first = this.readers[this.order[0]];
    if (spare) this.readers[this.order[0]] = (result, args) => (spare(result, args), first(result, args));
    const error = params.find(({ rule }) => rule.mode === 'error');
    this.failures = new Failures(values, error && this.cellsOf(error));
  }

  private cellsOf(value: Value): Cells {
    const known = this.cells.get(value);
    if (known) return known;
    const cells = new Cells(value);
    this.cells.set(value, cells);
    // C may give back the very pointer that it was given.
    if (!this.outputs.some((each) => each !== value && mayPointTo(each, cells.type)))
      this.cleanups.push((args) => cells.giveBack(args));
    return cells;
  }

  /** The parameters that are `mode` of this one. */
  private serving({ key }: Value, ...modes: string[]): Value[] {
    return this.values.params.filter(({ rule }) => modes.includes(rule.mode ?? '') && rule.of?.includes(key));
  }

  private addInput(value: Value): void {
    const { index, type, rule } = value;
    const target = targetOf(type);
    if (type.kind !== 'pointer' || rule.mode) return;
    if (needsTerminator(value)) this.prepares.push((args) => checkTerminated(args[index], value));
    if (target.kind === 'function') {
      const make = callbackMaker(value, Boolean(rule.keptBy ?? rule.once) || this.serving(value, 'destroy').length > 0);
      this.prepares.push((args) => (args[index] = make(args[index])));
      this.undos.push((args) => disposeIfMade(args[index]));
      if (rule.once) this.doubts.push((args) => unrefIfMade(args[index]));
    } else if ((rule.terminated || this.serving(value, 'length', 'used').length > 0) && acceptsList(type)) {
      const [element, spare] = [target.kind === 'void' ? CHAR : target, Number(needsTerminator(value))];
      // A string reaches `char` and `void` as it is.
      const takesUtf8 = !rule.terminated && target.kind === 'integer' && target.size === 1 && !isCharacter(target);
      this.prepares.push((args) => {
        const items = args[index];
        if (takesUtf8 && typeof items === 'string') args[index] = Buffer.from(items);
        if (!Array.isArray(items)) return;
        const place = newPlace(arrayType(element, items.length + spare));
        initializeArray(place, items);
        args[index] = new ArrayHandle(place);
      });
    }
    if (rule.keptBy ?? this.outputs.some((each) => each.rule.parent === value.key)) this.addLastingText(value);
    if (rule.keptBy) this.addKeeping(value, rule.keptBy);
    if (rule.fate === 'taken') this.addTaking(value);
    if (rule.fate === 'ended') this.addEnding(value);
  }

  /** Finds the argument or output that another argument goes to. */
  private holderAt(key: string | undefined): Commit<Place | undefined> {
    if (key === undefined) return () => undefined;
    const holder = this.values.get(key);
    const output = this.outputs.indexOf(holder);
    if (output >= 0) return (_, outputs) => placeOf(outputs?.[output]);
    this.pinned.add(holder.index);
    return (args) => placeOf(args[holder.index]);
  }

  /** For a string that C goes on using. This comes after its length has been taken. */
  private addLastingText({ index, type }: Value): void {
    const target = targetOf(type);
    if (!isCharacter(target) && target.kind !== 'void') return;
    this.measures.push((args) => {
      const text = args[index];
      if (typeof text === 'string') args[index] = lastingCopy(text, target);
    });
  }

  private addKeeping(value: Value, keptBy: string | true): void {
    const { index, type, rule } = value;
    const [holderIn, target] = [this.holderAt(keptBy === true ? undefined : keptBy), targetOf(type)];
    const keep = (kept: unknown, holder: Place | undefined, slot?: Value): void => {
      if (kept !== null || slot)
        keepFor(
          holder,
          slot,
          kept,
          target.kind === 'function' ? undefined : placeOrBuffer(kept, target),
          disposeIfMade,
        );
    };
    this.pinned.add(index);
    this.commits.push((args, outputs) => keep(args[index], holderIn(args, outputs), rule.replaces && value));
    // The caller does not get the output that would have kept it.
    if (this.outputs.some(({ key }) => key === keptBy)) this.doubts.push((args) => disposeIfMade(args[index]));
    else this.doubts.push((args) => keep(args[index], holderIn(args)));
  }

  private addTaking({ index, key, type, rule }: Value): void {
    const takerIn = this.holderAt(rule.parent);
    let take: Commit = (args, outputs) => handOver(args[index], takerIn(args, outputs));
    if (rule.ofItems) {
      const items = new TakenItems(`each element of ${key}`, targetOf(targetOf(type)));
      // An array of JavaScript's is about to be copied to memory.
      this.prepares.unshift((args) => items.hold(args, args[index]));
      this.cleanups.push((args) => items.letGo(args));
      take = (args, outputs) => items.handOver(args, takerIn(args, outputs));
    } else {
      this.pinned.add(index);
      this.prepares.push((args) => checkTakable(args[index], key));
    }
    this.commits.push(take);
    this.doubts.push(take);
  }

  private addEnding(value: Value): void {
    const step: Step = (args) => end(args[value.index]);
    this.ended.push(value);
    this.pinned.add(value.index);
    // One that reports a failure has usually freed the object all the same, and to free it twice would be worse than a leak.
    for (const steps of [this.commits, this.endings, this.doubts]) steps.push(step);
  }

  private addSupplied(value: Value): void {
    const { index, type, rule } = value;
    if (rule.value) return;
    const others = (rule.of ?? []).map((key) => this.values.get(key));
    switch (rule.mode) {
      case 'out':
      case 'inout':
      case 'error':
      case 'count': {
        const cells = this.cellsOf(value);
        if (rule.mode !== 'inout') this.prepares.push((args) => (args[index] = cells.take()));
        else this.prepares.push((args) => (args[index] = cells.take(args[index] ?? null)));
        const release: Step = (args) => cells.release(args);
        if (rule.free && rule.mode === 'error') this.cleanups.unshift(release);
        else if (rule.free && cells.type.kind === 'pointer') this.discards.push(release);
        return;
      }
      case 'length':
      case 'used': {
        const measure = measurer(others, value);
        if (type.kind !== 'pointer') return void this.measures.unshift((args) => (args[index] = measure(args)));
        const cells = this.cellsOf(value);
        return void this.measures.unshift((args) => (cells.giveBack(args), (args[index] = cells.take(measure(args)))));
      }
      case 'twice':
        return this.addAsking(value);
      case 'data': {
        const hasDestroy = others.some((each) => this.serving(each, 'destroy').length > 0);
        const given = (args: Args): unknown[] => others.map((each) => args[each.index]).filter((each) => each !== null);
        this.prepares.push(
          (args) => (args[index] = hasDestroy && given(args).length > 0 ? tokenFor(given(args)) : null),
        );
        return void this.undos.push((args) => destroy(args[index]));
      }
      case 'destroy':
        this.prepares.push(
          (args) => (args[index] = others.some((each) => args[each.index] !== null) ? destroyerOf(value) : null),
        );
    }
  }

  private counterOf({ rule, index }: Value): (result: unknown, args: Args) => number | undefined {
    if (outSizeOf(rule)) return (_, args) => Object(args[index]).length;
    if (rule.length === undefined) return () => undefined;
    const source = this.values.get(rule.length);
    const cells = source.type.kind === 'pointer' ? this.cellsOf(source) : undefined;
    return (result, args) =>
      Math.max(0, Number(cells ? cells.read(args) : source.index < 0 ? result : args[source.index]));
  }

  private addAsking(value: Value): void {
    const { index, rule } = value;
    const [cells, count] = [new Cells(value), this.counterOf(value)];
    const written = this.values.params.filter(
      ({ rule }) => (rule.mode === 'out' || rule.mode === 'error') && !rule.value,
    );
    this.prepares.push((args) => (args[index] = null));
    const { errcheck, failsIf } = this.values.plan;
    // Such a result is a length or else a failure, as `(size_t) -1` is.
    const isEither = rule.length === RESULT && (failsIf ? failsIf.uses?.join() === RESULT : errcheck !== undefined);
    this.again = (result, args) => {
      if (isEither && this.failures.test?.(result, args)) return false;
      const needed = count(result, args) ?? 0;
      // Many report the first call as a failure, and say all the same how much they need.
      if (needed <= (args[index] === null ? 0 : Object(args[index]).length - Number(rule.text ?? 0))) return false;
      this.discards.forEach((step) => step(args));
      for (const other of written) {
        if (other.rule.mode === 'error') this.cellsOf(other).release(args);
        args[other.index] = this.cellsOf(other).take();
      }
      args[index] = cells.takeArray(needed + Number(rule.text ?? 0));
      this.measures.forEach((step) => step(args));
      return true;
    };
  }

  private readerOf(value: Value): Reader {
    const { index, type, rule } = value;
    const count = this.counterOf(value);
    const parent = rule.parent === undefined ? -1 : this.values.get(rule.parent).index;
    if (parent >= 0) this.pinned.add(parent);
    if (isFilledArray(rule)) {
      const [target, empty] = [targetOf(type), new Cells(value).takeArray(1)];
      const lift = itemsLift(target, rule);
      if (!rule.text && target.kind !== 'void' && target.kind !== 'pointer' && target.size > 1)
        return (result, args) => firstOf((args[index] ?? empty) as ArrayHandle, count(result, args) ?? 0);
      return (result, args) => {
        const place = pointerIn(args[index] ?? empty).as(target);
        return lift(place, rule.text && target.kind === 'integer' ? undefined : count(result, args), args[parent]);
      };
    }
    const cells = index < 0 ? undefined : this.cellsOf(value);
    const own = cells?.type ?? type;
    if (rule.text && own.kind === 'array')
      return (_, args) => readText(pointerIn(args[index]), own.element.size, own.size);
    const { free } = rule;
    if (cells && free && own.kind === 'record') return (_, args) => disposable(Object(cells.read(args)), free);
    if (own.kind !== 'pointer' || !needsLifting(rule, own))
      return cells ? (_, args) => cells.read(args) : (result) => result;
    const lift = liftOf(own, rule, canFail(this.values.plan) && !rule.nullable);
    return (result, args) =>
      lift(cells ? cells.pointer(args) : pointerIn(result), count(result, args), parent < 0 ? undefined : args[parent]);
  }

  /** For one that the caller does not get. */
  freeResult(place: Place): void {
    const { free } = this.values.result.rule;
    if (free) freeNow(place, withoutRules(free));
  }

  /** Throws the failure, having freed what the call has made all the same. */
  fail(error: Error, result: unknown, args: Args, isElsewhere = false): never {
    this.failures.explain(error, result, args, isElsewhere);
    this.freeResult(pointerIn(result));
    this.endings.forEach((step) => step(args));
    this.abandon(args);
    throw error;
  }

  /** Also for a call that was not made. */
  abandon(args: Args): void {
    this.discards.forEach((step) => step(args));
    this.undos.forEach((step) => step(args));
  }

  /** C has run, and an exception has taken the place of its result. `hasOutputs`: none has been read yet. */
  doubt(args: Args, hasOutputs: boolean): void {
    if (hasOutputs) this.discards.forEach((step) => step(args));
    this.doubts.forEach((step) => step(args));
  }
}
