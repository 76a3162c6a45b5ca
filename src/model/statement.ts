import type { Expression, Local } from './expression.js';

export interface SwitchCase {
  /** Empty for `default`. */
  readonly values: readonly Expression[];
  readonly body: readonly Statement[];
}

export interface Loop {
  readonly kind: 'loop';
  readonly condition?: Expression;
  readonly step?: Expression;
  readonly testsAfterBody: boolean;
  readonly body: readonly Statement[];
  readonly label?: string;
}

/** Structured statements only: a `goto` has become a `break` out of a labelled block, or a labelled `continue`. */
export type Statement =
  | { readonly kind: 'evaluate'; readonly expression: Expression }
  /** `cleanup` runs when the block is left. */
  | {
      readonly kind: 'declare';
      readonly local: Local;
      readonly initializer?: Expression;
      readonly cleanup?: Expression;
    }
  | { readonly kind: 'block'; readonly body: readonly Statement[]; readonly label?: string }
  | {
      readonly kind: 'if';
      readonly condition: Expression;
      readonly whenTrue: readonly Statement[];
      readonly whenFalse: readonly Statement[];
    }
  | Loop
  | { readonly kind: 'switch'; readonly subject: Expression; readonly cases: readonly SwitchCase[] }
  | { readonly kind: 'break' | 'continue'; readonly label?: string }
  | { readonly kind: 'return'; readonly result?: Expression };

export type StatementOf<Kind extends Statement['kind']> = Extract<Statement, { kind: Kind }>;

export const evaluate = (expression: Expression): Statement => ({ kind: 'evaluate', expression });
