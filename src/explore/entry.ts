// The model as a reader counts it: one entry for each name, whether it is bound or skipped.
import type { Api } from '../model/api.js';
import type { Declaration, Enum, RecordType, Skipped, Typedef } from '../model/declaration.js';
import type { FunctionType } from '../model/type.js';
import { repeatsItsTag } from '../model/walk.js';

export const KINDS = [
  'function',
  'macro',
  'inline',
  'struct',
  'union',
  'enum',
  'typedef',
  'constant',
  'variable',
] as const;

export type Kind = (typeof KINDS)[number];

export interface Entry {
  readonly declaration: Declaration | Skipped;
  readonly kind: Kind;
  /** The typedef that only repeats this tag, and has no entry of its own. */
  readonly twin?: Typedef;
  /** Its name in the bindings, if they export it. */
  readonly exported?: string;
}

export const isTagKind = (kind: string): boolean => kind === 'struct' || kind === 'union' || kind === 'enum';

export const isTagged = (subject: { readonly kind: string }): subject is RecordType | Enum => isTagKind(subject.kind);

/** What an alias stands for, or else the declaration itself. */
export const behind = (declaration: Declaration | Skipped): Declaration | Skipped =>
  declaration.kind === 'alias' ? declaration.target : declaration;

/** What it is to someone who uses it: an alias of a function is a function, and `errno` is a variable. */
function kindOf(declaration: Declaration | Skipped): Kind {
  const subject = behind(declaration);
  const kind = subject.kind === 'skipped' ? subject.what : subject.kind;
  return kind === 'computed' ? 'variable' : kind === 'alias' ? 'macro' : kind;
}

/** As C code would write it: `struct stat`, and `stat`. */
export function titleOf({ declaration, kind, twin }: Entry): string {
  const hasTag = isTagged(declaration) ? declaration.tag !== null && !twin : isTagKind(kind);
  return hasTag ? `${kind} ${declaration.name}` : declaration.name;
}

export function commentOf({ declaration, twin }: Entry): string | undefined {
  const comment = declaration.comment || twin?.comment || behind(declaration).comment;
  return comment?.replace(/^[@\\]brief\s+/m, '') || undefined;
}

/** The types of whatever is called with arguments. A macro's are those that were inferred for it. */
export function signatureOf(declaration: Declaration | Skipped): FunctionType | undefined {
  const subject = behind(declaration);
  if (subject.kind === 'function' || subject.kind === 'inline' || subject.kind === 'skipped') return subject.type;
  if (subject.kind !== 'macro') return undefined;
  const { params, returns } = subject.translation;
  return {
    kind: 'function',
    returns,
    params: params.map(({ name, type }) => ({ name, type, declaredType: type, isNonnull: false })),
    isVariadic: false,
    hasPrototype: true,
  };
}

/** File by file, the named headers first, and then by line. */
export function entriesOf({ declarations, skipped, bindings, headers }: Api): Entry[] {
  const twins = new Map<unknown, Typedef>();
  for (const each of declarations) if (each.kind === 'typedef' && repeatsItsTag(each)) twins.set(each.type, each);
  const bound = declarations
    .filter((each) => each.kind !== 'typedef' || !repeatsItsTag(each))
    .map((declaration): Entry => {
      const { name, isExported } = bindings.get(declaration)!;
      const exported = isExported ? name : undefined;
      return { declaration, kind: kindOf(declaration), twin: twins.get(declaration), exported };
    });

  const entries = [...bound, ...skipped.map((declaration): Entry => ({ declaration, kind: kindOf(declaration) }))];

  const byFile = new Map<string, Entry[]>();
  for (const entry of entries) {
    const { file } = entry.declaration.place;
    (byFile.get(file) ?? byFile.set(file, []).get(file)!).push(entry);
  }
  const rank = ([{ declaration }]: Entry[]): number => {
    const index = headers.findIndex((header) => [declaration.header, declaration.place.file].includes(header));
    return index < 0 ? headers.length : index;
  };
  return [...byFile.values()]
    .sort((a, b) => rank(a) - rank(b))
    .flatMap((group) => group.sort((a, b) => a.declaration.place.line - b.declaration.place.line));
}
