// A macro whose parameters take their types from the arguments works with operands, which is slow. So it is also written out for
// the arguments that it is likely to get, with plain numbers and pointers. The runtime picks one of these cases at each call.
import type { Routine, Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { contained, Refusal } from '../../model/refusal.js';
import { type CType, isAggregate, isConst, isDynamic, isText, pointee } from '../../model/type.js';
import { expressionsIn, someNode } from '../../model/walk.js';
import { call, type Doc, object, print } from '../doc.js';
import { type Types, withoutQualifiers } from '../types.js';
import { bodyFunction, codeOf } from './bodies.js';
import type { Context } from './context.js';

/** Beyond this, the rest are left to the general body. */
const MOST_CASES = 8;

/** Whether the caller gets the same kind of value as from the general body, which knows only the types at run time. */
function givesTheSame({ returns, body }: Translation, types: Types): boolean {
  const hasRule = (node: Expression): boolean =>
    types.readsAsNumber(node.type) || (node.kind === 'member' && types.adjustments.types.has(node.field));
  const [only] = body;
  const isMember = only?.kind === 'return' && only.result?.kind === 'member';
  return (isMember || !isText(returns)) && !expressionsIn(body).some((expression) => someNode(expression, hasRule));
}

function annotation({ type, role }: Local, cx: Context): Doc {
  return role === 'object' && !isAggregate(type) ? ['$.Cell<', cx.types.value(type), '>'] : cx.annotation(type);
}

/** The entries of `cases` in a macro's signature. `keys` name its parameters there. */
export function casesOf(
  routine: Routine,
  general: Translation,
  keys: readonly string[],
  types: Types,
  isTyped: boolean,
): Doc[] {
  const open = general.params.flatMap(({ type }, index) => (isDynamic(type) ? index : []));
  const isUntold = isDynamic(general.returns);
  const runtime = (type: CType): Doc => types.runtime(withoutQualifiers(type));
  const written = (each: Translation, withTypes: boolean): [string, Doc][] => {
    const [translation, cx] = codeOf(routine, each, types, withTypes);
    const body = bodyFunction(translation, cx, false, withTypes ? (param): Doc => annotation(param, cx) : undefined);
    const target = isUntold && pointee(each.returns);
    return [
      ...(target && isConst(target) ? [['returns', runtime(each.returns)] as [string, Doc]] : []),
      ['body', body],
    ];
  };

  // Records that give one text share it, since members are reached by name. With two such parameters, not every pair would fit.
  const canShare = open.filter((index) => general.params[index].accepts).length === 1;
  const groups = new Map<unknown, { entries: [string, Doc][]; cases: Translation[] }>();
  for (const each of general.cases ?? []) {
    const entries = (!isUntold || givesTheSame(each, types)) && contained(() => written(each, isTyped && !canShare));
    if (!entries || entries instanceof Refusal) continue;
    const key = canShare ? print(object(entries)) : each;
    (groups.get(key) ?? groups.set(key, { entries, cases: [] }).get(key)!).cases.push(each);
  }
  return [...groups.values()].slice(0, MOST_CASES).map(({ entries, cases }) => {
    const params = open.map((index): [string, Doc] => {
      const choices = general.params[index].accepts
        ? cases.flatMap((each) => each.params[index].accepts ?? [])
        : [cases[0].params[index].type];
      return [keys[index], choices.length > 1 ? call('$.oneOf', ...choices.map(runtime)) : runtime(choices[0])];
    });
    return object([['params', object(params)], ...(isTyped && canShare ? written(cases[0], true) : entries)]);
  });
}
