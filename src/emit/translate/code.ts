// A piece of JavaScript that knows how tightly it binds, so that it gets parentheses only where it needs them.
import { call, concat, group, indent, line, property, type Doc } from '../doc.js';

export interface Code {
  readonly doc: Doc;
  /** A binary operator, or one of the pseudo-operators in `PRECEDENCE`. */
  readonly operator: string;
  readonly operands?: readonly [Code, Code];
  /** For a pointer: its TypeScript type has no null. */
  readonly isNonnull?: boolean;
}

const LEVELS = [
  ',',
  '= ?:',
  '||',
  '&&',
  '|',
  '^',
  '&',
  '=== !==',
  '< > <= >=',
  '<< >> >>>',
  '+ -',
  '* / %',
  'unary',
  'primary',
];
const PRECEDENCE = new Map(
  LEVELS.flatMap((operators, level) => operators.split(' ').map((operator) => [operator, level])),
);
const BITWISE = ['|', '^', '&', '<<', '>>', '>>>'];

const levelOf = (operator: string): number => PRECEDENCE.get(operator)!;

/** All have one shape, which keeps the code that reads them fast. */
const made = (doc: Doc, operator: string, operands?: Code['operands'], isNonnull?: boolean): Code => ({
  doc,
  operator,
  operands,
  isNonnull,
});

export const primary = (doc: Doc, isNonnull?: boolean): Code => made(doc, 'primary', undefined, isNonnull);
export const nonnull = ({ doc, operator, operands }: Code): Code => made(doc, operator, operands, true);

/** A literal, which may have a sign. */
export const number = (text: string): Code => made(text, text.startsWith('-') ? 'unary' : 'primary');

/** The code where nothing looser than `operator` may stand. */
export const within = (operator: string, code: Code): Doc =>
  levelOf(code.operator) < levelOf(operator) ? ['(', code.doc, ')'] : code.doc;

/** As an argument, an element or an initialiser. */
export const single = (code: Code): Doc => within('=', code);

export const invoke = (callee: Doc, ...args: readonly Code[]): Code => primary(call(callee, ...args.map(single)));
export const member = (object: Code, name: string): Code => primary(property(within('primary', object), name));
export const method = (object: Code, name: string, ...args: readonly Code[]): Code =>
  invoke(member(object, name).doc, ...args);

export function prefix(operator: string, operand: Code): Code {
  return made(concat(operator, within(operator === '-' ? 'primary' : 'unary', operand)), 'unary');
}

/** Few readers know how bitwise operators rank, so those are parenthesised as a careful C author would. */
export function infix(left: Code, operator: string, right: Code): Code {
  if (operator === ',' && right.operator === ',')
    return infix(infix(left, ',', right.operands![0]), ',', right.operands![1]);
  const operand = (code: Code, isRight: boolean): Doc => {
    const isBinary = levelOf(code.operator) < levelOf('unary');
    const isUnclear =
      isBinary &&
      code.operator !== operator &&
      (BITWISE.includes(operator) ||
        (BITWISE.includes(code.operator) && operator !== ',') ||
        (operator === '||' && code.operator === '&&'));
    const isLooser =
      levelOf(code.operator) < levelOf(operator) + Number(isRight && !['&&', '||', ','].includes(operator));
    return isUnclear || isLooser ? ['(', code.doc, ')'] : code.doc;
  };
  const spelled = operator === ',' ? ',' : ` ${operator}`;
  return made(group([operand(left, false), spelled, indent([line, operand(right, true)])]), operator, [left, right]);
}

export function ternary(condition: Code, whenTrue: Code, whenFalse: Code): Code {
  const branches = indent([line, '? ', within('||', whenTrue), line, ': ', single(whenFalse)]);
  return made(group([within('||', condition), branches]), '?:');
}

/** `x = x | y` becomes `x |= y`. */
export function assign(target: Code, source: Code): Code {
  const isCompound = source.operands?.[0] === target && /^([-+*/%&|^]|<<|>>>?)$/.test(source.operator);
  const [operator, right] = isCompound ? [`${source.operator}=`, source.operands![1]] : ['=', source];
  return made(concat(target.doc, ` ${operator} `, single(right)), '=');
}

export const arrow = (params: string, body: Doc): Code => made(concat(`(${params}) => `, body), '=');
