// The declarations that hold translated code: macros, inline functions, computed values and static variables.
import type { Computed, Routine, Translation, Variable } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { prototypeOf } from '../../model/signature.js';
import { bare, isDynamic, pointee } from '../../model/type.js';
import { convenienceEntries, convenientResult, withWholeOutputs } from '../conveniences.js';
import {
  block,
  call,
  concat,
  group,
  huggingCall,
  indent,
  line,
  list,
  object,
  quoted,
  skimmedThunk,
  thunk,
  type Doc,
} from '../doc.js';
import type { Item } from '../item.js';
import { LocalNames } from '../names.js';
import { withoutQualifiers, type Types } from '../types.js';
import { single } from './code.js';
import { Context, isInCell } from './context.js';
import { aggregate, argument, effects, value } from './expressions.js';
import { parameter, resultType, valueType } from './signatures.js';
import { endsAbruptly, isSequenced, returning, statements } from './statements.js';

type Parts = Pick<Item, 'annotation' | 'value'>;

/** `(params) => body`. A parameter whose address is taken moves into a cell first. */
function bodyFunction({ params, body, returns }: Translation, cx: Context): Doc {
  const prologue: Doc[] = [];
  const names = params.map((param) => {
    const name = cx.nameOf(param);
    if (param.role || !isInCell(param) || isDynamic(param.type)) return param.role === 'rest' ? `...${name}` : name;
    const given = cx.localNames.claim(name);
    prologue.push([
      `const ${name} = `,
      huggingCall('$.cell', cx.declared(withoutQualifiers(param.type)).doc, given),
      ';',
    ]);
    return given;
  });
  const head = `(${names.join(', ')}) =>`;
  const [only] = body;
  const isExpression = body.length === 1 && prologue.length === 0 && only.kind === 'return';
  if (isExpression && only.result && !isSequenced(only.result)) {
    const doc = single(value(only.result, cx));
    return group([head, indent([line, only.result.kind === 'complex' ? ['(', doc, ')'] : doc])]);
  }
  const fallsOff = bare(returns).kind !== 'void' && !endsAbruptly(body);
  return [head, ' ', block([...prologue, ...statements(body, cx), ...(fallsOff ? ['return $.builtin.trap();'] : [])])];
}

export function routineItem(routine: Routine, types: Types, isTyped: boolean): Parts {
  const { name, kind } = routine;
  const prototype = types.adjusted(routine, prototypeOf(routine));
  const translation =
    prototype.returns === routine.translation.returns
      ? routine.translation
      : { ...routine.translation, returns: prototype.returns };
  const { params, returns } = translation;
  const fixed = params.filter((param) => param.role !== 'rest');
  const rules = types.adjustments.calls.get(routine);
  const whole = withWholeOutputs(prototype, rules ?? {}).params;
  const described = fixed.map((param, index): [Doc, Doc] => {
    const [runtime, type] = parameter(param, translation, types);
    return [rules?.out?.includes(index) ? types.runtime(whole[index].type) : runtime, type];
  });
  const labels = new LocalNames();
  const keys = params.map((param) => labels.claim(param.name));

  const labelled = described.map(([, type], index): Doc => concat(keys[index], ': ', type));
  const result = resultType(translation, types);
  const entries: [string, Doc][] =
    isDynamic(returns) || result === '$.Braces' ? [] : [['returns', types.runtime(withoutQualifiers(returns))]];
  entries.push(['params', object(described.map(([each], index) => [keys[index], each]))]);
  if (translation.widthFrom !== undefined) entries.push(['widthFrom', quoted(keys[translation.widthFrom])]);
  const nonnull = keys.filter((_, index) => params[index].isNonnull && pointee(params[index].type));
  if (nonnull.length > 0) entries.push(['nonnull', list('[', nonnull.map(quoted), ']')]);
  if (fixed.length < params.length) {
    entries.push(['variadic', 'true']);
    labelled.push(['...', keys[fixed.length], ': $.Vararg[]']);
  }
  const args = [
    quoted(name),
    isTyped ? thunk(object(entries), true) : skimmedThunk(object(entries)),
    bodyFunction(translation, new Context(routine, types, isTyped)),
  ];
  const declared = concat(list('(', labelled, ')'), ' => ', result);
  const extras = rules ? convenienceEntries(prototype, rules, types, keys) : [];
  if (extras.length === 0) return { annotation: concat('$.Macro<', declared, '>'), value: call(`$.${kind}`, ...args) };

  const inputs = labelled.filter((_, index) => !rules!.out?.includes(index));
  const plain = [`$.${kind}`, isTyped ? ['<', declared, '>'] : '', list('(', args, ')')];
  return {
    annotation: ['$.Macro<', list('(', inputs, ')'), ' => ', convenientResult(prototype, rules!, types), '>'],
    value: call('$.withRules', plain, thunk(object(extras), true)),
  };
}

export function computedItem(computed: Computed, types: Types, isTyped: boolean): Parts {
  const { name, type, expression, isAssignable } = computed;
  const cx = new Context(computed, types, isTyped);
  const getter = isSequenced(expression) ? block(returning(expression, cx)) : single(value(expression, cx));
  const args = [quoted(name), thunk(cx.declared(withoutQualifiers(type)).doc), thunk(getter)];
  if (isAssignable) {
    const local: Local = { kind: 'local', name: 'value', type };
    const store: Expression = {
      kind: 'assign',
      target: expression,
      source: { kind: 'local', local, type },
      isPostfix: false,
      type,
    };
    args.push([`(${cx.nameOf(local)}) => `, block([[effects(store, cx)!.doc, ';']])]);
  }
  return {
    annotation: [isAssignable ? '$.Assignable<' : '$.Computed<', valueType(type, types), '>'],
    value: ['$.computed', list('(', args, ')')],
  };
}

export function staticItem(variable: Variable, types: Types, isTyped: boolean): Doc {
  const { type, initializer } = variable;
  const cx = new Context(variable, types, isTyped);
  const initial =
    initializer && (initializer.kind === 'string' ? aggregate(initializer, cx) : argument(initializer, cx));
  const isLiteral = ['struct', 'union', 'complex'].includes(bare(type).kind);
  return huggingCall(
    '$.variable',
    thunk(cx.declared(type).doc),
    ...(initial ? [thunk(single(initial), isLiteral)] : []),
  );
}
