// Runs on Windows, beside the DLL and the bindings that win32-fixture.js has made.
import assert from 'node:assert/strict';
import { existsSync } from 'node:fs';
import * as $ from 'hbind/runtime';

const c = await import(new URL('fixture.mjs', import.meta.url));
const stdcall = { convention: 'stdcall' };

const checks = {
  'finds a function by the ordinal in its import library, or by one given by hand'() {
    assert.equal(c.by_ordinal(1), 8);
    const library = $.loadLibrary('./fixture.dll');
    assert.equal(library.has('by_ordinal'), false);
    assert.equal(library.declare('seventh', $.c_int, [$.c_int], { ...stdcall, symbol: 77 })(2), 9);
    assert.throws(() => library.declare('none', $.c_int, [], { symbol: 9999 })(), /#9999 was not found/);
  },

  'calls stdcall functions by their plain names, and is called back'() {
    assert.equal(c.decorated(4, 2.5), 10);
    assert.equal(
      c.apply((a, b) => a * b, 1000),
      1001000,
    );
  },

  'follows the names that the import library gives'() {
    assert.equal(c.getpid(), process.pid);
  },

  'finds libraries by short name'() {
    assert.equal($.findLibrary('kernel32'), 'kernel32.dll');
    assert.equal($.findLibrary('no-such-library'), null);
    assert.equal($.loadLibrary('kernel32').declare('GetCurrentProcessId', $.c_ulong, [], stdcall)(), process.pid);
    assert.equal($.loadLibrary('m').declare('cos', $.c_double, [$.c_double])(0), 1);
    assert.throws(() => $.loadLibrary('absent'), /absent\.dll.*libabsent\.dll.*Searched .*system32/is);
  },

  'passes UTF-16 both ways'() {
    const named = new c.named();
    assert.equal(c.greet(named, 'é😀'), 'héllo 😀');
    assert.deepEqual([named.size, named.name.string()], [3, 'é😀']);
    assert.throws(c.resource_name, /no memory at address 0x7f00/);
  },

  'passes variadic arguments, by the formats of Windows too'() {
    const text = $.stringBuffer(80);
    c.sprintf(text, '%.1f %d %.1f %I64d %ls %ld', 1.5, 2, 3, 2n ** 40n, 'wide', -4);
    assert.equal(text.string(), `1.5 2 3.0 ${2 ** 40} wide -4`);
    const wide = $.unicodeBuffer(80);
    c._snwprintf(wide, 80, '%s %hs %S', $.unicodeBuffer('a'), 'b', 'c');
    assert.equal(wide.string(), 'a b c');
    assert.equal(c.unprototyped(1.5, 3), 4.5);
  },

  async 'keeps the last error of each call, whatever Node.js does after it'() {
    c.fail_with(1234);
    existsSync('no such file');
    assert.equal($.lastError(), 1234);
    const errors = [5, 6, 7].map((code) => c.fail_with.async(code).then($.lastError));
    assert.deepEqual(await Promise.all(errors), [5, 6, 7]);
    $.setLastError(99);
    assert.equal($.loadLibrary('kernel32').declare('GetLastError', $.c_ulong, [], stdcall)(), 99);
  },

  'sees errno in either C library'() {
    c.set_errno(42);
    assert.equal($.errno(), 42);
    $.loadLibrary('ucrtbase').declare('strtol', $.c_long, [$.c_char_p, $.c_void_p, $.c_int])('9'.repeat(30), null, 10);
    assert.equal($.errno(), c.ERANGE);
  },

  async "throws Win32 errors and failed HRESULTs with the system's message"() {
    const denied = { name: 'WinError', winerror: 5, message: /^fail_with failed: Access (is )?denied\. \(5\)$/ };
    assert.throws(() => $.withErrcheck(c.fail_with, $.failWithLastError)(5), denied);
    await assert.rejects($.withErrcheck(c.fail_with, $.failWithLastError).async(5), denied);
    assert.throws(c.open_handle, { winerror: 6 });
    assert.throws(() => c.status(5), { winerror: 5 });
    assert.equal(c.status(0), undefined);

    assert.equal(c.query(1), 1);
    assert.throws(() => c.query(0x80070005), { winerror: 0x80070005 | 0, message: /denied\. \(0x80070005\)$/ });
    assert.equal($.formatError(0x2fff_ffff), 'Unknown error 0x2FFFFFFF.');
  },
};

for (const [title, check] of Object.entries(checks)) {
  try {
    await check();
  } catch (error) {
    console.log(`${title}: ${error.stack}`);
    process.exitCode = 1;
  }
}
console.log('checked');
