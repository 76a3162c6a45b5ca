import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';
import { split } from './brackets.js';
import { readTypeName } from './read-declaration.js';
import { readStatements } from './read-statement.js';
import { unexpected, type Reader } from './reader.js';
import type { Shape } from './shape.js';
import type { CompoundOperand, Fragment } from './skeleton.js';
import type { Designator, Expression, Initializer, InitializerList } from './syntax.js';

/** `__builtin_offsetof(T, m)` is read as its classic definition, `(size_t) &((T *) 0)->m`. */
function offsetOf(reader: Reader, keyword: Token, type: Fragment, member: Fragment): Expression {
  const made = (text: string): Token[] =>
    text.split(' ').map((word) => ({ ...keyword, text: word, kind: kindOf(word) }));
  const kindOf = (word: string): Token['kind'] =>
    word === '0' ? 'number' : /\w/.test(word) ? 'identifier' : 'punctuator';
  const tokens = [
    ...made('( __typeof__ ( sizeof 0 ) ) & ( ( __typeof__ ('),
    ...type.tokens,
    ...made(') * ) 0 ) ->'),
    ...member.tokens,
  ];
  return reader.expression({ tokens, scope: type.scope });
}

function readCompoundOperand(reader: Reader, keyword: Token, operand: CompoundOperand): Expression {
  const { name, tokens, scope } = operand;
  if (name === 'string') return { kind: 'string', parts: tokens };
  if (name === 'asm') return { kind: 'assembly', tokens };
  if (name === '&&') return { kind: 'label-address', label: tokens[0].text };
  if (reader.dialect.get(name)?.role === 'measure') {
    return { kind: 'measure', operator: name, operand: reader.typeName(operand) };
  }
  const [first, ...rest] = split(tokens).map((part) => ({ tokens: part, scope }));
  if (rest.length === 0 || (rest.length > 1 && name !== '_Generic')) refuse(skips.syntaxError(name));
  if (name === '__builtin_offsetof') return offsetOf(reader, keyword, first, rest[0]);
  if (name === '__builtin_va_arg')
    return { kind: 'va-arg', list: reader.expression(first), type: reader.typeName(rest[0]) };
  if (name !== '_Generic') {
    return { kind: 'types-compatible', left: reader.typeName(first), right: reader.typeName(rest[0]) };
  }
  const associations = rest.map((association) => {
    const [type = []] = split(association.tokens, ':');
    const result = reader.expression({ tokens: association.tokens.slice(type.length + 1), scope });
    return { type: type[0]?.text === 'default' ? null : reader.typeName({ tokens: type, scope }), result };
  });
  return { kind: 'generic', subject: reader.expression(first), associations };
}

/** A single token as an operand. */
export function primary(token: Token): Expression {
  if (token.kind === 'identifier') return { kind: 'name', token };
  if (token.kind === 'string') return { kind: 'string', parts: [token] };
  if (token.kind === 'number' || token.kind === 'character') return { kind: token.kind, token };
  return refuse(skips.syntaxError(token.text));
}

const POSTFIX_RULES = new Set(['update_expression', 'field_expression', 'subscript_expression', 'call_expression']);
const PREFIX_RULES = new Set(['unary_expression', 'pointer_expression', 'cast_expression', 'sizeof_expression']);

function isPrefix(shape: Shape): boolean {
  return PREFIX_RULES.has(shape.type) || (shape.type === 'update_expression' && shape.children[0].first > shape.first);
}

/** The grammar reads `-x++` as `(-x)++`. This moves a postfix operator back under the prefix ones. */
function reassociate(shape: Shape): Shape {
  const operand = shape.children.at(0);
  if (operand?.first !== shape.first || operand.type === 'leaf' || !POSTFIX_RULES.has(shape.type)) return shape;
  const prefix = reassociate(operand);
  if (!isPrefix(prefix)) return shape;
  const inner = prefix.children[prefix.children.length - 1];
  const postfix = { ...shape, first: inner.first, children: [inner, ...shape.children.slice(1)] };
  return { ...prefix, last: shape.last, children: [...prefix.children.slice(0, -1), postfix] };
}

export function readExpression(reader: Reader, parsed: Shape): Expression {
  const { skeleton } = reader;
  const shape = reassociate(parsed);
  const { children } = shape;
  const child = (index: number): Expression => readExpression(reader, children[index]);
  const prefixOperator = (): string => {
    const { text } = skeleton.token(shape.first);
    return reader.dialect.get(text)?.name ?? text;
  };
  const infixOperator = (): string => skeleton.token(children[0].last + 1).text;

  switch (shape.type) {
    case 'leaf': {
      const operand = skeleton.operands[shape.first];
      if (skeleton.spellings[shape.first] === 'int') unexpected(reader, shape);
      const token = skeleton.token(shape.first);
      return operand ? readCompoundOperand(reader, token, operand) : primary(token);
    }
    case 'parenthesized_expression':
      if (children[0].type !== 'compound_statement') return child(0);
      return { kind: 'statement-expression', body: readStatements(reader, children[0].children) };
    case 'unary_expression':
    case 'pointer_expression':
    case 'update_expression':
      if (isPrefix(shape)) return { kind: 'prefix', operator: prefixOperator(), operand: child(0) };
      return { kind: 'postfix', operator: infixOperator(), operand: child(0) };
    case 'binary_expression':
    case 'comma_expression':
      return { kind: 'binary', operator: infixOperator(), left: child(0), right: child(1) };
    case 'assignment_expression':
      return { kind: 'assignment', operator: infixOperator(), left: child(0), right: child(1) };
    case 'conditional_expression': {
      const whenTrue = children.length === 3 ? child(1) : undefined;
      return { kind: 'conditional', condition: child(0), whenTrue, whenFalse: child(children.length - 1) };
    }
    case 'cast_expression':
      return { kind: 'cast', type: readTypeName(reader, children[0]), operand: child(1) };
    case 'sizeof_expression':
      return { kind: 'measure', operator: prefixOperator(), operand: child(0) };
    case 'call_expression':
      return { kind: 'call', callee: child(0), args: children[1].children.map((arg) => readExpression(reader, arg)) };
    case 'field_expression':
      return {
        kind: 'member',
        operand: child(0),
        name: skeleton.token(shape.last).text,
        isArrow: infixOperator() === '->',
      };
    case 'subscript_expression':
      return { kind: 'subscript', operand: child(0), index: child(1) };
    case 'compound_literal_expression':
      return {
        kind: 'compound-literal',
        type: readTypeName(reader, children[0]),
        initializer: readList(reader, children[1]),
      };
    default:
      return unexpected(reader, shape);
  }
}

function readDesignator(reader: Reader, shape: Shape): Designator {
  if (!shape.type.startsWith('subscript')) return { kind: 'field', name: reader.skeleton.token(shape.last).text };
  const [from, to] = shape.children.map((child) => readExpression(reader, child));
  return { kind: 'index', from, to };
}

function readList(reader: Reader, list: Shape): InitializerList {
  const items = list.children.map((item) => {
    const parts = item.type === 'initializer_pair' ? item.children : [item];
    const designators = parts.slice(0, -1).map((part) => readDesignator(reader, part));
    return { designators, value: readInitializer(reader, parts[parts.length - 1]) };
  });
  return { kind: 'list', items };
}

export function readInitializer(reader: Reader, shape: Shape): Initializer {
  return shape.type === 'initializer_list' ? readList(reader, shape) : readExpression(reader, shape);
}
