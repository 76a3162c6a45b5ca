import { expect } from 'chai';
import { cpSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as $ from 'hbind/runtime';
import { compileLibrary, describeWith, output, root, scratch } from '../support/tools.js';

const SOURCE = `
struct point { int x, y; };
int counter = 3;
const int limit = 9;
int table[] = { 1, 2, 3 };
int count(void) { return counter; }
int real_name(void) { return 11; }
int x_of(struct point *p) { return p->x; }
struct point moved(struct point p) { p.x++; return p; }
struct point *origin(void) { static struct point p = { 5, 6 }; return &p; }
int apply(int (*fn)(int), int x) { return fn(x); }
extern char **environ;
const char *first_variable(void) { return environ ? environ[0] : 0; }
const char *zlibVersion(void) { return "mine"; }
const char *version_used(void) { return zlibVersion(); }`;

const bindings = (options) => $.bindings({ format: 1, target: 'x86_64-linux-gnu', libraries: [], ...options });
const counting = () => ({ returns: $.c_int, params: {} });

describeWith(['gcc'], 'runtime: libraries', () => {
  let path;
  before(() => (path = compileLibrary(SOURCE)));

  it('check format and platform at import, and say what to do', () => {
    expect(() => bindings({ format: 3 })).to.throw(/upgrade hbind/);
    expect(() => bindings({ target: 'aarch64-apple-darwin' })).to.throw(/generated for aarch64-apple-darwin.*--target/);
  });

  it('do nothing until a function is called, and can be overridden until then', () => {
    const lib = bindings({ libraries: ['libhbind-missing.so.1'] });
    lib.function('unused', () => expect.fail('the signature was read'));
    lib.variable('unused', () => expect.fail('the type was read'));
    const count = lib.function('count', counting);
    expect(count).to.throw(/libhbind-missing.so.1[^]*Searched[^]*override/);
    expect(count.available).to.equal(false);
    lib.override(path);
    expect(count()).to.equal(3);
    expect(() => lib.override(path)).to.throw(/too late/);
  });

  it('resolve relative paths against the module, search in order, and honour labels', () => {
    const base = pathToFileURL(join(dirname(path), 'module.js')).href;
    const lib = bindings({ libraries: ['libc.so.6', './libfixture.so'], base });
    const labelled = lib.function('label', () => ({ ...counting(), symbol: 'real_name' }));
    expect([labelled(), $.signatureOf(labelled).symbol]).to.deep.equal([11, 'real_name']);
    const missing = lib.function('missing', counting);
    expect([missing.available, labelled.available, lib.has('abs'), lib.has('missing')]).to.deep.equal([
      false,
      true,
      true,
      false,
    ]);
    expect(missing).to.throw(/missing is not available.*libc.so.6/);
  });

  it('prefer their own symbols to those of Node.js', () => {
    expect($.loadLibrary(path).declare('version_used', $.c_char_p, [])()).to.equal('mine');
  });

  it('see the environment although they are bound deeply', () => {
    const first = $.loadLibrary(path).declare('first_variable', $.c_char_p, [])();
    expect(process.env).to.have.property(first.split('=')[0]);
  });

  it('are found by short name, and can be the process or global', () => {
    expect($.findLibrary('m')).to.match(/^libm\.so\.\d+$/);
    expect($.loadLibrary(null).declare('getpid', $.c_int, [])()).to.equal(process.pid);
    expect(() => $.loadLibrary('hbind-missing')).to.throw(/Tried:\n {2}libhbind-missing.so/);
    const needy = compileLibrary('int hbind_offered(void); int use(void) { return hbind_offered(); }');
    expect(() => $.loadLibrary(needy)).to.throw(/hbind_offered/);
    $.loadLibrary(compileLibrary('int hbind_offered(void) { return 4; }'), { global: true });
    expect($.loadLibrary(needy).declare('use', $.c_int, [])()).to.equal(4);
  });

  it('give variables as cells over the live copy', () => {
    const lib = $.loadLibrary(compileLibrary(SOURCE));
    lib.variable('counter', $.c_int).value = 8;
    expect(lib.function('count', counting)()).to.equal(8);
    expect(lib.variable('table', $.arrayOf($.c_int, null)).value[2]).to.equal(3);
    expect(() => (lib.variable('limit', $.constOf($.c_int)).value = 1)).to.throw(/const/);
    expect(() => lib.variable('missing', $.c_int).value).to.throw(/not available/);
    const [name] = bindings().variable('environ', $.pointerTo($.c_char_p)).value[0].split('=');
    expect(process.env).to.have.property(name);
  });

  it('work with a second copy of the runtime', async () => {
    const folder = scratch();
    cpSync(join(root, 'dist/lib/runtime'), join(folder, 'runtime'), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
    const other = await import(pathToFileURL(join(folder, 'runtime/index.js')));
    const [mine, theirs] = [$, other].map((each) => each.defineStruct('point', { x: each.c_int, y: each.c_int }));
    expect($.loadLibrary(path).declare('x_of', $.c_int, [$.pointerTo(mine)])(new theirs({ x: 2 }))).to.equal(2);
    const step = $.functionPointer($.c_int, [other.c_int]);
    const failing = other.callback(step, () => expect.fail('from the other copy'));
    expect(() => $.loadLibrary(path).declare('apply', $.c_int, [step, $.c_int])(failing, 1)).to.throw(/other copy/);
  });

  const exercise = `
    const $ = await import('hbind/runtime');
    const lib = $.loadLibrary(process.env.FIXTURE);
    const point = $.defineStruct('point', { x: $.c_int, y: $.c_int });
    const origin = lib.declare('origin', $.pointerTo(point), [])().contents;
    origin.y = 7;
    $.loadLibrary('c').declare('close', $.c_int, [$.c_int])(-1);
    const errno = $.errno();
    const apply = lib.declare('apply', $.c_int, [$.functionPointer($.c_int, [$.c_int]), $.c_int]);
    const moved = lib.declare('moved', point, [point])(origin);
    console.log(moved.x, moved.y, errno, apply((x) => x + 1, 1), await apply.async((x) => x + 2, 1));`;
  const RESULT = '6 7 9 2 3\n';
  const runNode = (main, flags = []) =>
    output(process.execPath, [...flags, join(scratch({ 'main.js': main, 'exercise.js': exercise }), 'main.js')], {
      env: { ...process.env, FIXTURE: path, FORCE_COLOR: '0' },
    });

  it('work from several threads at once', () => {
    const main = `import { Worker } from 'node:worker_threads';
      for (let i = 0; i < 2; i++) new Worker(new URL('exercise.js', import.meta.url));
      await import('./exercise.js');`;
    expect(runNode(main)).to.equal(RESULT.repeat(3));
  });

  it('work where code cannot be generated', () => {
    expect(runNode(exercise, ['--disallow-code-generation-from-strings'])).to.equal(RESULT);
  });

  it('work where external buffers are forbidden', () => {
    const koffi = pathToFileURL(join(root, 'node_modules/koffi/index.js'));
    const main = `import koffi from '${koffi}'; koffi.view = () => { throw new Error('forbidden'); };${exercise}`;
    expect(runNode(main)).to.equal(RESULT);
  });
});
