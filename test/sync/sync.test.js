import { expect } from 'chai';
import { spawn } from 'node:child_process';
import { on } from 'node:events';
import { mkdirSync, renameSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { createInterface } from 'node:readline';
import { diff, sync } from 'hbind';
import { failure } from '../config/support.js';
import { cli, hbind } from '../support/bindings.js';
import { project } from './support.js';

const A = 'struct a { int x; };\nint a_open(struct a *p);\n';
const B = 'int b_open(void);\n';

async function synced() {
  const bindings = [
    { headers: ['a.h'], output: 'out/a.mjs' },
    { headers: ['b.h'], output: 'b.ts', lock: 'locks/b.json' },
  ];
  const made = project(bindings, { 'a.h': A, 'b.h': B });
  await sync({ cwd: made.cwd });
  return made;
}

describe('sync', () => {
  it('writes each binding with its lock, and then has nothing to do', async () => {
    const { cwd, snapshot } = await synced();
    expect(snapshot()).to.include.keys('out/a.mjs', 'out/a.d.mts', 'out/a.lock.json', 'b.ts', 'locks/b.json');
    expect(await sync({ cwd: join(cwd, 'out') })).to.deep.include({ status: 'current', files: [] });
  });

  it('takes a compatible change, and touches only its binding', async () => {
    const { cwd, write, read } = await synced();
    write('b.h', `${B}int b_close(void);`);
    const { status, files, modules } = await sync({ cwd });
    expect([status, files.map((path) => basename(path)), modules[1].bump]).to.eql([
      'written',
      ['b.ts', 'b.json'],
      'minor',
    ]);
    expect(read('b.ts')).to.include('b_close');
  });

  it('writes nothing at all on a breaking change, until it is accepted', async () => {
    const { cwd, write, snapshot } = await synced();
    write('a.h', `${A}int a_close(void);`);
    write('b.h', 'int b_open(int flags);');
    const before = snapshot();
    const { status, stdout, stderr } = hbind(['sync'], { cwd });
    expect([status, snapshot()]).to.eql([1, before]);
    expect(stdout).to.include('== b.ts ==').and.include('b_open: takes 1 parameter, and took 0');
    expect(stderr).to.include('--accept');

    const accepted = hbind(['sync', '--accept', '--json'], { cwd });
    expect([accepted.status, JSON.parse(accepted.stdout).bump]).to.eql([0, 'major']);
    expect((await sync({ cwd, check: true })).status).to.equal('current');
  });

  it('calls it breaking where a glob stops fitting, which the C types alone would not show', async () => {
    const binding = { headers: ['w.h'], functions: { 'w_*': { out: ['out'] } }, output: 'w.ts' };
    const { cwd, write } = project([binding], { 'w.h': 'int w_a(int *out), w_b(int *out);' });
    await sync({ cwd });
    expect((await diff(join(cwd, 'w.lock.json'), { headers: ['w.h'], cwd })).changes).to.eql([]);
    write('w.h', 'int w_a(int *out), w_b(int *result);');
    const { status, modules } = await sync({ cwd });
    expect([status, modules[0].changes.map(({ message }) => message)]).to.eql([
      'refused',
      ["function w_b: the rule 'out 1' no longer applies"],
    ]);
  });

  it('finds a changed header, an edited file and a missing one with --check, and writes nothing', async () => {
    const { cwd, write, read, snapshot } = await synced();
    write('b.h', `/** Opens. */ ${B}`);
    write('out/a.mjs', `${read('out/a.mjs')}// mine\n`);
    rmSync(join(cwd, 'out/a.lock.json'));
    const before = snapshot();
    const { status, stderr } = hbind(['sync', '--check'], { cwd });
    expect([status, snapshot()]).to.eql([1, before]);
    expect(stderr).to.include('Stale: out/a.mjs, out/a.lock.json, b.ts.');
  });

  it('does not call a checkout with CRLF, or in another folder, stale', async () => {
    const { cwd, write, read } = await synced();
    for (const name of ['b.ts', 'locks/b.json']) write(name, read(name).replaceAll('\n', '\r\n'));
    renameSync(cwd, `${cwd}-moved`);
    expect((await sync({ cwd: `${cwd}-moved`, check: true })).status).to.equal('current');
  });

  it('leaves every file as it was if a header cannot be read or a file cannot be written', async () => {
    const { cwd, write, snapshot } = await synced();
    write('a.h', `${A}int a_close(void);`);
    write('b.h', '#error no');
    let before = snapshot();
    expect(await failure(sync({ cwd }))).to.include('b.h:1:');
    expect(snapshot()).to.eql(before);

    write('b.h', B);
    rmSync(join(cwd, 'b.ts'));
    mkdirSync(join(cwd, 'b.ts'));
    before = snapshot();
    expect(await failure(sync({ cwd }))).to.include("can't write");
    expect(snapshot()).to.eql(before);
  });

  it('refuses to write one file twice, or over what it reads', async () => {
    const twice = project(
      [
        { headers: ['b.h'], output: 'b.ts' },
        { headers: ['b.h'], output: 'b.mjs' },
      ],
      { 'b.h': B },
    );
    expect(await failure(sync({ cwd: twice.cwd }))).to.match(
      /hbind.config.json:\d+:5: .*b.lock.json' would be written twice/,
    );
    for (const [setting, message] of [
      [{ lock: 'hbind.config.json' }, 'lock'],
      [{ shim: 'b.c' }, "can't be written too"],
    ]) {
      const { cwd } = project([{ headers: ['b.c'], output: 'b.ts', ...setting }], { 'b.c': B });
      expect(await failure(sync({ cwd, accept: true }))).to.include(message);
    }
  });

  it('adds only its own lines for a new function, wherever it stands', async () => {
    const lines = [
      '#include <stddef.h>',
      '#define N 1',
      '#define O 2',
      'typedef struct { union { int i; } u; } t;',
      'int z(t *p);',
    ];
    const bindings = [
      { headers: ['w.h'], output: 'w.ts' },
      { headers: ['w.h'], output: 'j.mjs' },
    ];
    const { cwd, write, snapshot } = project(bindings, { 'w.h': lines.join('\n') });
    await sync({ cwd });
    const before = snapshot();
    for (const [position, name] of [
      [0, 'a'],
      [2, 'm'],
      [4, 'n'],
      [5, 'zz'],
    ]) {
      write('w.h', lines.toSpliced(position, 0, `int ${name}(int x);`).join('\n'));
      await sync({ cwd, accept: true });
      for (const [file, text] of Object.entries(snapshot()).filter(([file]) => file !== 'w.h')) {
        // JSON makes the lock's last entry gain a comma, and one of its lines is the module's digest.
        const linesOf = (content) =>
          content.replace(/"digest": "\w+"/, '').split(file.endsWith('.json') ? /,?\n/ : '\n');
        const rest = linesOf(before[file]);
        for (const line of linesOf(text)) if (line === rest[0]) rest.shift();
        expect(rest, `lines of ${file} that ${name} changed`).to.eql([]);
      }
    }
  });

  it('follows headers with --watch, through an error and a breaking change', async () => {
    const { cwd, write, read } = project([{ headers: ['w.h'], output: 'w.ts' }], { 'w.h': '#include "b.h"', 'b.h': B });
    const child = spawn(process.execPath, [cli, 'sync', '--watch'], { cwd, stdio: ['ignore', 'ignore', 'pipe'] });
    const lines = on(createInterface(child.stderr), 'line');
    const until = async (text) => {
      while (!(await lines.next()).value[0].includes(text));
    };
    try {
      await until('Wrote');
      write('b.h', '#error halfway');
      await until('halfway');
      write('b.new', `${B}int b_close(void);`);
      renameSync(join(cwd, 'b.new'), join(cwd, 'b.h'));
      await until('Wrote');
      write('b.h', B);
      await until('Nothing was written');
      expect(read('w.ts')).to.include('b_close');
    } finally {
      child.kill();
    }
  });
});
