// GCC's built-in functions. Some vanish or fold here; the rest become `builtin` nodes, named after their
// counterparts in the runtime, with arguments converted to the types that GCC declares.
import { skips } from '../../model/catalogue/skips.js';
import { after, builtinNode, type Expression, type Local, use } from '../../model/expression.js';
import { hasEffects, isMeasure } from '../../model/inspect.js';
import { toNumber } from '../../runtime/pure/floats.js';
import { refuse } from '../../model/refusal.js';
import {
  asInteger,
  bare,
  isDynamic,
  pointee,
  pointerTo,
  qualified,
  unqualified,
  VOID,
  wrap,
} from '../../model/type.js';
import type { ArrayType, CType, IntegerType } from '../../model/type.js';
import { operandsOf, someNode } from '../../model/walk.js';
import { bswap64, clrsb, clz, ctz, ffs, parity, popcount } from '../../runtime/pure/bits.js';
import type { Unit } from '../unit.js';
import { fence } from './atomics.js';
import { convert, decayed, evaluatedOnce, refuseOperand } from './conversions.js';
import { isTrue } from '../../runtime/pure/arithmetic.js';
import { literal } from './literals.js';
import { addressOf } from './objects.js';
import { binary, conditional, unary } from './operators.js';
import { forItsType } from './unevaluated.js';

type Build = (args: readonly Expression[], unit: Unit, match: readonly string[]) => Expression;

const nothing = (unit: Unit): Expression => convert(literal(0n, unit.types.int), VOID, unit, true);

/** A hint changes nothing, but is evaluated. */
const despite = (hints: readonly Expression[], result: Expression): Expression =>
  after(hints.filter(hasEffects), result);

function sized(suffix: string, isSigned: boolean, { types }: Unit): IntegerType {
  const rank = suffix === 'll' || suffix === 'imax' ? 'long long' : suffix === 'l' ? 'long' : 'int';
  return types.find(isSigned ? rank : `unsigned ${rank}`) as IntegerType;
}

function floatOf(suffix: string, { types }: Unit): CType {
  const name = /^f\d/.test(suffix)
    ? `_Float${suffix.slice(1)}`
    : { '': 'double', f: 'float', l: 'long double', q: '_Float128' }[suffix];
  return types.find(name ?? '') ?? refuse(skips.unsupported(`the floating type '${suffix}'`));
}

const COUNTS: Record<string, (value: number | bigint) => number> = { clz, ctz, popcount, parity, ffs, clrsb };

const bitCount: Build = ([arg], unit, [name, suffix]) => {
  const type = sized(suffix, name === 'ffs' || name === 'clrsb', unit);
  const operand = convert(arg, type, unit);
  if (operand.value === undefined) return builtinNode(name, [operand], unit.types.int);
  return literal(
    BigInt(COUNTS[name](type.bits > 32 ? (operand.value as bigint) : Number(operand.value))),
    unit.types.int,
  );
};

const byteSwap: Build = ([arg], unit, [bits]) => {
  const type = unit.types.integerOfWidth(Number(bits), false)!;
  const operand = convert(arg, type, unit);
  if (operand.value === undefined) return builtinNode(`bswap${bits}`, [operand], type);
  return { kind: 'literal', type, value: bswap64(operand.value as bigint) >> BigInt(64 - type.bits), radix: 16 };
};

const overflow: Build = ([a, b, result], unit, [sign, operation, suffix]) => {
  const type = sign ? sized(suffix, sign === 's', unit) : undefined;
  const args = type
    ? [convert(a, type, unit), convert(b, type, unit), convert(result, pointerTo(type), unit)]
    : [a, b, decayed(result)];
  for (const [index, arg] of args.entries()) {
    if (!isDynamic(arg.type) && !asInteger((index === 2 && pointee(arg.type)) || arg.type)) refuseOperand(arg);
  }
  return builtinNode(`${operation}Overflow`, args, unit.types.integer('_Bool'));
};

/** The same with no result, whose type is that of the last argument. */
const wouldOverflow: Build = ([a, b, like], unit, [operation]) => {
  const open: CType = { kind: 'argument', like: forItsType(like) };
  const type = isDynamic(like.type) ? open : unqualified(like.type);
  if (like.kind === 'member' && like.field.bits) refuse(skips.untranslatable('a test for overflow of a bit-field'));
  const local: Local = { kind: 'local', name: 'result', type };
  const result = overflow([a, b, addressOf(use(local))], unit, ['', operation, '']);
  return despite([like], { kind: 'block', body: [{ kind: 'declare', local }], result, type: result.type });
};

/** A test on a floating value. It takes the value in its own type, since `isnormal` depends on that. */
const floatTest: Build = ([arg], unit, [name]) => {
  const isFloat = isDynamic(arg.type) || bare(arg.type).kind === 'float';
  return builtinNode(
    name === 'finite' ? 'isfinite' : name,
    [isFloat ? arg : convert(arg, unit.types.double, unit)],
    unit.types.int,
  );
};

const classify: Build = ([nan, infinite, normal, subnormal, zero, given], unit) =>
  evaluatedOnce(given, (arg) => {
    const test = (name: string): Expression => floatTest([arg], unit, [name]);
    const small = conditional(binary('==', arg, literal(0n, unit.types.int), unit), zero, subnormal, unit);
    const finite = conditional(test('isnormal'), normal, small, unit);
    return conditional(test('isnan'), nan, conditional(test('isinf'), infinite, finite, unit), unit);
  });

const QUIET_COMPARISONS: Record<string, string> = { greater: '>', greaterequal: '>=', less: '<', lessequal: '<=' };

const mathematical: Build = (args, unit, [name, suffix]) => {
  const type = floatOf(suffix, unit);
  const operands = args.map((arg) => convert(arg, type, unit));
  if (name === 'fabs' && operands[0].value !== undefined && toNumber(operands[0].value) !== 0) {
    return toNumber(operands[0].value) < 0 ? unary('-', operands[0], unit) : operands[0];
  }
  return builtinNode(name, operands, type);
};

const memory: Build = (args, unit, [name]) => {
  const { int, size } = unit.types;
  const [writable, readable] = [pointerTo(VOID), pointerTo(qualified(VOID, ['const']))];
  const types = [name === 'memcmp' ? readable : writable, name === 'memset' ? int : readable, size];
  const operands = args.map((arg, index) => convert(arg, types[index], unit));
  return builtinNode(name === 'memcpy' ? 'memmove' : name, operands, name === 'memcmp' ? int : writable);
};

const stringLength: Build = ([arg], unit) => {
  const { size } = unit.types;
  if (arg.kind === 'string') return literal(BigInt([...arg.units, 0].indexOf(0)), size);
  return builtinNode('strlen', [convert(arg, pointerTo(qualified(unit.types.integer('char'), ['const'])), unit)], size);
};

/** Ours, not GCC's: string literals with a macro's arguments among them. */
const join: Build = (args, unit) => {
  const text = pointerTo(qualified(unit.types.integer('char'), ['const']));
  const isWide = args.some((arg) => arg.kind === 'string' && asInteger((bare(arg.type) as ArrayType).of)!.bits > 8);
  return isWide
    ? refuse(skips.untranslatable('a wide string joined to its argument'))
    : builtinNode(
        'join',
        args.map((arg) => convert(arg, text, unit)),
        text,
      );
};

const choose: Build = ([test, a, b]) =>
  test.value === undefined
    ? refuse(skips.needsSignature("it chooses by its argument's type"))
    : isTrue(test.value)
      ? a
      : b;

/** The size is unknown, unless the compiler can see the object itself. */
const objectSize: Build = ([pointer, mode], { types }) => {
  const isVisible = (node: Expression): boolean =>
    node.kind === 'offset'
      ? isVisible(node.pointer)
      : node.kind === 'convert'
        ? isVisible(node.operand)
        : node.kind === 'address';
  if (isVisible(decayed(pointer))) refuse(skips.untranslatable('__builtin_object_size'));
  return literal(Number(mode.value) & 2 ? 0n : wrap(-1n, types.size), types.size);
};

const complex: Build = ([re, im]) => {
  const of = bare(re.type);
  return of.kind === 'float' ? { kind: 'complex', re, im, type: { kind: 'complex', of } } : refuseOperand(re);
};

/** Whether it uses the value of a variable or of a macro's argument, and not only a type. */
function usesVariable(node: Expression): boolean {
  if (node.kind === 'local') return node.local.role !== 'type' && node.local.role !== 'member';
  if (node.kind === 'generic') return node.associations.every(({ result }) => usesVariable(result));
  return !isMeasure(node) && operandsOf(node).some(usesVariable);
}

/** A macro's argument counts as a variable. What follows from its type alone would be a constant in C. */
const isConstant: Build = ([arg], { types }) => {
  if (arg.value !== undefined || arg.kind === 'string') return literal(1n, types.int);
  return !usesVariable(arg) && someNode(arg, (node) => isDynamic(node.type) || isMeasure(node))
    ? refuse(skips.needsSignature("it asks whether what follows from its arguments' types is a constant"))
    : literal(0n, types.int);
};

/** What follows `__builtin_`, how many arguments it needs, and how it is built. */
const BUILTINS: readonly (readonly [RegExp, number, Build])[] = [
  [
    /^expect(?:_with_probability)?$/,
    2,
    ([arg, ...hints], unit) =>
      // Compilers differ on whether the expected value is evaluated.
      hints.some(hasEffects)
        ? refuse(skips.untranslatable('a side effect in a hint'))
        : convert(arg, unit.types.integer('long'), unit, true),
  ],
  [/^constant_p$/, 1, isConstant],
  [/^choose_expr$/, 3, choose],
  [/^(?:dynamic_)?object_size$/, 2, objectSize],
  [/^assume_aligned$/, 2, ([arg, ...hints], unit) => despite(hints, convert(arg, pointerTo(VOID), unit, true))],
  [/^(?:prefetch|va_end)$/, 1, (args, unit) => despite(args, nothing(unit))],
  [/^assume$/, 1, (_, unit) => nothing(unit)],
  [/^(?:trap|unreachable|abort)$/, 0, () => builtinNode('trap', [], VOID)],
  [/^(clz|ctz|popcount|parity|ffs|clrsb)(l{0,2}|imax)$/, 1, bitCount],
  [/^bswap(16|32|64)$/, 1, byteSwap],
  [/^([su]?)(add|sub|mul)(l{0,2})_overflow$/, 3, overflow],
  [/^(add|sub|mul)_overflow_p$/, 3, wouldOverflow],
  [/^(?:inf|huge_val)(\w*)$/, 0, (_, unit, [suffix]) => literal(Infinity, floatOf(suffix, unit))],
  [/^nans?(\w*)$/, 1, (_, unit, [suffix]) => literal(NaN, floatOf(suffix, unit))],
  [/^(isnan|isinf_sign|isinf|isfinite|finite|isnormal|signbit)[fl]?$/, 1, floatTest],
  [/^fpclassify$/, 6, classify],
  [/^is((?:greater|less)(?:equal)?)$/, 2, ([a, b], unit, [name]) => binary(QUIET_COMPARISONS[name], a, b, unit)],
  [
    /^(islessgreater|isunordered)$/,
    2,
    ([a, b], unit, [name]) =>
      builtinNode(
        name,
        [a, b].map((arg) => convert(arg, unit.types.double, unit)),
        unit.types.int,
      ),
  ],
  [/^(fabs|sqrt|floor|ceil|trunc)([fl]?)$/, 1, mathematical],
  [/^(copysign)([fl]?)$/, 2, mathematical],
  [
    /^(l{0,2})abs$/,
    1,
    ([arg], unit, [size]) => builtinNode('abs', [convert(arg, sized(size, true, unit), unit)], sized(size, true, unit)),
  ],
  [/^(memcpy|memmove|memset|memcmp)$/, 3, memory],
  [
    /^bzero$/,
    2,
    ([to, size], unit) => convert(memory([to, literal(0n, unit.types.int), size], unit, ['memset']), VOID, unit, true),
  ],
  [/^bcopy$/, 3, ([from, to, size], unit) => convert(memory([to, from, size], unit, ['memmove']), VOID, unit, true)],
  [/^strlen$/, 1, stringLength],
  [/^join$/, 2, join],
  [/^alloca$/, 1, ([size], unit) => builtinNode('alloca', [convert(size, unit.types.size, unit)], pointerTo(VOID))],
  [/^ia32_(?:pause|[mls]fence)$/, 0, fence],
  [/^complex$/, 2, complex],
];

/** How many arguments a built-in takes at least, given its whole name. Undefined for one that is not in the table. */
export function argumentCountOf(identifier: string): number | undefined {
  const name = /^__builtin_(.*)/.exec(identifier)?.[1];
  return name === undefined ? undefined : BUILTINS.find(([pattern]) => pattern.test(name))?.[1];
}

/** Undefined for a name that is not in the table. */
export function builtin(name: string, args: readonly Expression[], unit: Unit): Expression | undefined {
  for (const [pattern, count, build] of BUILTINS) {
    const match = pattern.exec(name);
    if (!match) continue;
    const takesMore = /^(expect_with|prefetch|assume_aligned|join)/.test(name);
    if (args.length < count || (args.length > count && !takesMore)) {
      refuse(skips.invalid(`__builtin_${name} is given ${args.length} arguments`));
    }
    return build(args, unit, match.slice(1));
  }
  return undefined;
}
