// What `diff` reports, as plain data.

/** Breaking: code that uses the old bindings would be wrong against the new release. */
export type Severity = 'breaking' | 'compatible';

/** One difference between two releases, reported at its root. */
export interface Change {
  /** The C name, without `struct`, `union` or `enum`. */
  readonly name: string;
  /** What it is, such as `function`, `struct` or `enumerator`. */
  readonly kind: string;
  readonly change: 'added' | 'removed' | 'changed' | 'deprecated';
  readonly severity: Severity;
  /** One line that stands alone. */
  readonly message: string;
  /** Each difference that `message` sums up. */
  readonly details: readonly string[];
  /** The lines of C that differ. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  /** The functions, macros and variables that reach it, through any depth of types. */
  readonly affects: readonly string[];
}

/** The least step of a wrapper's version that the changes call for. */
export type Bump = 'major' | 'minor' | 'patch' | 'none';

export interface Report {
  /** Breaking ones first. */
  readonly changes: readonly Change[];
  readonly bump: Bump;
  /** What differs around the API: the target, the libraries. */
  readonly notes: readonly string[];
}

/** One difference between two versions of a declaration. */
export interface Finding {
  readonly severity: Severity;
  readonly text: string;
  /** An addition or a deprecation, which semantic versioning counts as a feature. */
  readonly isNews?: boolean;
}

export const breaking = (text: string): Finding => ({ severity: 'breaking', text });
export const compatible = (text: string): Finding => ({ severity: 'compatible', text });
export const news = (text: string): Finding => ({ severity: 'compatible', text, isNews: true });

export const isBreaking = ({ severity }: { readonly severity: Severity }): boolean => severity === 'breaking';

export const greatestBump = (reports: readonly Report[]): Bump =>
  (['major', 'minor', 'patch'] as const).find((each) => reports.some(({ bump }) => bump === each)) ?? 'none';
