// Makes an operand of every value in a macro that may differ from call to call, even where its type is known. What stays plain code is
// the same in each run: constants, sizes, offsets, and the outcomes of tests, which the runtime decides.
import { builtinNode, type Expression, type ExpressionOf, type Local, store, use } from '../../model/expression.js';
import { hasEffects, isOpenParameter, isTest, literalOf, offsetMembers, uncast } from '../../model/inspect.js';
import { mapOperands, mapParts } from '../../model/rebuild.js';
import type { Statement, StatementOf } from '../../model/statement.js';
import {
  ARGUMENT,
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  type CType,
  isConst,
  isDynamic,
  isRecord,
  isVariablyModified,
  pointee,
  pointerTo,
  qualified,
  VOID,
} from '../../model/type.js';
import { operandsOf } from '../../model/walk.js';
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

/** These evaluate no argument. */
export const INERT = new Set(['sizeof', 'alignof', 'trap', 'unavailable']);
/** These are plain functions of numbers and pointers. */
const FUNCTIONS =
  /^(clz|ctz|popcount|ffs|parity|clrsb|bswap\d+|abs|mem(move|set|cmp)|strlen|atomic\.fence|bits(Of|To)\w+)$/;
/** These work on operands. */
const ON_OPERANDS = /^(\w+Overflow|atomic\.(inBytes|swapped|compare\w+))$/;
const ON_NUMBERS = new Set(['convert', 'unary', 'arithmetic', 'conditional', 'comma']);
const BINARY = new Set(['arithmetic', 'comparison', 'offset', 'difference']);
const OPERATORS = new Set([
  ...ON_NUMBERS,
  ...BINARY,
  'logical',
  'dereference',
  'address',
  'member',
  'assign',
  'generic',
]);

/** A string literal or a function, as a pointer. */
function isFixedAddress(node: Expression): boolean {
  const start = uncast(node);
  if (start.kind !== 'address') return false;
  const { operand } = start;
  return literalOf(operand) !== undefined || (operand.kind === 'reference' && bare(operand.type).kind === 'function');
}

const isVariable = (node: Expression): boolean =>
  node.kind === 'reference' &&
  (node.declaration.kind === 'variable' ||
    (node.declaration.kind === 'constant' && node.declaration.expression.kind === 'aggregate'));

/** Whether `part` converts a number to what `parent` would make of it anyway: by promoting it, or by storing it. */
function isImplied(part: Expression, parent: Expression): boolean {
  if (part.kind !== 'convert' || part.isExplicit || !asArithmetic(part.type) || !asArithmetic(part.operand.type))
    return false;
  if (parent.kind === 'assign')
    return part === parent.source && asArithmetic(part.type) === asArithmetic(parent.target.type);
  const isPromotion = asInteger(part.type)?.name === 'int' && (asInteger(part.operand.type)?.bits ?? 32) < 32;
  return isPromotion && ['arithmetic', 'comparison', 'unary', 'offset'].includes(parent.kind);
}

export class Opener {
  isPossible = true;
  private readonly locals = new Map<Local, Local>();

  constructor(private readonly target: Target) {}

  /** Whether operands can compute in this type. */
  private isScalar(type: CType): boolean {
    const number = asArithmetic(type);
    if (number) return number.kind === 'integer' || number.format === 'binary32' || number.format === 'binary64';
    return pointee(type) !== undefined && !isVariablyModified(type);
  }

  private isOffset(node: Expression): boolean {
    return offsetMembers(node, 8 * this.target.pointer.size) !== undefined;
  }

  private refuse<T>(what: T): T {
    this.isPossible = false;
    return what;
  }

  local(local: Local, isParameter = false): Local {
    const { type, accepts = [type] } = local;
    if (isOpenParameter(local)) return local;
    const isKnown = (each: CType): boolean => this.isScalar(each) || (isParameter && isRecord(bare(each)));
    if (local.isIndirect || !accepts.every(isKnown)) return this.refuse(local);
    const opened = { ...local, type: like(type), role: undefined };
    this.locals.set(local, opened);
    return opened;
  }

  /** What is the same in each call is passed as it is. */
  private readonly argument = (node: Expression): Expression => {
    if (isFixedAddress(node)) return node;
    return isDynamic(node.type) || this.isScalar(node.type) ? this.expression(node) : this.refuse(node);
  };

  private call(node: ExpressionOf<'call'>): Expression {
    const { callee, args, type } = node;
    // `errno` is a call of this kind, and its result has to be looked at.
    const mayBeErrno = args.length === 0 && asInteger(pointee(type) ?? VOID) !== undefined;
    if (mayBeErrno || !(isDynamic(type) || this.isScalar(type) || bare(type).kind === 'void')) return this.refuse(node);
    const pointer =
      callee.kind === 'dereference' && !pointee(callee.type) && !isDynamic(callee.type) ? callee.operand : callee;
    const isNamed = callee.kind === 'reference' && bare(callee.type).kind === 'function';
    const opened = isNamed ? callee : this.expression(pointer);
    if (!isNamed && !isDynamic(opened.type)) return this.refuse(node);
    const opens = args.map((arg, index) => this.before(args.slice(index + 1), arg, this.argument(arg)));
    return { ...node, callee: opened, args: opens, type: isDynamic(type) ? type : like(type) };
  }

  private block(node: ExpressionOf<'block'>): Expression {
    const body = this.statements(node.body);
    const result = node.result && this.expression(node.result);
    const opened = { ...node, body, result };
    return result && isDynamic(result.type) && !isDynamic(node.type) && bare(node.type).kind !== 'void'
      ? asOperand(opened)
      : opened;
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
    if (kind === 'builtin' && FUNCTIONS.test(node.name)) return asOperand(mapOperands(node, this.argument));
    if (kind === 'builtin' && ON_OPERANDS.test(node.name)) return mapOperands(node, this.expression);
    if (kind === 'builtin') return INERT.has(node.name) ? node : this.refuse(node);
    if (this.isOffset(node) || assertedText(node)) return node;
    if (kind === 'call') return this.call(node);
    if (kind === 'block') return this.block(node);
    if (isFixedAddress(node) || isVariable(node)) return builtinNode('fixed', [node], like(type));
    if (!OPERATORS.has(kind)) return this.refuse(node);
    const isTemporary = kind === 'assign' && node.target.kind === 'local' && node.target.local.isTemporary;
    const later = (part: Expression): Expression[] =>
      BINARY.has(kind) ? operandsOf(node).slice(operandsOf(node).indexOf(part) + 1) : [];
    const inner = mapOperands(node, (part) =>
      isTemporary ? this.operand(part) : this.before(later(part), part, this.part(part, isImplied(part, node))),
    );
    if (isDynamic(type) || isTest(node) || bare(type).kind === 'void') return inner;
    // A condition, and the left side of a comma, have no part in the value.
    const parts = operandsOf(inner).slice(kind === 'conditional' || kind === 'comma' ? 1 : 0);
    if (parts.some((part) => isDynamic(part.type))) return this.operation(inner);
    return ON_NUMBERS.has(kind) && asArithmetic(type) ? inner : this.refuse(inner);
  };

  /** An operand reads its object only when it is used. A cast reads it now, before the side effects of `later` ones. */
  private before(later: readonly Expression[], node: Expression, opened: Expression): Expression {
    const isRead = ['convert', 'arithmetic', 'call'].includes(opened.kind) || !isDynamic(opened.type);
    return isRead || isDynamic(node.type) || !later.some(hasEffects) ? opened : cast(opened, node.type);
  }

  /** Leaves out a conversion that operands make by themselves. */
  private part(node: Expression, isImplied: boolean): Expression {
    const opened = this.expression(node);
    return isImplied && opened.kind === 'convert' && isDynamic(opened.operand.type) ? opened.operand : opened;
  }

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

  /** JavaScript's switch gets the label that the subject equals. */
  private choice(node: StatementOf<'switch'>): Statement {
    const [subject, labels] = [this.expression(node.subject), node.cases.flatMap(({ values }) => values)];
    const chosen = isDynamic(subject.type) ? builtinNode('among', [subject, ...labels], node.subject.type) : subject;
    return mapParts({ ...node, subject: chosen }, (same) => same, this.statements);
  }

  readonly statements = (body: readonly Statement[]): Statement[] =>
    body.map((node) => {
      if (node.kind === 'return') return { ...node, result: node.result && this.result(node.result) };
      if (node.kind === 'switch') return this.choice(node);
      if (node.kind !== 'declare') return mapParts(node, this.expression, this.statements);
      const local = this.local(node.local);
      const open = (value: Expression): Expression =>
        local.isTemporary ? this.operand(value) : this.part(value, isImplied(value, store(use(node.local), value)));
      return { ...node, local, initializer: node.initializer && open(node.initializer) };
    });
}
