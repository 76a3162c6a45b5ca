// goto, where it is structured: the label stands in a block that encloses the jump. A jump forward becomes a
// `break` out of a labelled block that ends at the label; a jump back becomes a `continue` of a loop that starts
// there. Blocks can grow backward and loops forward until all of them nest, unless a jump enters a loop's middle.
import { skips } from '../../model/catalogue/skips.js';
import { after, type Expression, type ExpressionOf, store, use } from '../../model/expression.js';
import { replaced, withVariables } from '../../model/rebuild.js';
import { refuse } from '../../model/refusal.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { bare, isVariablyModified } from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { type Flow, type Jumps, refuseJump } from './flow.js';

/** The items from `start` up to, not including, `end`. */
interface Span {
  readonly label: string;
  readonly isLoop: boolean;
  start: number;
  end: number;
}

/** Moves declarations to `declarations`, and leaves their initialisers behind as assignments. */
export function hoistDeclarations(statements: readonly Statement[], declarations: Statement[]): Statement[] {
  return statements.flatMap((statement): Statement[] => {
    if (statement.kind !== 'declare') return [statement];
    const { local, initializer, cleanup } = statement;
    const type = bare(local.type);
    if (cleanup || (type.kind === 'argument' && !type.like))
      refuse(skips.untranslatable(`a jump past the declaration of '${local.name}'`));
    declarations.push({ kind: 'declare', local });
    return initializer ? [evaluate(store(use(local), initializer))] : [];
  });
}

const wholeOf = (object: Expression): Expression => (object.kind === 'member' ? wholeOf(object.operand) : object);

function isAddressOfLiteral(node: Expression): node is ExpressionOf<'address'> {
  const whole = node.kind === 'address' ? wholeOf(node.operand) : undefined;
  return whole?.kind === 'aggregate' && !isVariablyModified(whole.type);
}

/** A compound literal is one object however often a `goto` leads back to it (C11 6.5.2.5p16), so it becomes a variable. */
export const withLiteralsHoisted = (body: readonly Statement[]): readonly Statement[] =>
  withVariables(body, isAddressOfLiteral, (address, variable) => {
    const literal = wholeOf(address.operand);
    const object = variable('literal', literal.type);
    return after(
      [store(object, literal)],
      replaced(address, (part) => (part === literal ? object : undefined)),
    );
  });

const hasCleanup = (statement: Statement): boolean => statement.kind === 'declare' && statement.cleanup !== undefined;

/** The labels of one list of statements. */
export class Labels implements Jumps {
  /** The index of the item that is being typed. */
  current = 0;
  private readonly positions = new Map<string, number>();
  private readonly spans = new Map<string, Span>();

  constructor(
    nodes: readonly syntax.Statement[],
    private readonly flow: Flow,
  ) {
    for (const [index, node] of nodes.entries()) if (node.kind === 'label') this.positions.set(node.label, index);
  }

  addressOf(label: string): Expression | undefined {
    return this.positions.has(label) ? undefined : this.flow.labels?.addressOf(label);
  }

  jumpTo(address: Expression): Statement[] | undefined {
    return this.flow.labels?.jumpTo(address);
  }

  jump(name: string): Statement[] | undefined {
    const position = this.positions.get(name);
    if (position === undefined) return this.flow.labels?.jump(name);
    const isLoop = position < this.current;
    const label = `${isLoop ? 'from' : 'to'}_${name}`;
    const [start, end] = isLoop
      ? [position, this.current + 1]
      : [this.spans.get(label)?.start ?? this.current, position];
    this.spans.set(label, { label, isLoop, start, end });
    return [{ kind: isLoop ? 'continue' : 'break', label }];
  }

  structure(items: readonly Statement[][]): Statement[] {
    const spans = [...this.spans.values()];
    for (let overlap; (overlap = findOverlap(spans));) {
      const [earlier, later] = overlap;
      if (!later.isLoop) later.start = earlier.start;
      else if (earlier.isLoop) earlier.end = later.end;
      else refuseJump('goto', this.flow);
    }
    spans.sort((a, b) => a.start - b.start || b.end - a.end);

    const declarations: Statement[] = [];
    const nest = (start: number, end: number, isOutermost = false): Statement[] => {
      const result: Statement[] = [];
      for (let index = start; index < end;) {
        const span = spans[0]?.start === index ? spans.shift() : undefined;
        if (!span && isOutermost && items[index].some(hasCleanup)) result.push(...items[index++]);
        else if (!span) result.push(...hoistDeclarations(items[index++], declarations));
        else {
          const { label } = span;
          const body = nest(span.start, (index = span.end));
          result.push(
            span.isLoop
              ? { kind: 'loop', label, testsAfterBody: false, body: [...body, { kind: 'break' }] }
              : { kind: 'block', label, body },
          );
        }
      }
      return result;
    };
    const body = nest(0, items.length, true);
    return [...declarations, ...body];
  }
}

function findOverlap(spans: readonly Span[]): [Span, Span] | undefined {
  for (const a of spans) {
    const b = spans.find(({ start, end }) => a.start < start && start < a.end && a.end < end);
    if (b) return [a, b];
  }
  return undefined;
}
