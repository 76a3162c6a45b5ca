// A small C syntax tree. Names are not resolved yet, but typedef names are told from other identifiers.
import type { Token } from '../preprocess/token.js';

/** From `__attribute__`, `[[…]]`, `__declspec`, `_Alignas`, or a keyword such as `__stdcall`. */
export interface Attribute {
  /** Without its namespace and the underscores around it. */
  readonly name: string;
  readonly args: readonly (readonly Token[])[];
  readonly isDeclspec?: boolean;
}

export interface RecordSpecifier {
  readonly kind: 'struct' | 'union';
  readonly keyword: Token;
  readonly tag: Token | null;
  readonly attributes: readonly Attribute[];
  readonly body: { readonly members: readonly Declaration[]; readonly open: Token; readonly close: Token } | null;
}

export interface Enumerator {
  readonly name: Token;
  readonly last: Token;
  readonly value?: Expression;
  readonly attributes: readonly Attribute[];
}

export interface EnumSpecifier {
  readonly kind: 'enum';
  readonly keyword: Token;
  readonly tag: Token | null;
  readonly attributes: readonly Attribute[];
  readonly base?: TypeName;
  readonly enumerators: readonly Enumerator[] | null;
}

export type TypeSpecifier =
  | RecordSpecifier
  | EnumSpecifier
  | { readonly kind: 'name'; readonly name: string }
  | { readonly kind: 'typeof'; readonly operand: TypeName | Expression; readonly isUnqualified: boolean }
  | { readonly kind: 'atomic'; readonly operand: TypeName };

export interface Specifiers {
  /** `unsigned`, `long`, `_Complex`, … */
  readonly typeWords: readonly string[];
  /** Qualifiers, storage classes and function specifiers. */
  readonly words: readonly string[];
  readonly type?: TypeSpecifier;
  /** Whether `typeWords` has an `int` that is only implied. */
  readonly isTypeOmitted?: boolean;
  readonly attributes: readonly Attribute[];
}

export type Derivation =
  | { readonly kind: 'pointer'; readonly words: readonly string[]; readonly isBlock: boolean }
  | { readonly kind: 'array'; readonly words: readonly string[]; readonly size?: Expression }
  | { readonly kind: 'function'; readonly params: readonly TypeName[]; readonly isVariadic: boolean }
  /** Attributes in the middle of a declarator. */
  | { readonly kind: 'attributes'; readonly attributes: readonly Attribute[] };

export interface Declarator {
  readonly name: Token | null;
  /** In the order in which they apply to the base type. */
  readonly derivations: readonly Derivation[];
  readonly attributes: readonly Attribute[];
  readonly asmLabel?: readonly Token[];
  readonly bitWidth?: Expression;
  readonly initializer?: Initializer;
}

/** A type name, or a parameter. */
export interface TypeName {
  readonly kind: 'type-name';
  readonly specifiers: Specifiers;
  readonly declarator: Declarator;
}

export interface Declaration {
  readonly kind: 'declaration';
  readonly specifiers: Specifiers;
  readonly declarators: readonly Declarator[];
  readonly first: Token;
  readonly last: Token;
}

export type Designator =
  | { readonly kind: 'field'; readonly name: string }
  | { readonly kind: 'index'; readonly from: Expression; readonly to?: Expression };

export interface InitializerList {
  readonly kind: 'list';
  readonly items: readonly { readonly designators: readonly Designator[]; readonly value: Initializer }[];
}

export type Initializer = Expression | InitializerList;

export type Expression =
  | { readonly kind: 'name'; readonly token: Token }
  | { readonly kind: 'number' | 'character'; readonly token: Token }
  | { readonly kind: 'string'; readonly parts: readonly Token[] }
  | { readonly kind: 'prefix' | 'postfix'; readonly operator: string; readonly operand: Expression }
  | { readonly kind: 'binary'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly kind: 'assignment'; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: 'conditional';
      readonly condition: Expression;
      /** Absent in GNU's `a ?: b`. */
      readonly whenTrue?: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: 'cast'; readonly type: TypeName; readonly operand: Expression }
  | { readonly kind: 'measure'; readonly operator: string; readonly operand: TypeName | Expression }
  | { readonly kind: 'call'; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: 'member'; readonly operand: Expression; readonly name: string; readonly isArrow: boolean }
  | { readonly kind: 'subscript'; readonly operand: Expression; readonly index: Expression }
  | { readonly kind: 'compound-literal'; readonly type: TypeName; readonly initializer: InitializerList }
  | { readonly kind: 'statement-expression'; readonly body: readonly Statement[] }
  | { readonly kind: 'types-compatible'; readonly left: TypeName; readonly right: TypeName }
  | { readonly kind: 'va-arg'; readonly list: Expression; readonly type: TypeName }
  | {
      readonly kind: 'generic';
      readonly subject: Expression;
      /** A null type is `default`. */
      readonly associations: readonly { readonly type: TypeName | null; readonly result: Expression }[];
    }
  /** GNU's `&&label`. */
  | { readonly kind: 'label-address'; readonly label: string }
  /** What is between the parentheses. */
  | { readonly kind: 'assembly'; readonly tokens: readonly Token[] };

export type Statement =
  | Declaration
  | { readonly kind: 'expression'; readonly expression: Expression }
  | { readonly kind: 'compound'; readonly body: readonly Statement[] }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly whenTrue: Statement;
      readonly whenFalse?: Statement;
    }
  | {
      readonly kind: 'loop';
      readonly start?: Statement;
      readonly condition?: Expression;
      readonly step?: Expression;
      readonly testsAfterBody: boolean;
      readonly body: Statement;
    }
  | { readonly kind: 'switch'; readonly subject: Expression; readonly body: Statement }
  /** Labels stand before the statement that they label, in the same list. `from` is absent for `default`. */
  | { readonly kind: 'case'; readonly from?: Expression; readonly to?: Expression }
  | { readonly kind: 'label' | 'goto'; readonly label: string }
  | { readonly kind: 'computed-goto'; readonly address: Expression }
  | { readonly kind: 'break' | 'continue' }
  | { readonly kind: 'return'; readonly result?: Expression };
