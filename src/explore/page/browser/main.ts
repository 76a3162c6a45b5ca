// The page: a bar, the search beside what is open, and the address after `#` as the only state worth a link.
// A narrow screen shows either the results or what is open; `searching` on the body says which.
import type { PageEntry } from '../page-data.js';
import { h, isNarrow } from './dom.js';
import { entryView } from './entry-view.js';
import { overview } from './overview.js';
import { addressOf, byId, page } from './reference.js';
import { Sidebar } from './sidebar.js';

const content = h('main', { tabindex: '-1' });
const sidebar = new Sidebar((entry) => {
  location.hash = addressOf(entry);
  leaveSearch();
});

function leaveSearch(): void {
  document.body.classList.remove('searching');
  content.focus({ preventScroll: true });
}

function addressedEntry(): PageEntry | undefined {
  try {
    return byId.get(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return undefined;
  }
}

function draw(): void {
  const entry = addressedEntry();
  document.title = entry ? `${entry.title} · ${page.title}` : page.title;
  content.replaceChildren(entry ? entryView(entry) : overview((query) => sidebar.search(query)));
  sidebar.reveal(entry);
}

/** The page follows the system's theme until this is pressed. */
function themeButton(): HTMLElement {
  const button = h('button', { type: 'button', class: 'theme', 'aria-label': 'Switch between light and dark' });
  button.addEventListener('click', () => {
    const { style } = document.documentElement;
    const isDark = style.colorScheme
      ? style.colorScheme === 'dark'
      : matchMedia('(prefers-color-scheme: dark)').matches;
    style.colorScheme = isDark ? 'light' : 'dark';
  });
  return button;
}

const closeButton = h('button', { type: 'button', class: 'close' }, 'Close search');
closeButton.addEventListener('click', leaveSearch);
document.body.append(
  h('header', {}, h('a', { href: '#' }, page.title), closeButton, themeButton()),
  sidebar.element,
  content,
);

for (const type of ['focus', 'input']) {
  sidebar.input.addEventListener(type, () => document.body.classList.add('searching'));
}
// A link to what is open already changes no address.
document.addEventListener('click', ({ target }) => {
  if (target instanceof Element && target.closest('a')) leaveSearch();
});
document.addEventListener('keydown', (event) => {
  const isInSearch = event.target === sidebar.input;
  if (event.key === 'Escape' && isInSearch && sidebar.input.value === '') leaveSearch();
  if (event.key !== '/' || isInSearch) return;
  event.preventDefault();
  sidebar.input.focus();
  sidebar.input.select();
});
addEventListener('hashchange', () => {
  draw();
  scrollTo(0, 0);
});
isNarrow.addEventListener('change', draw);
draw();
