import type { Expression, ExpressionOf } from '../model/expression.js';
import { pointedString } from '../model/inspect.js';
import { bare } from '../model/type.js';

/** What `assert` calls when it fails, in each C library, and which argument is the text of the condition. */
export const FAILED_ASSERTION: ReadonlyMap<string, number> = new Map([
  ['__assert_fail', 0], // glibc and musl
  ['__assert', 0],
  ['__assert_rtn', 3], // macOS
  ['_assert', 0], // Windows
  ['_wassert', 0],
]);

/** For the call that a failed assertion makes: the text of its condition. */
export function assertedText(node: Expression): ExpressionOf<'string'> | undefined {
  if (node.kind !== 'call' || node.callee.kind !== 'reference' || bare(node.callee.type).kind !== 'function')
    return undefined;
  const argument: Expression | undefined = node.args[FAILED_ASSERTION.get(node.callee.declaration.name) ?? -1];
  return argument && pointedString(argument);
}
