// What rules add to a call: entries in its run-time signature, and the TypeScript type that follows from them.
import type { CallAdjustments, ErrorCheck } from '../model/adjustments.js';
import type { Declaration } from '../model/declaration.js';
import { parameterKeys } from '../model/signature.js';
import { asArithmetic, bare, pointee, type FunctionType } from '../model/type.js';
import { list, quoted, type Doc } from './doc.js';
import type { Types } from './types.js';

export const CHECKS: Record<ErrorCheck, string> = {
  negative: '$.failIfNegative',
  nonzero: '$.failIfNonzero',
  nonpositive: '$.failIfNonpositive',
  null: '$.failIfNull',
  errno: '$.failWithErrno',
  lastError: '$.failWithLastError',
  winError: '$.failWithWinError',
  hresult: '$.failWithHresult',
};

const dropsResult = (errors: ErrorCheck | undefined): boolean => errors === 'nonzero' || errors === 'winError';

/** Whether the function's TypeScript type can no longer stand in for the one that C declares. */
export const changesShape = (rules: CallAdjustments | undefined): boolean =>
  Boolean(rules?.plan ?? rules?.out?.length) || dropsResult(rules?.errors);

/** A variable may be given another function at any time. */
export const deallocatorValue = (free: Declaration, { names }: Types): Doc =>
  free.kind === 'variable' ? `($result) => ${names.of(free)}.value?.($result)` : names.of(free);

export function convenienceEntries(
  type: FunctionType,
  { out = [], errors, free }: CallAdjustments,
  types: Types,
  keys: readonly string[] = parameterKeys(type),
): [string, Doc][] {
  const entries: [string, Doc][] = [];
  if (out.length > 0)
    entries.push([
      'out',
      list(
        '[',
        out.map((index) => quoted(keys[index])),
        ']',
      ),
    ]);
  if (errors) entries.push(['errcheck', CHECKS[errors]]);
  if (free) entries.push(['free', deallocatorValue(free, types)]);
  return entries;
}

/** For the run-time signature. An output that is declared as an array keeps its length, so that all of it is allocated. */
export function withWholeOutputs(type: FunctionType, { out = [] }: CallAdjustments): FunctionType {
  const params = type.params.map((param, index) =>
    out.includes(index) && bare(param.declaredType).kind === 'array' ? { ...param, type: param.declaredType } : param,
  );
  return { ...type, params };
}

/** Undefined where nothing is left of it. */
function checkedResult(
  { returns }: FunctionType,
  { out, errors, free }: CallAdjustments,
  types: Types,
): Doc | undefined {
  if (bare(returns).kind === 'void' || dropsResult(errors)) return undefined;
  if (asArithmetic(returns)) return out?.length ? types.plain(returns) : types.value(returns);
  if (!free || types.readsAsString(returns)) return types.value(returns, errors !== undefined);
  return ['$.Owned<', types.value(pointee(returns)!), '>', errors ? '' : ' | null'];
}

/** The result and then the outputs, as a labelled tuple where there are several. */
export function convenientResult(type: FunctionType, adjustments: CallAdjustments, types: Types): Doc {
  const { out = [] } = adjustments;
  const labels = types.parameterLabels(type);
  const { params } = withWholeOutputs(type, adjustments);
  const values = out.map((index): [string, Doc] => [
    labels[index],
    types.plain(pointee(params[index].type) ?? params[index].type),
  ]);
  const result = checkedResult(type, adjustments, types);
  if (result) values.unshift([labels.includes('result') ? 'returned' : 'result', result]);
  if (values.length < 2) return values[0]?.[1] ?? 'void';
  return list(
    '[',
    values.map(([label, value]) => [label, ': ', value]),
    ']',
  );
}
