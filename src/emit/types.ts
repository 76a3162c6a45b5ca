// Each C type is written twice: as the run-time type that the runtime works with, and as the TypeScript type of
// its values as they come from C. What C accepts is derived from the latter, by the runtime's `In`.
import type { Adjustments, TypeHolder } from '../model/adjustments.js';
import type { Field } from '../model/declaration.js';
import type { Expression } from '../model/expression.js';
import type { ScalarName } from '../runtime/pure/scalars.js';
import { parameterKeys, plainName } from '../model/signature.js';
import {
  asArithmetic,
  bare,
  isText,
  isVariablyModified,
  type CType,
  type FloatType,
  type FunctionType,
  type IntegerType,
  type Parameter,
} from '../model/type.js';
import { spell } from '../model/spell.js';
import { extentOf, standardAlign } from '../target/layout-extent.js';
import type { Target } from '../target/target.js';
import { concat, huggingCall, list, object, print, quoted, thunk, type Doc } from './doc.js';
import { LocalNames, type ModuleNames } from './names.js';

const SCALARS: Record<ScalarName, string> = {
  _Bool: 'c_bool',
  char: 'c_char',
  'signed char': 'c_byte',
  'unsigned char': 'c_uchar',
  short: 'c_short',
  'unsigned short': 'c_ushort',
  int: 'c_int',
  'unsigned int': 'c_uint',
  long: 'c_long',
  'unsigned long': 'c_ulong',
  'long long': 'c_longlong',
  'unsigned long long': 'c_ulonglong',
  __int128: 'c_int128',
  'unsigned __int128': 'c_uint128',
  _Float16: 'c_float16',
  float: 'c_float',
  _Float32: 'c_float',
  double: 'c_double',
  _Float64: 'c_double',
  _Float32x: 'c_double',
  'long double': 'c_longdouble',
  _Float64x: 'c_longdouble',
  _Float128: 'c_float128',
};

/** The kind of JavaScript value that an arithmetic type comes as. */
export function primitiveOf(type: IntegerType | FloatType): 'boolean' | 'number' | 'bigint' {
  if (type.kind === 'float') return 'number';
  return type.name === '_Bool' ? 'boolean' : type.bits > 32 ? 'bigint' : 'number';
}

/** The runtime has to make or look up one of these at each mention. So routines name a constant of the module instead. */
const MADE_ANEW: readonly CType['kind'][] = ['function', 'complex', 'vector', 'aligned'];

export class Types {
  /** Those constants, by their text. Each comes after the ones that it uses. */
  readonly shared = new Map<string, { identifier: string; value: Doc }>();

  constructor(
    readonly names: ModuleNames,
    readonly target: Target,
    readonly adjustments: Adjustments,
  ) {}

  /** The type of a declaration or a field, with the strings that a rule keeps as pointers marked. */
  adjusted<T extends CType>(holder: TypeHolder, declared: T): T {
    return (this.adjustments.types.get(holder) as T | undefined) ?? declared;
  }

  readsAsString(type: CType): boolean {
    if (type.kind === 'typedef') return this.readsAsString(this.adjusted(type, type.type));
    if (type.kind === 'qualified' || type.kind === 'aligned') return this.readsAsString(type.type);
    return type.kind === 'pointer' && !type.isPlain && isText(type);
  }

  /** Whether it is a wide integer that a rule has made a number. */
  readsAsNumber(type: CType): boolean {
    const { numbers } = this.adjustments;
    while (numbers.size > 0 && (type.kind === 'typedef' || type.kind === 'qualified' || type.kind === 'aligned')) {
      if (type.kind === 'typedef' && numbers.has(type)) return true;
      type = type.type;
    }
    return false;
  }

  /** An expression for the run-time type. Nothing can infer a function type's TypeScript side, so `isTyped` states it.
   * Code inside a routine gives `count`, which writes a variable length. */
  runtime(type: CType, isTyped = false, count?: (length: Expression) => Doc): Doc {
    const isMadeAnew = count && MADE_ANEW.includes(type.kind) && !isVariablyModified(type);
    if (!isMadeAnew) return this.made(type, isTyped, count);
    const unnamed =
      type.kind === 'function' ? { ...type, params: type.params.map((param) => ({ ...param, name: null })) } : type;
    const value = this.made(unnamed, isTyped, count);
    const key = print(value);
    if (!this.shared.has(key))
      this.shared.set(key, {
        identifier: this.names.claim('$type_', spell(unnamed).replaceAll('*', ' p ').replace('(', ' of ')),
        value,
      });
    return this.shared.get(key)!.identifier;
  }

  private made(type: CType, isTyped: boolean, count?: (length: Expression) => Doc): Doc {
    switch (type.kind) {
      case 'void':
      case 'argument':
        return '$.c_void';
      case 'integer':
      case 'float':
        return this.scalar(type);
      case 'typedef':
      case 'struct':
      case 'union':
      case 'enum':
        return this.names.of(type);
      case 'complex':
        return huggingCall('$.complexOf', this.runtime(type.of));
      case 'pointer':
        return huggingCall(type.isPlain ? '$.plainPointerTo' : '$.pointerTo', this.runtime(type.to, isTyped, count));
      case 'array':
        return huggingCall(
          '$.arrayOf',
          this.runtime(type.of, isTyped, count),
          type.count && count ? count(type.count) : String(type.length),
        );
      case 'vector':
        return this.realigned(
          huggingCall('$.vectorOf', this.runtime(type.of), String(type.length)),
          type,
          extentOf(type, this.target)!.size,
        );
      case 'function':
        return huggingCall(
          isTyped ? ['$.functionType<', this.functionValue(type), '>'] : '$.functionType',
          this.signature(type),
        );
      case 'aligned':
        return huggingCall('$.aligned', this.runtime(type.type, isTyped, count), String(type.align));
      case 'qualified': {
        const inner = this.runtime(type.type, isTyped, count);
        const result = type.qualifiers.includes('const') ? huggingCall('$.constOf', inner) : inner;
        return type.qualifiers.includes('_Atomic')
          ? this.realigned(result, type, extentOf(type.type, this.target)?.align)
          : result;
      }
    }
  }

  /** The runtime's `c_long` is a bigint to TypeScript, and on Windows its `c_longdouble` is MSVC's. */
  private scalar(type: IntegerType | FloatType): string {
    if (type.kind === 'float' && type.format === 'x87' && this.target.os === 'windows') return '$.c_float80';
    if (type.name === 'char' && this.target.flags?.some((flag) => flag.endsWith('signed-char')))
      return this.target.charIsSigned ? '$.c_char_signed' : '$.c_char_unsigned';
    const isNarrowLong = type.kind === 'integer' && type.bits === 32 && type.name.endsWith('long');
    return `$.${SCALARS[type.name]}${isNarrowLong ? '32' : ''}`;
  }

  private realigned(doc: Doc, type: CType, natural: number | undefined): Doc {
    const extent = extentOf(type, this.target);
    const align = extent && standardAlign(extent, this.target);
    return align === natural ? doc : huggingCall('$.aligned', doc, String(align));
  }

  /** `() => ({ returns, params })`. */
  signature(type: FunctionType): Doc {
    return thunk(this.signatureObject(type), true);
  }

  /** One that is declared as an array keeps its length, so that the runtime can refuse memory that is too short. */
  runtimeParameter({ type, declaredType }: Parameter): Doc {
    const [declared, own] = [bare(declaredType), withoutQualifiers(type)];
    const length = declared.kind === 'array' && own.kind === 'pointer' && !isText(own) ? declared.length : null;
    return this.runtime(own.kind === 'pointer' && length && length > 1 ? { kind: 'array', of: own.to, length } : own);
  }

  /** `{ returns, params }`, with `more` entries after those. */
  signatureObject(type: FunctionType, more: readonly (readonly [string, Doc])[] = []): Doc {
    const keys = parameterKeys(type);
    const params = type.params.map((param, index) => [keys[index], this.runtimeParameter(param)] as const);
    const entries: (readonly [string, Doc])[] = [
      ['returns', this.runtime(withoutQualifiers(type.returns))],
      ['params', object(params)],
    ];
    if (type.isVariadic || !type.hasPrototype) entries.push(['variadic', 'true']);
    const nonnull = keys.filter(
      (_, index) => type.params[index].isNonnull && bare(type.params[index].type).kind === 'pointer',
    );
    if (nonnull.length > 0) entries.push(['nonnull', list('[', nonnull.map(quoted), ']')]);
    if (type.convention) entries.push(['convention', quoted(type.convention)]);
    return object([...entries, ...more]);
  }

  /** The TypeScript type of a value. */
  value(type: CType, isNonnull = false): Doc {
    switch (type.kind) {
      case 'void':
      case 'argument':
        return 'void';
      case 'integer':
      case 'float':
        return this.scalar(type);
      case 'typedef':
        return isNonnull && type.bare.kind === 'pointer' ? `NonNullable<${this.names.of(type)}>` : this.names.of(type);
      case 'struct':
      case 'union':
      case 'enum':
        return this.names.of(type);
      case 'complex':
        return '$.Complex';
      case 'pointer': {
        const pointer = this.readsAsString(type) ? 'string' : this.pointer(type.to);
        return isNonnull ? pointer : concat(pointer, ' | null');
      }
      case 'array':
      case 'vector':
        return concat('$.CArray<', this.value(type.of), '>');
      case 'function':
        return this.functionValue(type);
      case 'aligned':
      case 'qualified':
        return this.value(type.type, isNonnull);
    }
  }

  /** A pointer that is not null, and not read as a string. */
  pointer(to: CType): Doc {
    return concat(bare(to).kind === 'function' ? '$.FunctionPointer<' : '$.Pointer<', this.value(to), '>');
  }

  /** As `value`, with a plain `number` or `bigint` for any scalar, which is what a read gives. */
  plain(type: CType): Doc {
    if (this.readsAsNumber(type)) return 'number';
    const arithmetic = asArithmetic(type);
    return arithmetic ? primitiveOf(arithmetic) : this.value(type);
  }

  /** A name for each parameter, and one more for any further arguments. */
  parameterLabels(type: FunctionType): string[] {
    const labels = new LocalNames();
    return [...parameterKeys(type), 'args'].map((key) => labels.claim(plainName(key)));
  }

  /** The parameters at `omitted` are left out. */
  functionValue(type: FunctionType, returns: Doc = this.value(type.returns), omitted: readonly number[] = []): Doc {
    const labels = this.parameterLabels(type);
    const params = type.params
      .map(({ type: param, isNonnull }, index): Doc => concat(labels[index], ': ', this.parameter(param, isNonnull)))
      .filter((_, index) => !omitted.includes(index));
    if (type.isVariadic || !type.hasPrototype) params.push(['...', labels.at(-1)!, ': $.Vararg[]']);
    return concat(list('(', params, ')'), ' => ', returns);
  }

  /** What a parameter of the type accepts. */
  accepted(type: CType, isNonnull?: boolean): Doc {
    const own = withoutQualifiers(type);
    if (own.kind !== 'pointer' || bare(own.to).kind === 'function')
      return concat('$.In<', this.parameter(type, isNonnull), '>');
    const isMemory = bare(own.to).kind === 'void';
    const named = this.readsAsString(own)
      ? '$.TextArg'
      : isMemory
        ? '$.MemoryArg'
        : concat('$.PointerArg<', this.value(own.to), '>');
    return isNonnull ? named : concat(named, ' | null');
  }

  /** A transparent union takes what any of its members takes. */
  parameter(type: CType, isNonnull?: boolean): Doc {
    const inner = bare(type);
    if (inner.kind !== 'union' || !inner.isTransparent) return this.value(type, isNonnull);
    const members = inner.layout?.fields.map((field: Field): Doc => [' | ', this.value(field.type, true)]) ?? [];
    return [this.value(type), members, ' | null'];
  }
}

/** Qualifiers on a parameter or a result mean nothing to the caller. */
export function withoutQualifiers(type: CType): CType {
  return type.kind === 'qualified' ? withoutQualifiers(type.type) : type;
}
