// However a program or a worker ends, and whatever C is doing then, the process neither hangs nor crashes.
import { expect } from 'chai';
import { node24 } from '../platforms/machines.js';
import { describeWith } from '../support/tools.js';
import { IMPORT, threadedLibrary } from './fixture.js';
import { ended, script } from './support.js';

const HOOKED = 'c.set_hook($.callback(c.hook, () => 7));';
const ACTIVITIES = {
  'a thread calls back': `${HOOKED} c.start_ticking(0);`,
  'an exit handler joins a thread that calls back': `${HOOKED} c.start_ticking(1);`,
  'an exit handler calls back': `${HOOKED} c.fire_at_exit();`,
  'an async call calls back': 'c.work.async(() => 0);',
  'an async call is blocked': 'c.sleep_for.async(1e6);',
  'an async call writes to a buffer': 'c.fill_slowly.async(Buffer.alloc(1 << 24), 1 << 24);',
};
const ENDINGS = {
  return: ['', 0],
  exit: ['process.exit(3);', 3],
  throw: ["throw new Error('expected');", 1],
};
/** An async call keeps the event loop alive, as it should. */
const endingsOf = (activity) =>
  Object.entries(ENDINGS).filter(([name]) => name !== 'return' || !activity.includes('async'));

const WORKER = `import * as $ from 'hbind/runtime';
  import { parentPort, workerData } from 'node:worker_threads';
  ${IMPORT}
  new Function('$', 'c', 'parentPort', workerData)($, c, parentPort);`;
const inWorker = (text, then = '') => `import { Worker } from 'node:worker_threads';
  const worker = new Worker('./worker.mjs', { execArgv: [], workerData: ${JSON.stringify(text)} });
  worker.on('error', () => {}).on('message', () => worker.terminate());
  worker.on('exit', (code) => { console.log('worker ' + code); ${then} });`;

describeWith(['gcc'], 'process: ending', () => {
  let node;
  before(() => ({ node } = threadedLibrary({ 'worker.mjs': WORKER })));

  for (const [title, activity] of Object.entries(ACTIVITIES)) {
    it(`of the main thread, while ${title}`, () => {
      for (const [name, [text, status]] of endingsOf(activity))
        expect(node(script(`${IMPORT} ${activity} setTimeout(() => { ${text} }, 20);`)).ending, name).to.equal(status);
    });

    it(`of a worker, while ${title}`, () => {
      const terminated = ['terminate', ['parentPort.postMessage(0); setInterval(() => {}, 99);', 1]];
      for (const [name, [text, status]] of [...endingsOf(activity), terminated]) {
        const { ending, stdout } = node(script(inWorker(`${activity} setTimeout(() => { ${text} }, 20);`)));
        expect([ending, stdout.split('\n')[0]], name).to.deep.equal([0, `worker ${status}`]);
      }
    });
  }

  it('from inside a callback, on Node.js 20 and 24', () => {
    for (const engine of [process.execPath, node24()]) {
      for (const start of ['c.fire(0)', 'c.start_ticking(1)', 'c.fire.async(0)']) {
        const main = `${IMPORT} c.set_hook($.callback(c.hook, () => process.exit(4)).ref()); ${start};`;
        expect(node(script(main), { engine }), start).to.deep.equal(ended('', 4));
      }
    }
  });

  it('gives C zero from a callback whose thread has ended', () => {
    const main = `${IMPORT} ${inWorker(HOOKED, "console.log('got ' + c.fire(1)); c.fire_at_exit();")}`;
    expect(node(script(main))).to.deep.equal(ended('worker 0\ngot 0\nat exit: 0\n'));
  });

  it("still runs callbacks in the program's own exit listeners", () => {
    const main = `${IMPORT} ${HOOKED} process.on('exit', () => console.log('got ' + c.fire(1)));`;
    expect(node(script(main))).to.deep.equal(ended('got 7\n'));
  });

  it('waits for a callback only while it is referenced', () => {
    const main = (how) => `${IMPORT}
      const kept = $.callback(c.hook, () => (console.log('called ' + kept.hasRef()), kept.dispose(), 0))${how};
      c.set_hook(kept); c.fire_later(400);`;
    expect(['', '.ref().unref()', '.ref()'].map((how) => node(script(main(how))))).to.deep.equal(
      ['', '', 'called true\n'].map((stdout) => ended(stdout)),
    );
  });
});
