// One program on standard C and POSIX, which has to give the same results on every platform.
import assert from 'node:assert/strict';
import { array, c_double, c_int, cast, cell, errno, pointerTo, setErrno, stringBuffer, vaList } from 'hbind/runtime';
import * as c from './c.mjs';

const text = stringBuffer(64);
const written = (count) => [count, text.string()];

const CHECKS = {
  'printf takes its types from the format'() {
    assert.deepEqual(written(c.snprintf(text, 64, '%.1f %ld %s', 2, -1, 'é')), [9, '2.0 -1 é']);
    assert.deepEqual(written(c.snprintf(text, 3, '%lld', 2n ** 40n)), [13, '10']);
  },
  'a va_list is made by hand'() {
    assert.deepEqual(written(c.vsnprintf(text, 64, '%d %.2f %s', vaList(7, 0.5, 'x'))), [8, '7 0.50 x']);
  },
  scanf() {
    const [count, share] = [cell(c_int), cell(c_double)];
    assert.deepEqual([c.sscanf('3 0.25', '%d %lf', count, share), count.value, share.value], [2, 3, 0.25]);
  },
  'fortified functions act as the plain ones'() {
    assert.deepEqual(written(c.LABEL(text, 64, 5)), [7, '5 items']);
    assert.equal(c.copy_of(Int32Array.of(42)), 42);
    assert.equal(typeof c.memcpy.async, 'function');
  },
  'the names of POSIX'() {
    const copy = c.strdup('abc');
    assert.equal(copy.string(), 'abc');
    c.free(copy);
    const writing = c.open('smoke.txt', c.O_WRONLY | c.O_CREAT, 0o644);
    assert.deepEqual([Number(c.write(writing, Buffer.from('hello'), 5)), c.close(writing)], [5, 0]);
    const [reading, bytes] = [c.open('smoke.txt', c.O_RDONLY), Buffer.alloc(8)];
    assert.equal(bytes.toString('utf8', 0, Number(c.read(reading, bytes, 8))), 'hello');
    assert.deepEqual([c.close(reading), c.remove('smoke.txt')], [0, 0]);
  },
  'structs, outputs and callbacks'() {
    const [{ quot, rem }, exponent] = [c.div(7, 2), cell(c_int)];
    assert.deepEqual([quot, rem, c.frexp(8, exponent), exponent.value], [3, 1, 0.5, 4]);
    c.strftime(text, 64, '%Y-%m-%d', new c.tm({ tm_year: 100, tm_mon: 1, tm_mday: 29 }));
    assert.equal(text.string(), '2000-02-29');
    const [numbers, at] = [array(c_int, [3, 1, 2]), (pointer) => cast(pointer, pointerTo(c_int))[0]];
    c.qsort(numbers, 3, 4, (a, b) => at(a) - at(b));
    assert.deepEqual([...numbers], [1, 2, 3]);
  },
  async 'errno, also after an async call'() {
    assert.deepEqual([c.remove('no such file'), errno()], [-1, c.ENOENT]);
    setErrno(0);
    await c.strtol.async('9'.repeat(30), null, 10);
    assert.equal(errno(), c.ERANGE);
  },
};

for (const check of Object.values(CHECKS)) await check();
console.log(`${Object.keys(CHECKS).length} checks hold`);
