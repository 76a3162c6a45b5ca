import { expect } from 'chai';
import { constants } from 'node:os';
import * as $ from 'hbind/runtime';
import { compileLibrary, describeWith } from '../support/tools.js';

const SOURCE = `
#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
struct point { int x, y; };
struct big { int items[1000]; };
typedef union { int *i; struct point *p; } either __attribute__((transparent_union));
int calls, freed;
int add(int a, int b) { calls++; return a + b; }
unsigned long long same(unsigned long long x) { return x; }
int x_of(const struct point *p) { return p ? p->x : -1; }
int first(either e) { return *e.i; }
void twice(int *p, int n) { while (n--) p[n] *= 2; }
int is_null(void *p) { return !p; }
struct big bump(struct big b) { b.items[999]++; return b; }
int slow_x(struct point p) { usleep(200); return p.x; }
int fail(int code) { errno = code; return -1; }
int errno_on_entry(void) { return errno; }
int split(double x, int *whole, double *rest) { *whole = x; *rest = x - *whole; return x < 0; }
char *copy(const char *s) { return s ? strdup(s) : 0; }
void drop(void *p) { freed++; free(p); }
int deep(void) { volatile char frame[1 << 20]; for (int i = sizeof frame; i--;) frame[i] = 1; return frame[0]; }
long many(${Array.from({ length: 80 }, (_, i) => `long a${i}`)}) { return a0 + a6 + a79; }
double around(double (*step)(int, double), const char *text, double x, ${Array.from({ length: 10 }, (_, i) => `long a${i}`)}) {
  double inner = step(7, x / 2);
  return inner + strlen(text) + x + a0 + a1 + a2 + a3 + a4 + a5 + a6 + a7 + a8 + a9;
}
double sum(const char *kinds, ...) {
  va_list list; va_start(list, kinds);
  double total = 0;
  for (; *kinds; kinds++)
    total += *kinds == 'i' ? va_arg(list, int) : *kinds == 'l' ? va_arg(list, long long) : *kinds == 'd' ? va_arg(list, double)
      : *kinds == 's' ? strlen(va_arg(list, char *)) : *va_arg(list, int *);
  return total;
}`;

const point = $.defineStruct('point', { x: $.c_int, y: $.c_int });
const rejection = (promise) =>
  promise.then(
    () => expect.fail('it was fulfilled'),
    (error) => error,
  );

describeWith(['gcc'], 'runtime: calls', () => {
  let lib;
  before(() => (lib = $.loadLibrary(compileLibrary(SOURCE))));
  const add = () => lib.function('add', () => ({ returns: $.c_int, params: { a: $.c_int, b: $.c_int } }));

  it('refuse a wrong argument before C runs, naming function, parameter and both types', () => {
    const calls = lib.variable('calls', $.c_int);
    const before = calls.value;
    expect(() => add()(1, 1.5)).to.throw(RangeError, 'add: parameter b: expected int, got number 1.5');
    expect(() => add()('1', 1)).to.throw(TypeError, 'add: parameter a: expected int, got string "1"');
    expect(() => add()(1)).to.throw('add: expected 2 arguments (a: int, b: int), got 1');
    expect(() => add()(1, 2, 3)).to.throw(/got 3/);
    expect(calls.value).to.equal(before);
    expect(add()(2n, true)).to.equal(3);
  });

  it('carry every 64-bit value, as a bigint', () => {
    const same = lib.declare('same', $.c_uint64, [$.c_uint64]);
    for (const value of [0n, 2n ** 32n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 64n - 1n]) expect(same(value)).to.equal(value);
    expect(same(-1)).to.equal(2n ** 64n - 1n);
    const samePointer = lib.declare('same', $.c_void_p, [$.c_void_p]);
    for (const bits of [1n, 2n ** 53n, 2n ** 63n + 1n, 2n ** 64n - 1n]) {
      expect(samePointer($.pointerAt(bits, $.c_void_p)).equals($.cast(bits, $.c_void_p))).to.equal(true);
    }
  });

  it('match records by name and layout', () => {
    const xOf = lib.declare('x_of', $.c_int, [$.pointerTo(point)]);
    const twin = $.defineStruct('point', { x: $.c_int, __y: $.c_int });
    const p = new point({ x: 4 });
    const given = [
      p,
      $.pointer(p),
      $.array(point, [p]),
      new twin({ x: 4 }),
      $.cast(p, $.pointerTo($.opaque('point'))),
      $.byref(p),
    ];
    expect(given.map((each) => xOf(each))).to.deep.equal([4, 4, 4, 4, 4, 4]);
    expect(xOf(null)).to.equal(-1);
    expect(() => xOf(new ($.defineStruct('size', { x: $.c_int, y: $.c_int }))())).to.throw(
      /struct point \*, got struct size/,
    );
    expect(() => xOf(new ($.defineStruct('point', { x: $.c_double }))())).to.throw(/different layouts/);
    expect(() => xOf($.cell($.pointerTo(point)))).to.throw(/pass its .value/);
    for (const wrong of [undefined, 0, { x: 1 }, 'x', Buffer.alloc(8)]) expect(() => xOf(wrong)).to.throw(TypeError);
    expect(() => lib.declare('x_of', $.c_int, [$.pointerTo(point)], { nonnull: [0] })(null)).to.throw(/nonnull/);
  });

  it('pass matching typed arrays in place', () => {
    const twice = lib.declare('twice', $.c_void, [$.pointerTo($.c_int), $.c_int]);
    const numbers = new Int32Array([1, 2, 3]);
    twice(numbers.subarray(1), 2);
    expect([...numbers]).to.deep.equal([1, 4, 6]);
    for (const wrong of [new Uint32Array(1), $.cell($.c_uint), $.cell($.c_long)])
      expect(() => twice(wrong, 1)).to.throw(TypeError);
    expect(lib.declare('is_null', $.c_int, [$.c_void_p])(Buffer.alloc(0))).to.equal(0);
  });

  it('pass a wide string as its code points and a NUL, short or long', () => {
    const wcscpy = $.loadLibrary('c').declare('wcscpy', $.c_void, [$.c_void_p, $.c_wchar_p]);
    for (const end of ['', 'é', '\uffff', '😀', '\ud800', '\udc00x']) {
      for (const length of [0, 1, 94, 95, 96, 97, 3000]) {
        const text = 'w'.repeat(length) + end;
        const expected = [...Array.from(text, (character) => character.codePointAt(0)), 0, -1];
        const copy = new Int32Array(expected.length).fill(-1);
        wcscpy(copy, text);
        expect([...copy]).to.deep.equal(expected);
      }
    }
  });

  it('pass and return the right text and bytes, however often they are called', () => {
    const libc = $.loadLibrary('c');
    const strcmp = libc.declare('strcmp', $.c_int, [$.c_char_p, $.c_char_p]);
    const strstr = libc.declare('strstr', $.c_char_p, [$.c_char_p, $.c_char_p]);
    const bytes = Buffer.from('0123456789\0');
    for (let i = 0; i < 3000; i++) {
      const text = `${'é'.repeat(i % 3)}${'x'.repeat(i % 200)}<${i}`;
      const found = [
        strstr(text, '<'),
        strstr(text, '>'),
        strcmp('5', `${i % 10}`),
        strcmp(bytes.subarray(i % 10), '0123456789'.slice(i % 10)),
      ];
      if (found.join() !== [`<${i}`, null, 5 - (i % 10), 0].join()) expect.fail(`call ${i} gave ${found}`);
    }
    const sentinel = lib.declare('same', $.c_char_p, [$.c_int64]);
    const good = lib.declare('copy', $.c_int64, [$.c_char_p])('good');
    for (let i = 0; i < 3000; i++) sentinel(good);
    for (const bits of [-1, 1, 4095, 2n ** 63n]) expect(() => sentinel(bits)).to.throw(RangeError, /no memory/);
  });

  it('pass a string as its UTF-8 and a NUL, whatever it holds and wherever that comes', () => {
    const memcpy = $.loadLibrary('c').declare('memcpy', $.c_void, [$.c_void_p, $.c_char_p, $.c_size_t]);
    for (const odd of [
      '',
      '\0',
      'é',
      '€',
      '😀',
      '\ud800',
      '\udc00\ud800',
      'é\0😀',
      '\x7f\x80\u07ff\u0800',
      '\ud7ff\ue000\uffff',
      '\u{10000}\u{10ffff}',
    ]) {
      for (const [before, after] of [0, 7, 8, 13, 31, 32, 33, 200].flatMap((n) => [0, 9, 70].map((m) => [n, m]))) {
        const text = 'a'.repeat(before) + odd + 'z'.repeat(after);
        const expected = Buffer.from(`${text}\0`);
        const copy = Buffer.alloc(expected.length, 0xff);
        memcpy(copy, text, copy.length);
        expect(copy.toString('hex'), JSON.stringify(text)).to.equal(expected.toString('hex'));
      }
    }
  });

  it('keep their arguments and result apart from those of the calls that a callback makes', () => {
    const numbers = Array(10).fill($.c_long);
    const step = $.functionPointer($.c_double, [$.c_int, $.c_double]);
    const around = lib.declare('around', $.c_double, [step, $.c_char_p, $.c_double, ...numbers]);
    const nested = (depth, x) =>
      around((n, half) => (depth ? nested(depth - 1, half) + n : n), 'x'.repeat(100 + depth), x, ...numbers.keys());
    // Each level adds the 45 of its numbers, the length of its text, its double, and the 7 that its callback gets.
    expect(nested(2, 8)).to.equal(3 * 45 + (102 + 101 + 100) + (8 + 4 + 2) + 3 * 7);
  });

  it('take any member of a transparent union', () => {
    const either = $.union('either', { size: 8, align: 8, transparent: true }, () => ({
      i: $.at(0, $.pointerTo($.c_int)),
      p: $.at(0, $.pointerTo(point)),
    }));
    const first = lib.declare('first', $.c_int, [either]);
    expect([first($.cell($.c_int, 1)), first(new point({ x: 2 })), first({ i: $.cell($.c_int, 3) })]).to.deep.equal([
      1, 2, 3,
    ]);
    expect(() => first($.cell($.c_double))).to.throw(/one of int \*, struct point \*/);
  });

  it('carry more than koffi has parameters for', () => {
    const big = $.defineStruct('big', { items: $.arrayOf($.c_int, 1000) });
    expect(lib.declare('bump', big, [big])({ items: Array(1000).fill(6) }).items[999]).to.equal(7);
    expect(lib.declare('many', $.c_long, Array(80).fill($.c_long))(...Array(80).keys())).to.equal(85n);
  });

  it('refuse what cannot be carried, with the reason', () => {
    expect(() => lib.declare('add', $.c_longdouble, [])()).to.throw(/add cannot be called: .*x87/);
    expect(() => lib.declare('add', $.c_int, [$.vectorOf($.c_float, 4)])([])).to.throw(/vector register/);
    expect(() => lib.declare('add', $.c_int, [$.c_float128])(1)).to.throw(/vector register/);
    expect(() => lib.declare('add', $.c_int, [], { convention: 'ms_abi' })()).to.throw(/ms_abi/);
  });

  it("let a user's object stand in", () => {
    const shape = { [$.asParameter]: new point({ x: 8 }) };
    expect(lib.declare('x_of', $.c_int, [$.pointerTo(point)])(shape)).to.equal(8);
    expect(add()({ [$.asParameter]: 1 }, 1)).to.equal(2);
    expect(lib.declare('add', $.c_int, [$.adapt($.c_int, (text) => text.length), $.c_int])('abc', 1)).to.equal(4);
  });

  it('keep errno from what Node.js does in between', () => {
    lib.declare('fail', $.c_int, [$.c_int])(constants.errno.EDOM);
    expect($.findLibrary('there is none')).to.equal(null);
    expect([$.errno(), $.lastError()]).to.deep.equal([constants.errno.EDOM, constants.errno.EDOM]);
    $.setErrno(77);
    expect(lib.declare('errno_on_entry', $.c_int, [])()).to.equal(77);
  });

  it('return out-parameters, check results and free them', async () => {
    const params = [$.c_double, $.out($.c_int), $.out($.c_double)];
    expect(lib.declare('split', $.c_int, params)(2.5)).to.deep.equal([0, 2, 0.5]);
    const split = lib.declare('split', $.c_int, params, { errcheck: $.failIfNonzero });
    expect(await split.async(2.5)).to.deep.equal([2, 0.5]);
    expect(() => split(-1)).to.throw($.CallError, 'split failed: it returned 1');
    const fail = (errcheck) => lib.declare('fail', $.c_int, [$.c_int], { errcheck });
    expect(() => fail($.failIfNegative)(1)).to.throw(/returned -1/);
    expect(await rejection(fail($.failWithErrno).async(constants.errno.ENOENT))).to.include({
      code: 'ENOENT',
      result: -1,
    });

    const [free, freed] = [lib.declare('drop', $.c_void, [$.c_void_p]), lib.variable('freed', $.c_int)];
    const copy = (returns) => lib.declare('copy', returns, [$.c_char_p], { free, errcheck: $.failIfNull });
    expect([copy($.c_char_p)('é'), freed.value]).to.deep.equal(['é', 1]);
    copy($.pointerTo($.c_char))('x').dispose();
    expect(() => copy($.c_char_p)(null)).to.throw(/returned NULL/);
    expect(freed.value).to.equal(2);
  });

  it('queue async calls, each with its own errno and its own copy of a struct', async () => {
    const fail = lib.declare('fail', $.c_int, [$.c_int]);
    const slowX = lib.declare('slow_x', $.c_int, [point]);
    const codes = Array.from({ length: 600 }, (_, i) => i + 1);
    expect(await Promise.all(codes.map((code) => fail.async(code).then($.errno)))).to.deep.equal(codes);
    const p = new point();
    expect(await Promise.all(codes.map((x) => slowX.async(Object.assign(p, { x }))))).to.deep.equal(codes);
    expect(await rejection(fail.async('x'))).to.be.instanceOf(TypeError);
    expect(await lib.declare('deep', $.c_int, []).async()).to.equal(1);
  });

  it('type variadic arguments by their values', async () => {
    const sum = lib.declare('sum', $.c_double, [$.c_char_p], { variadic: true });
    const args = [
      -1,
      2n ** 40n,
      0.5,
      'abc',
      $.cell($.c_float, 2),
      $.cell($.c_byte, -3),
      $.pointer($.cell($.c_int, 9)),
      true,
    ];
    expect(sum('ildsdipi', ...args)).to.equal(2 ** 40 + 11.5);
    expect(await sum.async('d'.repeat(20), ...Array(20).fill(0.5))).to.equal(10);
    expect(() => sum('i', undefined)).to.throw(/sum: argument #2/);
    expect(() => sum('p', () => 1)).to.throw(/callback\(\)/);
  });
});

describe('runtime: format strings', () => {
  const libc = $.loadLibrary('c');
  const snprintf = libc.declare('snprintf', $.c_int, [$.pointerTo($.c_char), $.c_size_t, $.c_char_p], {
    variadic: true,
  });
  const sscanf = libc.declare('sscanf', $.c_int, [$.c_char_p, $.c_char_p], { variadic: true });
  const text = $.stringBuffer(100);
  const print = (...args) => (snprintf(text, text.length, ...args), text.string());

  it('type the arguments of printf', () => {
    const cases = [
      [['%.1f %Lg %%', 2, 3], '2.0 3 %'],
      [['%ld %llu %zu %hhd %x', -1, 2n ** 63n, 5, 1, -1], '-1 9223372036854775808 5 1 ffffffff'],
      [['%*.*f|%c', 5, 1, 1, 65], '  1.0|A'],
      [['%%d%d\0%s', 1], '%d1'],
      ...Array.from({ length: 600 }, (_, n) => [[`${n}: %.${n % 3}f%%s`, 2], `${n}: ${(2).toFixed(n % 3)}%s`]),
      [['%2$s %1$d %2$s', 1, 'a'], 'a 1 a'],
      [['%ls %s %p', 'wide', Buffer.from('b\0'), $.pointerAt(16, $.c_void_p)], 'wide b 0x10'],
      [['%d %s', $.cell($.c_short, 3), $.cell($.c_char_p, 'c')], '3 c'],
    ];
    for (const [args, expected] of cases) expect(print(...args)).to.equal(expected);
    const wide = $.unicodeBuffer(9);
    libc.declare('swprintf', $.c_int, [$.pointerTo($.c_wchar), $.c_size_t, $.c_wchar_p], { variadic: true })(
      wide,
      9,
      '%g😀',
      2,
    );
    expect(wide.string()).to.equal('2😀');
  });

  it('refuse a mismatch', () => {
    expect(() => print('%s', 5)).to.throw('snprintf: argument #4: %s: expected const char *, got number 5');
    const cases = [
      ['%d', 1.5],
      ['%d', 'x'],
      ['%d', 2n ** 40n],
      ['%f', 1n],
      ['%s', null],
      ['%d %d', 1],
      ['%d', 1, 2],
      ['%d', $.cell($.c_double)],
    ];
    for (const args of cases) expect(() => print(...args), args[0]).to.throw(/^snprintf: /);
  });

  it('check the targets of scanf', () => {
    const [n, x, word] = [$.cell($.c_int), $.cell($.c_double), $.stringBuffer(4)];
    expect(sscanf('ff skip 2.5 a]cd', '%x %*s %lf %3[]a-c]', n, x, word)).to.equal(3);
    expect([n.value, x.value, word.string()]).to.deep.equal([255, 2.5, 'a]c']);
    for (const args of [
      ['%f', x],
      ['%ld', n],
      ['%d', 1],
      ['%d', null],
      ['%4s', word],
      ['%s', 'copy'],
    ]) {
      expect(() => sscanf('1', ...args), args[0]).to.throw(/^sscanf: /);
    }
  });
});
