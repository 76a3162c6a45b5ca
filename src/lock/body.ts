// The canonical form of a macro's or an inline function's body. It is printed from the typed tree, so white space,
// parentheses, the spelling of numbers and the helper macros that it went through are already gone. Locals and labels
// are numbered as they appear. Conversions that C makes silently are left out: they follow from the types.
import type { Expression, Local } from '../model/expression.js';
import type { Statement } from '../model/statement.js';
import type { CType } from '../model/type.js';
import { lockedType, typeText, type KeyOf } from './type-text.js';
import { designatorText, lockedString, numberText, valueText } from './values.js';

/** Nodes that need parentheses as operands. */
const LOOSE = ['arithmetic', 'comparison', 'logical', 'comma', 'conditional', 'offset', 'difference', 'assign'];
const PREFIXED = ['convert', 'unary', 'dereference', 'address'];

function written(expression: Expression): Expression {
  const isSilent =
    (expression.kind === 'convert' && !expression.isExplicit) || (expression.kind === 'address' && expression.isDecay);
  return isSilent ? written(expression.operand) : expression;
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

export class BodyWriter {
  private readonly params: readonly string[];
  private readonly locals = new Map<Local | string, string>();
  private readonly labels = new Map<Local | string, string>();

  constructor(
    private readonly keyOf: KeyOf,
    private readonly parameters: readonly Local[] = [],
  ) {
    this.params = parameters.map((_, index) => `$${index + 1}`);
  }

  private numbered(names: Map<Local | string, string>, thing: Local | string, prefix: string): string {
    if (!names.has(thing)) names.set(thing, `${prefix}${names.size + 1}`);
    return names.get(thing)!;
  }

  private local(local: Local): string {
    return this.params[this.parameters.indexOf(local)] ?? this.numbered(this.locals, local, '$v');
  }

  private type(type: CType, declarator?: string): string {
    return typeText(lockedType(type, this.keyOf), declarator);
  }

  private operand(expression: Expression, isPostfix = false): string {
    const { kind } = written(expression);
    const text = this.expression(expression);
    return LOOSE.includes(kind) || (isPostfix && PREFIXED.includes(kind)) ? `(${text})` : text;
  }

  private list(expressions: readonly Expression[]): string {
    return expressions.map((each) => (each.kind === 'comma' ? this.operand(each) : this.expression(each))).join(', ');
  }

  expression(whole: Expression): string {
    const node = written(whole);
    if (node.isPositional) return node.kind === 'string' ? '__FILE__' : '__LINE__';
    switch (node.kind) {
      case 'literal': {
        const type = this.type(node.type);
        return (type === 'int' || type === 'double' ? '' : `(${type})`) + numberText(node.value!);
      }
      case 'string':
        return valueText(lockedString(node));
      case 'complex':
        return `CMPLX(${this.list([node.re, node.im])})`;
      case 'reference':
        return this.keyOf(node.declaration);
      case 'local':
        return this.local(node.local);
      case 'previous':
        return '$old';
      case 'convert':
        return `(${this.type(node.type)})${this.operand(node.operand)}`;
      case 'unary':
        return node.operator + this.operand(node.operand, true);
      case 'dereference':
        return `*${this.operand(node.operand)}`;
      case 'address':
        return `&${this.operand(node.operand)}`;
      case 'arithmetic':
      case 'comparison':
      case 'logical':
        return `${this.operand(node.left)} ${node.operator} ${this.operand(node.right)}`;
      case 'comma':
        return `${this.operand(node.left)}, ${this.operand(node.right)}`;
      case 'difference':
        return `${this.operand(node.left)} - ${this.operand(node.right)}`;
      case 'offset':
        return `${this.operand(node.pointer)} ${node.operator} ${this.operand(node.count)}`;
      case 'conditional':
        return `${this.operand(node.condition)} ? ${this.operand(node.whenTrue)} : ${this.operand(node.whenFalse)}`;
      case 'member': {
        const name = node.namedBy ? this.local(node.namedBy) : node.field.name;
        return node.operand.kind === 'dereference'
          ? `${this.operand(node.operand.operand, true)}->${name}`
          : `${this.operand(node.operand, true)}.${name}`;
      }
      case 'assign':
        return `${this.operand(node.target)} ${node.isPostfix ? 'then ' : ''}= ${this.operand(node.source)}`;
      case 'call':
        return `${this.operand(node.callee, true)}(${this.list(node.args)})`;
      case 'builtin':
        if (node.name === 'join') return node.args.map((arg) => this.list([arg])).join(' ');
        return `__builtin_${node.name}(${this.list(node.args)})`;
      case 'aggregate': {
        const entries = node.entries.map(
          ({ key, value }) => `${designatorText([typeof key === 'number' ? key : key.name])} = ${this.operand(value)}`,
        );
        return `(${this.type(node.type)}){ ${entries.join(', ')} }`;
      }
      case 'braces': {
        const items = node.items.map(
          ({ designators, value }) =>
            (designators.length > 0 ? `${designatorText(designators)} = ` : '') + this.operand(value),
        );
        return `{ ${items.join(', ')} }`;
      }
      case 'generic': {
        const choices = node.associations.map(
          ({ type, result }) => `${type ? this.type(type) : 'default'}: ${this.operand(result)}`,
        );
        return `_Generic(${this.operand(node.subject)}, ${choices.join(', ')})`;
      }
      case 'block': {
        const lines = [...this.statements(node.body), ...(node.result ? [`${this.expression(node.result)};`] : [])];
        return `({ ${lines.map((line) => line.trim()).join(' ')} })`;
      }
    }
  }

  statements(body: readonly Statement[]): string[] {
    return body.flatMap((statement) => this.statement(statement));
  }

  private statement(node: Statement): string[] {
    const optional = (expression: Expression | undefined, before = ''): string =>
      expression ? before + this.expression(expression) : '';
    const nested = (body: readonly Statement[]): string[] => indented(this.statements(body));
    const label = 'label' in node && node.label ? this.numbered(this.labels, node.label, '$label') : '';
    const labelled = label && `${label}: `;
    switch (node.kind) {
      case 'evaluate':
        return [`${this.expression(node.expression)};`];
      case 'declare':
        return [
          `${this.type(node.local.type, this.local(node.local))}${optional(node.initializer, ' = ')}${optional(node.cleanup, '; defer ')};`,
        ];
      case 'block':
        return label ? [`${labelled}{`, ...nested(node.body), '}'] : this.statements(node.body);
      case 'if':
        return [
          `if (${this.expression(node.condition)}) {`,
          ...nested(node.whenTrue),
          ...(node.whenFalse.length > 0 ? ['} else {', ...nested(node.whenFalse)] : []),
          '}',
        ];
      case 'loop': {
        const control = `for (;${optional(node.condition, ' ')};${optional(node.step, ' ')})`;
        return node.testsAfterBody
          ? [`${labelled}do {`, ...nested(node.body), `} ${control};`]
          : [`${labelled}${control} {`, ...nested(node.body), '}'];
      }
      case 'switch':
        return [
          `switch (${this.expression(node.subject)}) {`,
          ...node.cases.flatMap(({ values, body }) => [
            values.length > 0 ? `case ${this.list(values)}:` : 'default:',
            ...nested(body),
          ]),
          '}',
        ];
      case 'break':
      case 'continue':
        return [`${node.kind}${label && ` ${label}`};`];
      case 'return':
        return [`return${optional(node.result, ' ')};`];
    }
  }
}
