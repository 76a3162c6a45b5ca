import { expect } from 'chai';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import jsonc from 'jsonc-parser';
import { hbind } from '../support/bindings.js';
import { describeExamples } from '../support/doc-examples.js';
import { scratch } from '../support/tools.js';

const HEADER = `/** @param[out] stated the answer */
  void ask(int *stated, int *guessed);
  int sum(const int *values, int count);
`;

function project(files = {}) {
  const cwd = scratch({ 'a.h': HEADER, ...files });
  const text = (name = 'hbind.config.json') => readFileSync(join(cwd, name), 'utf8');
  const functions = () => JSON.parse(JSON.stringify(jsonc.parse(text()).bindings[0].functions));
  return { cwd, text, functions, run: (...args) => hbind(args, { cwd }) };
}

const rulesIn = (lock, name) => JSON.parse(lock).declarations[name].rules;

describe('the commands of the friendly layer', () => {
  it('generate applies stated rules only with --friendly, and never a guess', () => {
    const { run, text } = project();
    const rules = (...flags) => {
      run('generate', 'a.h', '-o', 'a.mjs', '--lock', 'a.lock.json', ...flags);
      return ['ask', 'sum'].map((name) => rulesIn(text('a.lock.json'), name));
    };
    expect(rules()).to.eql([undefined, undefined]);
    expect(rules('--friendly')).to.eql([['out 1'], undefined]);
  });

  it('suggest prints each rule with its evidence, as text or as JSON', () => {
    const { run } = project();
    expect(run('suggest', 'a.h').stdout).to.include(
      'sum\n  "length": { "count": "values" }  // guessed: count stands beside values',
    );
    expect(JSON.parse(run('suggest', 'a.h', '--only', 'sum', '--json').stdout)).to.eql({
      suggestions: [
        {
          function: 'sum',
          kind: 'length',
          parameter: 2,
          of: 1,
          basis: 'guessed',
          evidence: 'count stands beside values',
        },
      ],
    });
  });

  it('init writes the guesses with their evidence, and sync tells of those for new functions', () => {
    const { cwd, run, text, functions } = project();
    run('init', 'a.h', '--friendly', '-o', 'a.mjs');
    expect(functions()).to.eql({ ask: { out: ['stated', 'guessed'] }, sum: { length: { count: 'values' } } });
    expect(text()).to.include('// count stands beside values');
    expect(run('sync').status).to.equal(0);

    appendFileSync(join(cwd, 'a.h'), 'void get_size(int *width); void plain(void);');
    expect(run('sync').stdout).to.include('suggested rules for what is new: get_size.');
    run('suggest', '--write');
    expect(functions().get_size).to.eql({ out: ['width'] });
    expect(run('sync')).to.include({ status: 1 });
    const before = text();
    expect(run('suggest', 'a.h', '--write').stderr).to.include('lacks no rule');
    expect(text()).to.equal(before);
  });

  it('suggest --write changes nothing that the config has, and adds nothing that contradicts it', () => {
    const { cwd, run, text, functions } = project({
      'a.h': `${HEADER} void both(const int *values, int count, int *total);`,
    });
    const start = `{ "bindings": [{ "headers": ["a.h"], "output": "a.mjs", // mine
      "functions": { "s*": { "length": {} }, "ask": { "inout": ["guessed"], }, "both": { "out": [] } // mine too`;
    writeFileSync(join(cwd, 'hbind.config.json'), `${start}\n} }] }`);
    expect(run('suggest', '--write').status).to.equal(0);
    expect(functions()).to.eql({
      's*': { length: {} },
      ask: { inout: ['guessed'], out: ['stated'] },
      both: { out: [], length: { count: 'values' } },
    });
    expect(text().match(/\/\/ mine/g)).to.have.length(2);
    expect(run('sync').status).to.equal(0);
  });

  it('suggest --write refuses a config that is a program, and headers that it lacks', () => {
    const binding = '{ "bindings": [{ "headers": ["a.h"], "output": "a.mjs" }] }';
    const program = project({ 'hbind.config.mjs': `export default ${binding}` }).run('suggest', '--write');
    const other = project({ 'hbind.config.json': binding }).run('suggest', 'b.h', '--write');
    expect([program.status, other.status]).to.eql([2, 2]);
    expect(program.stderr + other.stderr).to.match(/is a program.*has b\.h/s);
  });
});

describeExamples('docs/friendly.md', ['gcc', 'pkg:libgit2', 'pkg:libzstd', 'pkg:glib-2.0']);
