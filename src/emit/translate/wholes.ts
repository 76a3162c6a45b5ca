// Each use of `p.fields` checks that the member is there. Where a stretch of statements uses a record again and again, and has no call that
// could free it, the record is checked once: `const pFields = p?.fields['*'] ?? $.nullFields()`.
import type { Expression, Local } from '../../model/expression.js';
import type { Statement } from '../../model/statement.js';
import { asArithmetic, isDynamic } from '../../model/type.js';
import { expressionsIn, operandsOf, someNode, statementsIn } from '../../model/walk.js';
import type { Doc } from '../doc.js';
import type { Context } from './context.js';
import { pathTo } from './paths.js';

/** With fewer uses, the check of the whole costs more than it saves. */
const LEAST_USES = 3;

interface Summary {
  hasCall: boolean;
  /** How often each pointer is followed to a number. */
  readonly uses: Map<Local, number>;
  /** The variables that it declares or assigns to. */
  readonly changed: Set<Local>;
}

const isMember = ({ kind }: Expression): boolean => kind === 'member';

/** Of the others only the value or the type is written, so their variables may have no name there. */
const isEvaluated = (node: Expression): boolean =>
  node.value === undefined && !(node.kind === 'builtin' && /^(size|align)of$/.test(node.name));

function summaryOf(statement: Statement, cx: Context): Summary {
  const summary: Summary = { hasCall: false, uses: new Map(), changed: new Set() };
  const inner = statementsIn([statement]);
  const weight = inner.some(({ kind }) => kind === 'loop') ? LEAST_USES : 1;
  const note = (node: Expression): void => {
    if (!isEvaluated(node)) return;
    operandsOf(node).forEach(note);
    summary.hasCall ||= node.kind === 'call';
    if (node.kind === 'assign' && node.target.kind === 'local') summary.changed.add(node.target.local);
    const path = asArithmetic(node.type) && pathTo(node, cx);
    if (!path || path.start.kind !== 'local' || /^\[|>/.test(path.key)) return;
    const { local, type } = path.start;
    if (!isDynamic(type) && !cx.isInCell(local)) summary.uses.set(local, (summary.uses.get(local) ?? 0) + weight);
  };
  expressionsIn([statement]).forEach(note);
  for (const each of inner) if (each.kind === 'declare') summary.changed.add(each.local);
  return summary;
}

/** A pointer, and the indexes of the first and the last statement for which its record is checked once. */
interface Stretch {
  readonly local: Local;
  readonly start: number;
  readonly end: number;
}

export function wholesIn(body: readonly Statement[], cx: Context): Stretch[] {
  if (!expressionsIn(body).some((each) => someNode(each, isMember))) return [];
  const summaries = body.map((statement) => summaryOf(statement, cx));
  const ends = new Map<Local, number>();
  return summaries.flatMap(({ uses }, start) =>
    [...uses.keys()].flatMap((local) => {
      if (cx.wholes.has(local) || (ends.get(local) ?? -1) >= start) return [];
      let [end, count] = [start - 1, 0];
      while (summaries[end + 1]?.hasCall === false && !summaries[end + 1].changed.has(local))
        count += summaries[++end].uses.get(local) ?? 0;
      ends.set(local, end);
      return count >= LEAST_USES ? { local, start, end } : [];
    }),
  );
}

export function declareWhole(local: Local, cx: Context): Doc {
  const [pointer, name] = [cx.nameOf(local), cx.localNames.claim(`${local.name}Fields`)];
  cx.wholes.set(local, name);
  const isNull = cx.isTyped && cx.narrowed.includes(pointer);
  const widened = isNull ? ['(', pointer, ' as ', cx.annotation(local.type), ')'] : pointer;
  return [`const ${name} = `, widened, `?.fields['*'] ?? $.nullFields();`];
}
