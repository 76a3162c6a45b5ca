// From a routine as C has it to one that JavaScript can follow node by node. Each pass takes statements and gives new ones:
//
// 1. A `memcpy` of one integer becomes an assignment (copies.ts), and so do an atomic compare-and-swap (exchanges.ts) and
//    arithmetic that checks for overflow (overflows.ts).
// 2. Parameters that need memory or may become NULL become variables, and those that are only cast get that type (casts.ts).
// 3. Statement expressions that a jump leaves become statements (escapes.ts), and those that only test become `?:` (tests.ts).
// 4. An address that is moved as an integer stays a pointer (offsets.ts).
// 5. Variables that are read as another type hold plain bits (puns.ts), and loops count with plain numbers (counters.ts).
// 6. Temporaries put side effects in the compiler's order, and make each happen once (order.ts).
// 7. Calls of small accessors (inlining.ts) and variables that only rename a pointer (aliases.ts) give way to what they stand for,
//    and a comma comes before the pointer that it yields is followed (commas.ts).
// 8. Objects whose address C may have kept stay alive to the end of their block (lifetimes.ts).
import type { Translation } from '../../model/declaration.js';
import { builtinNode, use } from '../../model/expression.js';
import { changesIn, isObject, isOpenParameter } from '../../model/inspect.js';
import { evaluate, type Statement } from '../../model/statement.js';
import { bare, isAggregate, isRecord } from '../../model/type.js';
import type { Target } from '../../target/target.js';
import { withoutAliases } from './aliases.js';
import { withCastParameters } from './casts.js';
import { withCommasFirst } from './commas.js';
import { withoutCopies } from './copies.js';
import { withCounters } from './counters.js';
import { withoutEscapes } from './escapes.js';
import { withoutExchanges } from './exchanges.js';
import { withoutSmallCalls } from './inlining.js';
import { withLifetimes } from './lifetimes.js';
import { withPointerOffsets } from './offsets.js';
import { inOrder } from './order.js';
import { withoutOverflows } from './overflows.js';
import { withoutPuns } from './puns.js';
import { withoutTestBlocks } from './tests.js';

function withParametersInMemory(translation: Translation): Translation {
  const { addressed, assigned } = changesIn(translation.body);
  const prologue: Statement[] = [];
  const params = translation.params.map((local) => {
    const mayBecomeNull = local.isNonnull && assigned.has(local);
    if (local.role || !(addressed.has(local) || mayBecomeNull) || isAggregate(local.type)) return local;
    const given = { ...local };
    prologue.push({ kind: 'declare', local, initializer: use(given) });
    return given;
  });
  return { ...translation, params, body: [...prologue, ...translation.body] };
}

/** A macro's result is the object itself where it names one. Any other record is a value, which nothing later changes. */
function withCopiedResult(body: readonly Statement[]): readonly Statement[] {
  const [only] = body;
  const result = only?.kind === 'return' ? only.result : undefined;
  if (!result || !isRecord(bare(result.type)) || isObject(result) || result.kind === 'call') return body;
  return [{ kind: 'return', result: builtinNode('copy', [result], result.type) }];
}

/** A macro that is one statement expression is its statements. */
function unwrapped(body: readonly Statement[]): readonly Statement[] {
  const [only] = body;
  const node =
    body.length > 1
      ? undefined
      : only?.kind === 'return'
        ? only.result
        : only?.kind === 'evaluate'
          ? only.expression
          : undefined;
  if (node?.kind !== 'block') return body;
  const { result } = node;
  return [...node.body, ...(!result ? [] : [only.kind === 'return' ? { ...only, result } : evaluate(result)])];
}

export function lowered(original: Translation, isInline: boolean, target: Target): Translation {
  // A macro with open types may be traced, and what the passes for overflow and for counters write is not for operands.
  const isOpen = original.params.some(isOpenParameter);
  const withoutBuiltins = (body: readonly Statement[]): readonly Statement[] =>
    withoutExchanges(isOpen ? body : withoutOverflows(body));
  const translation = isInline
    ? withParametersInMemory({ ...original, body: withoutBuiltins(withoutCopies(original.body)) })
    : withCastParameters(original);
  const body = isInline
    ? withoutEscapes(translation.body)
    : withoutBuiltins(unwrapped(withCopiedResult(translation.body)));
  const pointerBits = 8 * target.pointer.size;
  const plain = withoutPuns(withPointerOffsets(withoutTestBlocks(body), pointerBits));
  const counted = pointerBits === 64 && !isOpen ? withCounters(translation.params, plain) : plain;
  const direct = withoutAliases(withCommasFirst(withoutSmallCalls(inOrder(counted, target), pointerBits)));
  return { ...translation, body: withLifetimes(direct) };
}
