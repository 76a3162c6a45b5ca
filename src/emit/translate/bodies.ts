// A translated body, as a JavaScript function.
import type { Declaration, Translation } from '../../model/declaration.js';
import type { Local } from '../../model/expression.js';
import { bare } from '../../model/type.js';
import { block, type Doc, flat, hanging } from '../doc.js';
import { lowered } from '../lower/lower.js';
import { traceable } from '../lower/traceable.js';
import type { Types } from '../types.js';
import { single } from './code.js';
import { Context } from './context.js';
import { resultValue } from './dynamic.js';
import { endsAbruptly, isSequenced, statements, zeroOf } from './statements.js';
import { wholesIn } from './wholes.js';

/** `(params) => body`. A macro passes its variable arguments on one by one, and an inline function gets them as a list. */
export function bodyFunction(
  { params, body, returns }: Translation,
  cx: Context,
  isInline = false,
  typeOf?: (param: Local) => Doc,
): Doc {
  const names = params.map((param) => {
    const name = (param.role === 'rest' && !isInline ? '...' : '') + cx.nameOf(param);
    return typeOf ? `${name}: ${flat(typeOf(param))}` : name;
  });
  const head = `(${names.join(', ')}) =>`;
  const [only] = body;
  const isExpression = body.length === 1 && only.kind === 'return' && wholesIn(body, cx).length === 0;
  if (isExpression && only.result && !isSequenced(only.result)) {
    const doc = single(resultValue(only.result, cx));
    const isLiteral = bare(only.result.type).kind === 'complex' && (flat(doc) ?? '{').startsWith('{');
    return hanging(head, isLiteral ? ['(', doc, ')'] : doc);
  }
  // C lets a function end without a value, if its caller uses none.
  const fallsOff = bare(returns).kind !== 'void' && !endsAbruptly(body);
  return [head, ' ', block([...statements(body, cx), ...(fallsOff ? [['return ', zeroOf(returns, cx), ';']] : [])])];
}

export function codeOf(
  owner: Declaration,
  translation: Translation,
  types: Types,
  isTyped: boolean,
): [code: Translation, Context, plain: Translation] {
  const plain = lowered(translation, owner.kind === 'inline', types.target);
  // Rules go by the C types of the parameters.
  const mayTrace = owner.kind === 'macro' && !types.adjustments.calls.has(owner);
  const result = (mayTrace && traceable(plain, types.target)) || plain;
  return [result, new Context(owner, types, isTyped, result), plain];
}
