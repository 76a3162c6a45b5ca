import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { diff, generate, verify } from 'hbind';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `typedef union __attribute__((transparent_union)) { int *i; } u;
extern __thread int last;
void drop(void *);
void *make(int key[4], u any) __attribute__((malloc(drop)));`;

/** What format 1 says of that header, which is none of its bounds and attributes. */
const FORMAT_1 = {
  formatVersion: 1,
  target: 'x86_64-linux-gnu',
  inputs: { headers: ['./a.h'] },
  libraries: ['libc.so.6', 'libm.so.6'],
  symbolsChecked: true,
  declarations: {
    drop: { kind: 'function', type: 'void (void *)', missing: true },
    last: { kind: 'variable', type: 'int', missing: true },
    make: { kind: 'function', type: 'void *(int *key, u any)', missing: true, rules: ['free drop'] },
    u: { kind: 'typedef', type: 'union <u>' },
    'union <u>': { kind: 'union', size: 8, align: 8, fields: [{ name: 'i', type: 'int *', offset: 0 }] },
  },
};

describeWith(['gcc'], 'a lock of format 1', () => {
  const cwd = scratch({ 'a.h': HEADER, 'old.json': JSON.stringify(FORMAT_1) });
  const againstToday = async () => {
    await generate({ headers: ['a.h'], cwd, lock: 'new.json' });
    return (await diff(join(cwd, 'old.json'), join(cwd, 'new.json'))).changes.map(({ name }) => name);
  };

  it('shows no change for the facts that it could not hold, and still shows a real one', async () => {
    expect(await againstToday()).to.deep.equal([]);
    expect((await verify({ lock: 'old.json', cwd })).mismatches).to.deep.equal([]);
    writeFileSync(join(cwd, 'a.h'), HEADER.replace('int key', 'long key'));
    expect(await againstToday()).to.deep.equal(['make']);
  });
});
