import type { Annotations } from './annotations.js';
import type { CFunction, Declaration, Routine, Skipped } from './declaration.js';
import type { CType } from './type.js';
import type { Expression } from './expression.js';
import type { Diagnostic, Problem } from './diagnostic.js';

/** A macro such as `#define st_mtime st_mtim.tv_sec`, as a field of a record that it fits. */
export interface MemberAlias {
  readonly name: string;
  readonly path: string;
  readonly type: CType;
}

export interface Binding {
  /** Unique in the module. A typedef that only repeats its tag shares the tag's. */
  readonly name: string;
  /** False where a macro has taken the name, or where C code could not name it. */
  readonly isExported: boolean;
  /** Whether it is declared inside a macro or an inline function. */
  readonly isLocal?: boolean;
  /** Whether it comes from beyond the named headers' reach, and is bound only because something needs it. */
  readonly isBorrowed?: boolean;
  /** For a macro with parameters: the function of its name, which that name still means where it is not called. */
  readonly hides?: CFunction | Routine;
  /** For a record. */
  readonly aliases?: readonly MemberAlias[];
}

/** A shared library, as the bindings will load it. */
export interface Library {
  /** A name for the system's loader to find, such as a soname; or a path. */
  readonly name: string;
  /** How a path is written in the bindings: as it was given, or relative to them. */
  readonly location: 'system' | 'absolute' | 'relative';
  /** The file on this machine, where there is one. */
  readonly file?: string;
  /** The name that it gives itself, unless it is the C library or a part of that. */
  readonly soname?: string;
  /** Where a relative `name` leads, if it is a symbolic link. npm leaves those out of a package. */
  readonly linksTo?: string;
}

/** A C expression from the options, as code. */
export interface Snippet {
  readonly text: string;
  readonly expression: Expression;
  readonly routine: Routine;
  /** The keys of the values that it takes: parameters of the function that it is about, or its result. */
  readonly uses?: readonly string[];
  /** A function of no arguments that it would call. It takes that result as one more argument instead. */
  readonly state?: CFunction;
}

/** An expression of a rule, and the name or glob of the functions that it is for. */
export interface RuleExpression {
  readonly pattern: string;
  readonly text: string;
  /** Whether it gives a failure's message, and so may depend on the thread that made the call. */
  readonly isMessage?: boolean;
}

/** How `Api.snippets` is indexed. */
export const snippetKey = (callable: string, text: string): string => `${callable} ${text}`;

/** What must hold of the loaded library, and the parts of it whose values explain a failure. */
export interface Requirement extends Snippet {
  readonly parts: readonly Snippet[];
}

/** What the headers offer: the result of analysis, and all that any output is made from. */
export interface Api {
  readonly triple: string;
  /** As the user named them. */
  readonly headers: readonly string[];
  /** Every file that was read. */
  readonly files: readonly string[];
  /** In header order, and closed: whatever one of them refers to is here too. */
  readonly declarations: readonly Declaration[];
  readonly bindings: ReadonlyMap<Declaration, Binding>;
  /** All that they refer to is among the declarations. */
  readonly requirements: readonly Requirement[];
  /** The C expressions of rules, for each function that they are meant for; or why one can't be used there. */
  readonly snippets: ReadonlyMap<string, Snippet | Problem>;
  readonly annotations?: Annotations;
  readonly skipped: readonly Skipped[];
  readonly warnings: readonly Diagnostic[];
}
