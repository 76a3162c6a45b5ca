// What attributes mean for types and layout. Those that change neither are passed over.
import { skips } from '../../model/catalogue/skips.js';
import { refuse } from '../../model/refusal.js';
import { asInteger, bare, isDynamic, pointerTo, qualified, qualifiersOf, type CType } from '../../model/type.js';
import type { Attribute } from '../../parse/syntax.js';
import type { Token } from '../../preprocess/token.js';
import { extentOf, standardAlign } from '../../target/layout-extent.js';
import { macosNumber, oldestMacos } from '../../target/macos.js';
import type { Target } from '../../target/target.js';
import { integerConstant } from '../expressions/expression.js';
import { stringText } from '../expressions/literals.js';
import type { Scope } from '../unit.js';
import { completeExtent, typeOfName } from './declarators.js';

export const findAttribute = (attributes: readonly Attribute[], name: string): Attribute | undefined =>
  attributes.find((attribute) => attribute.name === name);

export function integerArgument(tokens: readonly Token[], scope: Scope): number {
  return Number(
    integerConstant(scope.unit.parser.expression(scope.fragment(tokens)), scope, "an attribute's argument"),
  );
}

/** The message, or the empty string; undefined where it is not deprecated. */
export function deprecation(attributes: readonly Attribute[], { unit }: Scope): string | undefined {
  const attribute = attributes.findLast(({ name }) => name === 'deprecated' || name === 'unavailable');
  if (attribute) return stringText(attribute.args[0] ?? []);
  return unit.target.os === 'darwin' ? unavailability(attributes, unit.target) : undefined;
}

/** As for Clang, what counts is the oldest macOS that the program is for. */
function unavailability(attributes: readonly Attribute[], target: Target): string | undefined {
  const own = attributes.filter(({ name, args }) => name === 'availability' && /^macosx?$/.test(args[0]?.[0]?.text));
  const clauses = new Map(own.flatMap(({ args }) => args.map(([key, , ...value]) => [key?.text, value])));
  const since = (key: string): string | undefined =>
    [clauses.get(key)?.[0]?.text].find((version) => version && macosNumber(version) <= oldestMacos(target));
  const [message, replacement] = ['message', 'replacement'].map((key) => stringText(clauses.get(key) ?? []));
  const isAbsent = clauses.has('unavailable') || since('obsoleted');
  const state = isAbsent
    ? 'It is not available on macOS.'
    : since('deprecated') && `Since macOS ${since('deprecated')}.`;
  return state ? [state, message, replacement && `Use ${replacement}.`].filter(Boolean).join(' ') : undefined;
}

/** `byDefault` is what a pragma says. */
export function checkByteOrder(attributes: readonly Attribute[], byDefault = false): void {
  const order = attributes.findLast(({ name }) => name === 'scalar_storage_order');
  if (order ? stringText(order.args[0] ?? []) === 'big-endian' : byDefault)
    refuse(skips.unsupported('big-endian scalar_storage_order'));
}

function alignmentOf({ name, args: [tokens] }: Attribute, scope: Scope): number {
  const { parser, target } = scope.unit;
  if (!tokens) return target.biggestAlignment;
  const source = scope.fragment(tokens);
  if (name === '_Alignas' && parser.startsType(source)) {
    return standardAlign(completeExtent(typeOfName(parser.typeName(source), scope), scope), target);
  }
  const align = integerArgument(tokens, scope);
  return align === 0 || Number.isInteger(Math.log2(align)) ? align : refuse(skips.invalid(`an alignment of ${align}`));
}

/** Each alignment asked for, in order. */
function requestedAlignments(attributes: readonly Attribute[], scope: Scope): number[] {
  const requests = attributes.filter(({ name }) => name === 'aligned' || name === '_Alignas');
  return requests.map((attribute) => alignmentOf(attribute, scope)).filter((align) => align > 0);
}

/** On a member the strictest request counts. */
export function strictestAlignment(attributes: readonly Attribute[], scope: Scope): number | undefined {
  const requests = requestedAlignments(attributes, scope);
  return requests.length > 0 ? Math.max(...requests) : undefined;
}

/** On a type, GCC lets each request replace the one before; Clang takes the strictest. */
export function typeAlignment(attributes: readonly Attribute[], scope: Scope): number | undefined {
  if (scope.unit.target.compiler !== 'gcc') return strictestAlignment(attributes, scope);
  return requestedAlignments(attributes, scope).at(-1);
}

export function withAlignment(type: CType, attributes: readonly Attribute[], scope: Scope): CType {
  const align = typeAlignment(attributes, scope);
  if (align === undefined) return type;
  if (isDynamic(type)) refuse(skips.needsSignature("it aligns its argument's type"));
  return { kind: 'aligned', type, align };
}

/** The type of a variable, which an attribute can only make more strictly aligned. */
export function withObjectAlignment(type: CType, attributes: readonly Attribute[], scope: Scope): CType {
  const align = strictestAlignment(attributes, scope);
  if (align === undefined) return type;
  if (isDynamic(type)) refuse(skips.needsSignature("it aligns a variable of its argument's type"));
  return align > (extentOf(type, scope.unit.target)?.align ?? 0) ? { kind: 'aligned', type, align } : type;
}

const INTEGER_MODES: Record<string, number> = { QI: 8, byte: 8, HI: 16, SI: 32, DI: 64, TI: 128 };
const FLOAT_MODES: Record<string, string> = {
  H: '_Float16',
  S: 'float',
  D: 'double',
  X: 'long double',
  T: '_Float128',
};

/** `mode` replaces a type by the one of that machine mode. */
export function withMode(type: CType, attribute: Attribute, scope: Scope): CType {
  const { types, target } = scope.unit;
  const mode = attribute.args[0]?.[0]?.text.replace(/^__|__$/g, '') ?? '';
  const [, lanes, element] = /^(?:V(\d+))?(.*)$/.exec(mode)!;
  const bits = /^(word|pointer|unwind_word)$/.test(element) ? target.pointer.size * 8 : INTEGER_MODES[element];
  const integer = asInteger(type);
  if (bare(type).kind === 'pointer' && bits === target.pointer.size * 8) return type;

  let result: CType | undefined;
  if (bits && integer) result = types.integerOfWidth(bits, integer.isSigned);
  else if (/^.[FC]$/.test(element)) {
    const real = types.find(FLOAT_MODES[element[0]]);
    result = real?.kind === 'float' && element[1] === 'C' ? { kind: 'complex', of: real } : real;
  }
  if (!result) refuse(skips.unsupported(`mode(${mode})`));
  return qualified(lanes ? { kind: 'vector', of: result, length: Number(lanes) } : result, qualifiersOf(type));
}

/** `vector_size` applies to the scalar at the bottom of pointers, arrays and results. */
function withVectorSize(type: CType, attribute: Attribute, scope: Scope): CType {
  if (type.kind === 'pointer') return pointerTo(withVectorSize(type.to, attribute, scope));
  if (type.kind === 'array') return { ...type, of: withVectorSize(type.of, attribute, scope) };
  if (type.kind === 'function') return { ...type, returns: withVectorSize(type.returns, attribute, scope) };
  if (type.kind === 'qualified') return { ...type, type: withVectorSize(type.type, attribute, scope) };
  const count = integerArgument(attribute.args[0] ?? [], scope);
  const length = attribute.name === 'vector_size' ? count / completeExtent(type, scope).size : count;
  if (!Number.isInteger(Math.log2(length))) refuse(skips.unsupported(`a vector of ${length} elements`));
  return { kind: 'vector', of: type, length };
}

const X86_CONVENTIONS = ['stdcall', 'fastcall', 'thiscall', 'regparm', 'sseregparm'];
const OTHER_CONVENTIONS = ['vectorcall', 'regcall', 'preserve_most', 'preserve_all', 'swiftcall', 'interrupt'];

/** Whether an attribute makes calls differ from the target's usual ones. */
export function changesConvention({ name, args }: Attribute, { arch, os }: Target): boolean {
  if (name === 'ms_abi') return os !== 'windows' && arch !== 'i686';
  if (name === 'sysv_abi') return os === 'windows' && arch === 'x86_64';
  if (X86_CONVENTIONS.includes(name)) return arch === 'i686' && args[0]?.[0]?.text !== '0';
  return OTHER_CONVENTIONS.includes(name);
}

/** Undefined unless the type is a function, or leads to one through pointers and arrays. */
export function withConvention(type: CType, convention: string): CType | undefined {
  const inner = bare(type);
  if (inner.kind === 'function') return { ...inner, convention };
  if (inner.kind !== 'pointer' && inner.kind !== 'array') return undefined;
  const changed = withConvention(inner.kind === 'pointer' ? inner.to : inner.of, convention);
  return (
    changed && qualified(inner.kind === 'pointer' ? pointerTo(changed) : { ...inner, of: changed }, qualifiersOf(type))
  );
}

/** Applies the attributes that make a different type, wherever they stand. */
export function withTypeAttributes(type: CType, attributes: readonly Attribute[], scope: Scope): CType {
  const { target } = scope.unit;
  for (const attribute of attributes) {
    const { name } = attribute;
    if (name === 'mode') type = withMode(type, attribute, scope);
    else if (/^(vector_size|(ext|neon|neon_poly)_?vector_type)$/.test(name))
      type = withVectorSize(type, attribute, scope);
    else if (name === (target.pointer.size === 8 ? '__ptr32' : '__ptr64') || name === 'matrix_type') {
      refuse(skips.unsupported(name));
    }
  }
  return type;
}

export const isWeak = (attributes: readonly Attribute[]): boolean =>
  attributes.some(({ name }) => name === 'weak' || name === 'weak_import' || name === 'weakref');

/** The symbol that a `static` declaration with the `weakref` attribute is another name for. */
export function weakReferent(attributes: readonly Attribute[]): string | undefined {
  const reference = findAttribute(attributes, 'weakref');
  const target = reference && (reference.args[0] ?? findAttribute(attributes, 'alias')?.args[0]);
  return target && stringText(target);
}
