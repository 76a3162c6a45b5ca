// Where a macro's untyped parameters stand in its body.
import type { Expression, Local } from '../../model/expression.js';
import type { Statement } from '../../model/statement.js';
import { isDynamic } from '../../model/type.js';
import { expressionsIn, statementsIn, visitNodes } from '../../model/walk.js';

/** One appearance of a parameter: the node itself, then each node around it, outward. */
export interface Use extends ReadonlyArray<Expression> {
  /** Whether the outermost node is what an `if` or a loop tests. */
  readonly isCondition: boolean;
}

export function usesIn(body: readonly Statement[]): Map<Local, Use[]> {
  const uses = new Map<Local, Use[]>();
  const path: Expression[] = [];
  const conditions = new Set(statementsIn(body).map((each) => 'condition' in each && each.condition));
  const around = (): Use => {
    // Nothing outside a statement expression takes the value of a test inside it.
    const start = path.findLastIndex((node) => conditions.has(node));
    return Object.assign(path.slice(Math.max(start, 0)).reverse(), { isCondition: start >= 0 });
  };
  const visit = (node: Expression, parent: Expression | undefined): void => {
    while (path.length > 0 && path[path.length - 1] !== parent) path.pop();
    path.push(node);
    if (node.kind === 'local' && isDynamic(node.type))
      (uses.get(node.local) ?? uses.set(node.local, []).get(node.local)!).push(around());
  };
  for (const expression of expressionsIn(body)) visitNodes(expression, visit);
  return uses;
}

/** A step from a value to an object: `*`, `+` for moving a pointer, or `.name`. */
export type Step = string;

/** The steps that a use takes from the parameter, and the node that consumes what they reach. */
export interface Path {
  readonly steps: readonly Step[];
  readonly consumer: Expression | undefined;
}

export function accessPath(use: Use): Path {
  const steps: Step[] = [];
  for (let level = 1; level < use.length; level++) {
    const node = use[level];
    const movesPointer = node.kind === 'arithmetic' && node.left === use[level - 1] && /^[-+]$/.test(node.operator);
    if (node.kind === 'dereference') steps.push('*');
    else if (node.kind === 'member') steps.push(`.${node.field.name}`);
    else if (movesPointer) steps.push('+');
    else break;
  }
  while (steps.at(-1) === '+') steps.pop();
  return { steps, consumer: use[steps.length + 1] };
}
