import { expect } from 'chai';
import { join } from 'node:path';
import { diff, generate } from 'hbind';
import { hbind } from '../support/bindings.js';
import { compileLibrary, describeWith, scratch } from '../support/tools.js';
import { verdicts } from './support.js';

const FILES = {
  'old/w.h': 'struct box { int w; };\nint area(struct box *b);\nint gone(void);\n',
  'new/w.h':
    'struct box { int w, h; };\n__attribute__((deprecated("ask @me <b>\\33"))) int area(struct box *b);\nint fresh(void);\n',
};

describe('hbind diff', () => {
  const cwd = scratch(FILES);

  it('prints a report, and exits with 1 if a change is breaking', () => {
    const { status, stdout } = hbind(['diff', 'w.h', 'w.h', '--old-I', 'old', '--new-I', 'new'], { cwd });
    expect(stdout.split('\n')).to.eql([
      'Breaking changes (1)',
      '  struct box',
      '    field h added',
      '    its size changed from 4 to 8 bytes',
      '    - struct box { // size 4, align 4',
      '    + struct box { // size 8, align 4',
      '    +   int h; // at 4',
      '    affects area',
      '',
      'Breaking removals (1)',
      '  int gone(void);',
      '',
      'Compatible deprecations (1)',
      '  function area: deprecated: ask @me <b>?',
      '',
      'Compatible additions (1)',
      '  int fresh(void);',
      '',
      '2 breaking, 2 compatible. Suggested version bump: major.',
      '',
    ]);
    expect(status).to.equal(1);
  });

  it("writes Markdown in which a header's text is only text", () => {
    const { stdout } = hbind(['diff', 'old/w.h', 'new/w.h', '--markdown'], { cwd });
    expect(stdout)
      .to.include('### Breaking changes (1)\n\n- struct **`box`**')
      .and.include('  ```diff\n  - struct box');
    expect(stdout).to.include('ask @<!---->me \\<b\\>');
  });

  it("compares a lock of any name with a header, on the lock's terms", async () => {
    await generate({ headers: ['old/w.h'], only: ['gone'], lock: 'release-1', cwd });
    const { status, stdout } = hbind(['diff', 'release-1', 'old/w.h', '--json'], { cwd });
    expect([status, JSON.parse(stdout)]).to.eql([0, { changes: [], bump: 'none', notes: [] }]);
  });

  it('exits with 2 if a side cannot be read', () => {
    const { status, stderr } = hbind(['diff', 'missing.lock.json', 'new/w.h'], { cwd });
    expect([status, stderr.includes('missing.lock.json')]).to.eql([2, true]);
  });
});

describeWith(['gcc'], 'diff of two locks', () => {
  it('gives what their headers give, and adds what the libraries have lost', async () => {
    const cwd = scratch({ 'old.h': 'int f(void), g(void);', 'new.h': 'int f(void), g(void), h(void);' });
    const lockOf = async (name, source) => {
      await generate({ headers: [`${name}.h`], libraries: [compileLibrary(source)], lock: `${name}.json`, cwd });
      return join(cwd, `${name}.json`);
    };
    const report = await diff(await lockOf('old', 'int f(){} int g(){}'), await lockOf('new', 'int f(){} int h(){}'));
    expect(verdicts(report)).to.eql({ g: 'breaking', h: 'compatible' });
    expect(report.notes[0]).to.include('The libraries changed');
  });
});

describeWith(['pkg:lua5.3', 'pkg:lua5.4'], 'diff of Lua 5.3 and 5.4', () => {
  it('tells what broke from what was added and what stayed', async () => {
    const lua = (name) => ({ headers: ['lua.h'], packages: [name] });
    const report = await diff(lua('lua5.3'), lua('lua5.4'));
    expect(verdicts(report))
      .to.include({ lua_resume: 'breaking', lua_Debug: 'breaking', lua_toclose: 'compatible' })
      .and.include({ LUA_ERRERR: 'breaking', lua_newuserdata: 'breaking', LUA_VERSION_NUM: 'compatible' });
    expect(JSON.stringify(report)).not.to.include('lua_gettop');
    expect(report.changes.find(({ name }) => name === 'lua_Debug').affects).to.include('lua_sethook');
  });
});
