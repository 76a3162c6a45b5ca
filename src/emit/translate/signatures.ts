// The parameters and the result of a translated routine, for the runtime and for TypeScript.
import type { Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { isUsedAsPointer, uncast } from '../../model/inspect.js';
import { asFunction, asInteger, bare, isAggregate, isDynamic, pointee, type CType } from '../../model/type.js';
import { expressionsIn, statementsIn, visitNodes } from '../../model/walk.js';
import type { Statement } from '../../model/statement.js';
import { call, group, huggingCall, indent, join, line, quoted, type Doc } from '../doc.js';
import { withoutQualifiers, type Types } from '../types.js';
import type { Context } from './context.js';
import { isPassedAsItIs } from './pointers.js';

/** As `Types.parameter`; a wide string is marked, since the body sees a pointer to its characters. */
export function valueType(type: CType, types: Types, isNonnull?: boolean): Doc {
  if (!types.readsAsString(type) || asInteger(pointee(type)!)!.bits === 8) return types.parameter(type, isNonnull);
  return isNonnull ? '$.WideText' : '$.WideText | null';
}

/** A parameter as the runtime takes it, and as TypeScript sees it. */
export function parameter(param: Local, translation: Translation, cx: Context): [kind: Doc, type: Doc] {
  const [kind, type] = plainParameter(param, translation, cx);
  const isOperand = isDynamic(param.type) ? param.accepts : cx.isTraceable && param.role !== 'member';
  return isOperand
    ? [huggingCall('$.asOperand', kind), [param.accepts ? '$.OneOf<' : '$.Typed<', type, '>']]
    : [kind, type];
}

function plainParameter(param: Local, translation: Translation, cx: Context): [kind: Doc, type: Doc] {
  const { types } = cx;
  const { role, type, accepts, isNonnull } = param;
  if (role === 'type') return ['$.anyType', '$.TypeArgument'];
  if (role === 'member') return ['$.anyMember', '$.MemberName'];
  if (role === 'integer') return ['$.anyInteger', '$.AnyInteger'];
  if (role === 'cast')
    return [
      huggingCall('$.castTo', cx.runtime(type).doc),
      [pointee(type) ? '$.AnyAddress<' : '$.AnyNumber<', cx.annotation(type), '>'],
    ];
  if (isDynamic(type) && !accepts) {
    if (role === 'object') return ['$.anyObject', '$.AnyObject'];
    return [isUsedAsPointer(param, translation.body) ? '$.anyPointer' : '$.anyValue', '$.AnyValue'];
  }
  const choices = (accepts ?? [type]).map((choice): [Doc, Doc] => {
    const runtime = types.runtime(withoutQualifiers(choice));
    if (role === 'object' && !isAggregate(choice))
      return [huggingCall('$.reference', runtime), ['$.Cell<', types.value(choice), '>']];
    return [runtime, valueType(choice, types, isNonnull || accepts !== undefined)];
  });
  if (!accepts) return choices[0];
  const kind = call('$.oneOf', ...choices.map(([each]) => each));
  const isNullable = role !== 'object' && pointee(accepts[0]) !== undefined;
  const union = group(
    indent(join([line, '| '], [...choices.map(([, each]) => each), ...(isNullable ? ['null'] : [])])),
  );
  return [kind, union];
}

const takesBytes = (type: CType, target = pointee(type)): boolean =>
  target !== undefined && (bare(target).kind === 'void' || asInteger(target)?.name === 'char');

/** Whether a routine makes one call of a C function, and uses a pointer only for that. The call can copy a string for itself. */
export function isPassedOn(param: Local, body: readonly Statement[], cx: Context): boolean {
  if (!takesBytes(param.type) || (param.role && param.role !== 'cast')) return false;
  const nodes: Expression[] = [];
  for (const expression of expressionsIn(body)) visitNodes(expression, (node) => nodes.push(node));
  const isParam = (node: Expression): boolean => node.kind === 'local' && node.local === param;
  const [only, ...others] = nodes.filter((node) => node.kind === 'call');
  if (only?.callee.kind !== 'reference' || only.callee.declaration.kind !== 'function' || others.length > 0)
    return false;
  const fixed = only.args.slice(0, asFunction(only.callee.type)!.params.length);
  return (
    nodes.filter(isParam).length === 1 &&
    fixed.some((arg) => isParam(uncast(arg)) && takesBytes(arg.type) && isPassedAsItIs(arg, cx)) &&
    !statementsIn(body).some(({ kind }) => kind === 'loop')
  );
}

/** The parameter that a type is taken from, and how many pointers lead to that one's type. */
type Likeness = readonly [Local, depth: number];

function likenessOfType(type: CType, body: readonly Statement[]): Likeness | undefined {
  const inner = bare(type);
  if (inner.kind === 'pointer') return deeper(likenessOfType(inner.to, body), 1);
  return inner.kind === 'argument' && inner.like ? likenessOf(inner.like, body) : undefined;
}

const deeper = (like: Likeness | undefined, by: number): Likeness | undefined => like && [like[0], like[1] + by];

function likenessOf(node: Expression | undefined, body: readonly Statement[]): Likeness | undefined {
  switch (node?.kind) {
    case 'convert':
      return likenessOfType(node.type, body);
    case 'local': {
      const declared = statementsIn(body).find((each) => each.kind === 'declare' && each.local === node.local);
      return declared ? likenessOfType(node.type, body) : [node.local, 0];
    }
    case 'dereference':
    case 'address':
      return deeper(likenessOf(node.operand, body), node.kind === 'address' ? 1 : -1);
    case 'arithmetic': {
      const like = likenessOf(node.left, body);
      return like && like[1] > 0 && (node.operator === '+' || asInteger(node.right.type)) ? like : undefined;
    }
    case 'comma':
      return likenessOf(node.right, body);
    case 'block':
      return likenessOf(node.result, body);
    default:
      return undefined;
  }
}

/** For a chain of members that starts at a parameter: its index, and then each name, or the index of the parameter that gives it. */
function chainOf(node: Expression | undefined, params: readonly Local[]): string[] | undefined {
  if (node?.kind === 'local') return params.includes(node.local) ? [String(params.indexOf(node.local))] : undefined;
  if (node?.kind !== 'member') return undefined;
  const { operand, namedBy, field } = node;
  const before = chainOf(operand.kind === 'dereference' ? operand.operand : operand, params);
  return before && [...before, namedBy ? String(params.indexOf(namedBy)) : quoted(field.name)];
}

export function resultType({ params, returns, likelyReturns, body }: Translation, types: Types): Doc {
  const [first] = body;
  if (first?.kind === 'return' && first.result?.kind === 'braces') return '$.Braces';
  if (!isDynamic(returns)) return valueType(returns, types);
  const [param, depth = -1] = (first?.kind === 'return' && likenessOf(first.result, body)) || [];
  // Numbers are promoted, so a value says what comes back only where it is a pointer that the macro casts back to its type.
  const isPointer = param && (isUsedAsPointer(param, body) || params.some(({ role }) => role === 'member'));
  const isTold = param?.role === 'type' || (depth === 0 && isPointer);
  if (param && isTold && depth >= 0 && depth <= 2) return `$.Like<${params.indexOf(param)}, ${depth}>`;
  const likely = likelyReturns?.map((type) => types.value(type));
  if (likely) return ['$.Promoted<', join(' | ', likely), '>'];
  const [start, ...members] = (first?.kind === 'return' && chainOf(first.result, params)) || [];
  return members.length > 0 ? `$.MemberOf<${start}, [${members.join(', ')}]>` : '$.Promoted';
}
