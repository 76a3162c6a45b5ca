// Declarations inside a function's or a macro's body.
import { skips } from '../../model/catalogue/skips.js';
import type { Variable } from '../../model/declaration.js';
import type { Local } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import type { Statement } from '../../model/statement.js';
import { bare, isDynamic, unqualified, type CType } from '../../model/type.js';
import type * as syntax from '../../parse/syntax.js';
import { declareTypedef, initialized } from '../declarations.js';
import { decayed } from '../expressions/conversions.js';
import { typedInitializer } from '../expressions/initializers.js';
import { declareFunction } from '../functions.js';
import { findAttribute } from '../types/attributes.js';
import { completeExtent, declare, type Declared } from '../types/declarators.js';
import { baseType } from '../types/specifiers.js';
import { nameUnnamed } from '../types/tags.js';
import type { Draft, Scope } from '../unit.js';
import { isPlaceholder } from './placeholders.js';

/** `__auto_type` takes the type of the initialiser. */
function deducedType({ initializer }: syntax.Declarator, scope: Scope): CType {
  const value = decayed(typedInitializer(initializer ?? refuse(skips.syntaxError('__auto_type')), scope));
  return isDynamic(value.type) ? { kind: 'argument' } : unqualified(value.type);
}

function declareStatic(
  name: string,
  declared: Declared,
  declarator: syntax.Declarator,
  isExtern: boolean,
  scope: Scope,
): void {
  const { unit } = scope;
  const token = declarator.name!;
  if (isDynamic(declared.type)) refuse(skips.needsSignature("it has a static variable of its argument's type"));
  const [type, initializer] = initialized(declared.type, declarator.initializer, scope);
  const variable: Variable = {
    kind: 'variable',
    ...unit.locate(token, { name: `${unit.owner}_${name}` }),
    type,
    initializer,
    symbol: isExtern ? name : null,
  };
  scope.define(name, unit.enter(variable, token.file));
}

function declareAutomatic(name: string, declared: Declared, declarator: syntax.Declarator, scope: Scope): Statement {
  if (findAttribute(declared.attributes, 'cleanup')) refuse(skips.untranslatable('a cleanup attribute'));
  if (declarator.asmLabel) refuse(skips.assembly());
  const local: Draft<Local> = { kind: 'local', name, type: declared.type };
  scope.define(name, local);
  const [type, initializer] = initialized(declared.type, declarator.initializer, scope);
  if (!isDynamic(type)) completeExtent(type, scope);
  local.type = type;
  return { kind: 'declare', local, initializer };
}

export function localDeclaration({ specifiers, declarators }: syntax.Declaration, scope: Scope): Statement[] {
  const { unit } = scope;
  const { words } = specifiers;
  const base = specifiers.typeWords.includes('__auto_type') ? undefined : baseType(specifiers, scope);
  return declarators.flatMap((declarator) => {
    const token = declarator.name!;
    const name = token.text;
    if (isPlaceholder(token)) refuse(skips.declares());
    const declared = declare(base ?? deducedType(declarator, scope), specifiers, declarator, scope);
    nameUnnamed(declared.type, null, `${unit.owner}_${name}`);
    const isFunction = bare(declared.type).kind === 'function';

    if (words.includes('typedef')) {
      scope.define(
        name,
        unit.enter(declareTypedef(unit.locate(token, { name: `${unit.owner}_${name}` }), declared, scope), token.file),
      );
    } else if (isFunction || words.includes('extern')) {
      if (unit.fileScope.find(name)) return [];
      if (!isFunction) declareStatic(name, declared, declarator, true, scope);
      else
        scope.define(
          name,
          unit.enter(
            declareFunction({ named: unit.locate(token), declared, words, label: declarator.asmLabel }, scope),
            token.file,
          ),
        );
    } else if (words.includes('static')) declareStatic(name, declared, declarator, false, scope);
    else return [declareAutomatic(name, declared, declarator, scope)];
    return [];
  });
}
