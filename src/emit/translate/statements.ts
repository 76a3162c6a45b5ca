import type { Expression, Local } from '../../model/expression.js';
import { changesIn, hasEffects, isOpenLiteral } from '../../model/inspect.js';
import { evaluate, type Loop, type Statement, type StatementOf } from '../../model/statement.js';
import {
  asArithmetic,
  asInteger,
  bare,
  type CType,
  hasLike,
  isAggregate,
  isDynamic,
  unqualified,
} from '../../model/type.js';
import {
  block,
  flat,
  group,
  hardline,
  huggingCall,
  indent,
  isIdentifier,
  join,
  line,
  softline,
  type Doc,
} from '../doc.js';
import { arithmeticText } from '../values.js';
import { invoke, method, primary, single, type Code } from './code.js';
import { temporaryValue } from './assignments.js';
import { narrowedBy, type Context } from './context.js';
import { operandOfType, resultValue, term } from './dynamic.js';
import { argument, condition, effects, endsInConstant, negation, value, widened } from './expressions.js';
import { declareWhole, wholesIn } from './wholes.js';

const parenthesized = (doc: Doc): Doc => group(['(', indent([softline, doc]), softline, ')']);
const labelOf = (label: string): string => (isIdentifier(label) ? label : label.replace(/[^\w$]/g, '_'));

function initialOperand(local: Local, initializer: Expression | undefined, cx: Context): Code {
  if (initializer && isOpenLiteral(initializer) && initializer.type === local.type) return term(initializer, cx);
  if (!hasLike(local.type)) return invoke('$.variableOf', term(initializer!, cx));
  const [like, ...indirections] = operandOfType(local.type, cx);
  const model =
    indirections.length > 0 ? method(invoke('$.operand', primary('null')), 'as', like, ...indirections) : like;
  if (!initializer && !cx.changes.assigned.has(local)) return invoke('$.objectLike', model);
  return invoke('$.variableLike', model, ...(initializer ? [term(initializer, cx)] : []));
}

/** What C leaves undefined is zero here. */
export function zeroOf(type: CType, cx: Context): Doc {
  if (isAggregate(type)) return huggingCall('$.object', cx.runtime(type).doc);
  return asArithmetic(type) ? arithmeticText(0n, type) : bare(type).kind === 'complex' ? '{ re: 0, im: 0 }' : 'null';
}

function declarator({ local, initializer }: StatementOf<'declare'>, cx: Context): Doc {
  const { type } = local;
  const name = cx.nameOf(local);
  const annotation = cx.isTyped ? [': ', cx.annotation(type)] : '';
  if (local.isTemporary) return [name, annotation, initializer ? [' = ', single(temporaryValue(initializer, cx))] : ''];
  if (isDynamic(type)) return [`${name} = `, initialOperand(local, initializer, cx).doc];
  if (isAggregate(type) || cx.isInCell(local)) {
    const [make, runtime] = isAggregate(type)
      ? [cx.endsLocals ? '$.local' : '$.object', cx.runtime(type)]
      : [cx.endsLocals ? '$.localCell' : '$.cell', cx.declared(writable(type))];
    return [`${name} = `, huggingCall(make, runtime.doc, ...(initializer ? [single(argument(initializer, cx))] : []))];
  }
  const initial = initializer ? single(value(initializer, cx)) : zeroOf(type, cx);
  // TypeScript would take a variable that starts as null for nothing else, even where C code tests it first.
  const isWidened = cx.isTyped && initial === 'null';
  return [name, isWidened ? [' = null as ', cx.annotation(type)] : [annotation, ' = ', initial]];
}

/** Without the semicolon. */
function declarations(nodes: readonly StatementOf<'declare'>[], cx: Context): Doc {
  const isAssigned = ({ local, initializer }: StatementOf<'declare'>): boolean =>
    local.isTemporary
      ? !initializer
      : cx.changes.assigned.has(local) && !isDynamic(local.type) && !isAggregate(local.type) && !cx.isInCell(local);
  return [
    nodes.some(isAssigned) ? 'let ' : 'const ',
    join(
      ', ',
      nodes.map((node) => declarator(node, cx)),
    ),
  ];
}

/** A `const` variable may get its value after it is made. */
const writable = (type: CType): CType =>
  type.kind === 'aligned' ? { ...type, type: writable(type.type) } : unqualified(type);

function ifStatement(test: Code, whenTrue: () => Doc[], whenFalse: () => Doc[], cx: Context, isChained = false): Doc {
  const after: string[] = [];
  const [first, second] = [true, false].map((outcome) => {
    const { exits } = cx;
    const docs = cx.withNarrowed(narrowedBy(test, outcome), outcome ? whenTrue : whenFalse);
    if (cx.exits > exits) after.push(...narrowedBy(test, !outcome));
    return docs;
  });
  cx.narrowed.push(...after);
  if (first.length === 0 && second.length > 0) return ['if ', parenthesized(negation(test).doc), ' ', block(second)];
  const rest = second.length === 0 ? '' : [' else ', isChained && second.length === 1 ? second[0] : block(second)];
  return ['if ', parenthesized(test.doc), ' ', block(first), rest];
}

/** An expression whose value is not used. What C writes with `,`, `?:` and `&&` reads better as statements. */
function evaluating(expression: Expression, cx: Context): Doc[] {
  if (!hasEffects(expression)) return [];
  switch (expression.kind) {
    case 'convert':
      return evaluating(expression.operand, cx);
    case 'comma':
      return [...evaluating(expression.left, cx), ...evaluating(expression.right, cx)];
    case 'block':
      return [
        block(statements(expression.body, cx, () => (expression.result ? evaluating(expression.result, cx) : []))),
      ];
    case 'conditional': {
      const { whenTrue, whenFalse } = expression;
      return [
        ifStatement(
          condition(expression.condition, cx),
          () => evaluating(whenTrue, cx),
          () => evaluating(whenFalse, cx),
          cx,
        ),
      ];
    }
    case 'logical': {
      const branches = [() => evaluating(expression.right, cx), (): Doc[] => []];
      if (expression.operator === '||') branches.reverse();
      return [ifStatement(condition(expression.left, cx), branches[0], branches[1], cx)];
    }
    default:
      return [[effects(expression, cx)!.doc, ';']];
  }
}

/** Whether a result does several things in turn, and so reads better as statements. */
export function isSequenced(result: Expression): boolean {
  if (result.kind !== 'conditional') return result.kind === 'comma' || result.kind === 'block';
  const hasValue = !isDynamic(result.type) && bare(result.type).kind !== 'void';
  return hasValue && (isSequenced(result.whenTrue) || isSequenced(result.whenFalse));
}

/** A statement expression's result is used further, and the routine's own is written by `resultValue`. */
export function returning(result: Expression, cx: Context, write = value): Doc[] {
  if (result.kind === 'comma') return [...evaluating(result.left, cx), ...returning(result.right, cx, write)];
  if (result.kind === 'block' && result.result)
    return statements(result.body, cx, () => returning(result.result!, cx, write));
  if (result.kind === 'conditional' && isSequenced(result)) {
    const test = condition(result.condition, cx);
    const whenTrue = ifStatement(
      test,
      () => returning(result.whenTrue, cx),
      () => [],
      cx,
    );
    return [whenTrue, ...cx.withNarrowed(narrowedBy(test, false), () => returning(result.whenFalse, cx))];
  }
  if (bare(result.type).kind === 'void' && result.kind !== 'braces') return evaluating(result, cx);
  return [['return ', write(result, cx).doc, ';']];
}

/** `i++`, where the loop's own test rules out that the counter wraps. */
function step({ step: expression, condition: test, testsAfterBody, body }: Loop, cx: Context): Doc | undefined {
  if (
    expression?.kind === 'assign' &&
    expression.target.kind === 'local' &&
    test?.kind === 'comparison' &&
    !testsAfterBody
  ) {
    const {
      source,
      target: { local },
    } = expression;
    const isByOne = source.kind === 'arithmetic' && source.left.kind === 'previous' && source.right.value === 1n;
    const isBounded =
      isByOne &&
      test.left.kind === 'local' &&
      test.left.local === local &&
      test.operator === { '+': '<', '-': '>' }[source.operator as string];
    if (
      isBounded &&
      (asInteger(local.type)?.bits ?? Infinity) <= 32 &&
      !cx.isInCell(local) &&
      !changesIn([...body, evaluate(test)]).assigned.has(local)
    )
      return cx.nameOf(local) + source.operator.repeat(2);
  }
  return expression && effects(expression, cx)?.doc;
}

function loop(node: Loop, start: Doc | undefined, cx: Context): Doc {
  const test = node.condition && condition(node.condition, cx);
  const body = block(
    cx.withNarrowed(test && !node.testsAfterBody ? narrowedBy(test, true) : [], () => statements(node.body, cx)),
  );
  const label = node.label ? `${labelOf(node.label)}: ` : '';
  const next = step(node, cx);
  if (test) cx.narrowed.push(...narrowedBy(test, false));
  if (test && node.testsAfterBody) return [label, 'do ', body, ' while ', parenthesized(test.doc), ';'];
  if (test && !start && !next) return [label, 'while ', parenthesized(test.doc), ' ', body];
  return [
    label,
    'for ',
    parenthesized([start ?? '', ';', test ? [line, test.doc] : '', ';', next ? [line, next] : '']),
    ' ',
    body,
  ];
}

function switchStatement({ subject, cases }: StatementOf<'switch'>, cx: Context): Doc {
  const code = widened(value(subject, cx), subject.type, cx, endsInConstant(subject));
  cx.narrowed.push(flat(code.doc) ?? '');
  const clauses = cases.map(({ values, body }) => {
    const labels = values.length === 0 ? ['default:'] : values.map((each): Doc => ['case ', value(each, cx).doc, ':']);
    const docs = statements(body, cx);
    return [join(hardline, labels), docs.length > 0 ? indent([hardline, join(hardline, docs)]) : ''];
  });
  return ['switch ', parenthesized(code.doc), ' ', block(clauses)];
}

function blockStatement({ body, label }: StatementOf<'block'>, cx: Context): Doc {
  const [starts, last] = [body.slice(0, -1), body.at(-1)];
  if (!label && starts.length > 0 && last?.kind === 'loop' && !last.testsAfterBody) {
    if (starts.length === 1 && starts[0].kind === 'evaluate')
      return loop(last, effects(starts[0].expression, cx)?.doc, cx);
    if (starts.every((start): start is StatementOf<'declare'> => start.kind === 'declare' && !start.cleanup))
      return loop(last, declarations(starts, cx), cx);
  }
  return [label ? `${labelOf(label)}: ` : '', block(statements(body, cx))];
}

/** Whether control never runs off the end of these statements, as far as TypeScript can tell too. */
export function endsAbruptly(body: readonly Statement[]): boolean {
  const last = body.at(-1);
  if (last?.kind === 'if') return endsAbruptly(last.whenTrue) && endsAbruptly(last.whenFalse);
  if (last?.kind === 'block') return !last.label && endsAbruptly(last.body);
  return last?.kind === 'return' || last?.kind === 'break' || last?.kind === 'continue';
}

function statement(node: Statement, cx: Context): Doc[] {
  switch (node.kind) {
    case 'evaluate':
      return evaluating(node.expression, cx);
    case 'declare':
      return [[declarations([node], cx), ';']];
    case 'block':
      return [blockStatement(node, cx)];
    case 'if': {
      const { whenTrue, whenFalse } = node;
      const branches = [whenTrue, whenFalse].map((body) => () => statements(body, cx));
      return [ifStatement(condition(node.condition, cx), branches[0], branches[1], cx, whenFalse[0]?.kind === 'if')];
    }
    case 'loop':
      return [loop(node, undefined, cx)];
    case 'switch':
      return [switchStatement(node, cx)];
    case 'break':
    case 'continue':
      cx.exits++;
      return [node.label ? `${node.kind} ${labelOf(node.label)};` : `${node.kind};`];
    case 'return':
      cx.exits++;
      return node.result ? returning(node.result, cx, resultValue) : ['return;'];
  }
}

/** `last` writes what follows in the same block. */
export function statements(body: readonly Statement[], cx: Context, last: () => Doc[] = () => []): Doc[] {
  const docs: Doc[] = [];
  const wholes = wholesIn(body, cx);
  for (const [index, node] of body.entries()) {
    for (const { local, start } of wholes) if (start === index) docs.push(declareWhole(local, cx));
    docs.push(...statement(node, cx));
    const cleanup = node.kind === 'declare' && node.cleanup;
    for (const { local, end } of wholes) if (end === index || cleanup) cx.wholes.delete(local);
    if (!cleanup) continue;
    const rest = statements(body.slice(index + 1), cx, last);
    return [...docs, ['try ', block(rest), ' finally ', block(evaluating(cleanup, cx))]];
  }
  return [...docs, ...last()];
}
