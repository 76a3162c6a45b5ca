// Search is one pass over the names, which for tens of thousands takes less than a frame.
import { distance } from 'fastest-levenshtein';
import fuzzysort from 'fuzzysort';
import type { PageEntry } from '../page-data.js';
import { groupOf, page, type Group } from './reference.js';

export interface Query {
  /** Words that must all be found, in either case. `in:NAME` asks for a header, and `returns T` and `takes T`, at the end, for a type. */
  readonly text: string;
  readonly group?: Group;
}

/** Among equally good matches the shorter name comes first, and each step down this list counts as two letters. */
const GROUP_ORDER: readonly Group[] = ['Types', 'Functions', 'Macros', 'Variables', 'Constants', 'Skipped'];

const searchable = page.entries.map((entry) => ({
  entry,
  name: entry.name.toLowerCase(),
  names: `${entry.title} ${entry.id}`.toLowerCase(),
  comment: entry.comment?.toLowerCase() ?? '',
}));

/** A type without stars is found with any number of them. */
function typeTest(role: 'returns' | 'takes', text: string): (entry: PageEntry) => boolean {
  const wanted = text
    .replace(/\b(?:const|volatile|struct|union|enum)\b/g, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?\* ?/g, '*')
    .trim()
    .toLowerCase();
  return (entry) =>
    entry[role]?.some((name) => (wanted.endsWith('*') ? name : name.replace(/\*+$/, '')).toLowerCase() === wanted) ??
    false;
}

const MOST_NEAR = 50;

/** Names that have these letters in this order, or else differ from them by a slip or two. */
function near(words: readonly string[], among: readonly PageEntry[]): PageEntry[] {
  const found = fuzzysort
    .go(words.join(' '), among, { key: 'name', limit: MOST_NEAR, threshold: 0.2 })
    .map(({ obj }) => obj);
  const phrase = words.join('_');
  const slips = among.filter(({ name }) => phrase.length > 4 && distance(name.toLowerCase(), phrase) <= 2);
  return [...new Set([...slips, ...found])];
}

/** The name itself first; then names that start so, names that hold the words, and comments that do. Failing those, what is near. */
export function matching({ text, group }: Query): PageEntry[] {
  const [plain, ...clauses] = text.split(/(?:^|\s)(returns|takes)[:\s]\s*(?=\S)/);
  const tests = clauses.flatMap((role, at) => (at % 2 === 0 ? typeTest(role as 'takes', clauses[at + 1]) : []));
  const terms = plain.split(/\s+/).filter(Boolean);
  const headers = terms.filter((term) => term.startsWith('in:')).map((term) => term.slice(3));
  const typed = terms.filter((term) => !term.startsWith('in:'));
  const words = typed.map((word) => word.toLowerCase());
  const [exact, phrase] = [typed.join(' '), words.join('_')];

  const rankOf = ({ entry, name, names, comment }: (typeof searchable)[number]): number | undefined => {
    if (words.length === 0) return 0;
    if (entry.name === exact || entry.title === exact) return 0;
    if (words.every((word) => names.includes(word))) return name === phrase ? 1 : name.startsWith(phrase) ? 2 : 3;
    return words.every((word) => comment.includes(word)) ? 4 : undefined;
  };

  const ranks: PageEntry[][] = [[], [], [], [], []];
  const candidates = searchable.filter(
    ({ entry }) =>
      (!group || groupOf(entry) === group) &&
      headers.every((header) => entry.header.includes(header)) &&
      tests.every((test) => test(entry)),
  );
  for (const candidate of candidates) {
    const rank = rankOf(candidate);
    if (rank !== undefined) ranks[rank].push(candidate.entry);
  }
  if (ranks.every(({ length }) => length === 0))
    return near(
      words,
      candidates.map(({ entry }) => entry),
    );
  const weight = (entry: PageEntry): number =>
    words.length > 0 ? GROUP_ORDER.indexOf(groupOf(entry)) * 2 + entry.name.length : Number(Boolean(entry.skipped));
  return ranks.flatMap((entries) => entries.sort((a, b) => weight(a) - weight(b)));
}
