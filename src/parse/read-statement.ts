import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import { split } from './brackets.js';
import { readDeclaration } from './read-declaration.js';
import { readExpression } from './read-expression.js';
import { unexpected, type Reader } from './reader.js';
import type { Shape } from './shape.js';
import type { Statement } from './syntax.js';

function readFor(reader: Reader, shape: Shape): Statement {
  const { spellings } = reader.skeleton;
  const clauses = shape.children.slice(0, -1);
  const start = clauses.find((clause) => clause.first === shape.first + 2);
  const step = clauses.find((clause) => clause !== start && spellings[clause.last + 1] === ')');
  const condition = clauses.find((clause) => clause !== start && clause !== step);
  const readStart = (clause: Shape): Statement =>
    clause.type === 'declaration'
      ? readDeclaration(reader, clause)
      : { kind: 'expression', expression: readExpression(reader, clause) };
  return {
    kind: 'loop',
    start: start && readStart(start),
    condition: condition && readExpression(reader, condition),
    step: step && readExpression(reader, step),
    testsAfterBody: false,
    body: readBody(reader, shape.children[shape.children.length - 1]),
  };
}

function readCase(reader: Reader, { first, children }: Shape): Statement[] {
  if (reader.skeleton.spellings[first] === 'default') return [{ kind: 'case' }, ...readStatements(reader, children)];
  const value = readExpression(reader, children[0]);
  const isRange = value.kind === 'binary' && value.operator === '...';
  const label: Statement = isRange
    ? { kind: 'case', from: value.left, to: value.right }
    : { kind: 'case', from: value };
  return [label, ...readStatements(reader, children.slice(1))];
}

/** A `case` that is the body of another statement has been spelled as a label. */
function readLabel(reader: Reader, { first }: Shape): Statement {
  const operand = reader.skeleton.operands[first];
  if (!operand) return { kind: 'label', label: reader.skeleton.token(first).text };
  const [from, to] = split(operand.tokens, '...').map((tokens) => reader.expression({ tokens, scope: operand.scope }));
  return { kind: 'case', from, to };
}

function readBody(reader: Reader, shape: Shape): Statement {
  const body = readStatement(reader, shape);
  return body.length === 1 ? body[0] : { kind: 'compound', body };
}

function readStatement(reader: Reader, shape: Shape): Statement[] {
  const { skeleton } = reader;
  const [a, b, c] = shape.children;
  switch (shape.type) {
    case 'declaration':
    case 'struct_specifier':
    case 'union_specifier':
    case 'enum_specifier':
      return [readDeclaration(reader, shape)];
    case 'expression_statement':
      return a ? [{ kind: 'expression', expression: readExpression(reader, a) }] : [];
    case 'compound_statement':
      return [{ kind: 'compound', body: readStatements(reader, shape.children) }];
    case 'if_statement': {
      const whenFalse = c && readBody(reader, c.children[0]);
      return [{ kind: 'if', condition: readExpression(reader, a), whenTrue: readBody(reader, b), whenFalse }];
    }
    case 'while_statement': {
      const [subject, body] = [readExpression(reader, a), readBody(reader, b)];
      if (skeleton.token(shape.first).text === 'switch') return [{ kind: 'switch', subject, body }];
      return [{ kind: 'loop', condition: subject, body, testsAfterBody: false }];
    }
    case 'do_statement':
      return [{ kind: 'loop', body: readBody(reader, a), condition: readExpression(reader, b), testsAfterBody: true }];
    case 'for_statement':
      return [readFor(reader, shape)];
    case 'case_statement':
      return readCase(reader, shape);
    case 'labeled_statement':
      return [readLabel(reader, a), ...readStatement(reader, b)];
    case 'goto_statement':
      return [{ kind: 'goto', label: skeleton.token(a.first).text }];
    case 'break_statement':
      return [{ kind: 'break' }];
    case 'continue_statement':
      return [{ kind: 'continue' }];
    case 'return_statement':
      if (skeleton.token(shape.first).text === 'goto')
        return [{ kind: 'computed-goto', address: readExpression(reader, a) }];
      return [{ kind: 'return', result: a && readExpression(reader, a) }];
    case 'function_definition':
      return refuse(skips.untranslatable('a nested function'));
    default:
      return unexpected(reader, shape);
  }
}

export function readStatements(reader: Reader, shapes: readonly Shape[]): Statement[] {
  return shapes.flatMap((shape) => readStatement(reader, shape));
}
