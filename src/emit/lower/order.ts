// The order of side effects. JavaScript goes from left to right, and has no way to name an object once and use it twice.
// Temporaries make up for both, so that afterwards:
//
// - the right side of `+=` has run before the left is read, which C requires of a call there;
// - an assignment to memory has no value, and its target can be written twice;
// - arguments, and the two sides of `=`, run in the order that the target's compiler picks, where that could show.
import { after, type Expression, type ExpressionOf, type Local, store, use } from '../../model/expression.js';
import { type Changes, changesIn, hasEffects, isFork, isShared, mentions, readsPrevious } from '../../model/inspect.js';
import { mapOperands, mapParts, replaced } from '../../model/rebuild.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { ARGUMENT, bare, isAggregate, isDynamic, unqualified } from '../../model/type.js';
import { operandsOf, someNode } from '../../model/walk.js';
import type { Target } from '../../target/target.js';

/** A call does where it has several arguments, and so does a list of values, which may repeat one. */
function mayNeedOrder(node: Expression): boolean {
  if (node.kind === 'call') return node.args.length > 1 && node.args.some(hasEffects);
  return node.kind === 'assign' || node.kind === 'block' || (node.kind === 'aggregate' && hasEffects(node));
}

class Ordering {
  /** Those that no statement declares yet. */
  readonly temporaries = new Set<Local>();

  constructor(
    private readonly changes: Changes,
    private readonly target: Target,
  ) {}

  /** Whether it is a variable of JavaScript's, which no call and no store through a pointer can change. */
  private isPrivate(node: Expression): boolean {
    if (node.kind !== 'local') return false;
    const { local } = node;
    return (
      local.isTemporary || (local.role !== 'object' && !this.changes.addressed.has(local) && !isAggregate(local.type))
    );
  }

  /** Whether it has the same value before and after the side effects around it. */
  private isStable(node: Expression): boolean {
    if (node.value !== undefined || this.isPrivate(node)) return true;
    if (node.kind === 'address') return this.isFixed(node.operand);
    if (node.kind === 'reference') return bare(node.type).kind === 'function';
    const isOperator = ['convert', 'unary', 'arithmetic', 'comparison', 'offset', 'difference', 'string'].includes(
      node.kind,
    );
    return isOperator && operandsOf(node).every((operand) => this.isStable(operand));
  }

  /** The same, for the address of an object. */
  private isFixed(object: Expression): boolean {
    if (object.kind === 'member') return this.isFixed(object.operand);
    return object.kind === 'dereference'
      ? this.isStable(object.operand)
      : ['local', 'reference', 'string'].includes(object.kind);
  }

  /** Evaluates it now, and gives a name for its value. */
  private held(value: Expression, name: string, steps: Expression[]): Expression {
    const type = isDynamic(value.type) ? ARGUMENT : unqualified(value.type);
    const local: Local = { kind: 'local', name, type, isTemporary: true };
    this.temporaries.add(local);
    steps.push(store(use(local), value));
    return use(local);
  }

  private stable(value: Expression, name: string, steps: Expression[]): Expression {
    return this.isStable(value) ? value : this.held(value, name, steps);
  }

  /** The same object, with all that finds it done now. */
  private fixed(object: Expression, steps: Expression[]): Expression {
    const pointer = (node: Expression): Expression => {
      if (node.kind === 'address') return { ...node, operand: this.fixed(node.operand, steps) };
      if (node.kind !== 'offset') return this.stable(node, 'at', steps);
      return { ...node, pointer: pointer(node.pointer), count: this.stable(node.count, 'index', steps) };
    };
    if (object.kind === 'member') return { ...object, operand: this.fixed(object.operand, steps) };
    if (object.kind === 'dereference') return { ...object, operand: pointer(object.operand) };
    return this.isFixed(object) ? object : this.held(object, 'object', steps);
  }

  /** The source of an assignment, with its side effects done now if they have to come first. */
  private settled({ target, source }: ExpressionOf<'assign'>, steps: Expression[]): Expression {
    // The runtime may work out an operand's new value more than once, and can trace that only where it has no condition.
    const comesFirst = (node: Expression): boolean =>
      hasEffects(node) || (isDynamic(target.type) && readsPrevious(source) && someNode(node, isFork));
    if (!comesFirst(source)) return source;
    // Only the source itself can change a private variable, as in `a ^= b ^= a ^= b`.
    const changesIt = (node: Expression): boolean =>
      node.kind === 'assign' &&
      target.kind === 'local' &&
      node.target.kind === 'local' &&
      node.target.local === target.local;
    const isSafe =
      this.isPrivate(target) && !isDynamic(target.type) && !(readsPrevious(source) && someNode(source, changesIt));
    if (isSafe) return source;
    if (readsPrevious(source))
      return replaced(source, (node) =>
        readsPrevious(node) ? undefined : comesFirst(node) ? this.held(node, 'operand', steps) : node,
      );
    // GCC leaves a call that is all of the right side for last.
    const isLast = source.kind === 'call' && this.target.compiler === 'gcc';
    const isRepeatable = !isShared(target) && !isDynamic(target.type);
    if (isRepeatable ? isLast || this.isFixed(target) : isDynamic(target.type) && source.kind !== 'assign')
      return source;
    return source.kind === 'aggregate' || source.kind === 'braces' ? source : this.held(source, 'value', steps);
  }

  private assignment(node: ExpressionOf<'assign'>, isUsed: boolean): Expression {
    const steps: Expression[] = [];
    const source = this.settled(node, steps);
    const { type, isPostfix } = node;
    // These have a value in JavaScript too, or are left to the runtime.
    if (this.isPrivate(node.target) || isDynamic(type) || isShared(node.target))
      return after(steps, { ...node, source });

    // It is named twice, or after the side effects that are left in the source.
    const isFoundFirst = isUsed
      ? isAggregate(type) || hasEffects(node.target) || hasEffects(source)
      : readsPrevious(source) && hasEffects(node.target);
    const target = isFoundFirst ? this.fixed(node.target, steps) : node.target;
    if (!isUsed) return after(steps, { ...node, target, source, isPostfix: false });
    if (isAggregate(type)) return after([...steps, store(target, source)], target);

    const previous = isPostfix ? this.held(target, 'old', steps) : target;
    const next = withPrevious(source, previous);
    const value = isPostfix ? next : this.stable(next, 'value', steps);
    const result = isPostfix ? previous : value;
    // What a bit-field stores has a type of that width.
    const widened: Expression =
      bare(result.type) === bare(type) ? result : { kind: 'convert', operand: result, isExplicit: false, type };
    return after([...steps, store(target, value)], widened);
  }

  /** GCC for x86 goes through arguments from the right. It copies records when it makes the call. */
  private call(node: ExpressionOf<'call'>): Expression {
    const { compiler, arch } = this.target;
    const moving = node.args.filter((arg) => !this.isStable(arg) && !(isAggregate(arg.type) && !hasEffects(arg)));
    if (
      compiler !== 'gcc' ||
      arch === 'aarch64' ||
      isDynamic(node.type) ||
      moving.length < 2 ||
      !moving.some(hasEffects)
    )
      return node;
    const steps: Expression[] = [];
    const callee = hasEffects(node.callee) ? this.held(node.callee, 'callee', steps) : node.callee;
    const args = node.args
      .toReversed()
      .map((arg) => (moving.includes(arg, 1) ? this.held(arg, 'argument', steps) : arg));
    return after(steps, { ...node, callee, args: args.reverse() });
  }

  /** `[0 ... 3] = f()` has one node for all its elements, which runs once. */
  private withSharedValues(node: Expression): Expression {
    const counts = new Map<Expression, number>();
    const count = (part: Expression): void => {
      if (hasEffects(part) && counts.set(part, (counts.get(part) ?? 0) + 1).get(part) === 1 && part.kind !== 'block')
        operandsOf(part).forEach(count);
    };
    count(node);
    const names = new Map<Expression, Expression>();
    return replaced(node, (part) => {
      if ((counts.get(part) ?? 0) < 2 || names.has(part)) return names.get(part);
      const steps: Expression[] = [];
      names.set(part, this.held(part, 'value', steps));
      return after(steps, names.get(part)!);
    });
  }

  private expression(given: Expression, isUsed = true): Expression {
    if (!someNode(given, mayNeedOrder) || (given.kind === 'builtin' && /^(size|align)of$/.test(given.name)))
      return given;
    const node = given.kind === 'aggregate' ? this.withSharedValues(given) : given;
    if (node.kind === 'block')
      return { ...node, body: this.statements(node.body), result: node.result && this.expression(node.result, isUsed) };
    const isNeeded = (operand: Expression): boolean => {
      if (node.kind === 'comma') return isUsed && operand === node.right;
      if (node.kind === 'convert') return isUsed && bare(node.type).kind !== 'void';
      if (node.kind === 'conditional') return isUsed || operand === node.condition;
      return node.kind !== 'logical' || isUsed || operand === node.left;
    };
    const inner = mapOperands(node, (operand) => this.expression(operand, isNeeded(operand)));
    return inner.kind === 'assign' ? this.assignment(inner, isUsed) : inner.kind === 'call' ? this.call(inner) : inner;
  }

  /** What an expression starts with becomes statements, so that a temporary is declared where it gets its value. */
  private peeled(node: Expression, before: Statement[]): Expression {
    if (node.kind === 'convert' && node.operand.kind === 'comma')
      return { ...node, operand: this.peeled(node.operand, before) };
    if (node.kind === 'assign' && this.isPrivate(node.target) && node.source.kind === 'comma')
      return { ...node, source: this.peeled(node.source, before) };
    if (node.kind !== 'comma') return node;
    const left = this.peeled(node.left, before);
    const local = left.kind === 'assign' && left.target.kind === 'local' ? left.target.local : undefined;
    const isFirst = left.kind === 'assign' && local && this.temporaries.delete(local);
    before.push(isFirst ? { kind: 'declare', local, initializer: left.source } : evaluate(left));
    return this.peeled(node.right, before);
  }

  private statement(node: Statement): Statement[] {
    // A variable is in scope in its own initialiser.
    if (node.kind === 'declare' && node.initializer && mentions(node.initializer, node.local))
      return this.statements([{ ...node, initializer: undefined }, evaluate(store(use(node.local), node.initializer))]);
    const before: Statement[] = [];
    const map = (expression: Expression): Expression => {
      if (node.kind === 'loop') return this.expression(expression, expression !== node.step);
      return this.peeled(this.expression(expression, node.kind !== 'evaluate'), before);
    };
    const rest = mapParts(node, map, (body) => this.statements(body));
    return [...before, rest];
  }

  statements(body: readonly Statement[]): Statement[] {
    return body.flatMap((node) => this.statement(node));
  }
}

/** An assignment further in has a `previous` of its own. */
const withPrevious = (source: Expression, previous: Expression): Expression =>
  replaced(source, (node) => (node.kind === 'previous' ? previous : node.kind === 'assign' ? node : undefined));

export function inOrder(body: readonly Statement[], target: Target): Statement[] {
  const ordering = new Ordering(changesIn(body), target);
  const statements = ordering.statements(body);
  return [...[...ordering.temporaries].map((local): Statement => ({ kind: 'declare', local })), ...statements];
}
