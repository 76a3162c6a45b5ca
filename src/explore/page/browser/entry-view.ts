// The page of one declaration.
import type { Enumerator, LayoutTable } from '../../details-data.js';
import { isGap } from '../../layout-rows.js';
import { layoutSummary, OPAQUE, rowLabel, rowOffset, rowSize, sentence, USAGE_TITLES } from '../../wording.js';
import type { PageEntry } from '../page-data.js';
import { byteMap, colorClasses } from './byte-map.js';
import { cDialect, code, type Dialect } from './code.js';
import { commentView, withLinks } from './comment.js';
import { aside, h, section, table, type Child } from './dom.js';
import { byId, byTitle, kindLabel, linkTo, page } from './reference.js';

/** More functions than this under one heading wait for a click. */
const USES_AT_FIRST = 12;

/** On each side. */
const NEIGHBOURS = 3;

/** A longer comment goes after the code, which it would otherwise push off the screen. */
const LONGEST_LEADING_COMMENT = 600;

function pane(title: string, text: string | undefined, dialect: Dialect, entry: PageEntry): Child {
  return (
    text && h('div', { class: 'pane' }, h('h2', {}, title), h('pre', {}, h('code', {}, code(text, dialect, entry))))
  );
}

function callPane(title: string, text: string | undefined, entry: PageEntry): Child {
  if (!text) return undefined;
  const button = h('button', { type: 'button', class: 'copy', 'aria-label': `Copy: ${title}` }, 'Copy');
  const block = h('code', {}, code(text, 'ts-declaration', entry));
  button.addEventListener('click', () => {
    // Where the clipboard is refused, the text is left selected.
    getSelection()?.selectAllChildren(block);
    navigator.clipboard?.writeText(text).then(
      () => (button.textContent = 'Copied'),
      () => {},
    );
  });
  return h('div', { class: 'pane' }, h('h2', {}, title, button), h('pre', {}, block));
}

function panes(...columns: Child[]): Child {
  return columns.some(Boolean) && h('div', { class: 'panes' }, columns);
}

const cCode = (text: string, entry: PageEntry): HTMLElement => h('code', {}, code(text, 'c-declaration', entry));

const numberCell = (text: string): HTMLElement => h('td', { class: 'number' }, text);

function memberCell(member: Child, comment: string | undefined, depth = 0): HTMLElement {
  const content = h('div', { class: 'member' }, member, comment && h('span', { class: 'remark' }, withLinks(comment)));
  content.style.setProperty('--indent', `${depth * 1.25}rem`);
  return h('td', {}, content);
}

function layoutView(layout: LayoutTable, entry: PageEntry): HTMLElement {
  const colors = colorClasses(layout);
  const rows = layout.rows.map((row) => {
    const label = isGap(row) ? h('i', {}, rowLabel(row)) : cCode(rowLabel(row), entry);
    const member = h('span', { class: 'declared' }, h('span', { class: `swatch ${colors.get(row) ?? ''}` }), label);
    return h(
      'tr',
      {},
      numberCell(rowOffset(row)),
      numberCell(rowSize(row)),
      memberCell(member, row.comment, row.depth),
    );
  });
  return section(
    ['Layout', aside(layoutSummary(layout))],
    layout.size > 0 && byteMap(layout, colors),
    table('figures', ['Offset', 'Size', 'Member'], rows),
  );
}

function enumeratorsView(enumerators: readonly Enumerator[]): HTMLElement {
  const rows = enumerators.map(({ name, text, hex = '', comment }) => {
    const target = byId.get(name);
    const member = h('code', { class: 'declared' }, target ? linkTo(target) : name);
    return h('tr', {}, numberCell(text), numberCell(hex), memberCell(member, comment));
  });
  return section('Enumerators', table('figures', ['Value', 'Hex', 'Name'], rows));
}

function facts(entry: PageEntry): Child {
  const { value, chain, glossary = [], memberOf } = entry;
  const parent = memberOf && byTitle.get(memberOf);
  const rows: [Child, Child][] = [
    ['Value', value && h('code', {}, h('b', {}, value.text))],
    ['Hex', value?.hex && h('code', {}, value.hex)],
    ['Octal', value?.octal && h('code', {}, value.octal)],
    ['Type', value && cCode(value.type, entry)],
    ['Member of', parent && h('code', {}, linkTo(parent))],
    ['Resolves to', chain && chain.length > 2 && cCode(chain.slice(1).join(' → '), entry)],
    ...glossary.map(([name, meaning]): [Child, Child] => [cCode(name, entry), cCode(meaning, entry)]),
  ];
  const known = rows.filter(([, fact]) => fact);
  return (
    known.length > 0 &&
    h(
      'dl',
      {},
      known.map(([name, fact]) => [h('dt', {}, name), h('dd', {}, fact)]),
    )
  );
}

function signatureItem(entry: PageEntry): HTMLElement {
  const line = (entry.c ?? entry.title)
    .replace(/(?<=\()\n +|\n(?=\))/g, '')
    .replace(/\{\n.*\n\}/s, '{…}')
    .replace(/\n +/g, ' ');
  return h('li', {}, h('code', {}, code(line, cDialect(entry), entry)));
}

/** Headers keep a family of functions or flags together, often under the first one's comment. */
function neighboursView(entry: PageEntry): Child {
  const index = page.entries.indexOf(entry);
  const near = page.entries
    .slice(Math.max(0, index - NEIGHBOURS), index + NEIGHBOURS + 1)
    .filter(({ header }) => header === entry.header);
  return (
    near.length > 1 && section(`Around it in ${entry.header}`, h('ul', { class: 'uses' }, near.map(signatureItem)))
  );
}

function usesView(title: string, indexes: readonly number[]): HTMLElement {
  const item = (index: number): HTMLElement => signatureItem(page.entries[index]);
  const list = h('ul', { class: 'uses' }, indexes.slice(0, USES_AT_FIRST).map(item));
  const more = h('button', { type: 'button' }, `Show all ${indexes.length}`);
  more.addEventListener('click', () => {
    const rest = indexes.slice(USES_AT_FIRST).map(item);
    list.append(...rest);
    rest[0].querySelector('a')?.focus({ preventScroll: true });
    more.remove();
  });
  return section([title, aside(String(indexes.length))], list, indexes.length > USES_AT_FIRST && more);
}

export function entryView(entry: PageEntry): HTMLElement {
  const { title, header, line, skipped, notes = [], comment, layout, enumerators, usage } = entry;
  const isCommentLong = comment !== undefined && comment.length > LONGEST_LEADING_COMMENT;
  const warnings = [...(skipped ? [`it has no binding: ${skipped}`] : []), ...notes];
  return h(
    'article',
    {},
    h(
      'p',
      { class: 'place' },
      kindLabel(entry),
      entry.isDeprecated && h('span', { class: 'kind deprecated' }, 'deprecated'),
      `${header}:${line}`,
    ),
    h('h1', {}, h('code', {}, title)),
    warnings.map((text) => h('p', { class: 'note' }, sentence(text))),
    comment && !isCommentLong && commentView(comment),
    layout && layoutView(layout, entry),
    enumerators && enumeratorsView(enumerators),
    panes(pane('C', entry.c, cDialect(entry), entry), pane('TypeScript', entry.typescript, 'ts-declaration', entry)),
    panes(callPane('Call', entry.call, entry), callPane('Call, with the suggested rules', entry.friendlyCall, entry)),
    panes(pane('Suggested rules', entry.rules?.join('\n'), 'ts-declaration', entry)),
    panes(
      pane('Body', entry.body, 'c-body', entry),
      pane('Expands to', entry.expansion, 'c-body', entry),
      pane('Translation', entry.translation, 'ts-body', entry),
    ),
    facts(entry),
    entry.isOpaque && h('p', { class: 'quiet' }, OPAQUE),
    isCommentLong && section('From the header', commentView(comment)),
    USAGE_TITLES.map(([role, heading]) => (usage?.[role].length ? usesView(heading, usage[role]) : undefined)),
    !usage && neighboursView(entry),
  );
}
