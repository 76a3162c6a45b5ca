// What src/runtime/host relies on that koffi does not document. Before koffi's version changes, these must pass with it.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import koffi from 'koffi';
import { compileLibrary, describeWith, output, root, scratch } from '../support/tools.js';

const SOURCE = `#include <errno.h>
  #include <stdarg.h>
  #include <stdint.h>
  int number = 7;
  int64_t same(int64_t x) { return x; }
  double real(double x) { return x; }
  int64_t rest(int64_t a, int64_t b) { return b; }
  struct pair { int64_t whole; double real; } pair(void) { return (struct pair){ 3, 0.5 }; }
  int64_t seventh(int64_t a, int64_t b, int64_t c, int64_t d, int64_t e, int64_t f, int64_t g) { return g; }
  double first_real(int count, ...) { va_list list; va_start(list, count); return va_arg(list, double); }
  int fail(int code) { errno = code; return -1; }
  int64_t apply(int64_t (*fn)(int64_t), int64_t x) { return fn(x); }`;

const inNode = (main) => output(process.execPath, ['--input-type=module', '-e', main], { cwd: root }).trim();

describeWith(['gcc'], 'runtime: what koffi does not document', () => {
  let lib, path, address, apply;
  const stepType = (type) => koffi.pointer(koffi.proto(type, [type]));
  before(() => {
    lib = koffi.load((path = compileLibrary(SOURCE)));
    address = Number(lib.symbol('number'));
    apply = lib.func('apply', 'int64', ['int64', 'int64']);
  });

  it('holds for the one version that the package accepts', () => {
    expect(JSON.parse(readFileSync(join(root, 'package.json'), 'utf8')).dependencies.koffi).to.equal(koffi.version);
  });

  it('a number serves as a pointer', () => {
    expect([koffi.decode(address, 'int'), new Int32Array(koffi.view(address, 4))[0]]).to.deep.equal([7, 7]);
  });

  it('decoding a prototype at an address gives a function, with its async form', async () => {
    const same = koffi.decode(Number(lib.symbol('same')), koffi.proto('int64', ['int64']));
    expect([same(1), await new Promise((resolve) => same.async(2, (_, value) => resolve(value)))]).to.deep.equal([
      1, 2,
    ]);
  });

  it('a 64-bit result is a number up to 2^53, and a bigint beyond', () => {
    const same = lib.func('same', 'int64', ['int64']);
    expect([2n ** 53n, -(2n ** 53n), 2n ** 53n + 1n].map((x) => same(x))).to.deep.equal([
      2 ** 53,
      -(2 ** 53),
      2n ** 53n + 1n,
    ]);
  });

  it('a string argument is copied whole, past any NUL, with three bytes for a lone surrogate', () => {
    const memcpy = koffi.load('libc.so.6').func('memcpy', 'void', ['void *', 'str', 'size_t']);
    for (const length of [20, 30000]) {
      const text = `a\0\ud800${'é'.repeat(length)}`;
      const copy = Buffer.alloc(Buffer.byteLength(text));
      memcpy(copy, text, copy.length);
      expect(copy.equals(Buffer.from(text))).to.equal(true);
    }
  });

  it('an integer argument wraps to its type', () => {
    expect([
      lib.func('same', 'int64', ['int8'])(255),
      lib.func('same', 'int64', ['int64'])(2n ** 64n - 1n),
    ]).to.deep.equal([-1, -1]);
  });

  it('a view may span memory that is not mapped', () => {
    expect(new DataView(koffi.view(address, 2 ** 28)).getInt32(0, true)).to.equal(7);
  });

  it('a view can be detached, which leaves the memory alone', () => {
    const buffer = koffi.view(address, 4);
    new ReadableStream({ type: 'bytes', start: (stream) => stream.enqueue(new Uint8Array(buffer)) });
    expect([buffer.byteLength, koffi.decode(address, 'int')]).to.deep.equal([0, 7]);
  });

  it("a small typed array's address is that of its buffer, and stays so", () => {
    const small = new Uint8Array(8);
    const before = koffi.address(small.subarray(2));
    globalThis.gc();
    expect(koffi.address(small.buffer) + 2n).to.equal(before);
  });

  it('a struct of an array of floats travels in a vector register, and one of two members in two registers', () => {
    const floats = koffi.struct({ elements: koffi.array('float', 2, 'Typed') });
    const elements = new Float32Array(Float64Array.of(1.25).buffer);
    expect(lib.func('real', 'double', [floats])({ elements })).to.equal(1.25);
    expect(lib.func('pair', koffi.struct({ low: 'int64', high: [8, 'double'] }), [])()).to.deep.equal({
      low: 3,
      high: 0.5,
    });
  });

  it('a large struct goes on the stack and takes no register', () => {
    const area = koffi.struct({ elements: koffi.array('uint8', 32, 'Typed') });
    const elements = new Uint8Array(32).fill(9, 0, 1);
    expect(lib.func('rest', 'int64', ['int64', area, 'int64'])(1, { elements }, 2)).to.equal(2);
    expect(lib.func('seventh', 'int64', [area])({ elements })).to.equal(9);
  });

  it('a variadic function can be called through a fixed prototype, floating arguments included', () => {
    expect(lib.func('first_real', 'double', ['int', 'double'])(1, 2.5)).to.equal(2.5);
  });

  it("errno is the call's after a synchronous call, and while an async call's callback runs", async () => {
    const errno = new Int32Array(koffi.view(koffi.load(null).func('__errno_location', 'void *', [])(), 4));
    const fail = lib.func('fail', 'int', ['int']);
    expect([fail(33), errno[0]]).to.deep.equal([-1, 33]);
    expect(await new Promise((resolve) => fail.async(34, () => resolve(errno[0])))).to.equal(34);
  });

  it('a callback gets a uint64 as signed', () => {
    let seen;
    const entry = koffi.register((x) => ((seen = x), 0), stepType('uint64'));
    apply(entry, -2);
    koffi.unregister(entry);
    expect(seen).to.equal(-2);
  });

  it('a callback may declare more parameters than C passes', () => {
    const entry = koffi.register((x) => x + 1, koffi.pointer(koffi.proto('intptr', new Array(6).fill('intptr'))));
    expect(apply(entry, 1)).to.equal(2);
    koffi.unregister(entry);
  });

  it('a callback that is registered inside another does not work outside it', () => {
    const main = `import koffi from 'koffi';
      const apply = koffi.load('${path}').func('apply', 'int64', ['int64', 'int64']);
      const type = koffi.pointer(koffi.proto('int64', ['int64']));
      let inner;
      apply(koffi.register(() => ((inner = koffi.register(() => 5, type)), 0), type), 0);
      try { console.log(apply(inner, 0)); } catch (error) { console.log(error.name); }`;
    expect(inNode(main)).to.equal('RangeError');
  });

  it('all threads share 8,192 callbacks, and those of a worker that has ended stay taken', () => {
    const fill = `import koffi from '${join(root, 'node_modules/koffi/index.js')}';
      const type = koffi.pointer(koffi.proto('void', []));
      export function fill(most) {
        let count = 0;
        try { for (; count < most; count++) koffi.register(() => {}, type); } catch {}
        return count;
      }`;
    const folder = scratch({ 'fill.js': fill, 'worker.js': "(await import('./fill.js')).fill(100);" });
    const main = `import { once } from 'node:events';
      import { Worker } from 'node:worker_threads';
      import { fill } from '${folder}/fill.js';
      await once(new Worker('${folder}/worker.js', { execArgv: [] }), 'exit');
      console.log(String(fill(Infinity)));`;
    expect(inNode(main)).to.equal('8092');
  });

  it('a second load of its binary has settings of its own, and gives the Node-API environment', () => {
    const main = `import koffi from 'koffi';
      import Module from 'node:module';
      koffi.load(null);
      const again = { exports: {} };
      process.dlopen(again, Object.keys(Module._cache).find((path) => path.endsWith('koffi.node')));
      again.exports.config({ sync_stack_size: 8 << 20 });
      console.log([koffi, again.exports].map((each) => each.config().sync_stack_size >> 20).join(), typeof again.exports.node.env);`;
    expect(inNode(main)).to.equal('2,8 bigint');
  });

  it("C starts with the frame pointer on the thread's stack, and may call back from there", () => {
    const source = `#define _GNU_SOURCE
      #include <pthread.h>
      #include <ucontext.h>
      static ucontext_t here, there;
      static int (*saved)(int), result;
      static void enter(void) { result = saved(1); }
      int from_below_frame(int (*fn)(int)) {
        pthread_attr_t all; char *low, *frame = __builtin_frame_address(1); size_t size;
        pthread_getattr_np(pthread_self(), &all); pthread_attr_getstack(&all, (void **) &low, &size);
        if ((size_t) (frame - low) >= size) return -1;
        getcontext(&there); there.uc_stack = (stack_t){ .ss_sp = frame - 8192, .ss_size = 4096 }; there.uc_link = &here;
        saved = fn; makecontext(&there, enter, 0); swapcontext(&here, &there);
        return result;
      }`;
    const entry = koffi.register((x) => x + 1, stepType('int'));
    expect(koffi.load(compileLibrary(source)).func('from_below_frame', 'int', ['int64'])(entry)).to.equal(2);
    koffi.unregister(entry);
  });

  it('the sizes of the stacks can be set until the first library is loaded', () => {
    const main = `import koffi from 'koffi';
      koffi.config({ sync_stack_size: 8 << 20 });
      koffi.load(null);
      try { koffi.config({ sync_stack_size: 4 << 20 }); } catch { console.log(String(koffi.config().sync_stack_size >> 20)); }`;
    expect(inNode(main)).to.equal('8');
  });
});
