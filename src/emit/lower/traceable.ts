// The runtime can compile a macro for the types of its arguments, by running its body on operands that stand for them. It sees only
// what is done to operands. So in a macro that has open parameters, and no call or loop, this pass makes an operand of every value that
// depends on an argument, even where its type is known. What stays plain code is the same in each run: constants, sizes, offsets,
// and the outcomes of tests, which the runtime decides.
import type { Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { changesIn, isTest, offsetMembers } from '../../model/inspect.js';
import { mapOperands, mapParts } from '../../model/rebuild.js';
import type { Statement } from '../../model/statement.js';
import {
  ARGUMENT,
  asArithmetic,
  asFunction,
  bare,
  type CType,
  isConst,
  isDynamic,
  isVariablyModified,
  pointee,
  pointerTo,
  qualified,
} from '../../model/type.js';
import { operandsOf, statementsIn } from '../../model/walk.js';
import { assertedText } from '../../target/assertions.js';
import type { Target } from '../../target/target.js';

/** An open type that stands for a known one. */
const like = (type: CType): CType => ({ kind: 'argument', like: { kind: 'literal', type } });

const asOperand = (node: Expression): Expression => ({ ...node, type: like(node.type) });

function cast(operand: Expression, type: CType): Expression {
  const target = pointee(type);
  const open = target ? pointerTo(qualified(like(target), isConst(target) ? ['const'] : [])) : like(type);
  return { kind: 'convert', operand, isExplicit: true, type: open };
}

const STATEMENTS = new Set(['evaluate', 'declare', 'block', 'if', 'break', 'return']);
const BUILTINS = new Set(['sizeof', 'alignof', 'trap']);
const ON_NUMBERS = new Set(['convert', 'unary', 'arithmetic', 'conditional', 'comma']);
const OPERATORS = new Set([
  ...ON_NUMBERS,
  ...['comparison', 'logical', 'offset', 'difference', 'dereference', 'address', 'member', 'assign', 'generic'],
]);

class Opener {
  isPossible = true;
  readonly locals = new Map<Local, Local>();

  constructor(private readonly target: Target) {}

  /** Whether operands can compute in this type. */
  private isScalar(type: CType): boolean {
    const number = asArithmetic(type);
    if (number) return number.kind === 'integer' || number.format === 'binary32' || number.format === 'binary64';
    return pointee(type) !== undefined && !asFunction(type) && !isVariablyModified(type);
  }

  private isOffset(node: Expression): boolean {
    return offsetMembers(node, 8 * this.target.pointer.size) !== undefined;
  }

  private refuse<T>(what: T): T {
    this.isPossible = false;
    return what;
  }

  local(local: Local, opened: Local): Local {
    if (isDynamic(local.type) || local.role === 'member') return local;
    if (local.role || local.isIndirect || !(local.accepts ?? [local.type]).every((type) => this.isScalar(type)))
      return this.refuse(local);
    this.locals.set(local, opened);
    return opened;
  }

  /** An operation of known type, whose operands have been opened. */
  private operation(node: Expression): Expression {
    switch (node.kind) {
      case 'convert':
        return this.isScalar(node.type) ? cast(node.operand, node.type) : this.refuse(node);
      case 'offset':
        // NULL does not say what it points to.
        return isDynamic(node.pointer.type) ? asOperand(node) : this.refuse(node);
      case 'difference':
        if (!isDynamic(node.left.type)) return this.refuse(node);
        return cast({ ...node, kind: 'arithmetic', operator: '-', type: ARGUMENT }, node.type);
      case 'address':
        return node.isDecay && !asFunction(node.type) ? node.operand : asOperand(node);
      case 'dereference':
      case 'member':
        return asOperand(node);
      default:
        if (!this.isScalar(node.type)) return this.refuse(node);
        return node.kind === 'conditional' && pointee(node.type) ? cast(asOperand(node), node.type) : asOperand(node);
    }
  }

  readonly expression = (node: Expression): Expression => {
    const { kind, type, value } = node;
    if (value !== undefined) return asArithmetic(type) || value === 0n ? node : this.refuse(node);
    if (kind === 'local')
      return isDynamic(type) ? node : asOperand({ ...node, local: this.locals.get(node.local) ?? node.local });
    if (kind === 'previous') return isDynamic(type) ? node : asOperand(node);
    if (kind === 'builtin' && node.name === 'atomic.inBytes') return mapOperands(node, this.expression);
    if (kind === 'builtin') return BUILTINS.has(node.name) ? node : this.refuse(node);
    if (this.isOffset(node) || assertedText(node)) return node;
    if (!OPERATORS.has(kind)) return this.refuse(node);
    const isTemporary = kind === 'assign' && node.target.kind === 'local' && node.target.local.isTemporary;
    const inner = mapOperands(node, isTemporary ? this.operand : this.expression);
    if (isDynamic(type) || isTest(node) || bare(type).kind === 'void') return inner;
    // A condition, and the left side of a comma, have no part in the value.
    const parts = operandsOf(inner).slice(kind === 'conditional' || kind === 'comma' ? 1 : 0);
    if (parts.some((part) => isDynamic(part.type))) return this.operation(inner);
    return ON_NUMBERS.has(kind) && asArithmetic(type) ? inner : this.refuse(inner);
  };

  /** A temporary holds an operand, whatever it is given. */
  private readonly operand = (node: Expression): Expression => {
    const operand = this.expression(node);
    return isDynamic(operand.type) ? operand : { kind: 'convert', operand, isExplicit: false, type: ARGUMENT };
  };

  /** It has the type that the macro is declared with. */
  private result(node: Expression): Expression {
    const opened = this.expression(node);
    if (isDynamic(node.type) || !isDynamic(opened.type)) return opened;
    // A cast that it ends in is to that type.
    const operand = opened.kind === 'convert' ? opened.operand : opened;
    return this.isScalar(node.type)
      ? { kind: 'convert', operand, isExplicit: true, type: node.type }
      : this.refuse(node);
  }

  readonly statements = (body: readonly Statement[]): Statement[] =>
    body.map((node) => {
      if (node.kind === 'return') return { ...node, result: node.result && this.result(node.result) };
      if (node.kind !== 'declare') return mapParts(node, this.expression, this.statements);
      const local = this.local(node.local, { ...node.local, type: like(node.local.type) });
      const open = local.isTemporary ? this.operand : this.expression;
      return { ...node, local, initializer: node.initializer && open(node.initializer) };
    });
}

/** The macro as the runtime can trace it, if there is such a form. */
export function traceable(translation: Translation, target: Target): Translation | undefined {
  const { params, body, cases } = translation;
  if (body.length === 0 || !params.some(({ type, role }) => isDynamic(type) || role === 'member')) return undefined;
  const { addressed } = changesIn(body);
  const isKnown = (node: Statement): boolean =>
    STATEMENTS.has(node.kind) && (node.kind !== 'declare' || !(node.cleanup || addressed.has(node.local)));
  if (params.some(({ role }) => role === 'rest') || !statementsIn(body).every(isKnown)) return undefined;
  const opener = new Opener(target);
  const opened = params.map((param) =>
    opener.local(param, param.accepts ? { ...param, type: ARGUMENT } : { ...param, role: 'operand' }),
  );
  const result = { ...translation, params: opened, body: opener.statements(body), isTraceable: true };
  // Its cases take most calls, and are given the other parameters as they are.
  return opener.isPossible && !(cases?.length && opened.some((param, i) => param !== params[i])) ? result : undefined;
}
