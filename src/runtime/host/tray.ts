// The tray: memory through which arguments and results pass, in place of koffi's conversions. Those cost about 7 ns for
// each value, where a store to a typed array costs next to nothing. `struct tray` in native/tray.h is the other side. This
// file writes the source text that fills the tray and reads it, for code that is compiled with `theTray()` in its scope.
import { addressOfView, externalBuffer } from './address-space.js';
import { type Entry, theCode } from './executable.js';
import { INTEGER_REGISTERS, VECTOR_REGISTERS } from './footprint.js';
import { perThread } from './instances.js';
import { type Native, type NativeSignature, type NativeType, nativeAt } from './native.js';
import { host } from './platform.js';
import { setInt64 } from './words.js';

/** Where the tray lies in the code's data. All other offsets here count from there. */
const TRAY = 1024;
const [VECTORS, STACK_POINTER, TARGET, STACK_SIZE] = [80, 208, 216, 224];
const [TEXT, TEXT_LENGTH, FILTER, STACK, SIZE] = [232, 240, 248, 256, 1024];
/** The first argument register, and the second result register. */
const [INTEGERS, SECOND_RESULT] = host.gateCode === 'arm64' ? [0, 8] : [32, 48];
const IS_POSITIONAL = host.abi === 'win64';

type Scope = Readonly<Record<string, unknown>>;

function newTray(): Scope | undefined {
  const code = theCode();
  const buffer = code && externalBuffer(code.data + TRAY, SIZE);
  if (!code || !buffer) return undefined;
  setInt64(new DataView(buffer), STACK_POINTER, code.data + TRAY + STACK);
  const native = (entry: Entry, returns: string, ...params: string[]): Native =>
    nativeAt(code.entry(entry), { returns, params });
  return {
    uint8: new Uint8Array(buffer),
    int32: new Int32Array(buffer),
    int64: new BigInt64Array(buffer),
    uint64: new BigUint64Array(buffer),
    float: new Float32Array(buffer),
    double: new Float64Array(buffer),
    narrowed: (value: bigint) => (value >= -(2n ** 53n) && value <= 2n ** 53n ? Number(value) : value),
    call: native('call_plainly', 'void'),
    callWithText: native('call_with_text', 'void', 'str'),
    callForText: native('call_for_text', 'str'),
    callWithTextForText: native('call_with_text_for_text', 'str', 'str'),
  };
}

/** What the texts refer to. Nothing where there is no tray. */
export const theTray = (): Scope | undefined => perThread('tray', newTray);

const isFloat = (type: NativeType): boolean =>
  typeof type === 'string' ? type === 'float' || type === 'double' : 'low' in type && isFloat(type.low);

/** Whether it is a scalar, or a pair of them. */
const isPlain = (type: NativeType): boolean =>
  typeof type === 'string' || ('low' in type && isPlain(type.low) && isPlain(type.high));

/** Whether it is the bytes that System V has on the stack. They come last. */
export const isStackArea = (type: NativeType): type is { element: string; length: number } =>
  host.abi === 'sysvX64' && typeof type === 'object' && 'element' in type && type.element === 'uint8';

/** The text that stores the variable `value` at `offset`. An integer fills its word, since C may read all of that. */
function put(type: NativeType, offset: number, value: string): string {
  if (typeof type !== 'string')
    return 'low' in type
      ? put(type.low, offset, `${value}.low`) + put(type.high, offset + type.gap, `${value}.high`)
      : '';
  if (isFloat(type)) return `${type}[${offset / (type === 'float' ? 4 : 8)}] = ${value};`;
  const [low, high] = [`int32[${offset / 4}]`, `int32[${offset / 4 + 1}]`];
  const spare = 32 - Number(/\d+/.exec(type));
  if (spare < 0)
    return `if (typeof ${value} === 'number') ${low} = ${value}, ${high} = Math.floor(${value} / ${2 ** 32}); else int64[${offset / 8}] = ${value};`;
  return type.startsWith('u')
    ? `${low} = ${value} << ${spare} >>> ${spare}; ${high} = 0;`
    : `${high} = (${low} = ${value} << ${spare} >> ${spare}) >> 31;`;
}

/** What goes at `offset` in the stack area: the variable `value`, as a scalar of a `type`, or as the place of `size` bytes. */
export type Stacked = { readonly offset: number; readonly value: string } & (
  { readonly type: NativeType } | { readonly size: number }
);

function putStacked(part: Stacked, start: number): string {
  const { value } = part;
  const at = start + part.offset;
  if ('type' in part) return put(part.type, at, value);
  const whole = part.size - (part.size % 4);
  return `{ const view = ${value}.open(), from = ${value}.offset;
    for (let i = 0; i < ${whole}; i += 4) int32[(${at} + i) >> 2] = view.getInt32(from + i, true);
    for (let i = ${whole}; i < ${part.size}; i++) uint8[${at} + i] = view.getUint8(from + i); }`;
}

/** The expression for what lies at `offset`, as koffi would give it. `next` is where the second half of a pair is. */
function take(type: NativeType, offset: number, next?: number): string {
  if (typeof type !== 'string')
    return 'low' in type
      ? `{ low: ${take(type.low, offset)}, high: ${take(type.high, next ?? offset + type.gap)} }`
      : '';
  if (type === 'void') return 'undefined';
  if (isFloat(type)) return `${type}[${offset / (type === 'float' ? 4 : 8)}]`;
  const [low, high] = [`int32[${offset / 4}]`, `int32[${offset / 4 + 1}]`];
  const spare = 32 - Number(/\d+/.exec(type));
  const isSigned = !type.startsWith('u');
  if (spare >= 0) return `(${low} << ${spare} ${isSigned ? '>>' : '>>>'} ${spare})`;
  const isSafe = isSigned ? `${high} > ${-(2 ** 21)} && ${high} < ${2 ** 21}` : `${high} >>> 21 === 0`;
  return `(${isSafe} ? ${high} * ${2 ** 32} + (${low} >>> 0) : narrowed(${type}[${offset / 8}]))`;
}

/** Where each argument goes, and how much of the stack they take. Nothing if the tray can't carry them. */
function layOut({ params, convention }: NativeSignature): { offsets: number[]; stackSize: number } | undefined {
  if (
    convention !== undefined ||
    !params.every((type) => isPlain(type) || isStackArea(type)) ||
    theTray() === undefined
  )
    return undefined;
  let [integers, vectors, stackSize] = [0, 0, 0];
  const offsets = params.map((type, i) => {
    if (IS_POSITIONAL) return i >= 4 ? STACK + 8 * i : isFloat(type) ? VECTORS + 16 * i : INTEGERS + 8 * i;
    if (isStackArea(type)) return STACK + (stackSize += type.length) - type.length;
    if (isFloat(type) && vectors < VECTOR_REGISTERS) return VECTORS + 16 * vectors++;
    if (!isFloat(type) && integers < INTEGER_REGISTERS) return INTEGERS + 8 * integers++;
    return STACK + (stackSize += 8) - 8;
  });
  if (IS_POSITIONAL) stackSize = 8 * Math.max(4, params.length);
  return STACK + stackSize <= SIZE ? { offsets, stackSize } : undefined;
}

function resultText(type: NativeType): string {
  const first = isFloat(type) ? VECTORS : 0;
  if (typeof type === 'string' || !('low' in type) || type.gap < 8) return take(type, first);
  // Each half has the next free register of its own kind.
  const isAlike = isFloat(type.high) === isFloat(type.low);
  return take(type, first, isFloat(type.high) ? VECTORS + (isAlike ? 16 : 0) : isAlike ? SECOND_RESULT : 0);
}

export interface TrayCall {
  /** Statements that make the call. */
  readonly call: string;
  /** The expression for its result, as koffi would give it; and that for a 64-bit integer as a bigint. */
  readonly result: string;
  readonly bigResult: string;
}

export interface Texts {
  /** Whether the variable `text` may be a string, which is then copied to the address `textAt` before the call. */
  readonly takesText: boolean;
  /** With this, the variable `decoded` gets the result as a string, or null if the filter has a flag for its page. */
  readonly filter?: Uint8Array;
}

/** The text that stores a word that is known now. */
const putWord = (offset: number, word: number): string =>
  `int32[${offset / 4}] = ${word | 0}; int32[${offset / 4 + 1}] = ${Math.floor(word / 2 ** 32)};`;

/** A call of the function at `address`, whose arguments are in the variables `values`. Nothing if koffi has to make it. */
export function trayCall(
  address: number,
  signature: NativeSignature,
  values: readonly (string | readonly Stacked[])[],
  { takesText, filter }: Texts,
): TrayCall | undefined {
  const { params, returns } = signature;
  const layout = isPlain(returns) ? layOut(signature) : undefined;
  if (!layout) return undefined;
  const [keep, suffix] = filter ? ['decoded =', 'ForText'] : ['', ''];
  const plain = `${keep} call${suffix}();`;
  const withText = `${put('int64', TEXT, 'textAt')} int32[${TEXT_LENGTH / 4}] = text.length; ${keep} callWithText${suffix}(text);`;
  const statements = [
    ...values.flatMap((value, i) =>
      typeof value === 'string'
        ? put(params[i], layout.offsets[i], value)
        : value.map((part) => putStacked(part, layout.offsets[i])),
    ),
    // A variadic function wants at least the number of vector registers in use.
    host.abi === 'sysvX64' ? `int32[0] = ${VECTOR_REGISTERS};` : '',
    filter ? putWord(FILTER, addressOfView(filter)) : '',
    `${putWord(TARGET, address)} int32[${STACK_SIZE / 4}] = ${layout.stackSize};`,
    takesText ? `if (text === undefined) ${plain} else { ${withText} }` : plain,
  ];
  return { call: statements.join(' '), result: resultText(returns), bigResult: `${returns}[0]` };
}

/** The expressions for the arguments of a callback that has just begun. Nothing unless they are all in registers. */
export function trayArguments(signature: NativeSignature): string[] | undefined {
  const offsets = layOut(signature)?.offsets;
  return offsets?.every((at) => at < STACK) ? signature.params.map((type, i) => take(type, offsets[i])) : undefined;
}
