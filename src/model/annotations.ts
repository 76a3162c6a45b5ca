// What a header says of its functions beyond their types. Analysis keeps it only on request, for `hbind suggest`.

/** An attribute, or an annotation such as `_Out_writes_(n)`, which most compilers never see since it expands to nothing. */
export interface Mark {
  readonly name: string;
  readonly args: readonly string[];
  /** How many `*` follow it. With one, it speaks of what the parameter points to. */
  readonly depth: number;
}

export interface ParameterAnnotations {
  readonly marks: readonly Mark[];
  /** The comments beside it in the parameter list. */
  readonly comment: string;
}

export interface FunctionAnnotations {
  readonly marks: readonly Mark[];
  readonly params: readonly ParameterAnnotations[];
}

export interface Annotations {
  /** By the C name. */
  readonly functions: ReadonlyMap<string, FunctionAnnotations>;
  /** The functions that macros give to the `cleanup` attribute. */
  readonly cleanups: readonly string[];
}
