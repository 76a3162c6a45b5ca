// Puts one function's rules together, and refuses those that contradict each other or are incomplete.
import type { Plan, ValueRules } from '../model/adjustments.js';
import { misfits } from '../model/catalogue/rules.js';
import { refuse } from '../model/refusal.js';
import { plainName } from '../model/signature.js';
import { areCompatible, asFunction, bare, isConst, pointee, type CType } from '../model/type.js';
import { canFail, isFilledArray, isInput, isOutput, outSizeOf, RESULT, type Mode } from '../runtime/pure/plan.js';
import { checkOrder } from './expressions.js';
import type { Part } from './parts.js';
import {
  canTerminate,
  freedBy,
  frees,
  freesByAddress,
  hasKnownSize,
  holdsDataPointers,
  isCharacter,
  isDataPointer,
  isTextUnit,
  isVoid,
  type Slots,
} from './shapes.js';

const ROLES: Partial<Record<Mode, string>> = {
  out: 'an output',
  inout: 'in-out',
  twice: 'asked for twice',
  error: 'the error',
  length: 'a length',
  data: 'user data',
  destroy: 'a destroy function',
};

/** Where a callback has its user data: the one of the same name, or else of the same type that is named like data. */
function dataIndex(callback: CType, name: string, data: CType): number | undefined {
  const { params } = asFunction(callback)!;
  const fitting = params.flatMap((param, index) =>
    areCompatible(param.type, data) ? { index, name: plainName(param.name ?? '') } : [],
  );
  const named =
    fitting.findLast((each) => /user|closure|baton|cookie|opaque|payload|priv|client/i.test(each.name)) ??
    fitting.find((each) => each.name === plainName(name)) ??
    fitting.findLast((each) => /data|arg|ctx|context|param|ptr/i.test(each.name));
  // With no names to go by, only a single candidate is certain.
  return (named ?? (fitting.length === 1 ? fitting[0] : undefined))?.index;
}

class Draft {
  readonly values = new Map<string, ValueRules>();
  /** The lengths that are said to be in-out too. */
  private readonly inouts = new Set<string>();

  constructor(private readonly slots: Slots) {}

  get(key: string): ValueRules {
    return this.values.get(key) ?? {};
  }

  set(key: string, rules: ValueRules): void {
    this.values.set(key, { ...this.get(key), ...rules });
  }

  /** A length that C writes is an output too, so both may be said of it. */
  add(key: string, rules: ValueRules): void {
    const { mode, initial } = this.get(key);
    const modes = [mode, rules.mode];
    const isLength = modes.includes('length') && (modes.includes('out') || modes.includes('inout'));
    if (mode && rules.mode && mode !== rules.mode && !isLength)
      refuse(misfits.twoRoles(key, ROLES[mode] ?? mode, ROLES[rules.mode] ?? rules.mode));
    if (isLength && modes.includes('inout')) this.inouts.add(key);
    this.set(key, {
      ...rules,
      ...(isLength && { mode: 'length' }),
      ...(initial && { initial: { ...initial, ...rules.initial } }),
    });
  }

  /** What a length is depends on who has the array: the caller, C, or a call that asks twice. */
  settleLength(key: string, arrays: readonly string[]): void {
    const cell = key === RESULT ? undefined : pointee(this.slots.typeOf(key));
    const isGiven = key === RESULT || (cell !== undefined && !isConst(cell));
    const [returned, twice] = [
      arrays.filter((each) => each === RESULT || this.get(each).mode === 'out'),
      arrays.find((each) => this.get(each).mode === 'twice'),
    ];
    for (const array of returned) {
      const object = this.slots.objectOf(array)!;
      if (!isDataPointer(object) || !(isVoid(pointee(object)) || hasKnownSize(pointee(object)!)))
        refuse(misfits.twoRoles(array, 'one object', 'an array'));
      const rival = this.get(array).length;
      if (rival) refuse(misfits.twoRoles(array, `as long as '${rival}'`, `as long as '${key}'`));
      this.set(array, { length: key });
    }
    if (twice && isGiven) this.set(twice, { length: key });
    const other = arrays.find((each) => !returned.includes(each) && each !== twice && this.get(each).mode);
    if (other) refuse(misfits.twoRoles(other, ROLES[this.get(other).mode!] ?? 'fixed', 'an array'));

    const measured = arrays.filter((each) => !returned.includes(each));
    if (cell && !isGiven && measured.length === 0) refuse(misfits.notAnOutput(key));
    if (key === RESULT) this.set(key, { mode: returned.length > 0 || twice ? 'count' : undefined, of: undefined });
    else if (measured.length === 0)
      this.set(key, { mode: !isGiven ? undefined : this.inouts.has(key) ? 'inout' : 'count', of: undefined });
    else this.set(key, { mode: isGiven && !twice ? 'used' : 'length', of: measured });
  }

  settleClosure(key: string, callbacks: readonly string[]): void {
    for (const callback of callbacks)
      this.set(callback, { dataAt: dataIndex(this.slots.typeOf(callback), key, this.slots.typeOf(key)) });
    // It is given the user data, and so speaks for all callbacks that share it.
    for (const [other, { mode, of }] of this.values)
      if (mode === 'destroy' && callbacks.includes(of![0])) this.set(other, { of: callbacks });
  }

  /** A deallocator that takes a `void *` frees the array alone. Any other knows of the elements, of which only text is copied whole. */
  settleLending(key: string, { free, freeItems, length, terminated, text }: ValueRules): void {
    if (!free || freeItems || text || !(length ?? terminated) || isVoid(pointee(freedBy(free)!))) return;
    const element = pointee(this.slots.objectOf(key)!)!;
    if (holdsDataPointers(element) && !isCharacter(pointee(element) ?? element)) this.set(key, { lendsItems: true });
  }

  check(key: string, rules: ValueRules): void {
    const needs = (rule: string): never => refuse(misfits.needsRule(key, rule));
    const isReturned = key === RESULT || isOutput(rules);
    if (rules.mode === 'twice' && !rules.length) needs('a length that C gives');
    if (
      rules.mode === 'destroy' &&
      ![...this.values.values()].some(({ mode, of }) => mode === 'data' && of!.includes(rules.of![0]))
    )
      needs("a 'closure' for its callback");
    if (!isReturned && rules.mode !== 'error' && (rules.free ?? rules.freeItems ?? rules.text ?? rules.initial))
      needs("to be listed in 'out'");
    if (rules.parent && rules.fate !== 'taken') {
      if (!isReturned) needs("to be listed in 'out' or 'takes'");
      if (!isDataPointer(this.slots.objectOf(key)!)) refuse(misfits.wrongKind(key, 'an output that is a pointer'));
    }
    if (outSizeOf(rules) && (rules.length ?? rules.terminated ?? rules.free ?? rules.parent))
      refuse(misfits.twoRoles(key, 'an array of a given size', 'a pointer that C gives'));
    if (rules.mode === 'inout' && rules.free) refuse(misfits.twoRoles(key, 'in-out', 'owned'));
    if (rules.mode === 'twice' && (rules.free ?? rules.terminated))
      refuse(misfits.twoRoles(key, ROLES.twice!, 'a pointer that C gives'));
    if (rules.byAddress && rules.free && !rules.freeItems && (rules.length ?? rules.terminated))
      refuse(misfits.twoRoles(key, `one object that ${rules.free.name} frees`, 'an array'));
    if (rules.freeItems && !rules.length && !rules.terminated) needs("a 'length', or to be 'terminated'");
    const isMeasured = ({ mode, of }: ValueRules): boolean => mode === 'length' && of!.includes(key);
    if (rules.ofItems && !rules.terminated && ![...this.values.values()].some(isMeasured))
      needs("a 'length', or to be 'terminated'");
    if ((rules.fate ?? rules.keptBy ?? rules.once) && rules.mode)
      refuse(misfits.twoRoles(key, ROLES[rules.mode] ?? rules.mode, "the caller's to give"));
    if ((rules.fate ?? rules.once) && [...this.values.values()].some(({ mode }) => mode === 'twice'))
      refuse(misfits.twoRoles(key, 'used up by a call', 'given to a function that is called twice'));
    if (rules.parent) this.checkParent(key, rules.parent);
    const error = rules.mode === 'error' && !rules.value ? this.slots.objectOf(key)! : undefined;
    if (error && (isCharacter(error) || !hasKnownSize(error))) needs("an 'errorSize'");
    if (isReturned) this.checkContents(key, rules);
  }

  /** What C takes over may also go to an object that the call hands out. */
  private checkParent(key: string, parent: string): void {
    const rules = this.get(parent);
    if (parent !== RESULT && isInput(rules)) return;
    if (this.get(key).fate !== 'taken') refuse(misfits.needsRule(key, 'a parent that the caller gives'));
    if (parent !== RESULT && !isOutput(rules)) refuse(misfits.needsRule(key, 'a parent that the caller gives or gets'));
  }

  /** A rule alone can't tell whether a `T **` is an array of pointers, or where C leaves one pointer. */
  private checkContents(key: string, rules: ValueRules): void {
    const isNot = (wanted: string): never => refuse(misfits.wrongKind(key, wanted));
    const isFilled = isFilledArray(rules);
    const object = isFilled ? this.slots.typeOf(key) : this.slots.objectOf(key)!;
    const [inner, isArray] = [bare(object), isFilled || Boolean(rules.length ?? rules.terminated)];
    if (isArray && !isDataPointer(object)) refuse(misfits.twoRoles(key, 'one object', 'an array'));
    const element = inner.kind === 'array' ? inner.of : pointee(object);
    if (rules.terminated && !canTerminate(element!)) isNot('an array of pointers or integers');
    if (
      rules.freeItems &&
      !(isDataPointer(element!) && (rules.byAddress ? freesByAddress : frees)(rules.freeItems, element!))
    )
      isNot(`an array of pointers that ${rules.freeItems.name} frees`);
    if (!rules.text || (element && isTextUnit(element))) return;
    const unit = element && inner.kind !== 'array' && pointee(element);
    if (!unit || !isTextUnit(unit)) isNot('text, or an array of texts');
    if (!isArray) refuse(misfits.needsRule(key, "a 'length', or to be 'terminated'"));
  }
}

export function planOf(parts: readonly Part[], slots: Slots): Plan {
  slots.checkTyped();
  const draft = new Draft(slots);
  for (const [key, rules] of parts.flatMap((part) => part.values ?? [])) draft.add(key, rules);
  const last = <K extends keyof Part>(key: K): Part[K] => parts.findLast((part) => part[key] !== undefined)?.[key];
  for (const [key, { mode, of }] of [...draft.values]) {
    if (mode === 'length') draft.settleLength(key, of!);
    if (mode === 'data') draft.settleClosure(key, of!);
    if (mode === 'error' && isTextUnit(pointee(slots.typeOf(key))!)) draft.set(key, { value: last('errorSize') });
  }
  checkOrder(draft.values);
  draft.values.forEach((rules, key) => draft.check(key, rules));
  draft.values.forEach((rules, key) => draft.settleLending(key, rules));

  // Of several ways to tell a failure, the last that is given decides.
  const test = parts.findLast((part) => part.errcheck ?? part.failsIf);
  const plan = {
    errcheck: test?.errcheck,
    failsIf: test?.failsIf,
    message: last('message'),
    values: Object.fromEntries(draft.values),
  };
  const stated = parts.findLast((part) => part.status !== undefined && !part.failsIf)?.status;
  const isStatus = stated ?? test?.status ?? (plan.errcheck === 'nonzero' || plan.errcheck === 'winError');
  const result = bare(slots.type.returns).kind;
  if (isStatus && canFail(plan) && result !== 'void' && result !== 'pointer' && !draft.get(RESULT).mode)
    draft.set(RESULT, { mode: 'status' });
  const order = [...slots.keys, RESULT];
  const values = [...draft.values].filter(([, rules]) => Object.values(rules).some((each) => each !== undefined));
  return {
    ...plan,
    message: canFail(plan) ? plan.message : undefined,
    values: Object.fromEntries(values.sort(([a], [b]) => order.indexOf(a) - order.indexOf(b))),
  };
}
