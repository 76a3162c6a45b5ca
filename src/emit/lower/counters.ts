// In JavaScript a pointer and a 64-bit integer are each an object, so a loop that steps one would make a new one in every turn.
// Such a loop gets a plain number to count with:
//
// - A pointer that is stepped stays where it is, and gets an index: `*p++` becomes `p[pIndex++]`.
// - A wide integer that only ever starts small and goes up a little becomes that number. It is exact up to 2^53, which is weeks of
//   counting away.
import {
  after,
  builtinNode,
  converted,
  type Expression,
  type ExpressionOf,
  type Local,
  store,
  use,
} from '../../model/expression.js';
import { changesIn, mentions, uncast, widenedFrom } from '../../model/inspect.js';
import { mapExpressions, mapOperands, mapParts, replaced, replacedPrevious } from '../../model/rebuild.js';
import type { Loop, Statement } from '../../model/statement.js';
import {
  asArithmetic,
  asInteger,
  bare,
  type FloatType,
  isDynamic,
  isRecord,
  type CType,
  pointee,
} from '../../model/type.js';
import { expressionsIn, someNode, statementsIn, visitNodes } from '../../model/walk.js';

type Assignment = ExpressionOf<'assign'>;

const NUMBER: FloatType = { kind: 'float', name: 'double', format: 'binary64' };
const LARGEST_STEP = 16n;

const literal = (value: number): Expression => ({ kind: 'literal', value, type: NUMBER });
const PREVIOUS: Expression = { kind: 'previous', type: NUMBER };
const sum = (left: Expression, operator: '+' | '-', right: Expression): Expression => ({
  kind: 'arithmetic',
  operator,
  left,
  right,
  type: NUMBER,
});
const isWithin = ({ value }: Expression, least: bigint, most: bigint): boolean =>
  typeof value === 'bigint' && value >= least && value <= most;
const localOf = (node: Expression): Local | undefined => (node.kind === 'local' ? node.local : undefined);

/** An integer as a number, where that is exact. */
function asNumber(node: Expression): Expression | undefined {
  if (node.type === NUMBER) return node;
  if (isWithin(node, -(2n ** 32n), 2n ** 32n)) return literal(Number(node.value));
  const type = asInteger(node.type);
  if (!type || type.bits <= 32) return type && converted(node, NUMBER);
  if (node.kind === 'arithmetic' && node.operator === '+') {
    const [left, right] = [asNumber(node.left), asNumber(node.right)];
    return left && right && sum(left, '+', right);
  }
  const from = node.kind === 'convert' && node.operand.type === NUMBER ? node.operand : widenedFrom(node);
  return from && asNumber(from);
}

/** What an assignment adds to its variable, or takes from it, if that is all that it does. */
function stepOf({ target, source }: Assignment): { operator: string; by: Expression } | undefined {
  if (source.kind !== 'offset' && source.kind !== 'arithmetic') return undefined;
  const [from, by] = source.kind === 'offset' ? [source.pointer, source.count] : [source.left, source.right];
  return from.kind === 'previous' || localOf(from) === localOf(target) ? { operator: source.operator, by } : undefined;
}

function assignmentsIn(body: readonly Statement[]): Assignment[] {
  const found: Assignment[] = [];
  for (const expression of expressionsIn(body))
    visitNodes(expression, (node) => node.kind === 'assign' && node.target.kind === 'local' && found.push(node));
  return found;
}

function isCounter(local: Local, body: readonly Statement[]): boolean {
  const isSmall = (value: Expression | undefined): boolean => !value || isWithin(value, 0n, 2n ** 32n);
  const isGentle = (node: Assignment, step = stepOf(node)): boolean =>
    step ? step.operator === '+' && isWithin(step.by, 0n, LARGEST_STEP) : isSmall(node.source);
  return (
    asInteger(local.type)?.bits === 64 &&
    statementsIn(body).some((each) => each.kind === 'declare' && each.local === local && isSmall(each.initializer)) &&
    assignmentsIn(body).every((node) => localOf(node.target) !== local || isGentle(node))
  );
}

/** The lengths of arrays that are worked out as the code runs. They are parts of types, where no pass rewrites them. */
function lengthsIn(body: readonly Statement[]): Expression[] {
  const lengths: Expression[] = [];
  const add = (type: CType, inner = bare(type)): void => {
    if (inner.kind === 'array' && inner.count) lengths.push(inner.count);
    if (inner.kind === 'array' || inner.kind === 'pointer') add(inner.kind === 'array' ? inner.of : inner.to);
  };
  for (const expression of expressionsIn(body)) visitNodes(expression, ({ type }) => add(type));
  return lengths;
}

function hasElements({ type }: Local): boolean {
  const target = pointee(type) && bare(pointee(type)!);
  return (
    target !== undefined && Boolean(asArithmetic(target) ?? pointee(target) ?? (isRecord(target) && target.layout))
  );
}

const declared = (local: Local, start?: Expression): Statement => ({
  kind: 'declare',
  local,
  initializer: literal(Number(start?.value ?? 0)),
});
const isIndexed = (node: Expression): node is ExpressionOf<'offset'> =>
  node.kind === 'offset' && node.operator === '+' && node.count.type === NUMBER;
const counterIn = (node: Expression): Expression | undefined =>
  node.kind === 'convert' && node.operand.type === NUMBER ? node.operand : undefined;

/** A comparison with the sides that `convert` makes of them, whichever of the two is counted. */
function compared(
  node: ExpressionOf<'comparison'>,
  convert: (counted: Expression, other: Expression) => Expression[] | undefined,
): Expression | undefined {
  const [left, right] = convert(node.left, node.right) ?? convert(node.right, node.left)?.reverse() ?? [];
  return left && { ...node, left, right };
}

/** Keeps to numbers in what is computed from them. */
function simplified(node: Expression): Expression {
  if (node.kind === 'comparison')
    return (
      compared(node, (side, other) => counterIn(side) && asNumber(other) && [counterIn(side)!, asNumber(other)!]) ??
      node
    );
  if (node.kind !== 'offset') return node;
  const { pointer, operator } = node;
  const count = someNode(node, ({ type }) => type === NUMBER) && asNumber(node.count);
  if (!count) return node;
  return isIndexed(pointer) ? { ...pointer, count: sum(pointer.count, operator, count) } : { ...node, count };
}

/** What a loop compares its numbers with becomes a number before the loop, if the loop leaves it alone. */
function withLimits(loop: Loop, addressed: ReadonlySet<Local>): Statement[] {
  const { assigned } = changesIn([loop]);
  const inner = new Set(statementsIn([loop]).flatMap((each) => (each.kind === 'declare' ? each.local : [])));
  const isFixed = (node: Expression, local = localOf(node)): boolean =>
    local !== undefined && !local.role && ![assigned, addressed, inner].some((set) => set.has(local));
  const limits: Statement[] = [];
  const limit = (initializer: Expression): Expression => {
    const local: Local = { kind: 'local', name: 'limit', type: NUMBER };
    limits.push({ kind: 'declare', local, initializer });
    return use(local);
  };
  const asNumbers = (side: Expression, other: Expression): Expression[] | undefined => {
    const [counter, start, end] = [counterIn(side), uncast(side), uncast(other)];
    // Rounding the limit keeps the order, since the counter itself is exact.
    if (counter) return isFixed(other) ? [counter, limit(converted(other, NUMBER))] : undefined;
    if (!isIndexed(start)) return undefined;
    const isAlike = isIndexed(end) && bare(pointee(end.type)!) === bare(pointee(start.type)!);
    const ends = [start.pointer, isAlike ? end.pointer : end];
    if (!ends.every((each) => isFixed(each))) return undefined;
    const distance = limit(builtinNode('distance', ends, NUMBER));
    return [start.count, isAlike ? sum(distance, '+', end.count) : distance];
  };
  const rest = mapExpressions([loop], (expression) =>
    replaced(expression, (node) => (node.kind === 'comparison' ? compared(node, asNumbers) : undefined)),
  );
  return [...limits, ...rest];
}

class Counting {
  /** `numbers` has the index of each stepped pointer, and what takes the place of each counter. */
  constructor(
    private readonly numbers: ReadonlyMap<Local, Local>,
    private readonly addressed: ReadonlySet<Local>,
  ) {}

  private numberOf(node: Expression): Expression | undefined {
    const number = node.kind === 'local' ? this.numbers.get(node.local) : undefined;
    return number && use(number);
  }

  /** What a variable's value is, given its number. */
  private valueOf(variable: Expression, number: Expression): Expression {
    const { type } = variable;
    return pointee(type)
      ? { kind: 'offset', operator: '+', pointer: variable, count: number, type }
      : converted(number, type);
  }

  private assignment(node: Assignment, number: Expression, isUsed: boolean): Expression {
    const { target } = node;
    const step = stepOf(node);
    const by = step && asNumber(this.expression(step.by));
    let change: Expression;
    if (by)
      change = { ...node, target: number, source: sum(PREVIOUS, step.operator === '+' ? '+' : '-', by), type: NUMBER };
    else if (!pointee(target.type)) change = store(number, asNumber(node.source)!);
    else {
      const source = this.expression(replacedPrevious(node.source, () => target));
      const steps = [store(target, source), store(number, literal(0))];
      return isUsed ? after(steps, target) : after([steps[0]], steps[1]);
    }
    return isUsed ? this.valueOf(target, change) : change;
  }

  expression(node: Expression, isUsed = true): Expression {
    const number = this.numberOf(node.kind === 'assign' ? node.target : node);
    if (number) return node.kind === 'assign' ? this.assignment(node, number, isUsed) : this.valueOf(node, number);
    if (node.kind === 'block')
      return { ...node, body: this.statements(node.body), result: node.result && this.expression(node.result) };
    if (node.kind === 'comma' && !isUsed)
      return after([this.expression(node.left, false)], this.expression(node.right, false));
    return simplified(mapOperands(node, (operand) => this.expression(operand)));
  }

  private statement(node: Statement): Statement[] {
    const isUsed = (expression: Expression): boolean =>
      node.kind !== 'evaluate' && (node.kind !== 'loop' || expression !== node.step);
    const rest = mapParts(
      node,
      (expression) => this.expression(expression, isUsed(expression)),
      (body) => this.statements(body),
    );
    if (rest.kind === 'loop') return withLimits(rest, this.addressed);
    const number = rest.kind === 'declare' && this.numbers.get(rest.local);
    if (!number) return [rest];
    return pointee(rest.local.type) ? [declared(number), rest] : [declared(number, rest.initializer)];
  }

  statements(body: readonly Statement[]): Statement[] {
    return body.flatMap((node) => this.statement(node));
  }
}

/** Only for targets whose pointers have 64 bits, where no step that is taken here can wrap around. */
export function withCounters(params: readonly Local[], body: readonly Statement[]): readonly Statement[] {
  const steps = assignmentsIn(statementsIn(body).filter(({ kind }) => kind === 'loop')).filter(stepOf);
  if (steps.length === 0 || expressionsIn(body).some((each) => someNode(each, ({ type }) => isDynamic(type))))
    return body;
  const [{ addressed }, lengths] = [changesIn(body), lengthsIn(body)];
  const numbers = new Map<Local, Local>();
  for (const local of new Set(steps.map(({ target }) => localOf(target)!))) {
    if (local.role || addressed.has(local) || lengths.some((length) => mentions(length, local))) continue;
    if (!hasElements(local) && !isCounter(local, body)) continue;
    numbers.set(local, { kind: 'local', name: local.name + (pointee(local.type) ? 'Index' : ''), type: NUMBER });
  }
  const starts = params.flatMap((param) => (numbers.has(param) ? declared(numbers.get(param)!) : []));
  return [...starts, ...new Counting(numbers, addressed).statements(body)];
}
