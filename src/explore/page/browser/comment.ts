// A header's comment, with the markup of Doxygen, gtk-doc and Markdown rendered. HTML in it stays text.
import { reflowed } from '../../wording.js';
import { h, type Child } from './dom.js';
import { byTitle, linkTo } from './reference.js';

/** A word that is unlikely to be plain English. */
const NOTABLE = /(\b\w*(?:_|[a-z][A-Z])\w*|\b\w+(?=\(\)))/;

function linked(text: string, pattern = NOTABLE): Child[] {
  return text.split(pattern).map((part, index) => {
    const target = index % 2 === 1 && (byTitle.get(part) ?? byTitle.get(`struct ${part}`));
    return target ? linkTo(target, part) : part;
  });
}

const asCode = (text: string): Child => h('code', {}, linked(text, /^(\w+)(?=\(\)$|$)/));
const outward = (address: string, text = address): Child => h('a', { href: address, rel: 'noreferrer' }, text);

/** Each gets the groups of its pattern. */
const INLINE: readonly (readonly [RegExp, (...groups: string[]) => Child])[] = [
  [/`([^`'\n]+)`/, (text) => (/^\w+(?:\(\))?$/.test(text) ? asCode(text) : h('code', {}, linked(text)))],
  [/\[([^\]\n]+)\]\((https?:\/\/[^\s)]+)\)/, (text, address) => outward(address, text)],
  [/(?<!["'=])\b(https?:\/\/[^\s<>)]*[\w/])/, (address) => outward(address)],
  [/\[\w+@([\w.:-]+)\]/, asCode],
  [/(?<!\w)[@\\](?:[acp]|ref|link) (\w+(?:\(\))?)(?: [@\\]endlink)?/, asCode],
  [/(?<!\w)[@\\]b (\w+)/, (text) => h('b', {}, text)],
  [/(?<!\w)[@\\]em? (\w+)/, (text) => h('i', {}, text)],
  [/\*\*(\w[^*\n]*)\*\*/, (text) => h('b', {}, text)],
  [/(?<![\w&#%])(?:%(?=[A-Z]\w)|#(?!(?:if|ifn?def|define|include|endif)\b)|(?<!:)::|@)([A-Za-z_]\w*(?:\(\))?)/, asCode],
];

export function withLinks(text: string): Child[] {
  const parts: Child[] = [];
  for (let rest = text; rest !== '';) {
    const [next] = INLINE.flatMap(([pattern, render]) =>
      [pattern.exec(rest)].flatMap((match) => (match ? { match, render } : [])),
    ).sort((a, b) => a.match.index - b.match.index);
    parts.push(linked(rest.slice(0, next?.match.index)), next?.render(...next.match.slice(1)));
    rest = next ? rest.slice(next.match.index + next.match[0].length) : '';
  }
  return parts;
}

const CODE_BLOCK =
  /(?:\|\[(?:<!--.*?-->)?|[@\\](?:code(?:\{[^}]*\})?|verbatim)|```\w*)([^]*?)(?:\]\||[@\\]end(?:code|verbatim)|```)/;

/** The start of a line that says what a parameter is, or what is returned, and the like. */
const ENTRY =
  /^\s*(?:[@\\]param\s*(?:\[(?<direction>[\w, ]+)\])?\s*(?<parameter>[\w.]+):?|@(?<named>[\w.]+):|[@\\](?<tag>returns?|retval|result|note|warning|see|sa|since|deprecated|remarks?|attention|pre|post|todo|bug)\b:?|(?<heading>Returns|Return value|Since|Deprecated):)\s*/;

const TITLES: Readonly<Record<string, string>> = { return: 'Returns', result: 'Returns', retval: 'Returns', sa: 'See' };

function entryView(text: string): Child {
  const { 0: start, groups = {} } = ENTRY.exec(text)!;
  const { direction, parameter, named, tag = '', heading } = groups;
  const [, annotations = direction, rest] = /^(?:((?:\([^)]*\) ?)+):\s*)?([^]*)/.exec(text.slice(start.length))!;
  const name = parameter ?? named;
  const title = name ? h('code', {}, name) : (heading ?? TITLES[tag] ?? tag[0].toUpperCase() + tag.slice(1));
  return [
    h('dt', {}, title),
    h('dd', {}, annotations && [h('span', { class: 'tag' }, annotations), ' '], withLinks(rest.replace(/\s+/g, ' '))),
  ];
}

/** Examples and tables depend on their spacing. */
const isPreformatted = (lines: readonly string[]): boolean =>
  lines.filter((line) => /[;{}]$|[^\s.] {4,}\S/.test(line)).length * 2 >= lines.length;

function paragraphView(text: string): Child {
  const pieces = [''];
  for (const line of text.split('\n')) {
    if (ENTRY.test(line)) pieces.push(line);
    // gtk-doc opens with the function's own name, and Doxygen has lines that only arrange its output.
    else if (!/^\s*(?:\w*_\w*:|[@\\](?:ingroup|fn|def|struct|enum|typedef)\b.*)\s*$/.test(line))
      pieces[pieces.length - 1] += `${line}\n`.replace(/^(?=.)/, pieces.length > 1 ? ' ' : '');
  }
  const [prose, ...entries] = pieces.map((piece) => piece.trimEnd().replace(/^\n+|^\s*[@\\](?:brief|details)\s+/, ''));
  return [
    prose &&
      (isPreformatted(prose.split('\n'))
        ? h('pre', {}, linked(prose))
        : h('p', {}, withLinks(reflowed(prose).join('\n')))),
    entries.length > 0 && h('dl', {}, entries.map(entryView)),
  ];
}

export function commentView(comment: string): HTMLElement {
  const blocks = comment
    .split(CODE_BLOCK)
    .map((part, index) =>
      index % 2 === 1
        ? h('pre', {}, linked(part.replace(/^\s*\n|\s+$/g, '')))
        : part.split(/\n\s*\n/).map(paragraphView),
    );
  return h('div', { class: 'comment' }, blocks);
}
