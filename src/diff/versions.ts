// Whether a constant evidently does nothing but tell which release this is. Its name has to be the library's and then
// words of a version: ZLIB_VERNUM is one, and CURLOPT_HTTP_VERSION and Z_VERSION_ERROR are not. In doubt it is not,
// since a false alarm costs an `--accept` and a miss costs wrong bindings.
import { nameIn, type LockedConstant } from '../lock/lock.js';
import { valueText } from '../lock/values.js';
import type { Releases } from './pairing.js';
import type { Release } from './release.js';

const words = (text: string): Set<string> => new Set(text.trim().split(/\s+/));

/** One of these makes a name a version's. */
const VERSION = words('VERSION VER VERNUM VERSUFFIX RELEASE REVISION PATCHLEVEL MAJOR MINOR MICRO PATCH');

/** These may stand with it. */
const FORM = words(`
  NUM NUMBER HEX INT CODE ID STR STRING TEXT FULL DOTTED ONLY DATE BUILD LEVEL EXTRA PRE SUBREVISION
  LIB LIBRARY HEADER COMPLETE`);

/** Text that a release stamps, and that code has no use for but to print. */
const STAMP = /(?:^|_)(?:COPYRIGHT|TIMESTAMP|DATE|SOURCE_ID)$/;

/** With one of these it is a version that both sides must agree on, or a code that is only about versions. */
const CONTRACT =
  /^(?:ABI|PROTO|PROTOCOL|FORMAT|WIRE|SCHEMA|MIN|MAX|NO|BAD|E|.*ERR|.*ERROR|.*OPT|OPTIONS?|FLAGS?|CMD|CTRL)$/;

const wordsOf = (name: string): string[] =>
  name
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toUpperCase()
    .split('_')
    .filter(Boolean);

/** Whether most of the API starts with these words, which then name the library and not something in it. */
function namesTheLibrary(owner: readonly string[], { lock }: Release): boolean {
  const own = [...lock.declarations].filter(([, { borrowed }]) => !borrowed).map(([key]) => wordsOf(nameIn(key)));
  return own.filter((name) => name.join('').startsWith(owner.join(''))).length * 2 > own.length;
}

export function isVersion(key: string, { origin, value }: LockedConstant, release: Release): boolean {
  const isText = typeof value === 'object' && 'text' in value;
  if (!/\d/.test(isText ? value.text : typeof value === 'string' ? value[0] : '')) return false;
  const name = wordsOf(nameIn(key));
  if (isText && STAMP.test(name.join('_'))) return true;

  const split = name.findLastIndex((word) => !VERSION.has(word) && !FORM.has(word)) + 1;
  const [owner, marks] = [name.slice(0, split), name.slice(split).filter((word) => VERSION.has(word))];
  if (marks.length === 0 || owner.some((word) => CONTRACT.test(word))) return false;
  if (marks.length > 1 || isText) return true;
  // An enumerator that ends in VERSION selects something, and a bare RELEASE or PATCH is as likely an action.
  if (origin === 'enumerator') return false;
  if (marks[0] === 'RELEASE' || marks[0] === 'PATCH')
    return release.lock.declarations.has([...owner, 'MINOR'].join('_'));
  return owner.length <= 1 || namesTheLibrary(owner, release);
}

const versionTexts = new WeakMap<Releases, Map<string, string>>();

/** Each version string of the old release, with what it has become. */
function versionTextsOf({ before, after, pairs }: Releases): Map<string, string> {
  const texts = new Map<string, string>();
  for (const [oldKey, newKey] of pairs) {
    const [old, next] = [before.get(oldKey), after.get(newKey)];
    if (old.kind !== 'constant' || next.kind !== 'constant') continue;
    if (typeof old.value === 'object' && typeof next.value === 'object' && isVersion(newKey, next, after))
      texts.set(valueText(old.value), valueText(next.value));
  }
  return texts;
}

/** An old body as it would be with the new version, since a body holds a string itself and not the constant's name. */
export function withNewVersions(body: string, releases: Releases): string {
  if (!versionTexts.has(releases)) versionTexts.set(releases, versionTextsOf(releases));
  return body.replace(/"(?:\\.|[^"\\])*"/g, (text) => versionTexts.get(releases)!.get(text) ?? text);
}
