// The first page: how much there is, where to start, and which headers it comes from.
import { counted } from '../../../model/counted.js';
import type { PageEntry } from '../page-data.js';
import { aside, h, section, type Child } from './dom.js';
import { groupOf, GROUPS, linkTo, page } from './reference.js';
import type { Query } from './search.js';

const MOST_CENTRAL = 12;

function tally<Key>(keyOf: (entry: PageEntry) => Key): Map<Key, number> {
  const counts = new Map<Key, number>();
  for (const entry of page.entries) counts.set(keyOf(entry), (counts.get(keyOf(entry)) ?? 0) + 1);
  return counts;
}

const useCount = ({ usage }: PageEntry): number =>
  new Set(usage && [...usage.makes, ...usage.takes, ...usage.frees]).size;

/** A library turns on the types that most of its functions handle. A struct and its typedef count once. */
function centralTypes(): PageEntry[] {
  const isHandle = (entry: PageEntry): boolean =>
    Boolean(entry.layout || entry.isOpaque || /^void$|\*$/.test(entry.chain?.at(-1) ?? ''));
  const byBottom = new Map<string, PageEntry>();
  for (const entry of page.entries) {
    if (!isHandle(entry) || useCount(entry) === 0) continue;
    const key = entry.chain && (entry.layout || entry.isOpaque) ? entry.chain.at(-1)! : entry.title;
    const rival = byBottom.get(key);
    if (!rival?.chain || (entry.chain && useCount(entry) > useCount(rival))) byBottom.set(key, entry);
  }
  return [...byBottom.values()].sort((a, b) => useCount(b) - useCount(a)).slice(0, MOST_CENTRAL);
}

export function overview(search: (query: Query) => void): HTMLElement {
  const button = (query: Query, ...content: Child[]): HTMLElement => {
    const element = h('button', { type: 'button', 'data-group': query.group ?? '' }, content);
    element.addEventListener('click', () => search(query));
    return element;
  };
  const figure = (count: number): string => count.toLocaleString('en-US');
  const groups = tally(groupOf);
  const totals = GROUPS.filter((group) => groups.has(group)).map((group) =>
    button(
      { text: '', group },
      h('b', {}, figure(groups.get(group)!)),
      groups.get(group) === 1 ? group.replace(/s$/, '') : group,
    ),
  );
  const types = centralTypes().map((entry) =>
    h('li', {}, h('code', {}, linkTo(entry)), aside(counted(useCount(entry), 'function'))),
  );
  const headers = [...tally(({ header }) => header)]
    .sort(([, a], [, b]) => b - a)
    .map(([header, count]) =>
      h('li', {}, button({ text: `in:${header}` }, h('code', {}, header)), aside(figure(count))),
    );
  const source = page.libraries.length > 0 ? `, bound to ${page.libraries.join(' and ')}` : '';
  return h(
    'article',
    { class: 'overview' },
    h('h1', {}, page.title),
    h('p', { class: 'quiet' }, `${counted(page.entries.length, 'declaration')} for ${page.target}${source}.`),
    h('div', { class: 'totals' }, totals),
    types.length > 0 && section('Most used types', h('ul', { class: 'index' }, types)),
    section('Headers', h('ul', { class: 'index' }, headers)),
    h(
      'p',
      { class: 'quiet keys' },
      ['Press ', h('kbd', {}, '/'), ' to search, ', h('kbd', {}, '↑'), ' ', h('kbd', {}, '↓'), ' to choose, and '],
      [h('kbd', {}, 'Enter'), ' to open.'],
    ),
  );
}
