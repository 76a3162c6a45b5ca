// The search box and its results. Only the rows in view exist; the arrow keys move through all of them while the
// focus stays in the box, as in a combobox.
import { counted } from '../../../model/counted.js';
import type { PageEntry } from '../page-data.js';
import { h } from './dom.js';
import { addressOf, groupOf, GROUPS, kindLabel, page, type Group } from './reference.js';
import { matching, type Query } from './search.js';

/** In pixels. */
const ROW_HEIGHT = 30;
const SPARE_ROWS = 10;

export class Sidebar {
  readonly input = h('input', {
    type: 'search',
    placeholder: 'Name, comment, or: returns T *',
    role: 'combobox',
    'aria-label': 'Search',
    'aria-controls': 'results',
    'aria-expanded': 'true',
    autocomplete: 'off',
    autocapitalize: 'off',
    spellcheck: 'false',
  });
  readonly element: HTMLElement;

  readonly #groups = h('select', { 'aria-label': 'Kind' }, h('option', { value: '' }, 'All kinds'));
  readonly #status = h('span', { role: 'status' });
  readonly #rows = h('div', { id: 'results', role: 'listbox', 'aria-label': 'Declarations' });
  readonly #viewport = h('div', { class: 'viewport', tabindex: '-1' }, this.#rows);
  #results: readonly PageEntry[] = [];
  /** What Enter would open. */
  #active = -1;
  #current: PageEntry | undefined;

  constructor(open: (entry: PageEntry) => void) {
    const present = new Set(page.entries.map(groupOf));
    this.#groups.append(...GROUPS.filter((group) => present.has(group)).map((group) => h('option', {}, group)));
    const filters = h('div', { class: 'filters' }, this.#status, this.#groups);
    this.element = h('nav', { 'aria-label': 'Declarations' }, this.input, filters, this.#viewport);

    this.input.addEventListener('input', () => this.#update());
    this.#groups.addEventListener('change', () => this.#update());
    this.#viewport.addEventListener('scroll', () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(this.#viewport);
    this.input.addEventListener('keydown', (event) => {
      const steps: Record<string, number> = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10 };
      if (event.key in steps) this.#moveTo(this.#active + steps[event.key]);
      else if (event.key === 'Enter' && this.#results[this.#active]) open(this.#results[this.#active]);
      else return;
      event.preventDefault();
    });
    this.#update();
  }

  search({ text, group }: Query): void {
    this.input.value = text;
    this.#groups.value = group ?? '';
    this.#update();
    this.input.focus();
  }

  /** Marks the entry that is open, and brings it into view if it is among the results. */
  reveal(entry: PageEntry | undefined): void {
    this.#current = entry;
    const index = entry ? this.#results.indexOf(entry) : -1;
    if (index >= 0) this.#moveTo(index, this.#viewport.clientHeight / 2);
    else this.#draw();
  }

  #update(): void {
    const text = this.input.value;
    this.#results = matching({ text, group: (this.#groups.value as Group) || undefined });
    const count = this.#results.length;
    this.#active = text === '' ? -1 : 0;
    this.#status.textContent = count === 0 ? 'Nothing matches' : counted(count, text ? 'result' : 'declaration');
    this.#rows.style.height = `${count * ROW_HEIGHT}px`;
    this.#viewport.scrollTop = 0;
    this.#draw();
  }

  /** A row that is out of view is scrolled to `margin` pixels from the edge that it comes in by. */
  #moveTo(index: number, margin = 0): void {
    this.#active = Math.max(0, Math.min(this.#results.length - 1, index));
    const top = this.#active * ROW_HEIGHT;
    const { scrollTop, clientHeight } = this.#viewport;
    const room = clientHeight - ROW_HEIGHT;
    if (top < scrollTop) this.#viewport.scrollTop = top - margin;
    else if (top > scrollTop + room) this.#viewport.scrollTop = top - room + margin;
    this.#draw();
  }

  #row(entry: PageEntry, index: number): HTMLElement {
    const attributes = {
      id: `result-${index}`,
      href: addressOf(entry),
      title: entry.title,
      role: 'option',
      tabindex: '-1',
      'aria-selected': String(index === this.#active),
      'aria-current': String(entry === this.#current),
      'aria-posinset': String(index + 1),
      'aria-setsize': String(this.#results.length),
    };
    const row = h(
      'a',
      attributes,
      h('code', {}, entry.isDeprecated ? h('s', { title: 'deprecated' }, entry.name) : entry.name),
      kindLabel(entry),
    );
    Object.assign(row.style, { top: `${index * ROW_HEIGHT}px`, height: `${ROW_HEIGHT}px` });
    return row;
  }

  #draw(): void {
    const { scrollTop, clientHeight } = this.#viewport;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const shown = this.#results.slice(first, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS);
    this.#rows.replaceChildren(...shown.map((entry, index) => this.#row(entry, first + index)));
    this.input.setAttribute('aria-activedescendant', this.#results[this.#active] ? `result-${this.#active}` : '');
  }
}
