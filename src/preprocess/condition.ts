// The controlling expression of `#if` (C17 6.10.1), by precedence climbing. Tokens are pulled from the expander one at
// a time, so that `defined` can take its operand unexpanded even where a macro produced it, as GCC and Clang allow.
import { problems } from '../model/catalogue/preprocess.js';
import { hasC23Literals } from '../target/flags.js';
import type { Target } from '../target/target.js';
import { characterValue, integerValue, type Value, wrap } from './condition-literal.js';
import type { Expander } from './expander.js';
import { LIMITS } from './limits.js';
import { type PPToken, spelling } from './pp-token.js';
import { excerpt } from './source.js';

const COMMA = 1;
const CONDITIONAL = 2;
const PRECEDENCE = new Map(
  [',', '?', '||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'].flatMap((level, index) =>
    level.split(' ').map((operator) => [operator, index + 1] as const),
  ),
);
const UNARY = PRECEDENCE.get('*')! + 1;

const TRUE: Value = { value: 1n, isUnsigned: false };
const FALSE: Value = { value: 0n, isUnsigned: false };
const truth = (condition: boolean): Value => (condition ? TRUE : FALSE);

export function evaluateCondition(expander: Expander, target: Target): boolean {
  return new Condition(expander, target).evaluate();
}

class Condition {
  private token: PPToken | null;
  private depth = 0;

  constructor(
    private readonly expander: Expander,
    private readonly target: Target,
  ) {
    this.token = expander.next();
  }

  evaluate(): boolean {
    const { value } = this.expression(COMMA, true);
    if (this.token) throw this.expected('an operator');
    return value !== 0n;
  }

  /** An operand that is not `isEvaluated` still has a type, but may divide by zero. */
  private expression(lowest: number, isEvaluated: boolean): Value {
    if (++this.depth > LIMITS.recursionDepth) {
      throw this.expander.error(problems.nestingLimit('the parentheses and operators of #if', LIMITS.recursionDepth));
    }
    let left = this.unary(isEvaluated);
    while (this.token) {
      const operator = this.token.text;
      const precedence = PRECEDENCE.get(operator) ?? 0;
      if (precedence < lowest) break;
      this.advance();
      if (operator === '?') left = this.conditional(left.value !== 0n, isEvaluated);
      else {
        const isDecided = operator === (left.value === 0n ? '&&' : '||');
        const right = this.expression(precedence + 1, isEvaluated && !isDecided);
        if (right.value !== 0n || (operator !== '/' && operator !== '%')) left = binary(operator, left, right);
        else if (isEvaluated) throw this.expander.error(problems.divisionByZeroInCondition());
      }
    }
    this.depth--;
    return left;
  }

  private conditional(condition: boolean, isEvaluated: boolean): Value {
    const whenTrue = this.expression(COMMA, isEvaluated && condition);
    this.expect(':');
    const whenFalse = this.expression(CONDITIONAL, isEvaluated && !condition);
    return wrap((condition ? whenTrue : whenFalse).value, whenTrue.isUnsigned || whenFalse.isUnsigned);
  }

  private unary(isEvaluated: boolean): Value {
    const operator = this.token?.text;
    if (operator === '(') {
      this.advance();
      const inner = this.expression(COMMA, isEvaluated);
      this.expect(')');
      return inner;
    }
    if (operator !== '!' && operator !== '-' && operator !== '+' && operator !== '~') return this.primary();
    this.advance();
    const { value, isUnsigned } = this.expression(UNARY, isEvaluated);
    if (operator === '!') return truth(value === 0n);
    return wrap(operator === '-' ? -value : operator === '~' ? ~value : value, isUnsigned);
  }

  private primary(): Value {
    const { token } = this;
    let value: Value | null = null;
    if (token?.kind === 'identifier') value = token.text === 'defined' ? this.defined() : FALSE;
    else if (token?.kind === 'number')
      value = integerValue(hasC23Literals(this.target) ? token.text.replaceAll("'", '') : token.text);
    else if (token?.kind === 'character') value = characterValue(token.text, this.target);
    if (!value) throw this.expected('an integer');
    this.advance();
    return value;
  }

  private defined(): Value {
    const { expander } = this;
    const first = expander.nextUnexpanded();
    const name = first?.text === '(' ? expander.nextUnexpanded() : first;
    if (name?.kind !== 'identifier' || (name !== first && expander.nextUnexpanded()?.text !== ')')) {
      throw expander.error(problems.malformedOperator('defined', 'a macro name, alone or in parentheses'));
    }
    return truth(expander.macros.has(name.text));
  }

  private advance(): void {
    this.token = this.expander.next();
  }

  private expect(text: string): void {
    if (this.token?.text !== text) throw this.expected(`'${text}'`);
    this.advance();
  }

  private expected(what: string): Error {
    const found = this.token ? `'${excerpt(spelling(this.token))}'` : 'the end of the line';
    return this.expander.error(problems.malformedCondition(what, found));
  }
}

function binary(operator: string, left: Value, right: Value): Value {
  if (operator === ',') return right;
  if (operator === '&&') return truth(left.value !== 0n && right.value !== 0n);
  if (operator === '||') return truth(left.value !== 0n || right.value !== 0n);
  if (operator === '<<' || operator === '>>') {
    // A negative count shifts the other way, in GCC as in JavaScript.
    const count = right.value > 64n ? 64n : right.value < -64n ? -64n : right.value;
    return wrap(operator === '<<' ? left.value << count : left.value >> count, left.isUnsigned);
  }
  const isUnsigned = left.isUnsigned || right.isUnsigned;
  const result = ARITHMETIC[operator](wrap(left.value, isUnsigned).value, wrap(right.value, isUnsigned).value);
  return typeof result === 'boolean' ? truth(result) : wrap(result, isUnsigned);
}

const ARITHMETIC: Readonly<Record<string, (a: bigint, b: bigint) => bigint | boolean>> = {
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '<=': (a, b) => a <= b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '&': (a, b) => a & b,
  '^': (a, b) => a ^ b,
  '|': (a, b) => a | b,
};
