export type TokenKind = 'identifier' | 'number' | 'character' | 'string' | 'punctuator' | 'other';

export interface SourceFile {
  /** Where it was read from: for diagnostics, never for output. */
  readonly path: string;
  /** Its name relative to the include folder that holds it (`openssl/ssl.h`), or as the user typed it. */
  readonly name: string;
  /** Whether it was found in one of the target's own include folders, in `headers/` or in a compiler's folder. */
  readonly isSystem: boolean;
  /** What its active `#include` lines name, also where a guard or `#pragma once` skipped the file. */
  readonly includes: ReadonlySet<SourceFile>;
}

/** A preprocessing token. One that a macro produced has the place of the outermost invocation. */
export interface Token {
  readonly kind: TokenKind;
  /**
   * Digraphs are respelled, and identifiers are decoded to Unicode. Character and string literals are
   * bytes, one to a UTF-16 unit, with their prefix, quotes and escapes as written.
   */
  readonly text: string;
  readonly spaceBefore: boolean;
  readonly file: SourceFile;
  /** Where it starts in the file; `Preprocessed.placeOf` turns that into a line and a column. */
  readonly offset: number;
  /** `positional` on a literal that `__LINE__` or `__FILE__` gave; other values are the preprocessor's own. */
  readonly hold?: string | null;
}

/** Whether `__COUNTER__` has a part in it. A late expansion leaves that only in names. */
export const isCounted = (token: Token): boolean => token.hold === 'counted';

export const isPositional = (token: Token): boolean => token.hold === 'positional';
