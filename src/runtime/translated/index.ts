// What translated macros and inline functions are made of. Generated code uses these; programs seldom need them.
export * as atomic from './atomic.js';
export { withWidth } from './arithmetic.js';
export { someUnused } from '../calls/variadic.js';
export { call, callOperand } from './call-operand.js';
export { junction } from './trace.js';
export { fixed } from './traced.js';
export { braces, designated } from './braces.js';
export * as builtin from './builtins.js';
export { wide, withRules } from './conveniences.js';
export {
  divide,
  divisor,
  float,
  int8,
  int16,
  int32,
  int64,
  remainder,
  shiftLeft,
  shiftRight,
  uint8,
  uint16,
  uint32,
  uint64,
} from './numbers.js';
export { computed, constant, object, storage, variable } from './objects.js';
export { local, localCell } from './locals.js';
export type { Operand } from './operand.js';
export { balanced, operand } from './operands.js';
export { objectLike, variableLike, variableOf } from './variables.js';
export {
  anyInteger,
  anyMember,
  anyObject,
  anyPointer,
  anyType,
  anyValue,
  asOperand,
  castTo,
  oneOf,
  reference,
} from './parameters.js';
export { deref, target, update } from './format-1.js';
export { generic } from './generic.js';
export {
  add,
  assign,
  compare,
  diff,
  distance,
  field,
  first,
  load,
  store,
  nonnull,
  nullFields,
  offsetBy,
  same,
  text,
  textAt,
  withErrno,
} from './pointers.js';
export { entry, hiding, inline, macro, overloaded, raw } from './routine.js';
export type {
  AnyAddress,
  AnyInteger,
  AnyNumber,
  AnyObject,
  AnyValue,
  Assignable,
  Castable,
  Computed,
  Hiding,
  Like,
  Macro,
  MemberName,
  MemberOf,
  OneOf,
  Promoted,
  TypeArgument,
  Typed,
  WideText,
} from './typings.js';
export { callable } from './callable.js';
