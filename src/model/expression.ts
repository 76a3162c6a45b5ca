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
   * address of; a type; the rest of the arguments; or an integer of any type, of which the low 32 bits matter.
   */
  readonly role?: 'object' | 'type' | 'rest' | 'integer';
  readonly isNonnull?: boolean;
  readonly isAddressTaken?: boolean;
  readonly isAssigned?: boolean;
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
  | { readonly kind: 'dereference'; readonly operand: Expression }
  /** `&x`, and also an array or a function that decays to a pointer. */
  | { readonly kind: 'address'; readonly operand: Expression; readonly isDecay: boolean }
  | { readonly kind: 'member'; readonly operand: Expression; readonly field: NamedField }
  /** For `+=` and `++`, `source` holds a `previous` node, which stands for the target's value. */
  | { readonly kind: 'assign'; readonly target: Expression; readonly source: Expression; readonly isPostfix: boolean }
  | { readonly kind: 'previous' }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'builtin'; readonly name: string; readonly args: readonly Expression[] }
  /** A record or an array with these parts; the rest is zero. */
  | { readonly kind: 'aggregate'; readonly entries: readonly AggregateEntry[] }
  /** An initialiser that has not met its type yet. */
  | { readonly kind: 'braces'; readonly items: readonly BracedItem[] }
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
