// From a routine as C has it to one that JavaScript can follow node by node. Each pass takes statements and gives new ones:
//
// 1. A `memcpy` of one integer becomes an assignment (copies.ts).
// 2. Parameters that need memory become variables, and those that are only cast become pointers.
// 3. Statement expressions that a jump leaves become statements (escapes.ts).
// 4. Temporaries put side effects in the compiler's order, and make each happen once (order.ts).
// 5. Objects whose address C may have kept stay alive to the end of their block (lifetimes.ts).
import type { Translation } from '../../model/declaration.js';
import { builtinNode, type Expression, type Local, use } from '../../model/expression.js';
import { changesIn, isObject } from '../../model/inspect.js';
import { mapExpressions, replaced } from '../../model/rebuild.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { asFunction, bare, type CType, isAggregate, isDynamic, isRecord, pointee } from '../../model/type.js';
import { expressionsIn, someNode, visitNodes } from '../../model/walk.js';
import type { Target } from '../../target/target.js';
import { withoutCopies } from './copies.js';
import { withoutEscapes } from './escapes.js';
import { withLifetimes } from './lifetimes.js';
import { inOrder } from './order.js';

function withParametersInMemory(translation: Translation): Translation {
  const { addressed } = changesIn(translation.body);
  const prologue: Statement[] = [];
  const params = translation.params.map((local) => {
    if (local.role || !addressed.has(local) || isAggregate(local.type)) return local;
    const given = { ...local };
    prologue.push({ kind: 'declare', local, initializer: use(given) });
    return given;
  });
  return { ...translation, params, body: [...prologue, ...translation.body] };
}

/** The pointer type that every use of an open parameter is a cast to, if there is one. */
function onlyCast(param: Local, body: readonly Statement[]): CType | undefined {
  const types: (CType | undefined)[] = [];
  const note = (node: Expression, parent: Expression | undefined): void => {
    if (node.kind === 'local' && node.local === param) types.push(parent?.kind === 'convert' ? parent.type : undefined);
  };
  for (const expression of expressionsIn(body)) visitNodes(expression, note);
  const [first] = types;
  const target = first && !isDynamic(first) && !asFunction(first) && pointee(first);
  return target && types.every((type) => type && pointee(type) && bare(pointee(type)!) === bare(target))
    ? first
    : undefined;
}

function withCastParameters(translation: Translation): Translation {
  const { body, forInts } = translation;
  // A type may be written in terms of a parameter, where no walk would find it.
  const dependsOnArguments = (node: Expression): boolean =>
    isDynamic(node.type) && (node.kind !== 'local' || node.type.kind !== 'argument' || node.type.like !== undefined);
  const isOpen = ({ type, role, accepts }: Local): boolean => isDynamic(type) && !role && !accepts;
  if (
    forInts ||
    !translation.params.some(isOpen) ||
    expressionsIn(body).some((each) => someNode(each, dependsOnArguments))
  )
    return translation;
  const cast = new Map<Local, Local>();
  const params = translation.params.map((param) => {
    const type = isOpen(param) && onlyCast(param, body);
    return type ? cast.set(param, { ...param, type, role: 'address' }).get(param)! : param;
  });
  const replace = (node: Expression): Expression | undefined =>
    node.kind === 'local' && cast.has(node.local) ? use(cast.get(node.local)!) : undefined;
  return { ...translation, params, body: mapExpressions(body, (expression) => replaced(expression, replace)) };
}

/** A macro's result is the object itself where it names one. Any other record is a value, which nothing later changes. */
function withCopiedResult(body: readonly Statement[]): readonly Statement[] {
  const [only] = body;
  const result = only?.kind === 'return' ? only.result : undefined;
  if (!result || !isRecord(bare(result.type)) || isObject(result) || result.kind === 'call') return body;
  return [{ kind: 'return', result: builtinNode('copy', [result], result.type) }];
}

/** A macro that is one statement expression is its statements. */
function unwrapped(body: readonly Statement[]): readonly Statement[] {
  const [only] = body;
  const node =
    body.length > 1
      ? undefined
      : only?.kind === 'return'
        ? only.result
        : only?.kind === 'evaluate'
          ? only.expression
          : undefined;
  if (node?.kind !== 'block') return body;
  const { result } = node;
  return [...node.body, ...(!result ? [] : [only.kind === 'return' ? { ...only, result } : evaluate(result)])];
}

export function lowered(original: Translation, isInline: boolean, target: Target): Translation {
  const translation = isInline
    ? withParametersInMemory({ ...original, body: withoutCopies(original.body) })
    : withCastParameters(original);
  const body = isInline ? withoutEscapes(translation.body) : unwrapped(withCopiedResult(translation.body));
  return { ...translation, body: withLifetimes(inOrder(body, target)) };
}
