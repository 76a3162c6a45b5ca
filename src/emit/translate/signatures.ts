// The parameters and the result of a translated routine, for the runtime and for TypeScript.
import type { Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { asInteger, isDynamic, pointee, type CType } from '../../model/type.js';
import { expressionsIn, someNode } from '../../model/walk.js';
import { call, group, huggingCall, indent, join, line, type Doc } from '../doc.js';
import { withoutQualifiers, type Types } from '../types.js';
import { isObjectType } from './context.js';

/** Whether the body follows this parameter or casts it to a pointer, so that a cell given for it means its address. */
function isUsedAsPointer(param: Local, { body }: Translation): boolean {
  const startsAtParam = (node: Expression): boolean => {
    if (node.kind === 'arithmetic') return startsAtParam(node.left);
    if (node.kind === 'conditional') return startsAtParam(node.whenTrue) || startsAtParam(node.whenFalse);
    return node.kind === 'local' && node.local === param;
  };
  const usesAsPointer = (node: Expression): boolean => {
    if (node.kind === 'builtin') return node.name.endsWith('Overflow') && startsAtParam(node.args[2]);
    return (
      (node.kind === 'dereference' || (node.kind === 'convert' && pointee(node.type) !== undefined)) &&
      startsAtParam(node.operand)
    );
  };
  return expressionsIn(body).some((expression) => someNode(expression, usesAsPointer));
}

/** As `Types.parameter`; a wide string is marked, since the body sees a pointer to its characters. */
export function valueType(type: CType, types: Types, isNonnull?: boolean): Doc {
  if (!types.readsAsString(type) || asInteger(pointee(type)!)!.bits === 8) return types.parameter(type, isNonnull);
  return isNonnull ? '$.WideText' : '$.WideText | null';
}

/** A parameter as the runtime takes it, and as TypeScript sees it. */
export function parameter(param: Local, translation: Translation, types: Types): [kind: Doc, type: Doc] {
  const { role, type, accepts, isNonnull } = param;
  if (role === 'type') return ['$.anyType', '$.TypeArgument'];
  if (role === 'integer') return ['$.anyInteger', '$.AnyInteger'];
  if (isDynamic(type) && !accepts) {
    if (role === 'object') return ['$.anyObject', '$.AnyObject'];
    return [isUsedAsPointer(param, translation) ? '$.anyPointer' : '$.anyValue', '$.AnyValue'];
  }
  const choices = (accepts ?? [type]).map((choice): [Doc, Doc] => {
    const runtime = types.runtime(withoutQualifiers(choice));
    if (role === 'object' && !isObjectType(choice))
      return [huggingCall('$.reference', runtime), ['$.Cell<', types.value(choice), '>']];
    return [runtime, valueType(choice, types, isNonnull || accepts !== undefined)];
  });
  if (!accepts) return choices[0];
  const kind = call('$.oneOf', ...choices.map(([each]) => each));
  const isNullable = role !== 'object' && pointee(accepts[0]) !== undefined;
  const union = group(
    indent(join([line, '| '], [...choices.map(([, each]) => each), ...(isNullable ? ['null'] : [])])),
  );
  return isDynamic(type) ? [huggingCall('$.asOperand', kind), ['$.OneOf<', union, '>']] : [kind, union];
}

export function resultType({ returns, likelyReturns, body }: Translation, types: Types): Doc {
  const [first] = body;
  if (first?.kind === 'return' && first.result?.kind === 'braces') return '$.Braces';
  if (!isDynamic(returns)) return valueType(returns, types);
  const likely = likelyReturns?.map((type) => types.value(type));
  return likely ? ['$.Promoted<', join(' | ', likely), '>'] : '$.Promoted';
}
