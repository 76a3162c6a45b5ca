// The declarations that hold translated code: macros, inline functions, computed values and static variables.
import type { Snippet } from '../../model/api.js';
import type { Computed, Routine, Translation, Variable } from '../../model/declaration.js';
import { type Local, store, use } from '../../model/expression.js';
import { evaluate } from '../../model/statement.js';
import { plainName, prototypeOf } from '../../model/signature.js';
import { asArithmetic, bare, isDynamic, pointee, VOID } from '../../model/type.js';
import { withOverloads } from '../../model/walk.js';
import { convenienceEntries, convenientResult } from '../conveniences.js';
import {
  call,
  concat,
  group,
  huggingCall,
  indent,
  join,
  line,
  list,
  object,
  quoted,
  skimmedThunk,
  softline,
  thunk,
  type Doc,
} from '../doc.js';
import { isWholeObject } from '../../runtime/pure/plan.js';
import type { Item } from '../item.js';
import { namesShared } from '../lower/traceable.js';
import { LocalNames } from '../names.js';
import { withoutQualifiers, type Types } from '../types.js';
import { bodyFunction, codeOf } from './bodies.js';
import { storesBytes } from './byte-stores.js';
import { callsC, callsOut } from './calls-out.js';
import { casesOf } from './cases.js';
import { single } from './code.js';
import { Context } from './context.js';
import { argument } from './expressions.js';
import { isPassedOn, parameter, resultType, valueType } from './signatures.js';

type Parts = Pick<Item, 'annotation' | 'value'>;

/** A macro's name is still the function's where it is not called. */
function withHidden(routine: Routine, signature: Doc, value: Doc, types: Types): Parts {
  const { hides } = types.names.bindingOf(routine);
  if (!hides) return { annotation: concat('$.Macro<', signature, '>'), value };
  const hidden = types.names.of(hides);
  return {
    annotation: ['$.Hiding', group(['<', indent([softline, signature, ',', line, `typeof ${hidden}`]), softline, '>'])],
    value: huggingCall('$.hiding', thunk(hidden), value),
  };
}

const hasRules = (routine: Routine, types: Types, prototype = prototypeOf(routine)): boolean =>
  types.adjustments.calls.has(routine) || types.adjusted(routine, prototype) !== prototype;

/** A macro that counts its arguments is one macro for each number of them. Rules are for the first alone. */
export function routineItem(routine: Routine, types: Types, isTyped: boolean): Parts {
  const { translation } = routine;
  if (!translation.overloads?.length || hasRules(routine, types) || types.names.bindingOf(routine).hides)
    return withHidden(routine, ...translated(routine, translation, types, isTyped), types);
  const all = withOverloads(translation)
    .sort((a, b) => a.params.length - b.params.length)
    .map((each) => translated(routine, each, types, isTyped, true));
  return {
    annotation: group(
      indent(
        join(
          [' &', line],
          all.map(([signature]) => concat('$.Macro<', signature, '>')),
        ),
      ),
    ),
    value: call('$.overloaded', ...all.map(([, value]) => value)),
  };
}

/** `own` is the routine's translation, or one of its overloads. Unless it `statesType`, the export's annotation gives that. */
function translated(
  routine: Routine,
  own: Translation,
  types: Types,
  isTyped: boolean,
  statesType = false,
): [signature: Doc, value: Doc] {
  const { name, kind } = routine;
  const prototype = types.adjusted(routine, prototypeOf({ ...routine, translation: own }));
  const written = own.returns === prototype.returns ? own : { ...own, returns: prototype.returns };
  const [code, cx, translation] = codeOf(routine, written, types, isTyped);
  const { params, returns } = translation;
  const fixed = params.filter((param) => param.role !== 'rest');
  const all = types.adjustments.calls.get(routine);
  const rules = all?.plan ? undefined : all;
  const described = fixed.map((param, index): [Doc, Doc] => {
    const [plain, declared] = [parameter(param, translation, cx), prototype.params[index]];
    if (bare(declared.declaredType).kind !== 'array') return plain;
    if (rules?.out?.includes(index) || isWholeObject(all?.plan?.values[param.name]))
      return [types.runtime(declared.declaredType), plain[1]];
    // Translated code checks its own accesses, but C that it passes the array to does not.
    return callsC(translation.body) ? [types.runtimeParameter(declared), plain[1]] : plain;
  });
  const labels = new LocalNames();
  // A plan names the parameters as C does.
  const keys = params.map((param) => (all?.plan ? param.name : labels.claim(param.name)));

  const shownLabels = new LocalNames();
  const shown = params.map((param) => shownLabels.claim(plainName(param.name)));
  const labelled = described.map(([, type], index): Doc => concat(shown[index], ': ', type));
  const result = resultType(written, types);
  const entries: [string, Doc][] =
    isDynamic(returns) || result === '$.Braces' ? [] : [['returns', types.runtime(withoutQualifiers(returns))]];
  entries.push(['params', object(described.map(([each], index) => [keys[index], each]))]);
  if (translation.widthFrom !== undefined) entries.push(['widthFrom', quoted(keys[translation.widthFrom])]);
  if (code.isTraceable) entries.push(['isTraceable', 'true']);
  if (code.isTraceable && namesShared(translation)) entries.push(['isShared', 'true']);
  if (storesBytes(translation.body)) entries.push(['storesBytes', 'true']);
  if (fixed.some(({ type }) => !asArithmetic(type)) && callsOut(translation.body)) entries.push(['callsOut', 'true']);
  const nonnull = keys.filter((_, index) => params[index].isNonnull && pointee(params[index].type));
  if (nonnull.length > 0) entries.push(['nonnull', list('[', nonnull.map(quoted), ']')]);
  const passed = keys.filter((_, index) => isPassedOn(params[index], translation.body, cx));
  if (passed.length > 0) entries.push(['passesOn', list('[', passed.map(quoted), ']')]);
  if (fixed.length < params.length) {
    entries.push(['variadic', 'true']);
    if (routine.format)
      entries.push(['format', `{ style: '${routine.format.style}', param: ${quoted(keys[routine.format.param])} }`]);
    labelled.push(['...', shown[fixed.length], ': $.Vararg[]']);
  }
  const cases = casesOf(routine, translation, keys, types, isTyped);
  if (cases.length > 0) entries.push(['cases', list('[', cases, ']')]);
  const args = [
    quoted(name),
    isTyped ? thunk(object(entries), true) : skimmedThunk(object(entries)),
    bodyFunction(code, cx, kind === 'inline'),
  ];
  const declared = concat(list('(', labelled, ')'), ' => ', result);
  const extras = rules ? convenienceEntries(prototype, rules, types, keys) : [];
  if (extras.length === 0 && !statesType) return [declared, call(`$.${kind}`, ...args)];
  const plain = [`$.${kind}`, isTyped ? ['<', declared, '>'] : '', list('(', args, ')')];
  if (extras.length === 0) return [declared, plain];

  const inputs = labelled.filter((_, index) => !rules!.out?.includes(index));
  const signature = [list('(', inputs, ')'), ' => ', convenientResult(prototype, rules!, types)];
  return [signature, call('$.withRules', plain, thunk(object(extras), true))];
}

/** A function that evaluates an expression from the options. */
export function snippetValue({ text, routine }: Snippet, types: Types, isTyped: boolean): Doc {
  const [translation, cx] = codeOf(routine, routine.translation, types, isTyped);
  const { params, returns } = translation;
  const described = params.map((param) => [param.name, ...parameter(param, translation, cx)] as const);
  const labelled = described.map(([name, , type]) => concat(name, '_: ', type));
  const declared = isTyped ? ['<', list('(', labelled, ')'), ' => ', resultType(translation, types), '>'] : '';
  const signature = object([
    ['returns', types.runtime(withoutQualifiers(returns))],
    ['params', object(described.map(([name, type]) => [name, type]))],
  ]);
  return ['$.macro', declared, list('(', [quoted(text), thunk(signature, true), bodyFunction(translation, cx)], ')')];
}

export function computedItem(computed: Computed, types: Types, isTyped: boolean): Parts {
  const { name, type, expression, isAssignable } = computed;
  const [getter, cx] = codeOf(
    computed,
    { params: [], returns: type, body: [{ kind: 'return', result: expression }] },
    types,
    isTyped,
  );
  const args = [quoted(name), thunk(cx.declared(withoutQualifiers(type)).doc), bodyFunction(getter, cx)];
  if (isAssignable) {
    const local: Local = { kind: 'local', name: 'value', type };
    const setter = { params: [local], returns: VOID, body: [evaluate(store(expression, use(local)))] };
    const [code, context] = codeOf(computed, setter, types, isTyped);
    args.push(bodyFunction(code, context));
  }
  return {
    annotation: [isAssignable ? '$.Assignable<' : '$.Computed<', valueType(type, types), '>'],
    value: ['$.computed', list('(', args, ')')],
  };
}

export function staticItem(variable: Variable, types: Types, isTyped: boolean): Doc {
  const { type, initializer } = variable;
  const cx = new Context(variable, types, isTyped);
  const initial = initializer && argument(initializer, cx);
  const isLiteral = ['struct', 'union', 'complex'].includes(bare(type).kind);
  return huggingCall(
    '$.variable',
    thunk(cx.declared(type).doc),
    ...(initial ? [thunk(single(initial), isLiteral)] : []),
  );
}
