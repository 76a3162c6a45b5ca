// C reads a float's bits through a union, a cast or `memcpy`. A variable that has memory only for that, and is always read and
// written whole, becomes an unsigned integer that holds the bits. So even those of a NaN stay as they are.
import { builtinNode, type Expression, type ExpressionOf, type Local, use } from '../../model/expression.js';
import { uncast } from '../../model/inspect.js';
import { mapOperands, mapParts, replacedPrevious } from '../../model/rebuild.js';
import type { Statement, StatementOf } from '../../model/statement.js';
import { bare, type CType, isDynamic, isVariablyModified, qualifiersOf } from '../../model/type.js';
import { expressionsIn, operandsOf, someNode, statementsIn } from '../../model/walk.js';

type Declaration = StatementOf<'declare'>;

const WORDS: Readonly<Record<number, CType>> = {
  32: { kind: 'integer', name: 'unsigned int', bits: 32, isSigned: false },
  64: { kind: 'integer', name: 'unsigned long long', bits: 64, isSigned: false },
};

const isUnion = (type: CType): boolean => bare(type).kind === 'union';
const isFloat = (type: CType): boolean => bare(type).kind === 'float';

/** The integer that can hold an object of this type. */
function wordFor(type: CType): CType | undefined {
  const inner = bare(type);
  if (qualifiersOf(type).some((each) => each !== 'const')) return undefined;
  if (inner.kind === 'union') return inner.layout ? WORDS[8 * inner.layout.size] : undefined;
  if (inner.kind === 'float') return WORDS[inner.format === 'binary32' ? 32 : inner.format === 'binary64' ? 64 : 0];
  return inner.kind === 'integer' ? WORDS[inner.bits] : undefined;
}

/** The variable of which `node` is all, as a number of any type. */
function variableIn(node: Expression): Local | undefined {
  const pointer = node.kind === 'dereference' ? uncast(node.operand) : undefined;
  const whole =
    node.kind === 'member' && !node.field.bits ? node.operand : pointer?.kind === 'address' ? pointer.operand : node;
  const word = whole.kind === 'local' && !isUnion(node.type) && wordFor(node.type);
  return word && word === wordFor(whole.type) ? whole.local : undefined;
}

/** From a number to the integer that holds its bits, or back. */
function reinterpreted(operand: Expression, type: CType): Expression {
  const format = wordFor(type) === WORDS[64] ? 'Double' : 'Float';
  if (isFloat(type)) return builtinNode(`bitsTo${format}`, [operand], type);
  if (isFloat(operand.type)) return builtinNode(`bitsOf${format}`, [operand], type);
  return bare(operand.type) === bare(type) ? operand : { kind: 'convert', operand, isExplicit: false, type };
}

/** The number that a variable starts as. Null if it starts as something else. */
function startOf({ local, initializer }: Declaration): Expression | undefined | null {
  if (!initializer || !isUnion(local.type)) return initializer;
  if (initializer.kind !== 'aggregate' || initializer.entries.length > 1) return null;
  const [entry] = initializer.entries;
  const isWhole = (key: typeof entry.key): boolean =>
    typeof key === 'object' && !key.bits && !isUnion(key.type) && wordFor(key.type) === wordFor(local.type);
  return entry && (isWhole(entry.key) ? entry.value : null);
}

/** What takes the place of each variable that is read as another type, and is used in no way that needs memory. */
function holdersIn(body: readonly Statement[], declarations: readonly Declaration[]): Map<Local, Local> {
  const punned = new Set<Local>();
  const otherUses: Local[] = [];
  const visit = (node: Expression, parent?: Expression): void => {
    const local = parent?.kind === 'address' ? undefined : variableIn(node);
    if (local && node.kind !== 'local') punned.add(local);
    else if (!local && node.kind === 'local') otherUses.push(node.local);
    else for (const operand of operandsOf(node)) visit(operand, node);
  };
  for (const expression of expressionsIn(body)) visit(expression);
  // A declaration counts as a use of the whole variable.
  const needsMemory = (local: Local): boolean =>
    otherUses.filter((each) => each === local).length > Number(isUnion(local.type));
  return new Map(
    declarations
      .filter((each) => punned.has(each.local) && !needsMemory(each.local) && !each.cleanup && startOf(each) !== null)
      .map(({ local }) => [local, { kind: 'local', name: `${local.name}Bits`, type: wordFor(local.type)! }]),
  );
}

class Unpunning {
  constructor(private readonly holders: ReadonlyMap<Local, Local>) {}

  private holderOf(node: Expression): Expression | undefined {
    const holder = this.holders.get(variableIn(node)!);
    return holder && use(holder);
  }

  private assignment(node: ExpressionOf<'assign'>, target: Expression): Expression {
    const { type } = target;
    const source = replacedPrevious(this.expression(node.source), (old) =>
      reinterpreted({ kind: 'previous', type }, old.type),
    );
    return { ...node, target, source: reinterpreted(source, type), type };
  }

  expression(node: Expression, isUsed = true): Expression {
    const holder = this.holderOf(node.kind === 'assign' ? node.target : node);
    if (holder) {
      const bits = node.kind === 'assign' ? this.assignment(node, holder) : holder;
      return isUsed ? reinterpreted(bits, node.type) : bits;
    }
    if (node.kind === 'block')
      return { ...node, body: this.statements(node.body), result: node.result && this.expression(node.result) };
    return mapOperands(node, (operand) => this.expression(operand));
  }

  statements(body: readonly Statement[]): Statement[] {
    return body.map((node) => {
      const local = node.kind === 'declare' && this.holders.get(node.local);
      if (!local)
        return mapParts(
          node,
          (expression) => this.expression(expression, node.kind !== 'evaluate'),
          (inner) => this.statements(inner),
        );
      const start = startOf(node) ?? undefined;
      return { kind: 'declare', local, initializer: start && reinterpreted(this.expression(start), local.type) };
    });
  }
}

export function withoutPuns(body: readonly Statement[]): readonly Statement[] {
  const declarations = statementsIn(body).filter((each) => each.kind === 'declare');
  const holders = declarations.length > 0 ? holdersIn(body, declarations) : undefined;
  // A type may be written in terms of a variable, where no walk would find it.
  const isOpen = ({ type }: Expression): boolean => isDynamic(type) || isVariablyModified(type);
  if (!holders?.size || expressionsIn(body).some((each) => someNode(each, isOpen))) return body;
  return new Unpunning(holders).statements(body);
}
