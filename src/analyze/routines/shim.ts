// The last resort, under --shim: what C can call and we can't gets a C wrapper, and is translated as a call to that.
// A value that no call from JavaScript can carry goes to the wrapper by its address.
import type { CFunction, Declaration, Routine } from '../../model/declaration.js';
import type { Problem } from '../../model/diagnostic.js';
import { type Local, use } from '../../model/expression.js';
import { spell } from '../../model/spell.js';
import type { Statement } from '../../model/statement.js';
import { bare, isDynamic, unqualified, VOID, type CType, type FunctionType } from '../../model/type.js';
import { extentOf } from '../../target/layout-extent.js';
import { valueObstacle } from '../../target/passing.js';
import { call } from '../expressions/calls.js';
import { addressOf } from '../expressions/objects.js';
import { linkages } from '../functions.js';
import type { Unit } from '../unit.js';
import { returning } from './macro-body.js';

/** The parameters and the result, where a wrapper can be written for them. */
function interfaceOf(declaration: Declaration): { params: Local[]; returns: CType } | undefined {
  if (declaration.kind === 'macro') {
    const { params, returns } = declaration.translation;
    const isFixed = params.every(
      ({ type, accepts, role }) => !isDynamic(type) && !accepts && (!role || role === 'object'),
    );
    return isFixed && !isDynamic(returns) ? { params: params.map((param) => ({ ...param })), returns } : undefined;
  }
  if (declaration.kind !== 'function' && declaration.kind !== 'inline') return undefined;
  const { params, returns, isVariadic } = declaration.type!;
  const linkage = linkages.get(declaration);
  // An intrinsic compiles only with its own flags and with constant arguments.
  if (isVariadic || (linkage?.isStatic ? !linkage.definition : linkage?.isAlwaysInline)) return undefined;
  return {
    params: params.map(({ name, type, isNonnull }, index) => ({
      kind: 'local',
      name: name ?? `arg${index + 1}`,
      type,
      isNonnull,
    })),
    returns,
  };
}

/** What makes the declaration a call of its wrapper, if one can be written. */
export function wrapInShim(declaration: Declaration, problem: Problem, unit: Unit): Partial<Routine> | undefined {
  const { params, returns: declared } = interfaceOf(declaration) ?? {};
  if (!params || !declared || problem.code === 'undeclared') return undefined;
  const returns = unqualified(declared);
  const isVoid = bare(returns).kind === 'void';
  const types = [...params.map(({ type }) => type), ...(isVoid ? [] : [returns])];
  if (types.some((type) => !extentOf(type, unit.target) || spell(type).includes('{'))) return undefined;

  const { name, kind, place, header } = declaration;
  const isIndirect = ({ type, role }: Local): boolean =>
    role === 'object' || valueObstacle(type, false, unit.target) !== undefined;
  const result: Local | undefined =
    !isVoid && valueObstacle(returns, true, unit.target) ? { kind: 'local', name: 'result', type: returns } : undefined;
  const args = [
    ...params.map((param) => (isIndirect(param) ? addressOf(use(param)) : use(param))),
    ...(result ? [addressOf(use(result))] : []),
  ];
  const type: FunctionType = {
    kind: 'function',
    returns: result ? VOID : returns,
    params: args.map((arg, index) => ({
      name: `hbind_${index}`,
      type: arg.type,
      declaredType: arg.type,
      isNonnull: false,
    })),
    isVariadic: false,
    hasPrototype: true,
  };

  const passed = params.map((param, index) => (isIndirect(param) ? `(*hbind_${index})` : `hbind_${index}`)).join(', ');
  const isObjectLike = kind === 'macro' && !unit.source.macros.get(name)!.params;
  const invocation = isObjectLike ? name : `${kind === 'macro' ? name : `(${name})`}(${passed})`;
  const shimBody = `${result ? `*hbind_${params.length} = ` : isVoid ? '' : 'return '}${invocation};`;
  const wrapper: CFunction = {
    kind: 'function',
    name: `hbind_${name}`,
    symbol: `hbind_${name}`,
    place,
    header,
    type,
    shimBody,
  };
  const origin = unit.origins.get(declaration)!;
  unit.within(name, origin.position, () => unit.enter(wrapper, origin.file));

  const called = call({ kind: 'reference', declaration: wrapper, type }, args, unit);
  const throughResult = (local: Local): Statement[] => [
    { kind: 'declare', local },
    { kind: 'evaluate', expression: called },
    { kind: 'return', result: use(local) },
  ];
  const translation = result ? { params, returns, body: throughResult(result) } : returning(params, called);
  return { kind: kind === 'macro' ? kind : 'inline', translation };
}
