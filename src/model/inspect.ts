// Questions about expressions that both analysis and output ask.
import type { Expression, ExpressionOf, Local } from './expression.js';
import type { Statement } from './statement.js';
import {
  asArithmetic,
  asInteger,
  bare,
  type CType,
  hasLike,
  isDynamic,
  knownAs,
  pointee,
  qualifiersOf,
} from './type.js';
import { expressionsIn, operandsOf, someNode, statementsIn, visitNodes } from './walk.js';

/** How a value computed from this expression is best written: bit patterns read better in hexadecimal. */
export function radixOf(expression: Expression): 8 | 16 | undefined {
  if (expression.kind === 'literal') return expression.radix;
  if (expression.kind === 'reference') {
    return expression.declaration.kind === 'constant' ? radixOf(expression.declaration.expression) : undefined;
  }
  if (expression.kind === 'comparison' || expression.kind === 'logical') return undefined;
  const radixes = operandsOf(expression).map(radixOf);
  const isBitwise = 'operator' in expression && ['<<', '|', '&', '^', '~'].includes(expression.operator);
  return radixes.includes(16) ? 16 : radixes.includes(8) ? 8 : isBitwise ? 16 : undefined;
}

const ACTIVE_BUILTIN =
  /^(memmove|memset|trap|unavailable|asm|va_\w+|atomic\.(?!inBytes)\w+|keepAlive|junction|\w+Overflow)$/;

function isEffect(node: Expression): boolean {
  const { kind } = node;
  return (
    kind === 'assign' || kind === 'call' || kind === 'block' || (kind === 'builtin' && ACTIVE_BUILTIN.test(node.name))
  );
}

export const hasEffects = (node: Expression): boolean => someNode(node, isEffect);

/** An `int` that is 0 or 1, and a boolean in JavaScript. */
export function isTest(expression: Expression): boolean {
  return (
    expression.kind === 'comparison' ||
    expression.kind === 'logical' ||
    (expression.kind === 'unary' && expression.operator === '!')
  );
}

/** Whether code can go two ways at this node. */
export const isFork = (node: Expression): boolean => node.kind === 'conditional' || isTest(node);

/** Whether only a macro's argument tells what this parameter is. */
export const isOpenParameter = ({ type, role }: Local): boolean => isDynamic(type) || role === 'member';

/** The variables that some statements assign to, and those whose address they take. */
export interface Changes {
  readonly assigned: ReadonlySet<Local>;
  readonly addressed: ReadonlySet<Local>;
}

export function changesIn(body: readonly Statement[]): Changes {
  const assigned = new Set<Local>();
  const addressed = new Set<Local>();
  const note = (node: Expression): void => {
    if (node.kind === 'assign' && node.target.kind === 'local') assigned.add(node.target.local);
    if (node.kind === 'address' && !node.isDecay && node.operand.kind === 'local') addressed.add(node.operand.local);
  };
  for (const expression of expressionsIn(body)) visitNodes(expression, note);
  return { assigned, addressed };
}

/** What each variable is initialised with or assigned. */
export function valuesIn(body: readonly Statement[]): Map<Local, Expression[]> {
  const values = new Map<Local, Expression[]>();
  const add = (local: Local, value: Expression): unknown =>
    values.get(local)?.push(value) ?? values.set(local, [value]);
  for (const each of statementsIn(body))
    if (each.kind === 'declare' && each.initializer) add(each.local, each.initializer);
  for (const expression of expressionsIn(body))
    visitNodes(
      expression,
      (node) => node.kind === 'assign' && node.target.kind === 'local' && add(node.target.local, node.source),
    );
  return values;
}

/** Whether a macro follows this parameter or casts it to a pointer, so that a cell given for it means its address. */
export function isUsedAsPointer(param: Local, body: readonly Statement[]): boolean {
  const startsAtParam = (node: Expression): boolean => {
    if (node.kind === 'arithmetic') return startsAtParam(node.left);
    if (node.kind === 'conditional') return startsAtParam(node.whenTrue) || startsAtParam(node.whenFalse);
    if (node.kind === 'convert' && isDynamic(node.type)) return !knownAs(node.type) && startsAtParam(node.operand);
    if (node.kind !== 'local') return false;
    const initializer = node.local === param ? undefined : initializers.get(node.local);
    return initializer ? !mentions(initializer, node.local) && startsAtParam(initializer) : node.local === param;
  };
  const usesAsPointer = (node: Expression): boolean => {
    if (node.kind === 'builtin') return node.name.endsWith('Overflow') && startsAtParam(node.args[2]);
    return (
      (node.kind === 'dereference' || (node.kind === 'convert' && pointee(node.type) !== undefined)) &&
      startsAtParam(node.operand)
    );
  };
  // As in `({ __auto_type p = (param); *p; })`.
  const initializers = new Map(
    statementsIn(body).flatMap((each) =>
      each.kind === 'declare' && isDynamic(each.local.type) ? [[each.local, each.initializer]] : [],
    ),
  );
  return expressionsIn(body).some((expression) => someNode(expression, usesAsPointer));
}

/** The pointer under any number of casts between pointer types. */
export function uncast(expression: Expression): Expression {
  const isCast =
    expression.kind === 'convert' &&
    pointee(expression.type) &&
    pointee(expression.operand.type) &&
    !isDynamic(expression.operand.type);
  return isCast ? uncast(expression.operand) : expression;
}

/** For `(size_t) &((T *) 0)->m`, where the type or the member is a macro's argument: the record, and the steps to the member. */
export function offsetMembers(node: Expression, pointerBits: number): [CType, ExpressionOf<'member'>[]] | undefined {
  if (node.kind !== 'convert' || (asInteger(node.type)?.bits ?? 0) < pointerBits) return undefined;
  if (node.operand.kind !== 'address' || !isDynamic(node.operand.type)) return undefined;
  const members: ExpressionOf<'member'>[] = [];
  let object = node.operand.operand;
  for (; object.kind === 'member'; object = object.operand) members.unshift(object);
  if (object.kind !== 'dereference' || members.length === 0) return undefined;
  let zero = object.operand;
  while (zero.kind === 'convert' && !hasLike(zero.type) && isDynamic(zero.type)) zero = zero.operand;
  const record = (zero.kind === 'convert' ? zero.operand : zero).value === 0n ? pointee(zero.type) : undefined;
  return !record || pointee(record) || (isDynamic(record) && !hasLike(record)) ? undefined : [record, members];
}

/** The narrower integer that this is a conversion of, if the conversion keeps every value. A `_Bool` does not count. */
export function widenedFrom(node: Expression): Expression | undefined {
  if (node.kind !== 'convert') return undefined;
  const [from, to] = [asInteger(node.operand.type), asInteger(node.type)];
  const isExact = from && to && from.name !== '_Bool' && from.bits < to.bits && (to.isSigned || !from.isSigned);
  return isExact ? node.operand : undefined;
}

export const mentions = (expression: Expression, local: Local): boolean =>
  someNode(expression, (node) => node.kind === 'local' && node.local === local);

export const readsPrevious = (expression: Expression): boolean =>
  expression.kind === 'previous' || (expression.kind !== 'assign' && operandsOf(expression).some(readsPrevious));

/** `sizeof` or `_Alignof` of what depends on a macro's arguments. */
export const isMeasure = (node: Expression): boolean =>
  node.kind === 'builtin' && (node.name === 'sizeof' || node.name === 'alignof');

/** `(T){ … }`, where `T` depends on a macro's arguments. */
export const isOpenLiteral = (node: Expression): boolean => node.kind === 'builtin' && node.name === 'literal';

/** Whether it designates an object (C11 6.3.2.1p1). */
export function isObject(expression: Expression): boolean {
  if (expression.kind === 'member') return isObject(expression.operand);
  if (expression.kind === 'builtin') return isOpenLiteral(expression);
  if (expression.kind !== 'reference') return ['local', 'dereference', 'string', 'aggregate'].includes(expression.kind);
  const { declaration } = expression;
  return declaration.kind !== 'constant' || declaration.origin === 'static';
}

/** Whether it is a scalar in memory that other threads may see, and so has to be read and written in one step. */
export function isShared(object: Expression): boolean {
  const { kind, type } = object;
  if (kind !== 'dereference' && kind !== 'reference' && (kind !== 'member' || object.field.bits)) return false;
  const inner = asArithmetic(type) ?? bare(type);
  const isWord =
    inner.kind === 'pointer' ||
    (inner.kind === 'integer' && inner.bits <= 64) ||
    (inner.kind === 'float' && /^binary(32|64)$/.test(inner.format));
  return (
    isWord &&
    isObject(object) &&
    object.value === undefined &&
    qualifiersOf(type).some((each) => each === '_Atomic' || each === 'volatile')
  );
}

/** Whether it is plain data, which can be built when the module loads. */
export function isData(expression: Expression): boolean {
  if (expression.value !== undefined) return true;
  switch (expression.kind) {
    case 'string':
      return true;
    case 'complex':
      return isData(expression.re) && isData(expression.im);
    case 'aggregate':
      return expression.entries.every((entry) => isData(entry.value));
    case 'braces':
      return expression.items.every((item) => isData(item.value));
    default:
      return pointedString(expression) !== undefined;
  }
}

/** A string literal, also where it goes by a macro's name. */
export function literalOf(expression: Expression): ExpressionOf<'string'> | undefined {
  if (
    expression.kind === 'reference' &&
    expression.declaration.kind === 'constant' &&
    expression.declaration.origin !== 'static'
  )
    return literalOf(expression.declaration.expression);
  return expression.kind === 'string' ? expression : undefined;
}

/** The literal behind a pointer such as `(const char *) "text"`. */
export function pointedString(expression: Expression): ExpressionOf<'string'> | undefined {
  if (bare(expression.type).kind !== 'pointer') return undefined;
  if (expression.kind === 'convert') return pointedString(expression.operand);
  return expression.kind === 'address' && expression.operand.kind === 'string' ? expression.operand : undefined;
}

/** Whether `__LINE__` or `__FILE__` has a part in it, so that C code gets another value at each use. */
export const dependsOnPosition = (expression: Expression): boolean =>
  someNode(expression, (node) =>
    node.kind === 'reference' && node.declaration.kind === 'constant'
      ? dependsOnPosition(node.declaration.expression)
      : node.isPositional === true,
  );
