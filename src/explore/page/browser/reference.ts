// The page's data, and the ways to find an entry in it.
import type { PageData, PageEntry } from '../page-data.js';
import { h, type Child } from './dom.js';

export const page = JSON.parse(document.getElementById('data')!.textContent) as PageData;

export const byId = new Map(page.entries.map((entry) => [entry.id, entry]));

/** By what C code writes. Where a skipped macro has the name of a bound function, the function wins. */
export const byTitle = new Map<string, PageEntry>();
for (const entry of page.entries) {
  if (entry.export || !byTitle.has(entry.title)) byTitle.set(entry.title, entry);
}

export const GROUPS = ['Functions', 'Macros', 'Types', 'Constants', 'Variables', 'Skipped'] as const;

export type Group = (typeof GROUPS)[number];

export const isType = ({ kind }: PageEntry): boolean => ['struct', 'union', 'enum', 'typedef'].includes(kind);

export function groupOf(entry: PageEntry): Group {
  if (entry.skipped) return 'Skipped';
  if (isType(entry)) return 'Types';
  if (entry.kind === 'macro') return 'Macros';
  return entry.kind === 'constant' ? 'Constants' : entry.kind === 'variable' ? 'Variables' : 'Functions';
}

export const addressOf = ({ id }: PageEntry): string => `#${encodeURIComponent(id)}`;

export const linkTo = (entry: PageEntry, text: Child = entry.title): HTMLAnchorElement =>
  h('a', { href: addressOf(entry) }, text);

export const kindLabel = (entry: PageEntry): HTMLElement =>
  h('span', { class: 'kind', 'data-group': groupOf(entry) }, entry.skipped ? `skipped ${entry.kind}` : entry.kind);
