// What each rule of a function says, once it has been held against that function's types. A rule that does not fit is
// refused. No rule looks at another: plan.ts puts them together.
import type { ErrorCheck, Plan, ValueRules } from '../model/adjustments.js';
import type { Snippet } from '../model/api.js';
import { misfits } from '../model/catalogue/rules.js';
import type { Declaration } from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { asFunction, asInteger, bare, isConst, isDynamic, isRecord, pointee, type CType, VOID } from '../model/type.js';
import { RESULT } from '../runtime/pure/plan.js';
import { CONDITION, MESSAGE, SIZE, valueOf, type ExpressionKind } from './expressions.js';
import { failureAmong, type FunctionRules, type Parameter } from './rules.js';
import {
  frees,
  freesByAddress,
  hasKnownSize,
  canTerminate,
  isCharacter,
  isTextUnit,
  isDataPointer,
  isObjectAddress,
  isVoid,
  type Slots,
} from './shapes.js';

export interface Context {
  readonly slots: Slots;
  /** Each refuses where there is none. */
  snippet(text: string, kind: ExpressionKind): Snippet;
  named(name: string): Declaration;
  /** Null where the config says that the type has none. */
  destructorOf(pointer: CType): Declaration | null | undefined;
}

/** What one rule adds to the plan. */
export interface Part extends Omit<Plan, 'values'> {
  readonly values?: readonly (readonly [key: string, rules: ValueRules])[];
  readonly errorSize?: Snippet;
  readonly status?: boolean;
}

const isSigned = (type: CType): boolean => asInteger(type)?.isSigned ?? false;
const isPointer = (type: CType): boolean => pointee(type) !== undefined;
const isCallback = (type: CType): boolean => asFunction(type) !== undefined;
const isDestroy = (type: CType, callback = asFunction(type)): boolean =>
  isVoid(callback?.returns) && callback!.params.some((each) => isDataPointer(each.type));
const isCount = (type: CType): boolean =>
  asInteger(pointee(type) ?? type) !== undefined && !isCharacter(pointee(type) ?? type);
const hasElements = (type: CType): boolean =>
  isDataPointer(type) && (isVoid(pointee(type)) || hasKnownSize(pointee(type)!));
const canBeFilled = (type: CType): boolean => hasElements(type) && !isConst(pointee(type)!);

/** What each check needs of a result, if it is ever to see a failure. */
const CHECKED: Record<ErrorCheck, readonly [string, (type: CType) => boolean]> = {
  negative: ['a signed integer', isSigned],
  nonzero: ['an integer', (type) => asInteger(type) !== undefined],
  nonpositive: ['an integer', (type) => asInteger(type) !== undefined],
  null: ['a pointer', isPointer],
  errno: ['a signed integer or a pointer', (type) => isSigned(type) || isPointer(type)],
  lastError: ['an integer or a pointer', (type) => asInteger(type) !== undefined || isPointer(type)],
  winError: ['a 32-bit integer', (type) => asInteger(type)?.bits === 32],
  hresult: ['a 32-bit integer', (type) => asInteger(type)?.bits === 32],
};

function resultOf({ type: { returns } }: Slots, wanted: string, fits: (type: CType) => boolean): CType {
  if (isDynamic(returns)) refuse(misfits.untypedMacro());
  return fits(returns) ? returns : refuse(misfits.wrongResult(wanted));
}

type Entry = readonly [string, ValueRules];
const each = (params: readonly Parameter[], entry: (param: Parameter) => Entry): Part => ({
  values: params.map(entry),
});
const pairs = <T>(table: Readonly<Record<string, T>>, entry: (param: string, value: T) => Entry): Part => ({
  values: Object.entries(table).map(([param, value]) => entry(param, value)),
});

/** The pointer that an output is, or holds. */
function pointerAt(param: Parameter, { slots }: Context): [string, CType] {
  const key = slots.find(param, true);
  const object = slots.objectOf(key);
  return object && isDataPointer(object)
    ? [key, object]
    : refuse(misfits.wrongKind(key, 'an output that is a pointer'));
}

type Freeing = Pick<ValueRules, 'free' | 'byAddress'>;

function deallocator(key: string, pointer: CType, given: string | boolean, cx: Context): Freeing {
  if (given === false || (given === true && cx.destructorOf(pointer) === null)) return { free: undefined };
  const free =
    given === true
      ? (cx.destructorOf(pointer) ?? refuse(misfits.needsRule(key, 'a destructor for its type')))
      : cx.named(given);
  if (frees(free, pointer)) return { free };
  return freesByAddress(free, pointer) ? { free, byAddress: true } : refuse(misfits.notADeallocator(free.name));
}

const direct = (rules: Freeing): Freeing =>
  rules.byAddress ? refuse(misfits.notADeallocator(rules.free!.name)) : rules;

function keeping(param: Parameter, holder: Parameter | true, { slots }: Context): Entry {
  const keptBy = holder === true || slots.findAs(holder, 'a pointer', isDataPointer, true);
  return [slots.findAs(param, 'a pointer', isPointer), { keptBy }];
}

export const PARTS: {
  readonly [K in keyof FunctionRules]-?: (rule: Exclude<FunctionRules[K], undefined>, cx: Context) => Part;
} = {
  out: (params, { slots }) => each(params, (param) => [slots.findOutput(param), { mode: 'out' }]),
  outSize: (table, cx) =>
    pairs(table, (param, size) => [
      cx.slots.findAs(param, 'a pointer to writable elements of a known size', canBeFilled),
      { mode: 'out', value: cx.snippet(String(size), SIZE) },
    ]),
  inout: (params, { slots }) => each(params, (param) => [slots.findOutput(param), { mode: 'inout' }]),
  length: (table, { slots }) =>
    pairs(table, (param, arrays) => [
      slots.findAs(
        param,
        'an integer, or a pointer to one',
        (type) => isCount(type) && !(param === RESULT && pointee(type)),
        true,
      ),
      {
        mode: 'length',
        of: [arrays]
          .flat()
          .map((array) => slots.findAs(array, 'a pointer to elements of a known size', hasElements, true)),
      },
    ]),
  askTwice: (param, { slots }) =>
    each(param === false ? [] : [param], (array) => [
      slots.findAs(array, 'a pointer to writable elements of a known size', canBeFilled),
      { mode: 'twice' },
    ]),
  terminated: (params, { slots }) =>
    each(params, (param) => {
      const ends = (type: CType): boolean => isDataPointer(type) && canTerminate(pointee(type)!);
      return [slots.findAs(param, 'an array of pointers or integers', ends, true), { terminated: true }];
    }),
  text: (params, { slots }) =>
    each(params, (param) => {
      const holdsText = (type: CType): boolean =>
        isPointer(type) && (holdsText(pointee(type)!) || isTextUnit(pointee(type)!));
      return [slots.findAs(param, 'a pointer to characters', holdsText, true), { text: true }];
    }),
  fixed: (table, cx) =>
    pairs(table, (param, text) => {
      const key = cx.slots.find(param);
      return [key, { mode: 'fixed', value: cx.snippet(text, valueOf(cx.slots.typeOf(key))) }];
    }),
  initial: (table, cx) =>
    pairs(table, (path, text) => {
      const [param, field] = path.split(/\.(.*)/);
      const fieldIn = (type: CType): CType | undefined =>
        [bare(pointee(type) ?? type)]
          .find(isRecord)
          ?.layout?.fields.find((own) => own.name === field && !isConst(own.type))?.type;
      const key = cx.slots.findAs(param, `a pointer to a struct with the writable field '${field}'`, fieldIn);
      return [key, { initial: { [field]: cx.snippet(text, valueOf(fieldIn(cx.slots.typeOf(key))!)) } }];
    }),
  nullable: (table, cx) =>
    pairs(table, (param, nullable) => [cx.slots.findAs(param, 'a pointer', isPointer, true), { nullable }]),

  errors(errors, { slots }) {
    if (errors) resultOf(slots, ...CHECKED[errors]);
    return { errcheck: errors || undefined };
  },
  failsIf: (text, cx) => ({ failsIf: text === false ? undefined : cx.snippet(text, CONDITION) }),
  succeeds(codes, cx) {
    if (codes.length > 0) resultOf(cx.slots, ...CHECKED.nonzero);
    return codes.length === 0
      ? {}
      : { failsIf: cx.snippet(failureAmong(codes), CONDITION), status: codes.length === 1 };
  },
  error: (param, { slots }) =>
    each(param === false ? [] : [param], (error) => [
      slots.findAs(
        error,
        'a pointer to a writable object of a known size',
        (type) => isDataPointer(type) && hasKnownSize(pointee(type)!) && !isConst(pointee(type)!),
      ),
      { mode: 'error' },
    ]),
  errorSize: (text, cx) => ({ errorSize: cx.snippet(text, SIZE) }),
  message: (text, cx) => ({ message: text === false ? undefined : cx.snippet(text, MESSAGE) }),
  status: (status) => ({ status }),

  free(name, cx) {
    if (name === false) return {};
    return {
      values: [[RESULT, direct(deallocator(RESULT, resultOf(cx.slots, 'a pointer to data', isDataPointer), name, cx))]],
    };
  },
  owns: (table, cx) =>
    pairs(table, (param, given) => {
      // A struct that C fills is the caller's memory, and what it holds is freed through the parameter's own type.
      const key = cx.slots.find(param, true);
      const isFilled =
        key !== RESULT && isRecord(bare(cx.slots.objectOf(key) ?? cx.slots.typeOf(key))) && given !== true;
      if (isFilled) return [key, direct(deallocator(key, cx.slots.typeOf(key), given, cx))];
      return [key, deallocator(key, pointerAt(param, cx)[1], given, cx)];
    }),
  ownsItems: (table, cx) =>
    pairs(table, (param, given) => {
      const [key, pointer] = pointerAt(param, cx);
      // An array that is asked for twice is the caller's, so there the parameter itself points to the elements.
      const item = isDataPointer(pointee(pointer)!) ? pointee(pointer)! : pointer;
      const { free: freeItems, ...rest } = deallocator(key, item, given, cx);
      return [key, { freeItems, ...rest }];
    }),
  parent: (table, cx) =>
    pairs(table, (param, parent) => [
      cx.slots.findAs(param, 'a pointer', isDataPointer, true),
      { parent: cx.slots.findAs(parent, 'a pointer', isDataPointer, true) },
    ]),
  takes: (params, { slots }) =>
    each(params, (param) => [slots.findAs(param, 'a pointer', isDataPointer), { fate: 'taken' }]),
  takesItems: (params, { slots }) =>
    each(params, (param) => [
      slots.findAs(param, 'an array of pointers to data', (type) => isDataPointer(pointee(type) ?? VOID)),
      { fate: 'taken', ofItems: true },
    ]),
  ends: (params, { slots }) =>
    each(params, (param) => [slots.findAs(param, 'a pointer', isDataPointer), { fate: 'ended' }]),
  endsByAddress: (params, { slots }) =>
    each(params, (param) => [
      slots.findAs(param, 'the address of a pointer to a struct', (type) => isObjectAddress(type)),
      { fate: 'ended', byAddress: true },
    ]),

  closure: (table, { slots }) =>
    pairs(table, (param, callbacks) => [
      slots.findAs(param, 'a pointer to data', isDataPointer),
      { mode: 'data', of: [callbacks].flat().map((callback) => slots.findAs(callback, 'a callback', isCallback)) },
    ]),
  destroy: (table, { slots }) =>
    pairs(table, (param, callback) => [
      slots.findAs(param, 'a function that takes user data and returns nothing', isDestroy),
      { mode: 'destroy', of: [slots.findAs(callback, 'a callback', isCallback)] },
    ]),
  keeps: (table, cx) => pairs(table, (param, holder) => keeping(param, holder, cx)),
  replaces: (table, cx) =>
    pairs(table, (param, holder) => {
      const [key, rules] = keeping(param, holder, cx);
      return [key, { ...rules, replaces: true }];
    }),
  once: (params, { slots }) => each(params, (param) => [slots.findAs(param, 'a callback', isCallback), { once: true }]),
};

export const RULE_NAMES = Object.keys(PARTS) as (keyof FunctionRules)[];
