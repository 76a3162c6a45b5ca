// hbind/runtime: all that generated bindings import, and all that is needed to call C by hand.
export * from './declare/scalars.js';
export {
  adapt,
  aligned,
  arrayOf,
  asNumber,
  complexOf,
  constOf,
  enumeration,
  functionType,
  plainPointerTo,
  pointerTo,
  pointerToFunction,
  vectorOf,
} from './declare/derived.js';
export { at, struct, union } from './declare/laid-out.js';
export { anonymous, bits, defineStruct, defineUnion, opaque, padding, type RecordOptions } from './declare/define.js';
export { bigEndian, littleEndian } from './declare/byte-order.js';
export type { CallInfo, Signature } from './types/prototype.js';

export { array, cell, convert, resize, stringBuffer, unicodeBuffer } from './values/create.js';
export { addressof, byref, cast, type Memory, pointer, pointerAt } from './values/addresses.js';
export { alignof, bytesAt, bytesof, memmove, memset, offsetof, sizeof, stringAt, wstringAt } from './values/bytes.js';
export { toObject } from './values/plain.js';
export { own, type OwnOptions } from './values/own.js';
export { fromHandle, handle } from './values/handles.js';

export { callback, signatureOf, withErrcheck } from './calls/callable.js';
export { vaList } from './calls/va-list.js';
export {
  CallError,
  failIfNegative,
  failIfNonpositive,
  failIfNonzero,
  failIfNull,
  failWithErrno,
} from './calls/conveniences.js';
export { failWithHresult, failWithLastError, failWithWinError, formatError, WinError } from './calls/win32-checks.js';
export { errno, lastError, setErrno, setLastError } from './host/errno.js';

export { bindings, type Library, loadLibrary } from './library/library.js';
export { functionPointer, out } from './library/declare.js';
export { findLibrary } from './library/find.js';
export { forThisPlatform, moduleForThisPlatform } from './library/platform.js';
export type { LoadOptions } from './library/load.js';

export * from './translated/index.js';

export { friendly } from './friendly/friendly.js';
export { withMethods } from './friendly/handles.js';
export type { ByteBuffer, Friendly, Handle, FunctionAddress, ItemsArg, Method } from './friendly/typings.js';

export { asParameter } from './typings.js';
export type {
  Adapted,
  Addressed,
  AnyType,
  AsNumber,
  Braces,
  Bytes,
  Callable,
  Callback,
  CallbackArg,
  Callbacks,
  Code,
  IntegerArg,
  MemoryArg,
  PointerArg,
  PointerTo,
  RecordArg,
  TextArg,
  WideIntegerArg,
  CArray,
  Cell,
  Complex,
  ConstType,
  EnumType,
  Fn,
  FunctionPointer,
  Implementation,
  In,
  Init,
  Instance,
  Narrow,
  Owned,
  Plain,
  PlainObject,
  Pointer,
  StandIn,
  Struct,
  Type,
  TypeOf,
  Union,
  VaList,
  ValueOf,
  Vararg,
  Wide,
} from './typings.js';
