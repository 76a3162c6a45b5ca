import { stripVTControlCharacters } from 'node:util';
import { expect } from 'chai';
import stringWidth from 'string-width';
import { cli, hbind } from '../support/bindings.js';
import { describeWith, run, scratch } from '../support/tools.js';
import { plainEnv, terminalOutput } from './support.js';

const ESCAPE = '\x1b';
const COLOR = new RegExp(`${ESCAPE}\\[\\d+m`);

const HEADER = `/** 幅の広い文字がたくさん並んでいる説明です。幅の広い文字がたくさん並んでいる説明です。 ${ESCAPE}]0;title\x07 */
struct record_with_a_rather_long_name {
  int (*compare_two_things)(const char *first_of_the_two, const char *second_of_the_two); /* 幅の広い文字 */
  char c; /* 幅の広い文字がたくさん並んでいる説明です。幅の広い文字がたくさん */
};
int use(struct record_with_a_rather_long_name *first, struct record_with_a_rather_long_name *the_second);
`;
const SHOW = ['show', 'test.h', 'record_with_a_rather_long_name'];

describe('output to a pipe', () => {
  const cwd = scratch({ 'test.h': HEADER });

  it('has whole lines, no colour, no progress, and no control characters from the header', () => {
    const { stdout, stderr } = hbind(SHOW, { cwd, env: { ...plainEnv, FORCE_COLOR: '1' } });
    expect(stdout).to.include('*the_second)\n').and.include('?]0;title?').and.not.include(ESCAPE);
    expect(stderr).to.equal('');
  });

  it('fits COLUMNS, however few, and wraps a declaration without losing any of it', () => {
    const { stdout } = hbind(SHOW, { cwd, env: { ...plainEnv, COLUMNS: '24' } });
    expect(Math.max(...stdout.split('\n').map((line) => stringWidth(line)))).to.be.within(20, 24);
    expect(stdout.replace(/\s/g, '')).to.include('constchar*first_of_the_two,constchar*second_of_the_two)');
  });

  it('ends quietly when the reader has seen enough', () => {
    const defines = Array.from({ length: 1500 }, (_, index) => `#define ${'LONG_'.repeat(20)}${index} 1\n`);
    const options = { cwd: scratch({ 'many.h': defines.join('') }), env: plainEnv };
    const script = `set -o pipefail; "${process.execPath}" "${cli}" list many.h | head -n 1`;
    expect(run('bash', ['-c', script], options)).to.include({ status: 0, stdout: 'many.h\n', stderr: '' });
  });
});

describeWith(['script'], 'output to a terminal', () => {
  const cwd = scratch({ 'test.h': HEADER });

  it('is coloured, and fits its width', () => {
    const text = terminalOutput(SHOW, { cwd, columns: 56 });
    const widths = stripVTControlCharacters(text)
      .split(/[\r\n]/)
      .map((line) => stringWidth(line));
    expect(text).to.match(COLOR);
    expect(Math.max(...widths)).to.equal(56);
  });

  it('has no colour under NO_COLOR, and cuts a list at the edge', () => {
    const text = terminalOutput(['list', 'test.h'], { cwd, columns: 40, env: { NO_COLOR: '1' } });
    expect(text).to.include('  6  function  int use(struct record_wi…\r\n').and.not.match(COLOR);
  });

  it('names each step of generate, and erases the last before the summary', () => {
    const steps = terminalOutput(['generate', 'test.h', '-o', 'out.ts'], { cwd }).split(`\r${ESCAPE}[K`);
    expect(steps).to.include.members(['Reading test.h…', 'Writing bindings…']);
    expect(steps.at(-1)).to.include('Wrote out.ts');
  });
});
