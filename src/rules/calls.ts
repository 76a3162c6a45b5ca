// Rules for calls. Each function gathers the rules that fit it, the later in place of the earlier, and they become its plan.
import type { CallAdjustments, Plan } from '../model/adjustments.js';
import { snippetKey, type Api } from '../model/api.js';
import { misfits, rules } from '../model/catalogue/rules.js';
import type { Declaration } from '../model/declaration.js';
import { HbindError, type Setting } from '../model/diagnostic.js';
import { attempt, Refusal, refuse } from '../model/refusal.js';
import { prototypeOf } from '../model/signature.js';
import { spellCallable } from '../model/spell.js';
import { asFunction, isDynamic, isText, pointee, pointerTo, type CType } from '../model/type.js';
import { RESULT } from '../runtime/pure/plan.js';
import { recordBehind, type Destructor } from './handles.js';
import type { Matcher } from './matcher.js';
import { PARTS, RULE_NAMES, type Context, type Part } from './parts.js';
import { planOf } from './plan.js';
import { namesNeededBy, type FunctionRules, type Rules } from './rules.js';
import { frees, freesByAddress, isCallable, isDataPointer, Slots, type Callable } from './shapes.js';

type RuleName = keyof FunctionRules;

/** A function with no other rules than these is called as it was before there were others. */
const BASIC: readonly RuleName[] = ['out', 'errors', 'free'];

/** One rule for one function. Without a `setting`, the library states it. */
interface Applied {
  readonly part: Part;
  readonly setting?: Setting;
}

export class CallRules {
  private readonly applied = new Map<Callable, Map<RuleName, Applied>>();

  constructor(
    private readonly api: Api,
    private readonly matcher: Matcher,
    private readonly destructors: ReadonlyMap<CType, Destructor>,
    /** The types that have a destructor, or are said to have none. */
    private readonly decided: ReadonlySet<CType>,
  ) {}

  private add(declaration: Declaration, name: RuleName, entry: FunctionRules, setting?: Setting): void {
    if (!isCallable(declaration)) return refuse(misfits.notAFunction());
    const cx: Context = {
      slots: new Slots(prototypeOf(declaration)),
      named: (free) => this.matcher.named(free) ?? refuse(misfits.notADeallocator(free)),
      destructorOf: (pointer) =>
        this.destructors.get(recordBehind(pointer)!)?.free ??
        (this.decided.has(recordBehind(pointer)!) ? null : undefined),
      snippet: (text, [wanted, fits]) => {
        const found = this.api.snippets.get(snippetKey(declaration.name, text));
        if (!found || !('routine' in found))
          return refuse(misfits.badExpression(text, found?.message ?? 'the function is not selected'));
        return fits(found.expression) ? found : refuse(misfits.badExpression(text, `it is not ${wanted}`));
      },
    };
    if (!BASIC.includes(name)) cx.slots.checkTyped();
    const part = PARTS[name](entry[name] as never, cx);
    const own = this.applied.get(declaration) ?? new Map<RuleName, Applied>();
    // The order of the map is that in which the rules were given.
    own.delete(name);
    this.applied.set(declaration, own.set(name, { part, setting }));
  }

  /** What is stated and does not fit is passed over. */
  addStated({ functions = {} }: Rules): void {
    for (const each of this.api.declarations) {
      // A string would be freed as soon as it was read, and a header's attribute alone must never free anything.
      const free = each.kind === 'function' && each.deallocator ? this.matcher.named(each.deallocator) : undefined;
      if (
        each.kind === 'function' &&
        free?.kind === 'function' &&
        isDataPointer(each.type.returns) &&
        !isText(each.type.returns) &&
        frees(free, each.type.returns)
      )
        this.add(each, 'free', { free: each.deallocator });
    }
    for (const [record, { free }] of this.destructors) this.addEnding(free, freesByAddress(free, pointerTo(record)));
    for (const [callable, entry] of Object.entries(functions))
      for (const name of RULE_NAMES)
        if (entry[name] !== undefined) this.matcher.tryOn(callable, (each) => this.add(each, name, entry));
  }

  addGiven({ functions = {} }: Rules): void {
    const { matcher } = this;
    for (const [pattern, entry] of Object.entries(functions)) {
      const setting = ['functions', pattern];
      if (!matcher.matches(pattern).some(isCallable)) {
        matcher.reportUnmatched({ name: 'functions', setting, pattern, seeks: 'function' });
        continue;
      }
      // Each rule stands alone, so that a glob's `errors` applies to a function that its `out` does not fit.
      for (const name of RULE_NAMES.filter((each) => entry[each] !== undefined)) {
        const own = [...setting, name];
        const missing = namesNeededBy({ functions: { [pattern]: { [name]: entry[name] } } }).find(
          (free) => !matcher.named(free),
        );
        if (missing) throw new HbindError({ ...rules.deallocatorNotFound(missing, name), setting: own });
        matcher.apply({ name, setting: own, pattern, seeks: 'function that it fits' }, (each) =>
          this.add(each, name, entry, own),
        );
      }
    }
  }

  /** What `owns` names as a deallocator ends its argument, as a destructor does, so that disposing of that frees nothing twice. */
  private addEndings(): void {
    const named = [...this.applied.values()]
      .flatMap((own) => [own.get('owns'), own.get('ownsItems')].flatMap((each) => each?.part.values ?? []))
      .map(([, rules]) => rules);
    for (const { freeItems, free = freeItems, byAddress = false } of named) if (free) this.addEnding(free, byAddress);
  }

  private addEnding(free: Declaration, byAddress: boolean): void {
    const name = byAddress ? 'endsByAddress' : 'ends';
    if (!this.applied.get(free as Callable)?.has(name)) attempt(() => this.add(free, name, { [name]: [1] }));
  }

  /** Whether a call would hand out a handle, or be given one to destroy. */
  private meetsHandle(callable: Callable, outputs: readonly number[]): boolean {
    const { returns, params } = prototypeOf(callable);
    const passed = params.flatMap(({ type }) => asFunction(type)?.params.map((each) => each.type) ?? []);
    const types = [returns, ...outputs.map((index) => pointee(params[index].type)!), ...passed];
    return (
      types.some((type) => this.destructors.has(recordBehind(type)!)) &&
      ![returns, ...params.map(({ type }) => type)].some(isDynamic)
    );
  }

  /** What is stated gives way where it contradicts the config. */
  private planFor(callable: Callable, all: readonly Applied[]): Plan {
    const slots = new Slots(prototypeOf(callable));
    const given = all.filter(({ setting }) => setting);
    const plan = (list: readonly Applied[]): Plan | Refusal =>
      attempt(() =>
        planOf(
          list.map(({ part }) => part),
          slots,
        ),
      );
    let outcome = plan(all);
    if (!(outcome instanceof Refusal)) return outcome;
    let kept = given;
    for (const each of all.filter(({ setting }) => !setting)) {
      const more = all.filter((other) => other === each || kept.includes(other));
      if (!(plan(more) instanceof Refusal)) kept = more;
    }
    if (!((outcome = plan(kept)) instanceof Refusal)) return outcome;
    const problem = rules.unfitRule('the rules', callable.name, outcome.problem.message, spellCallable(callable));
    throw new HbindError({ ...problem, setting: given.at(-1)?.setting?.slice(0, 2) });
  }

  adjustments(isFriendly: boolean): Map<Callable, CallAdjustments> {
    this.addEndings();
    const calls = new Map<Callable, CallAdjustments>();
    const callables = this.destructors.size > 0 ? this.api.declarations.filter(isCallable) : this.applied.keys();
    for (const callable of callables) {
      const own = this.applied.get(callable) ?? new Map<RuleName, Applied>();
      const slots = new Slots(prototypeOf(callable));
      const outputs = new Set(own.get('out')?.part.values?.map(([key]) => slots.keys.indexOf(key)));
      const out = [...outputs].sort((a, b) => a - b);
      const isTyped = !(attempt(() => slots.checkTyped()) instanceof Refusal);
      if (
        [...own.keys()].some((name) => !BASIC.includes(name) || (isFriendly && isTyped)) ||
        this.meetsHandle(callable, out)
      )
        calls.set(callable, { plan: this.planFor(callable, [...own.values()]) });
      else if (own.size > 0)
        calls.set(callable, {
          out,
          errors: own.get('errors')?.part.errcheck,
          free: own.get('free')?.part.values?.find(([key]) => key === RESULT)?.[1].free,
        });
    }
    return calls;
  }
}
