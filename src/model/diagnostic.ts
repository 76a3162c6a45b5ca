/** A position in a header. Lines and columns count from 1. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** An entry of the catalogue, filled in: an error, a warning, or the reason that a declaration has no binding. */
export interface Problem {
  /** Stable across releases, unlike the message. */
  readonly code: string;
  readonly message: string;
}

/** The keys and indexes that lead to a value in the options, or in a config. */
export type Setting = readonly (string | number)[];

/** A warning or an error, with a stable `code` and its place. */
export interface Diagnostic extends Problem {
  readonly place?: Place;
  /** The option at fault, from which a config's reader can find a `place`. */
  readonly setting?: Setting;
  /** The `#include` lines that led to `place`, innermost first. */
  readonly includedFrom?: readonly Place[];
}

type Messages = Record<string, (...details: never[]) => string>;
type Catalogue<M extends Messages> = { readonly [K in keyof M]: (...details: Parameters<M[K]>) => Problem };

/** Turns message templates into problems. The key `includeNotFound` gives the code `include-not-found`. */
export function catalogue<M extends Messages>(messages: M): Catalogue<M> {
  const entries = Object.entries(messages).map(([key, message]) => {
    const code = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    return [key, (...details: never[]): Problem => ({ code, message: message(...details) })];
  });
  return Object.fromEntries(entries) as Catalogue<M>;
}

function formatPlace(place: Place): string {
  return `${place.file}:${place.line}:${place.column}`;
}

export function formatDiagnostic({ place, message, includedFrom = [] }: Diagnostic): string {
  const chain = includedFrom.map((step) => `\n  included from ${formatPlace(step)}`);
  return `${place ? formatPlace(place) : 'hbind'}: ${message}${chain.join('')}`;
}

/** The job could not be done, for a reason that the user can act on. */
export class HbindError extends Error {
  override readonly name = 'HbindError';

  constructor(readonly diagnostic: Diagnostic) {
    super(formatDiagnostic(diagnostic));
  }
}
