import picomatch from 'picomatch';
import { explore } from '../model/catalogue/explore.js';
import { HbindError } from '../model/diagnostic.js';
import { oneLine } from './c-text.js';
import { isTagKind, KINDS, signatureOf, type Entry, type Kind } from './entry.js';
import type { Survey } from './survey.js';
import { typeMatcher } from './type-pattern.js';

/** A declaration must pass every filter that is given, and any one of a filter's values. */
export interface ListFilters {
  readonly kinds?: readonly string[];
  readonly names?: readonly string[];
  readonly files?: readonly string[];
  readonly takes?: readonly string[];
  readonly returns?: readonly string[];
  readonly skipped?: boolean;
  readonly missing?: boolean;
}

/** One element of `list --json`. */
export interface Listed {
  readonly name: string;
  readonly kind: Kind;
  readonly file: string;
  readonly line: number;
  /** The include name of `file`. */
  readonly header: string;
  /** Its C declaration, on one line. */
  readonly signature: string;
  /** Its name in the bindings. */
  readonly export?: string;
  /** The reason that it has no binding, and the stable code of that reason. */
  readonly skipped?: string;
  readonly code?: string;
  /** Whether the libraries lack its symbol. */
  readonly missing?: true;
}

type Test = (entry: Entry) => boolean;

function kindTest(text: string): Test {
  const wanted = text.trim().replace(/s$/, '');
  if (wanted === 'type') return ({ kind }) => kind === 'typedef' || isTagKind(kind);
  if (!KINDS.some((kind) => kind === wanted)) throw new HbindError(explore.unknownKind(text, [...KINDS, 'type']));
  return ({ kind, twin }) => kind === wanted || twin?.kind === wanted;
}

/** A plain word is found anywhere in a name, in either case. */
function nameTest(pattern: string): Test {
  const isGlob = picomatch.scan(pattern).isGlob;
  const matches = isGlob ? picomatch(pattern) : (name: string) => name.toLowerCase().includes(pattern.toLowerCase());
  return ({ declaration }) => matches(declaration.name);
}

/** The pattern may leave out any number of leading folders. */
function fileTest(pattern: string): Test {
  const matches = picomatch([pattern, `**/${pattern}`], { dot: true, windows: process.platform === 'win32' });
  return ({ declaration }) => matches(declaration.header) || matches(declaration.place.file);
}

function signatureTest(pattern: string, part: 'takes' | 'returns', survey: Survey): Test {
  const matches = typeMatcher(pattern, survey);
  return ({ declaration }) => {
    const signature = signatureOf(declaration);
    if (!signature) return false;
    return part === 'returns' ? matches(signature.returns) : signature.params.some(({ type }) => matches(type));
  };
}

export function listed(entry: Entry, survey: Survey, marksMissing = survey.hasLibrary): Listed {
  const { declaration, kind, exported } = entry;
  const { name, place, header } = declaration;
  const reason = declaration.kind === 'skipped' ? declaration.reason : undefined;
  return {
    name,
    kind,
    file: place.file,
    line: place.line,
    header,
    signature: oneLine(entry),
    export: exported,
    skipped: reason?.message,
    code: reason?.code,
    missing: (marksMissing && survey.isMissing(entry)) || undefined,
  };
}

export function list(survey: Survey, filters: ListFilters): Listed[] {
  const { kinds = [], names = [], files = [], takes = [], returns = [], skipped, missing } = filters;
  if (missing && !survey.reading.missing) throw new HbindError(explore.symbolsUnreadable(survey.libraryNames));
  const groups: Test[][] = [
    [({ declaration, exported }) => declaration.kind === 'skipped' || (exported !== undefined && !skipped)],
    missing ? [(entry) => survey.isMissing(entry)] : [],
    kinds.flatMap((each) => each.split(',')).map(kindTest),
    names.filter((each) => each !== '').map(nameTest),
    files.filter((each) => each !== '').map(fileTest),
    takes.map((each) => signatureTest(each, 'takes', survey)),
    returns.map((each) => signatureTest(each, 'returns', survey)),
  ];
  const given = groups.filter((tests) => tests.length > 0);
  return survey.entries
    .filter((entry) => given.every((tests) => tests.some((test) => test(entry))))
    .map((entry) => listed(entry, survey, missing || survey.hasLibrary));
}
