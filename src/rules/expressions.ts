// What each rule asks of its C expression.
import type { ValueRules } from '../model/adjustments.js';
import { misfits } from '../model/catalogue/rules.js';
import type { Expression } from '../model/expression.js';
import { refuse } from '../model/refusal.js';
import { spell } from '../model/spell.js';
import { areCompatible, asArithmetic, asInteger, pointee, unqualified, type CType } from '../model/type.js';
import { RESULT } from '../runtime/pure/plan.js';

/** `wanted` names what passes the test. */
export type ExpressionKind = readonly [wanted: string, fits: (expression: Expression) => unknown];

export const CONDITION: ExpressionKind = ['true or false', ({ type }) => asArithmetic(type) ?? pointee(type)];
export const SIZE: ExpressionKind = ['an integer', ({ type }) => asInteger(type)];
export const MESSAGE: ExpressionKind = ['text', ({ type }) => pointee(type) && asInteger(pointee(type)!)];

/** What can be stored in an object of this type. */
export function valueOf(target: CType): ExpressionKind {
  const fits = ({ type, value }: Expression): unknown => {
    if (asArithmetic(target)) return asArithmetic(type);
    if (pointee(target)) return pointee(type) ?? value === 0n;
    return areCompatible(type, unqualified(target));
  };
  return [`a value for ${spell(target)}`, fits];
}

/** The runtime has the plain arguments first, then those that are computed from them, then arrays of a computed size, and sets fields last. */
const stageOf = ({ mode, value }: ValueRules = {}): number =>
  !value ? 0 : mode !== 'fixed' ? 2 : value.uses?.length ? 1 : 0;
const FIELDS = 3;

/** Refuses an expression that is needed before the call, and that uses a value which does not exist by then. */
export function checkOrder(values: ReadonlyMap<string, ValueRules>): void {
  for (const rules of values.values()) {
    const own = Object.values(rules.initial ?? {}).map((each) => [each, FIELDS] as const);
    for (const [{ text, uses = [] }, stage] of rules.value ? [[rules.value, stageOf(rules)] as const, ...own] : own) {
      const late = uses.find((key) => key === RESULT || stageOf(values.get(key)) >= stage);
      if (late === undefined) continue;
      refuse(
        misfits.badExpression(text, `it is needed before ${late === RESULT ? 'the result' : `'${late}'`} is known`),
      );
    }
  }
}
