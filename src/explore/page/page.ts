// The reference as one HTML file. It holds the declarations as JSON, and its script draws only those that are on
// the screen, so its speed hardly depends on their number. Text from a header is never markup: here it is escaped,
// and there it only ever goes into text nodes.
import { readFileSync } from 'node:fs';
import { basename, isAbsolute } from 'node:path';
import type { CType } from '../../model/type.js';
import { inPackage } from '../../support/package-folder.js';
import { detailsOf, usageOf } from '../details.js';
import { signatureOf, type Entry } from '../entry.js';
import type { Survey } from '../survey.js';
import { layersOf } from '../uses.js';
import type { PageData, PageEntry } from './page-data.js';

/** What fits in one of the two columns of code. */
const CODE_WIDTH = 50;

const SCRIPT = inPackage('dist/lib/page/script.js');
const STYLE = inPackage('dist/lib/page/style.css');

/** A page gets passed around, and where a header lay on one machine means nothing on another. */
const shortName = (header: string): string => (isAbsolute(header) ? basename(header) : header);

/** The exported name, so that an address outlives a new version of the library. */
function idsOf(entries: readonly Entry[]): string[] {
  const taken = new Set(entries.map(({ exported }) => exported));
  return entries.map(({ exported, declaration, kind }) => {
    if (exported !== undefined) return exported;
    let id = declaration.name;
    while (taken.has(id)) id += `.${kind}`;
    taken.add(id);
    return id;
  });
}

function typeNamesOf({ declaration }: Entry): Pick<PageEntry, 'returns' | 'takes'> {
  const namesOf = (type: CType): string[] =>
    layersOf(type).flatMap(
      (layer) =>
        ('name' in layer.type ? layer.type.name : layer.type.kind === 'void' ? 'void' : undefined)?.concat(
          '*'.repeat(layer.depth),
        ) ?? [],
    );
  const signature = signatureOf(declaration);
  return signature
    ? {
        returns: namesOf(signature.returns),
        takes: [...new Set(signature.params.flatMap(({ type }) => namesOf(type)))],
      }
    : {};
}

function pageData(survey: Survey, title: string): PageData {
  const { entries, reading, hasLibrary } = survey;
  const ids = idsOf(entries);
  const indexes = new Map(entries.map((entry, index) => [entry, index]));
  const pageEntry = (entry: Entry, index: number): PageEntry => ({
    id: ids[index],
    ...detailsOf(entry, survey, CODE_WIDTH),
    header: shortName(entry.declaration.header),
    ...typeNamesOf(entry),
    usage: usageOf(entry, survey, (each) => indexes.get(each)!),
  });
  const libraries = hasLibrary ? reading.libraries.map(({ name }) => basename(name)) : [];
  return { title, target: reading.api.triple, libraries, entries: entries.map(pageEntry) };
}

const escapeHtml = (text: string): string => text.replace(/[&<>]/g, (character) => `&#${character.charCodeAt(0)};`);

export function renderPage(survey: Survey, title = survey.inputs.headers.map(shortName).join(', ')): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="hbind">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
<style>
${readFileSync(STYLE, 'utf8')}</style>
</head>
<body>
<noscript>This reference needs JavaScript.</noscript>
<script type="application/json" id="data">${JSON.stringify(pageData(survey, title)).replaceAll('<', '\\u003c')}</script>
<script type="module">
${readFileSync(SCRIPT, 'utf8')}</script>
</body>
</html>
`;
}
