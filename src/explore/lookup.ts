// From a name as the user typed it to the declarations that have it, or to the names that come nearest.
import { distance } from 'fastest-levenshtein';
import { explore } from '../model/catalogue/explore.js';
import { HbindError, type Problem } from '../model/diagnostic.js';
import { isTagKind, titleOf, type Entry } from './entry.js';
import { Survey } from './survey.js';

const MOST_SUGGESTED = 6;

export interface Found {
  /** The one that the entries belong to. */
  readonly survey: Survey;
  readonly entries: readonly Entry[];
  /** Why `generate` would leave them out, if it would. */
  readonly absence?: Problem;
}

function parseName(text: string): { keyword?: string; name: string } {
  const [, keyword, name] = /^\s*(?:(struct|union|enum)\s+)?(.*?)[\s*()]*$/s.exec(text)!;
  return { keyword, name };
}

/** `struct stat` is the tag. `stat` is all that has the name, with what C code would get for it first. */
export function entriesNamed(survey: Survey, text: string): Entry[] {
  const { keyword, name } = parseName(text);
  const rank = ({ exported, kind }: Entry): number => (exported === name ? 0 : isTagKind(kind) ? 2 : 1);
  return survey
    .named(name)
    .filter(({ kind }) => keyword === undefined || kind === keyword)
    .sort((a, b) => rank(a) - rank(b));
}

/** Those that are a few slips away, and those of which the text is a part. */
export function nearestNames(text: string, entries: readonly Entry[]): string[] {
  const wanted = parseName(text).name.toLowerCase();
  const slips = Math.max(1, Math.floor(wanted.length / 3), Math.min(2, wanted.length - 2));
  const scored = entries.flatMap((entry): [string, number][] => {
    const name = entry.declaration.name.toLowerCase();
    const edits = distance(wanted, name);
    if (wanted.length > 2 && name.includes(wanted)) return [[titleOf(entry), Math.min(edits, 1 + edits / name.length)]];
    return edits <= slips ? [[titleOf(entry), edits]] : [];
  });
  scored.sort(([, a], [, b]) => a - b);
  return [...new Set(scored.map(([title]) => title))].slice(0, MOST_SUGGESTED);
}

function absenceOf(name: string, { inputs }: Survey): Problem {
  if (name.startsWith('__')) return explore.reservedName(name);
  return inputs.only?.length || inputs.exclude?.length ? explore.filteredOut() : explore.beyondReach();
}

/** Looks among what is bound, and then in the whole translation unit. */
export function lookUp(survey: Survey, text: string): Found {
  const entries = entriesNamed(survey, text);
  if (entries.length > 0) return { survey, entries };

  const { name } = parseName(text);
  const only = /^__[\w$]*$/.test(name) ? ['*', name] : [];
  const whole = new Survey({ ...survey.inputs, all: true, only, exclude: [] });
  const beyond = entriesNamed(whole, text);
  if (beyond.length > 0) return { survey: whole, entries: beyond, absence: absenceOf(name, survey) };

  const own = nearestNames(text, survey.entries);
  const nearest = own.length > 0 ? own : nearestNames(text, whole.entries);
  throw new HbindError(explore.unknownName(text, survey.inputs.headers.join(', '), nearest));
}
