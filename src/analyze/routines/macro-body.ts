// A macro with parameters, read as a function.
import { skips } from '../../model/catalogue/skips.js';
import type { Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { attempt, Refusal, refuse } from '../../model/refusal.js';
import {
  ARGUMENT,
  asInteger,
  bare,
  isDynamic,
  pointee,
  unqualified,
  VOID,
  type CType,
  type FunctionType,
} from '../../model/type.js';
import { expressionsIn, someNode, visitNodes } from '../../model/walk.js';
import { split } from '../../parse/brackets.js';
import type * as syntax from '../../parse/syntax.js';
import type { Token } from '../../preprocess/token.js';
import { isRest } from '../expressions/calls.js';
import { convert, decayed } from '../expressions/conversions.js';
import { typed } from '../expressions/expression.js';
import { typedInitializer } from '../expressions/initializers.js';
import type { Scope } from '../unit.js';
import { MACRO_FLOW } from './flow.js';
import { testsSign } from './infer-values.js';
import { infer, type Reading, withObjects } from './infer.js';
import { checkNotList } from './lists.js';
import {
  argumentsIn,
  castOrCalled,
  operatorParameter,
  parametersAfter,
  parametersLookedInto,
} from './argument-roles.js';
import { placeholder } from './placeholders.js';
import { typedBody } from './statements.js';
import { checkAttributesIn } from './understood.js';
import { usesIn } from './uses.js';

export type Body = syntax.Initializer | readonly syntax.Statement[];

export interface MacroSource {
  readonly names: readonly string[];
  readonly isVariadic: boolean;
  /** Its expansion, with that many placeholders for arguments. */
  expand(count: number): readonly Token[];
  /** What the user said. It is binding. */
  readonly signature?: FunctionType;
  /** A function of the same name, which the macro stands in for. It is a hint. */
  readonly prototype?: FunctionType;
  /** Is told when the translation takes only so many variable arguments, where the macro takes more. */
  readonly onNarrowed?: (most: number) => void;
}

const STATEMENT_START = /^(\{|do|if|for|while|switch|return|goto|break|continue)$/;

/** A macro's expansion is an expression, an initialiser or statements; anything else has no meaning alone. */
export function parseBody(tokens: readonly Token[], scope: Scope): Body {
  const { parser } = scope.unit;
  if (tokens.length === 0) refuse(skips.empty());
  const source = scope.fragment(tokens);
  const [first, last] = [tokens[0].text, tokens[tokens.length - 1].text];
  if (first === '{' && last === '}' && tokens.length > 2 && !tokens.some(({ text }) => text === ';'))
    return parser.initializer(source);
  const startsDeclaration = parser.startsType(source);
  if (startsDeclaration || parser.dialect.get(first)?.role === 'assertion') {
    const isTypeOrKeywords =
      tokens.every((token) => parser.dialect.has(token.text) || token.text === '*') || /attribute/.test(first);
    refuse(isTypeOrKeywords ? skips.notAValue() : skips.declares());
  }
  if (!STATEMENT_START.test(first) && split(tokens, ';').length === 1) return parser.expression(source);
  const statements = parser.statements(source);
  if (statements.some(({ kind }) => kind === 'declaration')) refuse(skips.declares());
  // `for (…)` and `if (…)` alone are the heads of statements that the user is to complete.
  return /^(if|for|while|switch)$/.test(first) && (last === 'else' || (last === ')' && isBareHead(statements.at(-1))))
    ? refuse(skips.notAValue())
    : statements;
}

function isBareHead(node: syntax.Statement | undefined): boolean {
  if (node?.kind === 'if') return isBareHead(node.whenFalse ?? node.whenTrue);
  if (node?.kind === 'loop' || node?.kind === 'switch') return isBareHead(node.body);
  return node?.kind === 'compound' && node.body.length === 0;
}

/** A function whose body is one expression. */
export function returning(params: readonly Local[], result: Expression): Translation {
  if (bare(result.type).kind !== 'void' || result.kind === 'braces') {
    return { params, returns: unqualified(result.type), body: [{ kind: 'return', result }] };
  }
  return { params, returns: VOID, body: [{ kind: 'evaluate', expression: result }] };
}

function checkRestIsForwarded(node: Expression, parent: Expression | undefined): void {
  if (isRest(node) && parent?.kind !== 'call')
    refuse(skips.untranslatable('its variable arguments other than to pass them on'));
}

function withParameters(params: readonly Local[], outer: Scope): Scope {
  const scope = outer.child();
  scope.flow = MACRO_FLOW;
  params.forEach((param, index) => scope.define(placeholder(index), param));
  return scope;
}

const leadsToVoid = (type: CType): boolean =>
  bare(type).kind === 'void' || (pointee(type) !== undefined && leadsToVoid(pointee(type)!));

/** A function's unsigned parameter is no hint for a macro that first tests whether the argument is negative. */
function withoutLostSigns(hinted: readonly Local[], open: readonly Local[], read: Reading): readonly Local[] {
  const params = hinted.map((param, index) => (asInteger(param.type)?.isSigned === false ? open[index] : param));
  const reading = params.some((param, index) => param !== hinted[index]) && attempt(() => read(params));
  if (!reading || reading instanceof Refusal) return hinted;
  const uses = usesIn(reading.body);
  return params.map((param, index) => (uses.get(param)?.some(testsSign) ? param : hinted[index]));
}

/** The indexes of the parameters by which a `_Generic` chooses among pointers, where even an argument's `const` counts. */
function choosingParameters(tokens: readonly Token[], readOpen: () => Translation): Set<number> {
  const subjects = parametersAfter(tokens, (text) => text === '_Generic');
  const reading = subjects.size > 0 && attempt(readOpen);
  const isChoice = (node: Expression): boolean =>
    node.kind === 'generic' && node.associations.some(({ type }) => type && pointee(type));
  const hasChoice =
    reading && !(reading instanceof Refusal) && expressionsIn(reading.body).some((each) => someNode(each, isChoice));
  return hasChoice ? subjects : new Set();
}

/** For one reading of its arguments. */
export function translate(macro: MacroSource, outer: Scope): Translation {
  const { unit } = outer;
  const { dialect } = unit.parser;
  const { names, isVariadic, signature, prototype } = macro;
  const { tokens, roles } = argumentsIn(macro.expand(names.length), names, unit);
  const open = names.map((name, index): Local => {
    const isVariable = isVariadic && index === names.length - 1;
    if (isVariable && roles[index] === 'member') refuse(skips.takesName(name));
    return { kind: 'local', name, type: ARGUMENT, role: isVariable ? 'rest' : roles[index] };
  });

  const body = attempt(() => parseBody(tokens, withParameters(open, outer)));
  if (body instanceof Refusal) {
    if (body.problem.code !== 'syntax-error' && body.problem.code !== 'unbalanced') throw body;
    const operator = operatorParameter(tokens, names);
    refuse(operator ? skips.takesOperator(operator) : skips.notAValue());
  }
  checkAttributesIn(tokens, unit);
  const read = (params: readonly Local[], returns?: CType): Translation => {
    const scope = withParameters(params, outer);
    if (!('kind' in body)) return { params, returns: VOID, body: typedBody(body, scope) };
    const result = body.kind === 'list' ? typedInitializer(body, scope) : decayed(typed(body, scope));
    checkNotList(tokens, result, unit);
    return returning(params, returns ? convert(result, returns, unit) : result);
  };
  const declaredAs = ({ params }: FunctionType): Local[] =>
    open.map((param, index) =>
      param.role ? param : { ...param, type: params[index].type, isNonnull: params[index].isNonnull },
    );

  let translation: Translation | Refusal | undefined;
  const fixedCount = names.length - Number(isVariadic);
  const choosing = choosingParameters(tokens, () => read(open));
  if (signature) {
    if (signature.params.length !== fixedCount)
      refuse(skips.invalid(`its signature has ${signature.params.length} parameters`));
    translation = withObjects(declaredAs(signature), (params) => read(params, signature.returns));
  } else if (prototype?.params.length === fixedCount && roles.length === 0 && choosing.size === 0) {
    // A function takes `void *` for any pointer, where its macro works with the argument's own type.
    const lookedInto = parametersLookedInto(tokens, dialect);
    const hinted = declaredAs(prototype).map((param, index) =>
      lookedInto.has(index) && leadsToVoid(param.type) ? open[index] : param,
    );
    translation = attempt(() => withObjects(withoutLostSigns(hinted, open, read), read));
  }
  if (!translation || translation instanceof Refusal) {
    const inspected = parametersAfter(tokens, (text) => dialect.get(text)?.role === 'typeof' || text === '_Generic');
    translation = infer(open, read, { inspected, choosing }, unit);
  }
  const { params } = translation;
  const unclear = castOrCalled(tokens).find((index) => isDynamic(params[index].type) && params[index].role !== 'type');
  if (unclear !== undefined)
    refuse(skips.needsSignature(`its argument '${names[unclear]}' may be a function or a type`));
  for (const expression of expressionsIn(translation.body)) visitNodes(expression, checkRestIsForwarded);
  return translation;
}
