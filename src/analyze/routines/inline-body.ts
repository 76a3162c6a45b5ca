import type { Routine, Translation } from '../../model/declaration.js';
import { type Local, use } from '../../model/expression.js';
import { hasEffects } from '../../model/inspect.js';
import type { Statement } from '../../model/statement.js';
import { areCompatible, bare, isVariablyModified, VOID, type CType } from '../../model/type.js';
import { expressionsIn } from '../../model/walk.js';
import { convert } from '../expressions/conversions.js';
import { type Definition, linkages } from '../functions.js';
import { adjusted } from '../types/declarators.js';
import { baseType } from '../types/specifiers.js';
import type { Scope, Unit } from '../unit.js';
import { withLiteralsHoisted } from './jumps.js';
import { declareWithLengths } from './locals.js';
import { typedBody } from './statements.js';
import { checkAttributes, checkBody } from './understood.js';

function hasOpenLength(type: CType): boolean {
  const inner = bare(type);
  if (inner.kind === 'pointer') return hasOpenLength(inner.to);
  return inner.kind === 'array' && (inner.length === null || hasOpenLength(inner.of));
}

/**
 * Defines a parameter's name. Where the body sees another type than callers do, the name is a variable that `prologue` gets:
 * an old-style parameter arrives promoted, and one such as `int grid[rows][columns]` has lengths to work out.
 */
function parameter(
  routine: Routine,
  definition: Definition,
  index: number,
  scope: Scope,
  prologue: Statement[],
): Local {
  const { name: given, type: declared, declaredType } = definition.type.params[index];
  const { type: passed, isNonnull } = routine.type!.params[index];
  const name = given ?? `arg${index + 1}`;
  const param: Local = { kind: 'local', name, type: areCompatible(passed, declared) ? declared : passed, isNonnull };
  let type = declared;
  const written = hasOpenLength(declaredType) && definition.params?.[index];
  if (written) {
    const { specifiers, declarator } = written;
    const [own, lengths] = declareWithLengths(baseType(specifiers, scope), specifiers, declarator, scope);
    const hasLengths = isVariablyModified(adjusted(own.type));
    if (hasLengths) type = adjusted(own.type);
    // The outermost length is no part of the type, but it is evaluated.
    if (hasLengths || expressionsIn(lengths).some(hasEffects)) prologue.push(...lengths);
  }
  const local: Local = type === param.type ? param : { kind: 'local', name, type };
  if (local !== param) prologue.push({ kind: 'declare', local, initializer: convert(use(param), type, scope.unit) });
  scope.define(name, local);
  return param;
}

export function translateInline(routine: Routine, unit: Unit): Translation {
  const { attributes, definition } = linkages.get(routine)!;
  const { type, body, position } = definition!;
  checkAttributes(attributes);
  checkBody(body, position, unit);
  const rest: Local | undefined = type.isVariadic
    ? { kind: 'local', name: 'args', type: VOID, role: 'rest' }
    : undefined;
  const scope = unit.fileScope.child();
  const flow = (scope.flow = { function: { rest }, returns: type.returns, depth: 0 });
  return unit.within(routine.name, position, () => {
    const prologue: Statement[] = [];
    const params = type.params.map((_, index) => parameter(routine, definition!, index, scope, prologue));
    const typed = typedBody(unit.parser.statements(scope.fragment(body)), scope, flow);
    const statements = body.some(({ text }) => text === 'goto') ? withLiteralsHoisted(typed) : typed;
    return { params: rest ? [...params, rest] : params, returns: type.returns, body: [...prologue, ...statements] };
  });
}
