// Search is one pass over the names, which for tens of thousands takes less than a frame.
import type { PageEntry } from '../page-data.js';
import { groupOf, page, type Group } from './reference.js';

export interface Query {
  /** Words that must all be found, in either case. `in:NAME` asks for a header. */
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

/** The name itself first; then names that start so, names that hold the words, and comments that do. */
export function matching({ text, group }: Query): PageEntry[] {
  const terms = text.split(/\s+/).filter(Boolean);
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
  for (const candidate of searchable) {
    const { entry } = candidate;
    if ((group && groupOf(entry) !== group) || !headers.every((header) => entry.header.includes(header))) continue;
    const rank = rankOf(candidate);
    if (rank !== undefined) ranks[rank].push(entry);
  }
  const weight = (entry: PageEntry): number =>
    words.length > 0 ? GROUP_ORDER.indexOf(groupOf(entry)) * 2 + entry.name.length : Number(Boolean(entry.skipped));
  return ranks.flatMap((entries) => entries.sort((a, b) => weight(a) - weight(b)));
}
