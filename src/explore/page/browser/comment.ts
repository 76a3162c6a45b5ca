// A header's comment. It stays text, whatever markup it holds; only its paragraphs and indented blocks are kept.
import { reflowed } from '../../wording.js';
import { h, type Child } from './dom.js';
import { byTitle, linkTo } from './reference.js';

/** A Doxygen tag at the start of a line, or a word that is unlikely to be plain English. */
const NOTABLE = /(^[@\\][a-z]+(?:\[[a-z, ]+\])?|\b\w*(?:_|[a-z][A-Z])\w*|\b\w+(?=\(\)))/m;

/** Code, as Markdown and Doxygen mark it. */
const QUOTED = /(`[^`'\n]+`|(?<!\w)[@\\][acp] \w+)/;

function linked(text: string): Child[] {
  return text.split(NOTABLE).map((part, index) => {
    if (index % 2 === 0) return part;
    if (/^[@\\]/.test(part)) return h('span', { class: 'tag' }, part);
    const target = byTitle.get(part);
    return target ? linkTo(target, part) : part;
  });
}

export function withLinks(text: string): Child[] {
  const quoted = (part: string): Child => h('code', {}, linked(part.replace(/^[@\\]. |`/g, '')));
  return text.split(QUOTED).map((part, index) => (index % 2 === 0 ? linked(part) : quoted(part)));
}

/** Examples and tables depend on their spacing. */
const isPreformatted = (lines: readonly string[]): boolean =>
  lines.filter((line) => /[;{}]$|[^\s.] {4,}\S/.test(line)).length * 2 >= lines.length;

export function commentView(comment: string): HTMLElement {
  const paragraphs = comment.split(/\n\s*\n/);
  const blocks = paragraphs.map((text) =>
    isPreformatted(text.split('\n')) ? h('pre', {}, withLinks(text)) : h('p', {}, withLinks(reflowed(text).join('\n'))),
  );
  return h('div', { class: 'comment' }, blocks);
}
