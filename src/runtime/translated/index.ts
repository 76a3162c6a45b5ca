// What translated macros and inline functions are made of. Generated code uses these; programs seldom need them.
export { callOperand } from './call-operand.js';
export { braces, designated } from './braces.js';
export * as builtin from './builtins.js';
export { wide, withRules } from './conveniences.js';
export { divide, float, int8, int16, int32, int64, remainder, uint8, uint16, uint32, uint64 } from './numbers.js';
export { computed, constant, object, variable } from './objects.js';
export type { Operand } from './operand.js';
export { balanced, operand, variableLike, variableOf } from './operands.js';
export { anyInteger, anyObject, anyPointer, anyType, anyValue, asOperand, oneOf, reference } from './parameters.js';
export { add, assign, deref, diff, field, first, nonnull, same, target, text, textAt, update } from './pointers.js';
export { entry, inline, macro, raw } from './routine.js';
export type {
  AnyInteger,
  AnyObject,
  AnyValue,
  Assignable,
  Castable,
  Computed,
  Macro,
  OneOf,
  Promoted,
  TypeArgument,
  WideText,
} from './typings.js';
export { callable } from './callable.js';
