import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { compileLibrary, describeWith, output, root } from '../support/tools.js';

const SOURCE = `
#include <errno.h>
#include <pthread.h>
#include <stdarg.h>
#include <string.h>
typedef int (*step)(int);
struct ops { step run; };
static step saved;
int apply(step fn, int x) { return fn(x); }
int both(step a, step b) { int x = a(1); return x + a(2) + b(3); }
step address_of(step fn) { return fn; }
void save(step fn) { saved = fn; }
int fire(int x) { return saved(x); }
int negate(int x) { return -x; }
step pick(void) { return negate; }
int run(struct ops *ops, int x) { return ops->run(x); }
static void *work(void *unused) { saved(42); return 0; }
void fire_from_thread(void) { pthread_t thread; pthread_create(&thread, 0, work, 0); pthread_detach(thread); }
void log_to(void (*sink)(const char *, va_list), const char *format, ...) {
  va_list list; va_start(list, format); sink(format, list); va_end(list);
}
int compare_names(const char *(*name)(int)) { const char *a = name(0), *b = name(1); return strcmp(a, b); }
int errno_around(step fn) { errno = 5; fn(0); return errno; }
void *with_context(void *(*fn)(void *), void *context) { return fn(context); }`;

const step = $.functionPointer($.c_int, [$.c_int]);
const ops = $.defineStruct('ops', { run: step });
const boom = () => {
  throw new SyntaxError('boom');
};

describeWith(['gcc'], 'runtime: callbacks', () => {
  let lib, apply, save, fire, run;
  before(() => {
    lib = $.loadLibrary(compileLibrary(SOURCE));
    apply = lib.declare('apply', $.c_int, [step, $.c_int]);
    save = lib.function('save', () => ({ returns: $.c_void, params: { handler: step } }));
    fire = lib.declare('fire', $.c_int, [$.c_int]);
    run = lib.declare('run', $.c_int, [$.pointerTo(ops), $.c_int]);
  });

  it('use up no slots as plain functions, even when they nest or the call is refused', () => {
    const addressOf = lib.declare('address_of', $.c_uintptr, [step]);
    const addresses = new Set();
    for (let i = 0; i < 20000; i++) addresses.add(addressOf((x) => x + i));
    for (let i = 0; i < 20; i++) expect(() => apply((x) => x, 'no')).to.throw(TypeError);
    expect(addresses.size).to.be.at.most(2);
    const factorial = (n) => (n === 0 ? 1 : n * apply(factorial, n - 1));
    expect(factorial(10)).to.equal(3628800);
  });

  it('give an error when C calls a plain function too late', () => {
    save((x) => x);
    apply((x) => x, 1);
    expect(() => fire(1)).to.throw(/parameter handler of save .*callback\(\)/);
  });

  it('last until disposed when made with callback()', async () => {
    save($.callback(step, (x) => x * 2));
    await new Promise(setImmediate);
    globalThis.gc();
    expect(fire(4)).to.equal(8);
    const kept = $.callback(step, (x) => x + 1);
    save(kept);
    expect([fire(1), kept(1)]).to.deep.equal([2, 2]);
    kept[Symbol.dispose]();
    kept.dispose();
    for (const use of [() => fire(1), () => kept(1), () => save(kept)]) expect(use).to.throw(/disposed/);
  });

  it('can be made inside another callback', () => {
    apply(() => (save($.callback(step, (x) => x * 3)), 0), 0);
    expect(fire(2)).to.equal(6);
    const churn = () => {
      for (let i = 0; i < 3000; i++) $.callback(step, () => i).dispose();
      return 0;
    };
    apply(churn, 0);
    const unusual = $.functionPointer($.c_double_complex, []);
    let made;
    apply(() => ((made = $.callback(unusual, () => ({ re: 1, im: 2 }))), 0), 0);
    expect(made()).to.deep.equal({ re: 1, im: 2 });
  });

  it('recycle the slots of disposed and overwritten ones', () => {
    const [table, other] = [new ops(), new ops({ run: () => -7 })];
    for (let i = 0; i < 10000; i++) {
      $.callback(step, () => i).dispose();
      table.run = () => i;
    }
    expect([run(table, 0), run(other, 0)]).to.deep.equal([9999, -7]);
  });

  it('recycle the slots of holders that are garbage', async () => {
    for (let i = 0; i < 40000; i++) {
      if (run(new ops({ run: () => i }), 0) !== i) expect.fail(`callback ${i} was not called`);
      if (i % 1000 === 0 && i > 20000) await new Promise(setImmediate);
    }
  });

  it('live in a struct as long as it does', async () => {
    const collect = async () => (await new Promise(setImmediate), globalThis.gc());
    let table = new ops({ run: (x) => x + (table ? 1 : 0) });
    save(table.run);
    await collect();
    expect(fire(1)).to.equal(2);
    table = undefined;
    await collect();
    expect(() => fire(1)).to.throw(/the object that held it had gone/);
  });

  it('rethrow from the C call, and only from that one', async () => {
    const both = lib.declare('both', $.c_int, [step, step]);
    const seen = [];
    const inner = (x) => seen.push(apply((y) => y, x));
    expect(() => both((x) => (seen.push(x), boom()), inner)).to.throw(SyntaxError, 'boom');
    expect(seen).to.deep.equal([1, 3]);
    expect(() => apply(() => 'x', 1)).to.throw(/the result of a callback .*expected int, got string/);
    expect(apply((x) => x, 1)).to.equal(1);
    const outcomes = await Promise.allSettled([
      apply.async((x) => x, 1),
      apply.async(boom, 2),
      run.async(new ops({ run: boom }), 3),
    ]);
    expect(outcomes.map(({ value, reason }) => value ?? reason.message)).to.deep.equal([1, 'boom', 'boom']);
  });

  it('arrive on the event loop from other threads', async () => {
    const alive = setInterval(() => {}, 1000);
    const value = await new Promise((resolve) => {
      save($.callback(step, (x) => (resolve(x), 0)));
      lib.declare('fire_from_thread', $.c_void, [])();
    });
    clearInterval(alive);
    expect(value).to.equal(42);
    const numbers = [...Array(400).keys()];
    expect(await Promise.all(numbers.map((n) => apply.async(() => n, 0)))).to.deep.equal(numbers);
  });

  it("can be C's own functions", () => {
    const negate = lib.declare('negate', $.c_int, [$.c_int]);
    const picked = lib.declare('pick', step, [])();
    expect([picked(1), apply(picked, 2), apply(negate, 3), new ops({ run: negate }).run(4)]).to.deep.equal([
      -1, -2, -3, -4,
    ]);
    expect([picked.equals(negate), $.cast($.cast(negate, $.c_void_p), step)(5), new ops().run]).to.deep.equal([
      true,
      -5,
      null,
    ]);
    expect(() => apply(apply, 1)).to.throw(/expected int \(\*\)\(int\), got a function of type/);
    const anyFunction = $.pointerToFunction(() => ({ returns: $.c_void, params: [] }));
    expect(() => $.cell(anyFunction, apply)).to.throw(/if C casts it back before calling it, cast\(\) it/);
    const sentinel = $.pointerAt(-1, step);
    save(sentinel);
    expect(() => sentinel(1)).to.throw(/no memory/);
  });

  it('can hand a va_list on', () => {
    const list = $.arrayOf($.opaque('__va_list_tag'), 1);
    const vsnprintf = $.loadLibrary('c').declare('vsnprintf', $.c_int, [
      $.pointerTo($.c_char),
      $.c_size_t,
      $.c_char_p,
      list,
    ]);
    const logTo = lib.declare('log_to', $.c_void, [$.functionPointer($.c_void, [$.c_char_p, list]), $.c_char_p], {
      variadic: true,
      format: { style: 'printf', param: 1 },
    });
    const text = $.stringBuffer(40);
    logTo((format, args) => vsnprintf(text, 40, format, args), '%s=%.1f', 'x', 2);
    expect(text.string()).to.equal('x=2.0');
  });

  it('can return strings, and leave errno alone or set it', () => {
    const compare = lib.declare('compare_names', $.c_int, [$.functionPointer($.c_char_p, [$.c_int])]);
    expect(compare((i) => (globalThis.gc(), 'ab'[i].repeat(5000)))).to.equal(-1);
    const errnoAround = lib.declare('errno_around', $.c_int, [step]);
    expect(errnoAround(() => Number($.findLibrary('there is none')))).to.equal(5);
    expect(errnoAround(() => $.setErrno($.errno() + 1))).to.equal(6);
  });

  it('get objects back from handles', () => {
    const withContext = lib.declare('with_context', $.c_void_p, [
      $.functionPointer($.c_void_p, [$.c_void_p]),
      $.c_void_p,
    ]);
    const state = { count: 0 };
    const context = $.handle(state);
    const address = $.addressof(withContext((p) => ($.fromHandle(p).count++, p), context));
    expect(state.count).to.equal(1);
    context.dispose();
    expect(() => $.fromHandle($.cast(address, $.c_void_p))).to.throw(/handle\(\)/);
  });
});

describe('runtime: collecting garbage', () => {
  it('happens without the flag that exposes the collector, and sets none', () => {
    const script = `import v8 from 'node:v8';
      import { collectGarbage } from './dist/src/runtime/host/collector.js';
      const [before, weak] = [v8.cachedDataVersionTag(), new WeakRef({})];
      collectGarbage();
      console.log(weak.deref(), v8.cachedDataVersionTag() === before);`;
    expect(output(process.execPath, ['--input-type=module', '-e', script], { cwd: root })).to.equal('undefined true\n');
  });
});
