// A library with threads, for the tests of threads, endings and debugging.
import { project } from './support.js';

const HEADER = `#include <stdarg.h>
  typedef int (*hook)(int);
  typedef void (*logger)(const char *format, ...);
  void set_hook(hook fn);
  int fire(int x);
  /** Calls the hook for ever, on a thread that an exit handler joins or not. */
  void start_ticking(int is_joined);
  void fire_later(int milliseconds);
  void fire_at_exit(void);
  int work(hook progress);
  int sleep_for(int milliseconds);
  int fill_slowly(char *bytes, int size);
  int use_stack(int kilobytes);
  unsigned long thread_id(void);
  int next_ticket(int milliseconds);
  int swap_errno(int code);
  void log_all(logger fn);
  int read_from(const char *label, int *address);
  int give_up(void);`;

const SOURCE = `#include <errno.h>
  #include <pthread.h>
  #include <stdio.h>
  #include <stdlib.h>
  #include <string.h>
  #include <unistd.h>
  #include "api.h"
  static hook saved;
  static pthread_t ticker;
  static volatile int is_stopping;
  void set_hook(hook fn) { saved = fn; }
  int fire(int x) { return saved(x); }
  static void *tick(void *unused) { while (!is_stopping) saved(1), usleep(200); return 0; }
  static void join(void) { is_stopping = 1; pthread_join(ticker, 0); }
  void start_ticking(int is_joined) { pthread_create(&ticker, 0, tick, 0); if (is_joined) atexit(join); }
  static void *later(void *delay) { usleep(1000 * (size_t) delay); saved(2); return 0; }
  void fire_later(int milliseconds) { pthread_create(&ticker, 0, later, (void *) (size_t) milliseconds); }
  static void last(void) { printf("at exit: %d\\n", saved(3)); }
  void fire_at_exit(void) { atexit(last); }
  int work(hook progress) { for (int i = 0;; i++) progress(i), usleep(200); }
  int sleep_for(int milliseconds) { while (milliseconds--) usleep(1000); return 0; }
  int fill_slowly(char *bytes, int size) { for (int i = 0; i < 20; i++) usleep(10000), memset(bytes, i, size); return 0; }
  int use_stack(int kilobytes) { volatile char room[1024]; room[0] = 1; return kilobytes ? use_stack(kilobytes - 1) + room[0] : 0; }
  unsigned long thread_id(void) { usleep(2000); return pthread_self(); }
  int next_ticket(int milliseconds) { static int count; sleep_for(milliseconds); return count++; }
  int swap_errno(int code) { int old = errno; if (code) errno = code; return old; }
  void log_all(logger fn) { fn("%d %s %.1f %d %d %d %d %d %lld", 1, "two", 3.5, 4, 5, 6, 7, 8, 1LL << 40); }
  int read_from(const char *label, int *address) { return *address; }
  int give_up(void) { abort(); }`;

export const FILES = { 'api.h': HEADER, 'a.c': SOURCE };
export const IMPORT = "import * as c from './api.mjs';";

export const threadedLibrary = (files = {}) =>
  project({ ...FILES, ...files }, 'shared a; hbind generate api.h -L. -la -o api.mjs');
