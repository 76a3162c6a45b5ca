// Headers as people save them give the same bindings, and the same lock, as clean ones.
import { expect } from 'chai';
import { generate } from 'hbind';
import { bind, hbind } from '../support/bindings.js';
import { scratch } from '../support/tools.js';

const CLEAN = `/* Größe of a café. */
#ifndef A_H
#define A_H
#define SUM(a, b) \\
  ((int)(a) + (int)(b))
/** A point. */
struct point { int x, y; }; // Trailing.
enum { LIMIT = 'z' };
int abs(int value);
#endif
`;

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const FORMS = {
  'a byte-order mark': `\ufeff${CLEAN}`,
  'UTF-16': utf16(CLEAN.replaceAll('\n', '\r\n')),
  'big-endian UTF-16': utf16(CLEAN).swap16(),
  'Latin-1': Buffer.from(CLEAN, 'latin1'),
  CRLF: CLEAN.replaceAll('\n', '\r\n'),
  CR: CLEAN.replaceAll('\n', '\r'),
  'spaces after a backslash': CLEAN.replace('\\\n', '\\ \t\n'),
  'no final newline': CLEAN.trimEnd(),
  'a trailing Ctrl-Z': `${CLEAN}\x1a`,
};

async function textsOf(content) {
  const { files } = await generate({ headers: ['a.h'], lock: 'a.lock', cwd: scratch({ 'a.h': content }) });
  return files.map(({ text }) => text);
}

describe('a header that is saved with', () => {
  for (const [form, content] of Object.entries(FORMS)) {
    it(form, async () => expect(await textsOf(content)).to.deep.equal(await textsOf(CLEAN)));
  }

  it('non-ASCII identifiers, however they are spelled', async () => {
    const text = 'struct größe { short länge; };\n#define MAß 3';
    for (const content of [text, utf16(text), text.replace('ß', '\\u00df')]) {
      const { größe, MAß } = await bind({ headers: ['a.h'], cwd: scratch({ 'a.h': content }) });
      expect(new größe({ länge: MAß }).länge).to.equal(3);
    }
  });

  it('spaces in its path', () => {
    const cwd = scratch({ 'my lib/a b.h': '#include "c d.h"', 'more é/c d.h': '#define N 7' });
    const { status, stdout } = hbind(['generate', 'my lib/a b.h', '-I', 'more é'], { cwd });
    expect(status).to.equal(0);
    expect(stdout).to.include('export const N = 7;');
  });
});
