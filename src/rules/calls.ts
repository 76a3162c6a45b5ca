// Rules for calls: which parameters are outputs, which results are failures, and what frees a result.
import type { CallAdjustments, ErrorCheck } from '../model/adjustments.js';
import type { Api } from '../model/api.js';
import { misfits, rules } from '../model/catalogue/rules.js';
import type { CFunction, Declaration, Routine } from '../model/declaration.js';
import { HbindError } from '../model/diagnostic.js';
import { refuse } from '../model/refusal.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import {
  areCompatible,
  asFunction,
  asInteger,
  bare,
  isConst,
  isDynamic,
  isRecord,
  isText,
  isWideCharacter,
  pointee,
  type CType,
  type FunctionType,
} from '../model/type.js';
import type { Matcher } from './matcher.js';
import type { FunctionRules, Rules } from './rules.js';

type Callable = CFunction | Routine;

const isCallable = (declaration: Declaration): declaration is Callable =>
  declaration.kind === 'function' || declaration.kind === 'macro' || declaration.kind === 'inline';

const isSigned = (type: CType): boolean => asInteger(type)?.isSigned ?? false;
const isPointer = (type: CType): boolean => pointee(type) !== undefined;
const isDataPointer = (type: CType): boolean => isPointer(type) && !asFunction(type);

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

function resultOf({ returns }: FunctionType, wanted: string, fits: (type: CType) => boolean): CType {
  if (isDynamic(returns)) refuse(misfits.untypedMacro());
  return fits(returns) ? returns : refuse(misfits.wrongResult(wanted));
}

function hasKnownSize(type: CType): boolean {
  const inner = bare(type);
  if (isRecord(inner)) return inner.layout !== null;
  if (inner.kind === 'enum') return inner.underlying !== null;
  if (inner.kind === 'array') return Boolean(inner.length);
  return inner.kind !== 'void' && inner.kind !== 'function';
}

/** The runtime allocates one object, or a whole array where the parameter is declared as one. */
function outputIndex(type: FunctionType, wanted: string | number): number {
  const keys = parameterKeys(type);
  const index = typeof wanted === 'number' ? wanted - 1 : keys.indexOf(wanted);
  const param = type.params[index] ?? refuse(misfits.noSuchParameter(wanted));
  if ([type.returns, ...type.params.map((each) => each.type)].some(isDynamic)) refuse(misfits.untypedMacro());
  const to = pointee(param.type);
  const object = bare(param.declaredType).kind === 'array' ? param.declaredType : to;
  if (!to || isConst(to) || !hasKnownSize(object!)) refuse(misfits.notAnOutput(keys[index]));
  if (asInteger(object!)?.name === 'char' || isWideCharacter(object!)) refuse(misfits.likelyABuffer(keys[index]));
  return index;
}

function takes(deallocator: Declaration, result: CType): boolean {
  const type = isCallable(deallocator)
    ? prototypeOf(deallocator)
    : deallocator.kind === 'variable' && asFunction(deallocator.type);
  if (!type || type.params.length !== 1) return false;
  if (isDynamic(type.params[0].type)) return true;
  const [given, taken] = [pointee(result), pointee(type.params[0].type)];
  if (!given || !taken) return false;
  return bare(given).kind === 'void' || bare(taken).kind === 'void' || areCompatible(given, taken);
}

/** A string would be freed as soon as it was read, and a header's attribute alone must never free anything. */
function inferredDeallocators({ declarations }: Api): [CFunction, CallAdjustments][] {
  const functions = declarations.filter((each) => each.kind === 'function');
  const byName = new Map(functions.map((each) => [each.name, each]));
  return functions.flatMap((each): [CFunction, CallAdjustments][] => {
    const free = each.deallocator === undefined ? undefined : byName.get(each.deallocator);
    const { returns } = each.type;
    return free && isDataPointer(returns) && !isText(returns) && takes(free, returns) ? [[each, { free }]] : [];
  });
}

/** What each part of an entry makes of a function. It refuses one that it does not fit. */
const PARTS: Record<
  keyof FunctionRules,
  (type: FunctionType, entry: FunctionRules, free?: Declaration) => CallAdjustments
> = {
  out(type, { out = [] }) {
    return { out: [...new Set(out.map((each) => outputIndex(type, each)))].sort((a, b) => a - b) };
  },
  errors(type, { errors }) {
    if (errors) resultOf(type, ...CHECKED[errors]);
    return { errors: errors || undefined };
  },
  free(type, entry, free) {
    if (free && !takes(free, resultOf(type, 'a pointer to data', isDataPointer)))
      refuse(misfits.notADeallocator(entry.free as string));
    return { free };
  },
};

export function adjustedCalls(api: Api, { functions = {} }: Rules, matcher: Matcher): Map<Callable, CallAdjustments> {
  const calls = new Map<Callable, CallAdjustments>(inferredDeallocators(api));
  for (const [pattern, entry] of Object.entries(functions)) {
    const setting = ['functions', pattern];
    if (!matcher.matches(pattern).some(isCallable)) {
      matcher.reportUnmatched({ name: 'functions', setting, pattern, seeks: 'function' });
      continue;
    }
    const deallocator = entry.free ? matcher.named(entry.free) : undefined;
    if (entry.free && !deallocator)
      throw new HbindError({ ...rules.deallocatorNotFound(entry.free), setting: [...setting, 'free'] });
    // Each part stands alone, so that a glob's `errors` applies to a function that its `out` does not fit.
    for (const name of Object.keys(PARTS) as (keyof FunctionRules)[]) {
      if (entry[name] === undefined) continue;
      matcher.apply({ name, setting: [...setting, name], pattern, seeks: 'function that it fits' }, (declaration) => {
        if (!isCallable(declaration)) refuse(misfits.notAFunction());
        calls.set(declaration, {
          ...calls.get(declaration),
          ...PARTS[name](prototypeOf(declaration), entry, deallocator),
        });
      });
    }
  }
  return calls;
}
