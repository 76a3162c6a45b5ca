// A pointer that passes from one routine to another is an object, which the second has to check. So the call of a small function that
// only reads, such as an accessor, is replaced by what it computes: `flags_of(type_of(p))` becomes `p->type->flags`.
import type { Routine } from '../../model/declaration.js';
import { after, type Expression, type Local, use } from '../../model/expression.js';
import { hasEffects, isShared } from '../../model/inspect.js';
import { replacedPrevious, rewritten } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import { asArithmetic, type CType, INT, isDynamic, isVariablyModified, pointee } from '../../model/type.js';
import { someNode, visitNodes } from '../../model/walk.js';
import { isAlias, isDecay, substituted, usesOf } from './aliases.js';
import { withPointerOffsets } from './offsets.js';

/** More than this would make the caller hard to read. */
const MOST_OPERATORS = 8;
const MOST_STATEMENTS = 8;

/** These add next to nothing to the text. */
const UNSEEN = new Set(['local', 'convert', 'dereference', 'comma']);

/** The value of each variable. */
type Known = ReadonlyMap<Local, Expression>;

const isScalar = (type: CType): boolean => Boolean(asArithmetic(type) ?? pointee(type)) && !isVariablyModified(type);
const makesObject = (node: Expression): boolean =>
  node.kind === 'aggregate' || (node.kind === 'builtin' && node.name === 'alloca');

/** Whether it makes no difference how often it is evaluated, or whether it has been put in a variable. */
const isPure = (node: Expression): boolean =>
  !hasEffects(node) &&
  !isDecay(node) &&
  !someNode(node, (each) => isShared(each) || isDynamic(each.type) || makesObject(each));

/** What is around a constant has been folded, and the code that writes it relies on that. So one that comes late must not show. */
const unfolded = (node: Expression): Expression =>
  node.value === undefined ? node : after([{ kind: 'literal', value: 0n, type: INT }], node);

function ifSmall(node: Expression): Expression | undefined {
  let operators = 0;
  visitNodes(node, ({ kind, value }) => {
    if (value === undefined && !UNSEEN.has(kind)) operators++;
  });
  return operators <= MOST_OPERATORS ? node : undefined;
}

function valueOf(node: Expression | undefined, known: Known): Expression | undefined {
  const isUnknown = (each: Expression): boolean =>
    each.kind === 'local' ? !known.has(each.local) : each.kind === 'address' && each.operand.kind === 'local';
  return node && isPure(node) && !someNode(node, isUnknown) ? ifSmall(unfolded(substituted(node, known))) : undefined;
}

/** What statements return, if all that they do is to compute that. */
function resultOf([first, ...rest]: readonly Statement[], known: Known): Expression | undefined {
  const restAfter = (local: Local, source: Expression): Expression | undefined => {
    const value = isScalar(local.type) ? valueOf(source, known) : undefined;
    return value && resultOf(rest, new Map(known).set(local, value));
  };
  if (first?.kind === 'return') return valueOf(first.result, known);
  if (first?.kind === 'declare' && !first.cleanup)
    return first.initializer ? restAfter(first.local, first.initializer) : resultOf(rest, known);
  if (first?.kind === 'evaluate') {
    const { expression } = first;
    if (expression.kind !== 'assign') return hasEffects(expression) ? undefined : resultOf(rest, known);
    const { target, source } = expression;
    return target.kind === 'local'
      ? restAfter(
          target.local,
          replacedPrevious(source, () => target),
        )
      : undefined;
  }
  if (first?.kind !== 'if') return undefined;
  const condition = valueOf(first.condition, known);
  const whenTrue = condition && resultOf(first.whenTrue, known);
  const whenFalse = whenTrue && resultOf([...first.whenFalse, ...rest], known);
  return whenFalse && ifSmall({ kind: 'conditional', condition, whenTrue, whenFalse, type: whenTrue.type });
}

const formulas = new WeakMap<Routine, Expression | undefined>();

/** What an inline function returns, in terms of its parameters. */
function formulaOf(routine: Routine, pointerBits: number): Expression | undefined {
  if (formulas.has(routine)) return formulas.get(routine);
  // A function that calls itself finds this.
  formulas.set(routine, undefined);
  const { params, returns, body } = routine.translation;
  const isPlain = ({ type, role, isNonnull }: Local): boolean => isScalar(type) && !role && !isNonnull;
  if (body.length > MOST_STATEMENTS || !isScalar(returns) || !params.every(isPlain)) return undefined;
  const whole = rewritten(withPointerOffsets(body, pointerBits), (node) => inlined(node, pointerBits));
  return formulas.set(routine, resultOf(whole, new Map(params.map((param) => [param, use(param)])))).get(routine);
}

function inlined(node: Expression, pointerBits: number): Expression | undefined {
  if (node.kind !== 'call' || node.callee.kind !== 'reference') return undefined;
  const [{ args }, { declaration }] = [node, node.callee];
  if (declaration.kind !== 'inline') return undefined;
  const [formula, { params }] = [formulaOf(declaration, pointerBits), declaration.translation];
  if (!formula || args.length !== params.length) return undefined;
  const fits = (arg: Expression, index: number): boolean =>
    isPure(arg) && (isAlias(arg) || usesOf(params[index], [formula]).length <= 1);
  return args.every(fits)
    ? substituted(formula, new Map(params.map((each, index) => [each, unfolded(args[index])])))
    : undefined;
}

const passesPointer = (node: Expression): boolean =>
  node.kind === 'call' && [node, ...node.args].some(({ type }) => pointee(type));

export const withoutSmallCalls = (body: readonly Statement[], pointerBits: number): readonly Statement[] =>
  rewritten(body, (node) => (passesPointer(node) ? inlined(node, pointerBits) : undefined));
