// The external declarations of a translation unit, in order. Each is parsed with the typedef names known so
// far, and one that fails becomes a `Skipped` entity, which takes down only what refers to it.
import { inputs } from '../model/catalogue/inputs.js';
import { skips } from '../model/catalogue/skips.js';
import { isData } from '../model/inspect.js';
import type { Named, RecordType, Skipped, Typedef, Variable } from '../model/declaration.js';
import { HbindError, type Problem } from '../model/diagnostic.js';
import type { Expression } from '../model/expression.js';
import { attempt, Refusal, refuse } from '../model/refusal.js';
import { areCompatible, bare, isConst, isRecord, qualified, type CType } from '../model/type.js';
import { externalDeclarations, type ExternalDeclaration } from '../parse/external.js';
import { withOldStyleParameters } from '../parse/old-style.js';
import { cplusplusSign, guessDeclared, guessMacros } from '../parse/unreadable.js';
import type * as syntax from '../parse/syntax.js';
import type { Token } from '../preprocess/token.js';
import { extentOf } from '../target/layout-extent.js';
import { annotationsOf } from './annotations.js';
import { constantOf, typedefOf } from './entities.js';
import { initialize, typedInitializer } from './expressions/initializers.js';
import { stringText } from './expressions/literals.js';
import { declareFunction } from './functions.js';
import { checkAttributes } from './routines/understood.js';
import { SymbolDirectives } from './symbols.js';
import {
  checkByteOrder,
  deprecation,
  findAttribute,
  isWeak,
  weakReferent,
  withAlignment,
  withObjectAlignment,
} from './types/attributes.js';
import { declare, type Declared } from './types/declarators.js';
import { deducedType, isDeduced } from './types/deduced.js';
import { statedNonnull } from './types/nullability.js';
import { baseType } from './types/specifiers.js';
import { isTagged, nameUnnamed } from './types/tags.js';
import type { Draft, Entity, Scope, Unit } from './unit.js';

export function declareTypedef(named: Named, { type: written, attributes }: Declared, scope: Scope): Typedef {
  const type = withAlignment(written, attributes, scope);
  const inner = bare(type);
  if (isRecord(inner)) checkByteOrder(attributes);
  if (inner.kind === 'union' && findAttribute(attributes, 'transparent_union'))
    (inner as Draft<RecordType>).isTransparent = true;
  if (isTagged(type) && type.name === '') (type as Draft<RecordType>).name = named.name;
  return typedefOf(named, type, scope.unit, statedNonnull(type, attributes));
}

/** An object with its first value, which may complete the type of an array. */
export function initialized(
  type: CType,
  initializer: syntax.Initializer | undefined,
  scope: Scope,
): [CType, Expression?] {
  if (!initializer) return [type];
  const value = initialize(type, typedInitializer(initializer, scope), scope.unit);
  const inner = bare(type);
  if (inner.kind !== 'array' || inner.length !== null) return [type, value];
  return [{ ...inner, length: (bare(value.type) as typeof inner).length }, value];
}

const MAX_CONSTANT_SIZE = 2 ** 24;

/** An array is constant when its elements are. */
function isReadOnly(type: CType): boolean {
  const inner = bare(type);
  return isConst(type) || (inner.kind === 'array' && isReadOnly(inner.of));
}

function declareObject(
  named: Named,
  { type: written, attributes }: Declared,
  declarator: syntax.Declarator,
  words: readonly string[],
  scope: Scope,
): Entity {
  const { unit } = scope;
  const isConstant = words.includes('constexpr');
  const isStatic = isConstant || words.includes('static');
  const declared = isConstant ? qualified(written, ['const']) : written;
  const isThreadLocal = words.includes('_Thread_local') || findAttribute(attributes, 'thread') !== undefined;
  const previous = scope.find(named.name);
  // No library has another name for a static variable.
  const [aliased] = findAttribute(attributes, 'alias')?.args ?? [];
  const original = aliased && scope.find(stringText(aliased));
  if ((isStatic && !isWeak(attributes)) || (original?.kind === 'variable' && original.symbol === null))
    checkAttributes(attributes);
  const label = declarator.asmLabel && unit.symbolOfLabel(stringText(declarator.asmLabel));
  const symbol = weakReferent(attributes) ?? (isStatic ? null : (label ?? unit.symbolOf(named.name)));
  const variable: Variable = {
    kind: 'variable',
    ...named,
    type: declared,
    symbol,
    isWeak: isWeak(attributes),
    isThreadLocal,
  };
  // Its initialiser may name it.
  const inner = scope.child();
  if (!previous) inner.define(named.name, variable);
  const [complete, initializer] = initialized(declared, declarator.initializer, inner);
  const type = isStatic ? withObjectAlignment(complete, attributes, scope) : complete;
  // A constant is built when the module loads, so a huge one is left to be a variable, which waits for its first use.
  const isSmall = (extentOf(type, unit.target)?.size ?? 0) <= MAX_CONSTANT_SIZE;
  if (initializer && isReadOnly(type) && isData(initializer) && isSmall) {
    // What came between a tentative definition and this one refers to a variable.
    if (previous?.kind === 'variable' && previous.symbol === null) Object.assign(previous, { type, initializer });
    return constantOf('static', named, type, initializer);
  }
  if (previous?.kind === 'constant' && previous.origin === 'static') return previous;
  if (previous?.kind !== 'variable')
    return Object.assign(variable, { type, initializer: isStatic ? initializer : undefined });
  const merged = previous as Draft<Variable>;
  if (!areCompatible(merged.type, type)) refuse(skips.conflict());
  const own = bare(type);
  if (type !== complete || (own.kind === 'array' && own.length !== null && merged.type.kind !== 'aligned'))
    merged.type = type;
  if (merged.symbol === null) merged.initializer ??= initializer;
  else merged.symbol = label ?? merged.symbol;
  merged.isWeak ||= isWeak(attributes);
  merged.deprecated ??= named.deprecated;
  return merged;
}

function declareOne(
  base: CType,
  { specifiers }: syntax.Declaration,
  declarator: syntax.Declarator,
  external: ExternalDeclaration,
  comment: string | undefined,
  scope: Scope,
): Entity {
  const type = isDeduced(specifiers, [declarator]) ? deducedType(specifiers, declarator, scope) : base;
  const declared = declare(type, specifiers, declarator, scope);
  const named = scope.unit.locate(declarator.name!, { comment, deprecated: deprecation(declared.attributes, scope) });
  const previous = scope.find(named.name);
  nameUnnamed(declared.type, null, named.name);
  if (specifiers.words.includes('typedef')) {
    if (!previous || previous.kind === 'skipped') return declareTypedef(named, declared, scope);
    return previous.kind === 'typedef' && areCompatible(previous, declared.type) ? previous : refuse(skips.conflict());
  }
  if (bare(declared.type).kind === 'function') {
    const { body, oldStyle } = external;
    const { annotations, bodies, source } = scope.unit;
    if (body) bodies?.set(named.name, source.textOf(external.tokens.at(-1)!, external.last));
    annotations?.set(
      named.name,
      annotationsOf(
        declarator,
        declared.attributes,
        source.textOf(external.tokens[0], body?.[0] ?? external.last),
        annotations.get(named.name),
      ),
    );
    const last = declarator.derivations.at(-1);
    const params = body && last?.kind === 'function' ? last.params : undefined;
    return declareFunction(
      {
        named,
        declared,
        words: specifiers.words,
        label: declarator.asmLabel,
        body,
        params,
        isOldStyle: oldStyle !== undefined,
      },
      scope,
    );
  }
  return declareObject(named, declared, declarator, specifiers.words, scope);
}

/** What to tell the user. It ends the run instead where the rest of the header would fare no better. */
function reasonFor(token: Token, problem: Problem, external: ExternalDeclaration, unit: Unit): Problem {
  const sign = cplusplusSign(external.tokens, unit.parser.dialect);
  const fatal = sign ? inputs.cplusplus(sign.text) : problem.code === 'too-deep' ? inputs.nestedTooDeeply() : undefined;
  if (fatal) {
    const at = sign ?? token;
    throw new HbindError({ ...fatal, place: unit.source.placeOf(at), includedFrom: unit.source.includeChain(at.file) });
  }
  const isUnreadable = problem.code === 'syntax-error';
  const [macro] = isUnreadable ? guessMacros(unit.fileScope.fragment(external.tokens), unit.parser.dialect) : [];
  return macro ? skips.unknownMacro(macro.text) : problem;
}

const skip = (token: Token, what: Skipped['what'], reason: Problem, unit: Unit): Skipped =>
  unit.enter({ kind: 'skipped', what, ...unit.locate(token, { name: token.text }), reason }, token.file);

function kindOf({ words }: syntax.Specifiers, { derivations }: syntax.Declarator): Skipped['what'] {
  if (words.includes('typedef')) return 'typedef';
  return derivations.findLast(({ kind }) => kind !== 'attributes')?.kind === 'function' ? 'function' : 'variable';
}

function parsed({ tokens, oldStyle }: ExternalDeclaration, scope: Scope): syntax.Declaration | null {
  const parse = (each: readonly Token[]): syntax.Declaration | null =>
    scope.unit.parser.declaration(scope.fragment(each));
  const head = parse(tokens);
  return head && oldStyle
    ? withOldStyleParameters(
        head,
        oldStyle.names,
        oldStyle.declarations.flatMap((each) => parse(each) ?? []),
      )
    : head;
}

function readDeclaration(external: ExternalDeclaration, unit: Unit, directives: SymbolDirectives): void {
  const scope = unit.fileScope;
  const declaration = attempt(() => parsed(external, scope));
  if (declaration === null) return directives.read(external.tokens);
  if (declaration instanceof Refusal) {
    const guesses = guessDeclared(scope.fragment(external.tokens), unit.parser.dialect);
    const reason = reasonFor(guesses[0].token, declaration.problem, external, unit);
    for (const { token, what } of guesses) {
      const skipped = skip(token, what, reason, unit);
      if (!isTagged({ kind: what }) && !scope.find(token.text)) scope.define(token.text, skipped);
    }
    return;
  }

  const { specifiers, declarators } = declaration;
  const comment = unit.source.commentFor(external.tokens[0], external.last);
  const base = attempt(() => baseType(specifiers, scope));
  if (base instanceof Refusal && declarators.length === 0) {
    const tag = (specifiers.type && 'tag' in specifiers.type && specifiers.type.tag) || declaration.first;
    skip(tag, 'struct', reasonFor(tag, base.problem, external, unit), unit);
  } else if (!(base instanceof Refusal)) documentTag(bare(base), declaration, comment);

  for (const declarator of declarators) {
    const name = declarator.name!;
    const outcome =
      base instanceof Refusal
        ? base
        : attempt(() => declareOne(base, declaration, declarator, external, comment, scope));
    if (outcome instanceof Refusal) {
      const reason = reasonFor(name, outcome.problem, external, unit);
      scope.define(name.text, skip(name, kindOf(specifiers, declarator), reason, unit));
    } else if (outcome.kind !== 'local' && outcome !== scope.find(name.text)) {
      scope.define(name.text, unit.enter(outcome, name.file));
    } else if (outcome.kind !== 'local') unit.redeclarations.push({ declaration: outcome, file: name.file });
  }
}

/** The comment on a declaration is its struct's too, where the declaration defines it or is about nothing else. */
function documentTag(type: CType, { specifiers, declarators }: syntax.Declaration, comment: string | undefined): void {
  const specifier = specifiers.type;
  if (!specifier || !('tag' in specifier) || !isTagged(type) || comment === undefined) return;
  const isDefinition = specifier.kind === 'enum' ? specifier.enumerators !== null : specifier.body !== null;
  if (isDefinition || (declarators.length === 0 && !type.comment)) (type as Draft<RecordType>).comment = comment;
}

export function readDeclarations(unit: Unit): void {
  const directives = new SymbolDirectives(unit);
  const isTypeName = unit.fileScope.fragment([]).scope.outer;
  for (const external of externalDeclarations(unit.source.tokens, unit.parser.dialect, isTypeName)) {
    unit.position = external.position;
    readDeclaration(external, unit, directives);
  }
  directives.apply();
}
