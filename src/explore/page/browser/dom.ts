// The one way in which elements are made. A string always becomes a text node, so nothing here is parsed as HTML.

export type Child = Node | string | false | undefined | readonly Child[];

function appendTo(parent: Element, child: Child): void {
  if (typeof child === 'string' || child instanceof Node) parent.append(child);
  else if (child) for (const each of child) appendTo(parent, each);
}

export function h<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string>> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  appendTo(element, children);
  return element;
}

export function section(title: Child, ...content: Child[]): HTMLElement {
  return h('section', {}, h('h2', {}, title), content);
}

export const aside = (text: string): HTMLElement => h('span', { class: 'aside' }, text);

export function table(kind: string, headings: readonly string[], rows: readonly HTMLElement[]): HTMLElement {
  const head = h(
    'tr',
    {},
    headings.map((heading) => h('th', { scope: 'col' }, heading)),
  );
  return h('table', { class: kind }, h('thead', {}, head), h('tbody', {}, rows));
}

export const isNarrow = matchMedia('(max-width: 760px)');
