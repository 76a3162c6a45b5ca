// The one typed expression tree. Array sizes, enumerators, constants, macros and inline functions are all
// built of these nodes, and every conversion that C makes silently is a node of its own.
import type { ArithmeticOperator, ComparisonOperator } from '../runtime/pure/arithmetic.js';
import type { Value } from '../runtime/pure/scalars.js';
import type { CFunction, Constant, NamedField, Routine, Variable } from './declaration.js';
import type { Statement } from './statement.js';
import type { CType } from './type.js';

export type { ArithmeticOperator, ComparisonOperator, Value };

/** A parameter or a local variable. */
export interface Local {
  readonly kind: 'local';
  readonly name: string;
  readonly type: CType;
  /** For a macro's parameter that several records fit: the type that it has with each of them. */
  readonly accepts?: readonly CType[];
  /**
   * What a macro's parameter stands for, if not a plain value: an object that the macro changes or takes the
   * address of; a type; a member's name; the rest of the arguments; an integer of any type, of which the low 32 bits matter;
   * or anything that can be cast to its type.
   */
  readonly role?: 'object' | 'type' | 'member' | 'rest' | 'integer' | 'cast';
  readonly isNonnull?: boolean;
  /** Whether it points to the object that its name stands for, as for an array of variable length. */
  readonly isIndirect?: boolean;
  /** Whether it holds a value in the middle of an expression. A record is not copied into it. */
  readonly isTemporary?: boolean;
}

/** A null type is `default`. */
export interface Association {
  readonly type: CType | null;
  readonly result: Expression;
}

export interface AggregateEntry {
  /** A field of a record, or an index of an array. */
  readonly key: NamedField | number;
  readonly value: Expression;
}

export interface BracedItem {
  readonly designators: readonly (string | number)[];
  readonly value: Expression;
}

type Node =
  | { readonly kind: 'literal'; readonly radix?: 8 | 16 }
  /** The code units, without the terminator. */
  | { readonly kind: 'string'; readonly units: readonly number[] }
  | { readonly kind: 'complex'; readonly re: Expression; readonly im: Expression }
  | { readonly kind: 'reference'; readonly declaration: Constant | CFunction | Variable | Routine }
  | { readonly kind: 'local'; readonly local: Local }
  | { readonly kind: 'convert'; readonly operand: Expression; readonly isExplicit: boolean }
  | { readonly kind: 'unary'; readonly operator: '-' | '~' | '!'; readonly operand: Expression }
  | {
      readonly kind: 'arithmetic';
      readonly operator: ArithmeticOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | {
      readonly kind: 'comparison';
      readonly operator: ComparisonOperator;
      readonly left: Expression;
      readonly right: Expression;
    }
  | { readonly kind: 'logical'; readonly operator: '&&' | '||'; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'comma'; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  /** A pointer moved by a number of elements. */
  | { readonly kind: 'offset'; readonly operator: '+' | '-'; readonly pointer: Expression; readonly count: Expression }
  /** The number of elements between two pointers. */
  | { readonly kind: 'difference'; readonly left: Expression; readonly right: Expression }
  /** `isAtomic` marks the object of an atomic built-in, where its type is open and so can't say that. */
  | { readonly kind: 'dereference'; readonly operand: Expression; readonly isAtomic?: boolean }
  /** `&x`, and also an array or a function that decays to a pointer. */
  | { readonly kind: 'address'; readonly operand: Expression; readonly isDecay: boolean }
  /** `namedBy` is the macro's parameter that says which member, where one does. */
  | { readonly kind: 'member'; readonly operand: Expression; readonly field: NamedField; readonly namedBy?: Local }
  /** For `+=` and `++`, `source` holds a `previous` node, which stands for the target's value. `isPostfix` yields that. */
  | { readonly kind: 'assign'; readonly target: Expression; readonly source: Expression; readonly isPostfix: boolean }
  | { readonly kind: 'previous' }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'builtin'; readonly name: string; readonly args: readonly Expression[] }
  /** A record or an array with these parts; the rest is zero. */
  | { readonly kind: 'aggregate'; readonly entries: readonly AggregateEntry[] }
  /** An initialiser that has not met its type yet. */
  | { readonly kind: 'braces'; readonly items: readonly BracedItem[] }
  /** `_Generic`, where the type of its subject depends on a macro's arguments. */
  | { readonly kind: 'generic'; readonly subject: Expression; readonly associations: readonly Association[] }
  /** A statement expression. */
  | { readonly kind: 'block'; readonly body: readonly Statement[]; readonly result?: Expression };

/** `value` is there when the node is a constant expression. */
export type Expression = Node & {
  readonly type: CType;
  readonly value?: Value;
  /** Set on a literal that came from `__LINE__`, `__FILE__` or `__func__`. */
  readonly isPositional?: boolean;
};

export type ExpressionOf<Kind extends Expression['kind']> = Extract<Expression, { kind: Kind }>;

export const use = (local: Local): Expression => ({ kind: 'local', local, type: local.type });

/** `source` has the target's type already. */
export function store(target: Expression, source: Expression): Expression {
  return { kind: 'assign', target, source, isPostfix: false, type: source.type };
}

/** An implicit conversion that is neither checked nor folded. */
export function converted(operand: Expression, type: CType): Expression {
  return { kind: 'convert', operand, isExplicit: false, type };
}

export function builtinNode(name: string, args: readonly Expression[], type: CType): Expression {
  return { kind: 'builtin', name, args, type };
}

/** Evaluates `first` in order, and then has the value of `last`. */
export function after(first: readonly Expression[], last: Expression): Expression {
  return first.reduceRight((right, left) => ({ kind: 'comma', left, right, type: right.type }), last);
}
