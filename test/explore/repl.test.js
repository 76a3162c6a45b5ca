import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import { hbind } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';
import { example, exampleLibrary, onTerminal, plainEnv } from './support.js';

const header = join(example, 'tally.h');

describeWith(['gcc'], 'repl with piped input', () => {
  // Each step is what is typed and what it prints. They share one session, which is in no project.
  const STEPS = [
    ['prints a result, and nothing for a declaration', 'const t = tally_new(TALLY_DEFAULTS)\nTALLY_VERSION', "'1.2.0'"],
    ['finishes an await before the next line', "await tally_add.async(t, 'A cat, a hat')\ntally_size(t)", '0\n3n'],
    ['takes a statement of several lines', "const w = new tally_word()\ntally_find(t,\n\n'a', w)", '0'],
    ['prints a struct by its fields', 'w', /^tally_word \{\n {2}initial: 97,.*count: 2,.*share: 0\.5,/s],
    ['has the runtime in scope', 'sizeof(tally_word.fromBuffer(new Uint8Array(64)))', '40'],
    [
      'reports a wrong argument without our frames',
      'tally_size(1)',
      /^Uncaught:?\sTypeError: tally_size: (?!.*file:)/s,
    ],
    ['carries on after a rejection', "await Promise.reject(new Error('no'))\n6 * 7", /^Uncaught Error: no.*\n42$/s],
    ['has .show', '.show tally_free', /Frees the tally.*void tally_free\(tally \*t\);/s],
    ['suggests a name in .show', '.show tally_fre', /The nearest names:\n +tally_free/],
    ['has .list', '.list *_add', /\n +47 +function +tally_status tally_add\(.*\)$/],
    ['ends with the input, whatever timers there are', 'void setInterval(() => {}, 1000)\n1', '1'],
  ];
  let cwd, temporary, result;
  before(() => {
    [cwd, temporary] = [0, 1].map(() => mkdtempSync(join(tmpdir(), 'hbind-elsewhere-')));
    copyFileSync(exampleLibrary(), join(cwd, 'libtally.so'));
    const input = STEPS.map(([, typed]) => typed).join("\n'next'\n");
    const env = { ...plainEnv, TMPDIR: temporary };
    result = hbind(['repl', header, '-l', './libtally.so'], { cwd, input, env, timeout: 100000 });
  });
  after(() => [cwd, temporary].forEach((folder) => rmSync(folder, { recursive: true })));

  for (const [index, [title, , expected]] of STEPS.entries()) {
    it(title, () => {
      const printed = result.stdout.split("'next'\n")[index].trimEnd();
      if (typeof expected === 'string') expect(printed).to.equal(expected);
      else expect(printed).to.match(expected);
    });
  }

  it('exits with 0, and leaves no file behind', () => {
    expect(result).to.include({ status: 0, stderr: '' });
    expect([...readdirSync(cwd), ...readdirSync(temporary)]).to.deep.equal(['libtally.so']);
  });
});

describe('repl', () => {
  const repl = (text, input, ...flags) =>
    hbind(['repl', 'test.h', ...flags], { cwd: scratch({ 'test.h': text }), input, env: plainEnv });

  it("keeps JavaScript's own names, and offers C's under $c", () => {
    const { stdout, stderr } = repl(
      'enum { console = 1, process, Array, require, delete, stream, cell, _ };',
      `console.log(typeof process.exit, Array.isArray([]), typeof require)
       console.log($c.console, $c.Array, $c.delete, $c._, stream, cell, typeof $.cell)
       .exit
       'not reached'`,
    );
    expect(stdout).to.equal('function true function\n1 3 5 8 6 7 function\n');
    expect(stderr).to.match(/JavaScript has its own Array, _, console, delete, process, require;.*\n.*their own cell;/);
  });

  it('says so when the input ends in the middle of a statement', () => {
    const { status, stdout, stderr } = repl('#define N 3', 'N\n[N,\n');
    expect({ status, stdout }).to.deep.equal({ status: 2, stdout: '3\n' });
    expect(stderr).to.include('in the middle of a statement');
  });

  it("refuses another platform's bindings", () => {
    const { status, stderr } = repl('#define N 3', 'N', '--target', 'i686-linux-gnu');
    expect(status).to.equal(2);
    expect(stderr).to.match(/^hbind: the bindings can't be loaded here: .*i686/);
  });
});

describeWith(['gcc', 'script'], 'repl on a terminal', () => {
  it('completes names, in code and after .show, and keeps its history', async () => {
    const history = join(scratch({ history: 'TALLY_FOLD_CASE + 1000' }), 'history');
    const env = { ...plainEnv, HBIND_HISTORY: history };
    const child = spawn('script', onTerminal(['repl', header, '-l', exampleLibrary()]), { env });
    let screen = '';
    child.stdout.setEncoding('utf8').on('data', (text) => (screen += text));
    const type = async (keys, awaited) => {
      screen = '';
      child.stdin.write(keys);
      while (!awaited.test(stripVTControlCharacters(screen))) await once(child.stdout, 'data');
    };
    try {
      await type('', /hbind> /);
      await type('\x1b[A', /CASE \+ 1000/);
      await type('\r', /\n1016\r\n.*hbind> /s);
      await type('TALLY_VE\t', /TALLY_VERSION/);
      await type('\r', /'1\.2\.0'\r\n.*hbind> /s);
      await type('.show tally_fr\t', /ee/);
      await type('\r', /Frees the tally.*hbind> /s);
      child.stdin.write('\x04');
      expect(await once(child, 'exit')).to.deep.equal([0, null]);
    } finally {
      child.kill();
    }
    expect(readFileSync(history, 'utf8')).to.equal('.show tally_free\nTALLY_VERSION\nTALLY_FOLD_CASE + 1000');
  });
});
