// Bad input, through the command line: exit 2, a place, no stack trace, and the old output untouched.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { cli, hbind } from '../support/bindings.js';
import { run, scratch } from '../support/tools.js';

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join('\n');
const doubling = (count) => `#define M0 x x\n${times(count, (n) => `#define M${n + 1} M${n} M${n}`)}\n`;

const BAD = [
  ['a missing include', '#include "none.h"', /none\.h' not found/],
  ['#error', '#error no good', /#error no good/],
  ['an unclosed #if', '#if 1', /unterminated #if/],
  ['an unclosed comment', '/* on and on', /unterminated comment/],
  ['an include loop', '#include "inner.h"', /include loop/],
  ['exponential expansion', `${doubling(40)}int M40;`, /too large|limit/],
  ['extreme nesting', `int ${'('.repeat(1e5)}a${')'.repeat(1e5)};`, /nested too deeply/],
  ['C++', 'namespace n { class C {}; }', /this is C\+\+/],
  ['a binary file', '\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0', /binary file/],
];

describe('bad input', () => {
  for (const [title, content, message] of BAD) {
    it(`ends cleanly on ${title}`, () => {
      const cwd = scratch({ 'a.h': '#include "inner.h"', 'inner.h': content, 'a.ts': 'old', 'a.lock': 'old' });
      const args = ['--max-old-space-size=768', cli, 'generate', 'a.h', '-o', 'a.ts', '--lock', 'a.lock'];
      const { status, stdout, stderr } = run(process.execPath, args, { cwd });
      expect({ status, stdout }).to.deep.equal({ status: 2, stdout: '' });
      expect(stderr).to.match(/^\S+\.h:\d+:\d+: /);
      expect(stderr)
        .to.match(message)
        .and.to.match(/a\.h:1:\d+/)
        .and.not.to.match(/^ +at /m);
      for (const file of ['a.ts', 'a.lock']) expect(readFileSync(join(cwd, file), 'utf8')).to.equal('old');
    });
  }

  it('knows C++ by a reference or a default argument, and takes no broken C for it', async () => {
    const outcome = (header) =>
      generate({ headers: ['a.h'], cwd: scratch({ 'a.h': header }) }).then(
        () => 'C',
        (error) => error.diagnostic.code,
      );
    const headers = ['int f(const int &x);', 'void g(int x = 3);', 'CHECK(a & b);', 'unknown x = (A & B);'];
    expect(await Promise.all(headers.map(outcome))).to.deep.equal(['cplusplus', 'cplusplus', 'C', 'C']);
  });

  it('ends cleanly on too many declarations', async () => {
    const header = `enum { ${times(200_001, (n) => `e${n},`)} };`;
    const error = await generate({ headers: ['a.h'], cwd: scratch({ 'a.h': header }) }).catch((thrown) => thrown);
    expect(error.message).to.match(/^a\.h:\d+:1: too many declarations and macros: the limit is 200000/);
  });

  it('names an unknown type, and suggests -include', () => {
    const cwd = scratch({ 'a.h': 'int save(FILE *file);\n#define N 1' });
    expect(hbind(['generate', 'a.h'], { cwd }).stderr).to.match(/^a\.h:1:\d+: .*'FILE'.*-include/);
    expect(hbind(['generate', 'a.h', '-include', 'stdio.h'], { cwd }).stdout).to.include('export const save');
  });

  it('only skips a macro that would pass a limit but is never used', async () => {
    const { skipped, bound } = await generate({
      headers: ['a.h'],
      cwd: scratch({ 'a.h': `${doubling(40)}#define N 1` }),
    });
    expect([bound.constants, skipped.at(-1).name]).to.deep.equal([1, 'M40']);
  });
});
