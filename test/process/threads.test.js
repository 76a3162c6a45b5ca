import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compiler, machineCode, OUTPUT, sourceHash } from '../../scripts/machine-code.js';
import { typeCheck } from '../support/bindings.js';
import { describeWith, root } from '../support/tools.js';
import { IMPORT, threadedLibrary } from './fixture.js';
import { ended, script } from './support.js';

const KOFFI = `(await import('${join(root, 'node_modules/koffi/index.js')}')).default`;

/** What SELinux does to a process that may not make memory executable. The engine's own requests have other sizes. */
const NO_CODE = `#include <sys/mman.h>\n#include <sys/syscall.h>\n#include <unistd.h>
  int mprotect(void *at, size_t size, int how) {
    return size == 0x10000 && how == (PROT_READ | PROT_EXEC) ? -1 : syscall(SYS_mprotect, at, size, how);
  }`;

const TYPED = `import * as $ from 'hbind/runtime';
  import * as c from './api.mjs';
  c.log_all((format, rest) => void (format!.length + rest.next($.c_int) + rest.next($.c_double)));
  const kept: boolean = $.callback(c.hook, (x) => x).ref().unref().hasRef();
  c.$lib.useOneThread();`;

describeWith(['gcc'], 'process: threads and callbacks', () => {
  let made;
  const printed = (text, options) => {
    const { stdout, ...rest } = made.node(
      script(`const show = (x) => console.log(JSON.stringify(x));\n${text}`),
      options,
    );
    expect(rest).to.deep.equal({ ending: 0, stderr: '' });
    return JSON.parse(stdout);
  };
  before(() => (made = threadedLibrary({ 'strict.c': NO_CODE, 'typed.mts': TYPED })));

  it('gives an async call a stack of 8 MiB, and an errno of its own', () => {
    const main = `${IMPORT} const seen = [await c.use_stack.async(7000), await c.swap_errno.async(9), $.errno()];
      seen.push(await c.swap_errno.async(0), $.errno());
      $.setErrno(5);
      show([...seen, await c.swap_errno.async(0)]);`;
    expect(printed(main, { env: { UV_THREADPOOL_SIZE: '1' } })).to.deep.equal([7000, 0, 9, 0, 0, 5]);
  });

  it("keeps a library's async calls in order on one thread when asked", () => {
    const main = `${IMPORT}
      const threads = async () => new Set(await Promise.all([1, 2, 3, 4].map(() => c.thread_id.async()))).size;
      const before = await threads();
      c.$lib.useOneThread();
      show([before > 1, await threads(), await Promise.all([30, 20, 10, 0].map((delay) => c.next_ticket.async(delay)))]);`;
    expect(printed(main)).to.deep.equal([true, 1, [0, 1, 2, 3]]);
  });

  it('works under async hooks, and keeps the async context', () => {
    const main = `${IMPORT} import { AsyncLocalStorage } from 'node:async_hooks';
      const store = new AsyncLocalStorage();
      await store.run(5, async () => {
        c.set_hook($.callback(c.hook, (x) => x + 1));
        show([c.fire(1), await c.fire.async(2), store.getStore()]);
      });`;
    expect(printed(main)).to.deep.equal([2, 3, 5]);
  });

  it('has callbacks for any number of copies of the runtime, and of workers', () => {
    const main = `import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      const url = '${join(root, 'dist/lib/runtime/index.js')}';
      const use = ($, n) => {
        const hook = $.functionPointer($.c_int, [$.c_int]), lib = $.loadLibrary('./liba.so');
        const set = lib.declare('set_hook', $.c_void, [hook]);
for (let i = 0; i < 900; i++) set($.callback(hook, (x) => x + n));
        return lib.declare('fire', $.c_int, [$.c_int])(0);
      };
      const inWorker = \`import('\${url}').then(($) => process.exit((\${use})($, 2)))\`;
      let sum = 0;
      for (let i = 0; i < 10; i++) sum += (await once(new Worker(inWorker, { eval: true, execArgv: [] }), 'exit'))[0];
      for (let i = 0; i < 10; i++) sum += use(await import(url + '?' + i), 1);
      show(sum);`;
    expect(printed(main)).to.equal(30);
  });

  it("lives beside the program's own koffi, whichever comes first", () => {
    const theirs = `const koffi = ${KOFFI};
      koffi.config({ sync_stack_size: 1 << 18, async_stack_size: 1 << 17 });
      seen.push(koffi.load('libc.so.6').func('int abs(int)')(-1));`;
    const ours = `const c = await import('./api.mjs'); seen.push(c.use_stack(4000), await c.use_stack.async(4000));`;
    const run = (...parts) =>
      made.node(['--input-type=module', '-e', `const seen = []; ${parts.join('')} console.log(seen.join());`]);
    expect([run(theirs, ours), run(ours, theirs)]).to.deep.equal([ended('1,4000,4000\n'), ended('4000,4000,1\n')]);
  });

  it('gives a variadic callback its arguments, one by one or as a va_list', () => {
    made.sh('hbind generate stdio.h --only vsnprintf -o stdio.mjs');
    const main = `${IMPORT} import { vsnprintf } from './stdio.mjs';
      const [text, seen] = [$.stringBuffer(80), []];
      let late;
      c.log_all((format, rest) => {
        vsnprintf(text, 80, format, (late = rest));
        for (const type of [$.c_int, $.c_char_p, $.c_double, ...new Array(5).fill($.c_int), $.c_longlong]) seen.push(rest.next(type));
      });
      try { late.next($.c_int); } catch ({ message }) { show([text.string(), seen.join(' '), message]); }`;
    const all = `1 two 3.5 4 5 6 7 8 ${2 ** 40}`;
    expect(printed(main)).to.deep.equal([
      all,
      all,
      'the variable arguments of this callback are gone, since it has returned',
    ]);
    expect(typeCheck(made.cwd, ['typed.mts'])).to.equal('');
  });

  it('refuses the functions that return twice, jump or fork, however they are found', () => {
    made.sh('hbind generate setjmp.h unistd.h pthread.h -o libc.mjs');
    const main = `import * as c from './libc.mjs';
      const byAddress = $.cast(c.vfork, $.functionPointer($.c_int, []));
      const calls = [() => c.setjmp(new c.jmp_buf()), () => c.longjmp(new c.jmp_buf(), 1), c.fork, byAddress, () => c.pthread_exit(null)];
      show(await Promise.all([...calls, c.fork.async].map(async (call) => { try { await call(); } catch (error) { return error.message; } })));`;
    const reasons = [/returns twice/, /jumps over/, /posix_spawn/, /posix_spawn/, /end a thread/, /posix_spawn/];
    printed(main).forEach((message, i) => expect(message).to.match(reasons[i]));
  });

  it('falls back on koffi where memory may not be executable', () => {
    made.sh('shared strict');
    const main = `${IMPORT} c.set_hook($.callback(c.hook, (x) => x + 1));
      let refusal;
      try { c.log_all((_, rest) => rest.next($.c_int)); } catch (error) { refusal = error.message; }
      show([c.fire(1), await c.fire.async(2), await c.use_stack.async(7000), refusal]);`;
    expect(printed(main, { env: { LD_PRELOAD: './libstrict.so' } })).to.deep.equal([
      ...[2, 3, 7000],
      'the variable arguments of this callback cannot be read on this system',
    ]);
  });
});

describeWith(['clang', 'llvm-nm'], "process: the gate's machine code", () => {
  it('is that of its source', () => {
    const checkedIn = readFileSync(OUTPUT, 'utf8');
    expect(checkedIn, 'run npm run generated').to.include(sourceHash());
    if (checkedIn.includes(`${compiler()}.`)) expect(checkedIn).to.equal(machineCode());
  });
});
