// What each macro is, judged by its expansion at the end of the translation unit, which is what C code that
// includes the headers would get: a constant, a type, another name, a value computed at each use, or a function.
import { inputs } from '../model/catalogue/inputs.js';
import { skips } from '../model/catalogue/skips.js';
import { hasEffects, isData, isObject } from '../model/inspect.js';
import type { Constant, Declaration, Named, Skipped } from '../model/declaration.js';
import { HbindError, type Problem } from '../model/diagnostic.js';
import type { Expression } from '../model/expression.js';
import { attempt, contained, Refusal, refuse } from '../model/refusal.js';
import { bare, isConst, VOID, type FunctionType } from '../model/type.js';
import { someNode } from '../model/walk.js';
import { findClose } from '../parse/brackets.js';
import type { Macro } from '../preprocess/preprocessed.js';
import { isCounted, isPositional, type Token } from '../preprocess/token.js';
import { constantOf, typedefOf } from './entities.js';
import { argumentCountOf } from './expressions/builtins.js';
import { isFortifying } from './expressions/fortified.js';
import { typedInitializer } from './expressions/initializers.js';
import { decayed } from './expressions/conversions.js';
import { numberLiteral } from './expressions/literals.js';
import { checkNotList } from './routines/lists.js';
import { parseBody, returning } from './routines/macro-body.js';
import { invocation, withNames } from './routines/placeholders.js';
import { typedBody } from './routines/statements.js';
import { checkAttributesIn } from './routines/understood.js';
import { translateMacro } from './routines/variadic-macros.js';
import { renamedTag } from './renamed-tags.js';
import { definitionOf } from './spell-macro.js';
import { typeOfName } from './types/declarators.js';
import { refuseDependent } from './types/specifiers.js';
import { nameUnnamed } from './types/tags.js';
import type { Scope, Unit } from './unit.js';

/** Null for a macro such as `#define stdin stdin`, which changes nothing. */
export type Meaning = Declaration | Skipped | null;

/** How deep macros are analysed by recursion, as each is met in another's expansion. */
const MAX_PENDING = 32;

/** As in `#define st_mtime st_mtim.tv_sec`. */
const MEMBER_PATH = /^\w+(\.\w+|->\w+|\[\w+\])+$/;

const isListOfLiterals = (tokens: readonly Token[]): boolean =>
  tokens.length > 1 && tokens.every(({ kind, text }, index) => (index % 2 === 0 ? kind === 'number' : text === ','));

const namesOf = ({ params }: Macro): string[] => (params ?? []).map((name) => (name === '__VA_ARGS__' ? 'args' : name));

/** A reason may quote a token of the expansion. */
const reasonOf = ({ problem }: Refusal, macro: Macro): Problem =>
  macro.params ? { ...problem, message: withNames(problem.message, namesOf(macro)) } : problem;

export class Macros {
  private readonly meanings = new Map<Macro, Meaning>();
  private readonly positions = new Map<Macro, number>();
  /** The macros that are being analysed, outermost first. */
  private readonly pending: Macro[] = [];
  /** The file scope, and the constants that can stay as names in other macros' expansions. */
  readonly scope: Scope;

  constructor(
    private readonly unit: Unit,
    private readonly signatures: ReadonlyMap<string, FunctionType>,
  ) {
    this.scope = unit.fileScope.child();
    // Just before the token that follows it, and after the macros that were defined earlier.
    const { macros } = unit.source;
    macros.forEach((macro) => this.positions.set(macro, macro.position - 1 / (this.positions.size + 2)));
  }

  meaningOf(macro: Macro): Meaning {
    const known = this.meanings.get(macro);
    if (known !== undefined) return known;
    const { unit } = this;
    const named = unit.locate(macro.nameToken, {
      comment: unit.source.commentForMacro(macro),
      definition: definitionOf(macro),
    });
    this.pending.push(macro);
    const outcome = unit.within(macro.name, macro.position, () => contained(() => this.analyze(macro, named)));
    this.pending.pop();
    const meaning: Meaning =
      outcome instanceof Refusal
        ? { kind: 'skipped', what: 'macro', ...named, reason: reasonOf(outcome, macro) }
        : outcome;
    if (meaning)
      unit.origins.set(meaning, { file: macro.nameToken.file, position: this.positions.get(macro)!, owner: null });
    this.meanings.set(macro, meaning);
    return meaning;
  }

  /** Names read better than numbers in a translation, and save folding the same constant again and again. */
  private readonly staysAsName = (macro: Macro): boolean => {
    if (macro.isPredefined || this.pending.includes(macro) || this.unit.fileScope.find(macro.name)) return false;
    if (this.pending.length < MAX_PENDING) this.meaningOf(macro);
    else if (this.pending.length === MAX_PENDING) this.analyzeBottomUp(macro);
    return this.scope.find(macro.name) !== undefined;
  };

  /** For a chain of definitions that is too long for the stack. */
  private analyzeBottomUp(top: Macro): void {
    const stack = [top];
    const seen = new Set(stack);
    const isNew = (macro: Macro | undefined): macro is Macro =>
      macro?.params === null &&
      !macro.isPredefined &&
      !seen.has(macro) &&
      !this.pending.includes(macro) &&
      !this.meanings.has(macro);
    while (stack.length > 0) {
      const next = stack[stack.length - 1].body.map(({ text }) => this.unit.source.macros.get(text)).find(isNew);
      if (!next) this.meaningOf(stack.pop()!);
      else {
        seen.add(next);
        stack.push(next);
      }
    }
  }

  expand(tokens: readonly Token[]): Token[] {
    try {
      const pragmas: string[] = [];
      const expansion = this.unit.source.expand(tokens, this.staysAsName, pragmas);
      if (expansion.some((token) => isCounted(token) && this.unit.fileScope.find(token.text)))
        refuse(skips.untranslatable('__COUNTER__ to choose a declaration'));
      const isAffected = pragmas.length > 0 && expansion.some(({ text }) => text === '(');
      return isAffected ? refuse(skips.untranslatable(`'#pragma ${pragmas[0]}' in a macro`)) : expansion;
    } catch (error) {
      if (error instanceof HbindError) refuse(skips.expansionFailed(error.diagnostic.message));
      throw error;
    }
  }

  private analyze(macro: Macro, named: Named): Declaration | null {
    const { name, nameToken, params, isVariadic } = macro;
    if (macro.body.length === 0) refuse(skips.empty());
    const expand = (count: number): Token[] => this.expand(invocation(nameToken, count));
    if (params) {
      const namesake = this.unit.fileScope.find(name);
      if ((namesake?.kind === 'function' || namesake?.kind === 'inline') && isFortifying(macro)) return null;
      const source = {
        names: namesOf(macro),
        isVariadic,
        expand,
        signature: this.signatures.get(name),
        prototype: namesake?.kind === 'function' ? namesake.type : undefined,
        onNarrowed: (most: number) =>
          this.unit.warnings.push({ ...inputs.countsArguments(name, most), place: named.place }),
      };
      return { kind: 'macro', ...named, translation: translateMacro(source, this.scope) };
    }

    // Most macros are one number, which needs neither expanding nor parsing.
    if (macro.body.length === 1 && macro.body[0].kind === 'number') {
      return this.constant(named, numberLiteral(macro.body[0].text, this.unit), true);
    }
    const tokens = this.expand([nameToken]);
    if (tokens.length === 1 && tokens[0].kind === 'identifier') {
      if (tokens[0].text === name && this.unit.fileScope.find(name)) return null;
      // A built-in function has no binding to point to, so another name for one is a macro that calls it.
      const count = argumentCountOf(tokens[0].text);
      if (count !== undefined && !this.unit.fileScope.find(name)) {
        const names = Array.from({ length: count }, (_, index) => `arg${index + 1}`);
        return {
          kind: 'macro',
          ...named,
          translation: translateMacro({ names, isVariadic: false, expand }, this.scope),
        };
      }
      const tag = this.scope.find(tokens[0].text) ? undefined : this.unit.fileScope.findTag(tokens[0].text);
      if (tag && !this.unit.source.macros.get(tokens[0].text)?.params) return renamedTag(named, name, tag, this.unit);
      const other = this.unit.source.macros.get(tokens[0].text);
      const target = other?.params && !this.pending.includes(other) ? this.meaningOf(other) : undefined;
      if (target?.kind === 'macro') return { kind: 'alias', ...named, target };
      if (target?.kind === 'skipped' && !this.scope.find(target.name)) refuseDependent(target);
    }
    if (isListOfLiterals(tokens)) refuse(skips.notAValue());
    const outcome = attempt(() => this.objectLike(tokens, named));
    if (!(outcome instanceof Refusal)) return outcome;
    const text = tokens.map((token) => token.text).join('');
    if (outcome.problem.code === 'undeclared' && MEMBER_PATH.test(text)) refuse(skips.memberPath(text));
    return refuse(
      ['syntax-error', 'unknown-macro', 'unbalanced'].includes(outcome.problem.code)
        ? skips.notAValue()
        : outcome.problem,
    );
  }

  private objectLike(tokens: readonly Token[], named: Named): Declaration {
    const scope = this.scope.child();
    const { parser } = this.unit;
    const source = scope.fragment(tokens);
    const typeName = parser.startsType(source) ? attempt(() => parser.typeName(source)) : undefined;
    if (typeName && !(typeName instanceof Refusal)) {
      const { words, attributes } = typeName.specifiers;
      if (attributes.length > 0 || words.some((word) => word !== 'const' && word !== 'volatile'))
        refuse(skips.notAValue());
      const type = typeOfName(typeName, scope);
      nameUnnamed(type, null, named.name);
      return typedefOf(named, type, this.unit);
    }

    const body = parseBody(tokens, scope);
    checkAttributesIn(tokens, this.unit);
    if (!('kind' in body))
      return {
        kind: 'macro',
        ...named,
        translation: { params: [], returns: VOID, body: typedBody(body, scope) },
      };
    const expression = typedInitializer(body, scope);
    checkNotList(tokens, expression, this.unit);
    if (!isData(expression)) return variableValue(expression, named);
    if (tokens.some((token) => token.kind === 'number' && isPositional(token))) refuse(skips.lineOfUse());

    const isPrimary = tokens.length === 1 || (tokens[0].text === '(' && findClose(tokens, 0) === tokens.length - 1);
    return this.constant(named, expression, isPrimary);
  }

  /** Only a primary expression means the same wherever its name stands. */
  private constant(named: Named, expression: Expression, isPrimary: boolean): Constant {
    const constant = constantOf('macro', named, expression.type, expression);
    const canStay = isPrimary && expression.value !== undefined && !this.unit.fileScope.find(named.name);
    if (canStay) this.scope.define(named.name, constant);
    return constant;
  }
}

const isTemporary = ({ kind }: Expression): boolean => kind === 'aggregate' || kind === 'string';

function variableValue(expression: Expression, named: Named): Declaration {
  const { type } = expression;
  if (expression.kind === 'reference') {
    const { declaration: target } = expression;
    if (target.kind !== 'constant') return { kind: 'alias', ...named, target };
    return constantOf('macro', named, type, target.expression);
  }
  if (bare(type).kind === 'void' && expression.kind !== 'braces') {
    return hasEffects(expression)
      ? { kind: 'macro', ...named, translation: returning([], expression) }
      : refuse(skips.notAValue());
  }
  const varies = (node: Expression): boolean =>
    ['reference', 'dereference', 'string', 'block', 'builtin', 'aggregate'].includes(node.kind) &&
    node.value === undefined;
  if (!someNode(expression, varies)) refuse(skips.undefinedValue());
  if (expression.kind === 'braces') return { kind: 'macro', ...named, translation: returning([], expression) };
  if (bare(type).kind === 'function') return variableValue(decayed(expression), named);
  const isAssignable = isObject(expression) && !isConst(type) && !isTemporary(expression);
  return { kind: 'computed', ...named, type, expression, isAssignable };
}
