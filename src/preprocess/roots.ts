// The headers that the user names: a file, a folder, a glob, or standard input.
import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { isatty } from 'node:tty';
import picomatch from 'picomatch';
import { problems } from '../model/catalogue/preprocess.js';
import type { HbindError } from '../model/diagnostic.js';
import { sourceText } from './encoding.js';
import { statEntry } from './files.js';
import { errorAt, type Source } from './source.js';
import type { Token } from './token.js';

export const isStdin = (name: string): boolean => name === '-' || name === '/dev/stdin';

let piped: string | null | undefined;

/** As a byte string. It can be read only once, and a run may read its headers twice. */
export function stdinText(): string {
  if (isatty(0)) throw errorAt(null, problems.nothingPiped());
  piped ??= sourceText(readFileSync(0));
  if (piped === null) throw errorAt(null, problems.binaryFile('<stdin>'));
  return piped;
}

function filesUnder(folder: string, depth: number): string[] {
  if (depth === 0 || !statEntry(folder)?.stats.isDirectory()) return [];
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !name.startsWith('.'));
  return entries.flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return filesUnder(path, depth - 1).map((name) => `${entry.name}/${name}`);
    return statEntry(path)?.stats.isFile() ? entry.name : [];
  });
}

/**
 * What a folder or a glob stands for, as seen from `start`, or nothing. Those nearest the top come first, since they are
 * the likeliest to include the others.
 */
export function headersMatching(name: string, start: string): string[] {
  const at = (path: string): string => (/^(?:[a-z]:)?[/\\]/i.test(path) ? path : start + sep + path);
  const isFolder = statEntry(at(name))?.stats.isDirectory();
  const { base, glob, prefix } = picomatch.scan(name.replaceAll(sep, '/'));
  const [folder, pattern] = isFolder ? [name.replace(/(?<=.)[/\\]+$/, ''), '**/*.h'] : [prefix + base, glob];
  if (!pattern) return [];
  const depthOf = (path: string): number => path.split('/').length;
  const matches = picomatch(pattern);
  return filesUnder(at(folder), pattern.includes('**') ? Infinity : depthOf(pattern))
    .filter((file) => matches(file))
    .sort((a, b) => depthOf(a) - depthOf(b) || (a < b ? -1 : 1))
    .map((file) => (folder ? `${folder.replace(/\/$/, '')}/${file}` : file));
}

const TYPE_WORD = /^(?:[({=*]|void|char|short|int|long|float|double|(?:un)?signed|struct|union|enum|typedef|extern)$/;

/** A failed download leaves an error page or nothing. `output` is what reading the file has added to the unit. */
export function whyNotC(source: Source, output: readonly Token[]): HbindError | undefined {
  const fail = (why: string, offset = 0): HbindError =>
    errorAt({ file: source, offset }, problems.notC(source.shownPath, why));
  if (!/\S/.test(source.text)) return fail('it is empty');
  if (output.length === 0 || /^[ \t]*(?:#|%:)[ \t]*(?:define|include|if|pragma)/m.test(source.text)) return undefined;
  const [{ kind, text, offset }, second] = output;
  if (text === '<') return fail('it looks like HTML or XML', offset);
  if (text === '{' || (text === '[' && second?.text !== '[')) return fail('it looks like JSON', offset);
  const ends = output.some((token) => token.text === ';' || token.text === '}');
  const declares = output.some((token) => TYPE_WORD.test(token.text));
  if (kind === 'number' || kind === 'string' || (!declares && (!ends || second?.text === ':')))
    return fail('it has no declaration', offset);
  return undefined;
}
