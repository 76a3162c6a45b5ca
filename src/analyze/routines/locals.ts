// Declarations inside a function's or a macro's body.
import { skips } from '../../model/catalogue/skips.js';
import type { Variable } from '../../model/declaration.js';
import { type Expression, type Local, use } from '../../model/expression.js';
import { isData, mentions } from '../../model/inspect.js';
import { refuse } from '../../model/refusal.js';
import type { Statement } from '../../model/statement.js';
import { bare, isDynamic, isRecord, isVariablyModified, pointerTo, qualified, type CType } from '../../model/type.js';
import { someNode } from '../../model/walk.js';
import type * as syntax from '../../parse/syntax.js';
import { declareTypedef, initialized } from '../declarations.js';
import { constantOf, typedefOf } from '../entities.js';
import { call } from '../expressions/calls.js';
import { typed } from '../expressions/expression.js';
import { stringText } from '../expressions/literals.js';
import { addressOf } from '../expressions/objects.js';
import { withOwnType } from '../expressions/operators.js';
import { declareFunction } from '../functions.js';
import { findAttribute, withAlignment, withObjectAlignment } from '../types/attributes.js';
import { completeExtent, declare, type Declared } from '../types/declarators.js';
import { deducedType, isDeduced } from '../types/deduced.js';
import { baseType } from '../types/specifiers.js';
import { declareTagHere, nameUnnamed } from '../types/tags.js';
import type { Draft, Scope } from '../unit.js';
import { isPlaceholder } from './placeholders.js';

function declareConstant(declared: Declared, declarator: syntax.Declarator, scope: Scope): void {
  const { unit } = scope;
  const token = declarator.name!;
  const [type, value] = initialized(qualified(declared.type, ['const']), declarator.initializer, scope);
  if (!value || !isData(value)) refuse(skips.notConstant(`the initialiser of '${token.text}'`));
  const named = unit.locate(token, { name: `${unit.owner}_${token.text}` });
  scope.define(token.text, unit.enter(constantOf('static', named, type, value), token.file));
}

function declareStatic(declared: Declared, declarator: syntax.Declarator, isExtern: boolean, scope: Scope): void {
  const { unit } = scope;
  const { name: token, asmLabel } = declarator;
  const name = token!.text;
  if (isDynamic(declared.type)) refuse(skips.needsSignature("it has a static variable of its argument's type"));
  if (isVariablyModified(declared.type))
    refuse(skips.untranslatable('a static pointer to an array of variable length'));
  const variable: Draft<Variable> = {
    kind: 'variable',
    ...unit.locate(token!, { name: `${unit.owner}_${name}` }),
    type: declared.type,
    symbol: !isExtern ? null : asmLabel ? unit.symbolOfLabel(stringText(asmLabel)) : unit.symbolOf(name),
  };
  // Its initialiser may name it.
  scope.define(name, variable);
  const [type, initializer] = initialized(declared.type, declarator.initializer, scope);
  // GCC folds some variables here, such as a `const` one.
  if (initializer && someNode(initializer, ({ kind }) => kind === 'local'))
    refuse(skips.notConstant(`the initialiser of '${name}'`));
  unit.enter(
    Object.assign(variable, { type: withObjectAlignment(type, declared.attributes, scope), initializer }),
    token!.file,
  );
}

function cleanupOf(object: Expression, { attributes }: Declared, scope: Scope): Expression | undefined {
  const [tokens] = findAttribute(attributes, 'cleanup')?.args ?? [];
  if (!tokens) return undefined;
  const { returns } = scope.flow ?? {};
  if (isDynamic(object.type) || (returns && isRecord(bare(returns))))
    refuse(skips.untranslatable('a cleanup attribute in that place'));
  return call(typed(scope.unit.parser.expression(scope.fragment(tokens)), scope), [addressOf(object)], scope.unit);
}

/** An array of variable length is made where it is declared, and reached through a pointer. */
function declareVariableArray(name: string, declared: Declared, scope: Scope): Statement {
  const type = withObjectAlignment(declared.type, declared.attributes, scope);
  const local: Local = { kind: 'local', name, type: pointerTo(type), isIndirect: true };
  scope.define(name, local);
  const cleanup = cleanupOf({ kind: 'dereference', operand: use(local), type }, declared, scope);
  return { kind: 'declare', local, initializer: addressOf({ kind: 'aggregate', entries: [], type }), cleanup };
}

function declareAutomatic(name: string, declared: Declared, declarator: syntax.Declarator, scope: Scope): Statement {
  if (declarator.asmLabel) refuse(skips.assembly());
  if (bare(declared.type).kind === 'array' && isVariablyModified(declared.type) && !declarator.initializer)
    return declareVariableArray(name, declared, scope);
  const define = (type: CType): Local => {
    const local: Local = { kind: 'local', name, type: withObjectAlignment(type, declared.attributes, scope) };
    scope.define(name, local);
    return local;
  };
  const provisional = define(declared.type);
  const [type, first] = initialized(declared.type, declarator.initializer, scope);
  // An array takes its length from its initialiser, which may name the array.
  const local = type === declared.type ? provisional : define(type);
  const isStale = local !== provisional && first && mentions(first, provisional);
  const given = isStale ? initialized(type, declarator.initializer, scope)[1] : first;
  const initializer =
    isDynamic(type) && given?.kind === 'convert' ? { ...given, operand: withOwnType(given.operand, true) } : given;
  if (!isDynamic(type)) completeExtent(type, scope);
  return { kind: 'declare', local, initializer, cleanup: cleanupOf(use(local), declared, scope) };
}

function declareLocalTypedef(declared: Declared, { name: token }: syntax.Declarator, scope: Scope): void {
  const { unit } = scope;
  const named = unit.locate(token!, { name: `${unit.owner}_${token!.text}` });
  // A type that depends on variables or arguments can't be a declaration of the module, and is written out where it is used.
  const isUnbound = isVariablyModified(declared.type) || isDynamic(declared.type);
  scope.define(
    token!.text,
    isUnbound
      ? typedefOf(named, withAlignment(declared.type, declared.attributes, scope), unit)
      : unit.enter(declareTypedef(named, declared, scope), token!.file),
  );
}

/** A function, or an `extern` variable. It is the file's, whatever a block in between has declared under its name. */
function declareLinked(
  declared: Declared,
  declarator: syntax.Declarator,
  words: readonly string[],
  scope: Scope,
): void {
  const { unit } = scope;
  const token = declarator.name!;
  const known = unit.fileScope.find(token.text);
  if (known) return scope.define(token.text, known);
  if (bare(declared.type).kind !== 'function') return declareStatic(declared, declarator, true, scope);
  const declaration = { named: unit.locate(token), declared, words, label: declarator.asmLabel };
  scope.define(token.text, unit.enter(declareFunction(declaration, unit.fileScope.child()), token.file));
}

/** As `declare`, with the statements that fix the lengths of its arrays. */
export function declareWithLengths(
  base: CType,
  specifiers: syntax.Specifiers,
  declarator: syntax.Declarator,
  scope: Scope,
): [Declared, Statement[]] {
  const lengths: Statement[] = [];
  const inner = Object.assign(scope.child(), { lengths });
  return [declare(base, specifiers, declarator, inner), lengths];
}

export function localDeclaration({ specifiers, declarators }: syntax.Declaration, scope: Scope): Statement[] {
  const { words } = specifiers;
  if (declarators.length === 0) declareTagHere(specifiers.type, scope);
  const base = isDeduced(specifiers, declarators) ? undefined : baseType(specifiers, scope);
  return declarators.flatMap((declarator) => {
    const token = declarator.name!;
    if (isPlaceholder(token)) refuse(skips.declares());
    const [declared, lengths] = declareWithLengths(
      base ?? deducedType(specifiers, declarator, scope),
      specifiers,
      declarator,
      scope,
    );
    nameUnnamed(declared.type, null, `${scope.unit.owner}_${token.text}`);
    if (words.includes('typedef')) declareLocalTypedef(declared, declarator, scope);
    else if (bare(declared.type).kind === 'function' || words.includes('extern'))
      declareLinked(declared, declarator, words, scope);
    else if (words.includes('constexpr')) declareConstant(declared, declarator, scope);
    else if (words.includes('static')) declareStatic(declared, declarator, false, scope);
    else return [...lengths, declareAutomatic(token.text, declared, declarator, scope)];
    return lengths;
  });
}
