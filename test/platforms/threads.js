// Callbacks from other threads, async calls and variadic callbacks, on another machine.
import { expect } from 'chai';
import { output, scratch } from '../support/tools.js';

const SOURCE = `typedef int (*hook)(int);
  static hook saved;
  #ifdef _WIN32
  #include <windows.h>
  static DWORD tick(void *unused) { for (;;) saved(1), Sleep(1); }
  void start(hook fn) { saved = fn; CreateThread(0, 0, tick, 0, 0, 0); }
  int on_stack(void) { NT_TIB *block = (NT_TIB *) NtCurrentTeb(); return (void *) &block < block->StackBase && (void *) &block > block->StackLimit; }
  #else
  #define _GNU_SOURCE
  #include <pthread.h>
  static void *tick(void *unused) { saved(1); return 0; }
  void start(hook fn) { pthread_t thread; saved = fn; pthread_create(&thread, 0, tick, 0); }
  int on_stack(void) {
    pthread_attr_t all; char *low; size_t size;
    pthread_getattr_np(pthread_self(), &all); pthread_attr_getstack(&all, (void **) &low, &size);
    return (size_t) ((char *) &all - low) < size;
  }
  #endif
  int apply(hook fn, int x) { return fn(x); }
  double tenth(int a, int b, int c, int d, int e, int f, int g, int h, double i, long long j) { return a + i + j; }
  void log_all(void (*fn)(const char *, ...)) { fn("", 1, 2.5, 3, 4, 5, 6, 7, 8, 9); }`;

const MAIN = `import { AsyncLocalStorage } from 'node:async_hooks';
  import * as $ from 'hbind/runtime';
  new AsyncLocalStorage().enterWith(1);
  const [lib, hook] = [$.loadLibrary(process.cwd() + '/threads.dll'), $.functionPointer($.c_int, [$.c_int])];
  const apply = lib.declare('apply', $.c_int, [hook, $.c_int]);
  const tenth = lib.declare('tenth', $.c_double, [...new Array(8).fill($.c_int), $.c_double, $.c_longlong]);
  const args = [1, 0, 0, 0, 0, 0, 0, 0, 0.5, 10];
  const seen = [apply((x) => apply((y) => x + y, 2), 1), await apply.async((x) => x * 2, 2), tenth(...args), await tenth.async(...args)];
  seen.push(lib.declare('on_stack', $.c_int, [])());
  lib.declare('log_all', $.c_void, [$.functionPointer($.c_void, [$.c_char_p], { variadic: true })])((_, rest) =>
    seen.push([$.c_int, $.c_double, ...new Array(7).fill($.c_int)].map((type) => rest.next(type)).join('')));
  await new Promise((resolve) => {
    const kept = $.callback(hook, () => (kept.unref(), resolve(), 0)).ref();
    lib.declare('start', $.c_void, [hook])(kept);
  });
  console.log(seen.join(' '));`;

export async function checkThreads(machine, compiler) {
  const cwd = scratch({ 'threads.c': SOURCE, 'main.js': MAIN });
  output(compiler, ['-shared', '-fPIC', 'threads.c', '-o', 'threads.dll'], { cwd });
  expect(await machine.node(['main.js'], { cwd })).to.equal('3 4 11.5 11.5 1 12.53456789\n');
}
