// What each kind of declaration becomes.
import type {
  Alias,
  CFunction,
  Computed,
  Constant,
  Declaration,
  Documented,
  Enum,
  Routine,
  Typedef,
  Variable,
} from '../model/declaration.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import { spell, spellCallable } from '../model/spell.js';
import { asFunction, bare, isWideCharacter, type FunctionType } from '../model/type.js';
import { RETURNS_TWICE, UNCALLABLE } from '../runtime/pure/special-functions.js';
import { constantItem } from './constants.js';
import { convenienceEntries, convenientResult, withWholeOutputs } from './conveniences.js';
import {
  concat,
  group,
  huggingCall,
  ifBreak,
  indent,
  join,
  line,
  list,
  object,
  propertyName,
  quoted,
  skimmedThunk,
  thunk,
  type Doc,
} from './doc.js';
import type { Item } from './item.js';
import { friendlyItem } from './friendly.js';
import { jsdoc, parameterNotes } from './jsdoc.js';
import { recordItem, type Describe } from './records.js';
import { computedItem, routineItem, staticItem } from './translate/routines.js';
import type { Types } from './types.js';
import { arithmeticText } from './values.js';

type Parts = Omit<Item, 'binding' | 'identifier' | 'comment'>;

export interface ItemOptions {
  /** Whether the headers' comments are carried over. */
  readonly docs: boolean;
  /** Whether translated code has type annotations. */
  readonly isTyped: boolean;
  /** The version at which a symbol is bound, if it has one. */
  readonly versions?: (symbol: string) => string | undefined;
}

/** Whether its run-time type is the enum's own, with `nameOf`. */
function namesEnum(typedef: Typedef, types: Types): boolean {
  if (typedef.bare.kind !== 'enum' || !typedef.bare.underlying || types.readsAsNumber(typedef)) return false;
  let { type } = typedef;
  while (type.kind === 'typedef') type = type.type;
  return type.kind === 'enum';
}

function typedefItem(typedef: Typedef, types: Types, isTyped: boolean): Parts {
  const annotation = `$.${namesEnum(typedef, types) ? 'EnumType' : 'Type'}<${types.names.of(typedef)}>`;
  if (typedef.isWideCharacter && !isWideCharacter(typedef.type))
    return { alias: '$.c_wchar', annotation, value: '$.c_wchar' };
  const type = types.adjusted(typedef, typedef.type);
  const alias = types.value(type);
  if (types.adjustments.numbers.has(typedef))
    return { alias: ['$.AsNumber<', alias, '>'], annotation, value: huggingCall('$.asNumber', types.runtime(type)) };
  // The annotation gives these two their TypeScript side.
  if (type.kind === 'function') return { alias, annotation, value: types.runtime(type) };
  if (type.kind === 'pointer' && type.to.kind === 'function') {
    return { alias, annotation, value: huggingCall('$.pointerToFunction', types.signature(type.to)) };
  }
  return { alias, annotation, value: types.runtime(type, isTyped) };
}

function enumItem(type: Enum, types: Types): Parts {
  const { name, underlying, members } = type;
  const identifier = types.names.of(type);
  if (!underlying) return recordItem({ ...type, kind: 'struct', layout: null }, types, () => '');
  const valueOf = (member: Constant): Doc =>
    types.names.isBound(member) ? types.names.of(member) : arithmeticText(member.expression.value!, member.type);
  const enumerators = object(members.map((member) => [member.name, valueOf(member)]));
  return {
    alias: types.value(underlying),
    annotation: `$.EnumType<${identifier}>`,
    value: huggingCall('$.enumeration', quoted(name), types.runtime(underlying), thunk(enumerators, true)),
  };
}

/** How the runtime is to find a function or a variable. */
function symbolEntries(
  { name, symbol: full, isWeak }: CFunction | Variable,
  { target }: Types,
  { versions }: ItemOptions,
): [string, Doc][] {
  const [symbol = name, version = versions?.(symbol)] =
    target.os === 'linux' ? (full?.split('@') ?? []) : [full ?? name];
  const entries: [string, Doc][] = symbol === name ? [] : [['symbol', quoted(symbol)]];
  if (version) entries.push(['version', quoted(version)]);
  if (isWeak) entries.push(['weak', 'true']);
  return entries;
}

const notesOf = ({ comment }: Documented, type: FunctionType, { docs }: ItemOptions): (string | undefined)[] =>
  docs && comment ? parameterNotes(comment, parameterKeys(type)) : [];

/** An editor shows a parameter's comment only from a signature that is written out, and not from one that `Fn` derives. */
function documented(type: FunctionType, notes: readonly (string | undefined)[], declared: Doc, types: Types): Doc {
  const labels = types.parameterLabels(type);
  const params = type.params.map((param, index) =>
    concat(notes[index] ?? '', labels[index], ': ', types.accepted(param.type, param.isNonnull)),
  );
  if (type.isVariadic) params.push(['...', labels.at(-1)!, ': $.Vararg[]']);
  return concat('(', list('(', params, ')'), ' => ', types.plain(type.returns), ') & $.Code<', declared, '>');
}

/** `signatureOf` is the only way to the type of a callback that has no name. */
function callbacksOf(type: FunctionType, types: Types): Doc {
  const keys = parameterKeys(type);
  const unnamed = type.params.flatMap((param, index) =>
    param.type.kind === 'pointer' && param.type.to.kind === 'function'
      ? [[propertyName(keys[index]), ': ', types.value(param.type)]]
      : [],
  );
  return unnamed.length === 0
    ? ''
    : [' & $.Callbacks<', group(['{', indent([line, join([';', line], unnamed)]), ifBreak(';'), line, '}']), '>'];
}

function withPlan(declaration: CFunction | Routine, types: Types, options: ItemOptions, raw: Parts): Parts {
  const plan = types.adjustments.calls.get(declaration)?.plan;
  if (!plan) return raw;
  const type = types.adjusted(declaration, prototypeOf(declaration));
  return friendlyItem(raw, type, plan, types, notesOf(declaration, type, options));
}

function functionItem(declaration: CFunction, types: Types, options: ItemOptions): Parts {
  const { isTyped } = options;
  const { name, returnsTwice, format, shimBody } = declaration;
  const type = types.adjusted(declaration, declaration.type);
  const more: [string, Doc][] = [];
  if (format)
    more.push(['format', `{ style: '${format.style}', param: ${quoted(parameterKeys(type)[format.param])} }`]);
  more.push(...symbolEntries(declaration, types, options));
  if (returnsTwice) more.push(['returnsTwice', 'true']);
  const all = types.adjustments.calls.get(declaration);
  const rules = all?.plan ? undefined : all;
  if (rules) more.push(...convenienceEntries(type, rules, types));
  const signature = types.signatureObject(rules ? withWholeOutputs(type, rules) : type, more);
  const declared = types.functionValue(type, rules && convenientResult(type, rules, types), rules?.out);
  const notes = all ? [] : notesOf(declaration, type, options);
  return {
    annotation: concat(
      notes.some(Boolean) ? documented(type, notes, declared, types) : concat('$.Fn<', declared, '>'),
      callbacksOf(type, types),
    ),
    value: huggingCall(
      shimBody ? '$shim.function' : '$lib.function',
      quoted(name),
      isTyped ? thunk(signature, true) : skimmedThunk(signature),
    ),
  };
}

function variableItem(variable: Variable, types: Types, options: ItemOptions): Parts {
  const { name, symbol } = variable;
  const type = types.adjusted(variable, variable.type);
  const annotation = ['$.Cell<', types.value(type), '>'];
  if (symbol === null) return { annotation, value: staticItem(variable, types, options.isTyped) };
  const entries = symbolEntries(variable, types, options);
  const label = entries.length > 0 ? [object(entries)] : [];
  return { annotation, value: huggingCall('$lib.variable', quoted(name), thunk(types.runtime(type)), ...label) };
}

/** What points to a function can be called by its name. */
function withCall(declaration: Variable | Computed, types: Types, parts: Parts): Parts {
  if (bare(declaration.type).kind !== 'pointer' || !asFunction(declaration.type)) return parts;
  return {
    annotation: [parts.annotation!, ' & $.Callable<', types.value(types.adjusted(declaration, declaration.type)), '>'],
    value: huggingCall('$.callable', quoted(declaration.name), parts.value),
  };
}

/** A function that the runtime will refuse to call is struck through in an editor. */
function refusalOf(declaration: Declaration, { versions }: ItemOptions): string | undefined {
  if (declaration.kind !== 'function') return undefined;
  const { symbol, returnsTwice } = declaration;
  const isUncallable = UNCALLABLE.has(symbol) && versions?.(symbol)?.startsWith('GLIBC_');
  const reason = returnsTwice ? RETURNS_TWICE : isUncallable && UNCALLABLE.get(symbol);
  return reason ? `It cannot be called from JavaScript: ${reason}.` : undefined;
}

function aliasItem({ target }: Alias, types: Types): Parts {
  return { annotation: `typeof ${types.names.of(target)}`, value: types.names.of(target) };
}

/** The C declaration for hover text, where it says more than the binding does. */
function codeOf(declaration: Declaration): string | undefined {
  const { name, definition } = declaration;
  if (definition) return /^#define \S+ (-?\d+|0x[\da-f]+|"[^"\\]*")$/i.test(definition) ? undefined : definition;
  switch (declaration.kind) {
    case 'typedef':
      return `typedef ${spell(declaration.type, name)}`;
    case 'function':
    case 'inline':
      return spellCallable(declaration);
    case 'variable':
      return spell(declaration.type, name);
    case 'constant':
      return declaration.origin === 'static' ? `static ${spell(declaration.type, name)}` : undefined;
    default:
      return undefined;
  }
}

export function commentOf(declaration: Declaration, docs: boolean): string {
  return jsdoc(
    { comment: docs ? declaration.comment : undefined, deprecated: declaration.deprecated },
    codeOf(declaration),
  );
}

function partsOf(declaration: Declaration, types: Types, describe: Describe, options: ItemOptions): Parts {
  const { isTyped } = options;
  switch (declaration.kind) {
    case 'typedef':
      return typedefItem(declaration, types, isTyped);
    case 'struct':
    case 'union':
      return recordItem(declaration, types, describe);
    case 'enum':
      return enumItem(declaration, types);
    case 'constant':
      return constantItem(declaration, types);
    case 'function':
      return withPlan(declaration, types, options, functionItem(declaration, types, options));
    case 'variable':
      return withCall(declaration, types, variableItem(declaration, types, options));
    case 'alias':
      return aliasItem(declaration, types);
    case 'macro':
    case 'inline':
      return withPlan(declaration, types, options, routineItem(declaration, types, isTyped));
    case 'computed':
      return withCall(declaration, types, computedItem(declaration, types, isTyped));
  }
}

/** `twin` is a typedef that repeats this tag, and may hold the comment. */
export function itemOf(declaration: Declaration, types: Types, options: ItemOptions, twin?: Documented): Item {
  const { docs } = options;
  const describe: Describe = ({ comment, deprecated }, code, margin) =>
    jsdoc({ comment: docs ? comment : undefined, deprecated }, code, margin);
  const inherited = declaration.kind === 'alias' ? declaration.target : twin;
  const documented = {
    comment: declaration.comment ?? inherited?.comment,
    deprecated: refusalOf(declaration, options) ?? declaration.deprecated ?? inherited?.deprecated,
  };
  const binding = types.names.bindingOf(declaration);
  const identifier = types.names.identifierOf(binding);
  const parts = partsOf(declaration, types, describe, options);
  return {
    binding,
    identifier,
    comment: describe(documented, codeOf(declaration)),
    alias: parts.alias,
    members: parts.members,
    value: parts.value,
    annotation: parts.members ? `$.Type<${identifier}>` : parts.annotation,
  };
}
