import { expect } from 'chai';
import { describeWith } from '../support/tools.js';
import { IMPORT, threadedLibrary } from './fixture.js';
import { ended, script } from './support.js';

const MAIN = `import * as $ from 'hbind/runtime';\n${IMPORT}
  const wild = $.cast(1 << 20, $.pointerTo($.c_int));
  const ways = {
    directly: () => c.read_from('first', wild),
    later: () => c.read_from.async('second', wild),
    nested: () => (c.set_hook($.callback(c.hook, () => c.give_up())), c.fire(0)),
    overflowing: () => c.use_stack(1e6),
  };
  await ways[process.argv[2]]();`;

describeWith(['gcc'], 'process: HBIND_DEBUG', () => {
  let made;
  before(() => (made = threadedLibrary({ 'main.mjs': MAIN })));

  for (const [way, signal, call] of [
    ['directly', 'SIGSEGV', "read_from('first', "],
    ['later', 'SIGSEGV', "read_from.async('second', "],
    ['nested', 'SIGABRT', 'give_up()'],
    ['overflowing', 'SIGSEGV', 'use_stack(1000000)'],
  ]) {
    it(`=crash names the call and its stack, and dies of ${signal} all the same: ${way}`, () => {
      const { ending, stderr } = made.node(['main.mjs', way], { env: { HBIND_DEBUG: 'crash' } });
      expect(ending).to.equal(signal);
      expect(stderr)
        .to.include(`hbind: ${signal} in ${call}`)
        .and.to.match(new RegExp(`${way}.*main\\.mjs:\\d+`));
    });
  }

  it('=crash is on in the REPL', () => {
    expect(made.sh("echo 'give_up()' | hbind repl api.h -L. -la || true")).to.include('SIGABRT in give_up()');
  });

  it("=crash leaves WebAssembly's traps alone", () => {
    // A module with one page of memory, whose start function reads from the second.
    const bytes = '0061736d0100000001040160000003020100050301000108010' + '00a0c010a00418080042802001a0b';
    const main = `${IMPORT} c.sleep_for(0);
      await WebAssembly.instantiate(Buffer.from('${bytes}', 'hex')).catch((error) => console.log(error.name));`;
    expect(made.node(script(main), { env: { HBIND_DEBUG: 'crash' } })).to.deep.equal(ended('RuntimeError\n'));
  });

  it('=calls logs calls and callbacks with their arguments and results', () => {
    const main = `${IMPORT} c.set_hook($.callback(c.hook, function double(x) { return 2 * x; }));
      c.fire(4); await c.use_stack.async(2);`;
    expect(
      made
        .node(script(main), { env: { HBIND_DEBUG: 'calls' } })
        .stderr.split('\n')
        .slice(1),
    ).to.deep.equal([
      'hbind: fire(4) ...',
      'hbind:   callback double(4) = 8',
      'hbind: fire(4) = 8',
      'hbind: use_stack.async(2) ...',
      'hbind: use_stack.async(2) = 2',
      '',
    ]);
  });

  it('says nothing when it is off', () => {
    expect(made.node(['main.mjs', 'directly'])).to.deep.equal(ended('', 'SIGSEGV'));
  });
});
