// The gate: the few things that JavaScript and koffi can't do, or not fast enough. Each JavaScript thread has one.
//
//   - C calls a callback through it. Once the thread has ended, C gets zero, and so does a thread that was waiting.
//   - Async calls run on its threads, which nothing waits for when the process ends.
//   - It reports a fatal signal.
//   - Arguments and results pass through its tray.
//   - `on_thread_stack` moves a call from koffi's stack back to the thread's own, where koffi leaves its frame pointer.
//
// It knows nothing of C's types. `enter` saves the argument registers in a `struct call`, and `replay` makes the same call
// again, to another function or on another thread. koffi does the converting on both sides.
//
// This file is compiled to bare machine code by scripts/write-machine-code.js, so it has no data, no headers and no library:
// src/runtime/host/gate.ts fills in `struct system`. Installing hbind does not compile it.

typedef unsigned long long word;
#define EXPORT __attribute__((used)) static
#define INTERNAL __attribute__((visibility("hidden")))

/** The assembly files say which register is where. */
struct call {
  word integers[10];
  word vectors[16];
  /** The arguments that are on the stack. */
  char *stack;
};

/** How far into the gate's data the tray lies. See tray.h. */
enum { TRAY = 1024 };
__asm__(".set TRAY, 1024");

/** Calls `target` with these arguments, and leaves its result in their place. With a `floor`, its frame lies below that. */
INTERNAL void replay(struct call *call, void *target, word stack_size, char *floor);

#ifndef _WIN32
EXPORT word *thread_block(void) { return 0; }
static void restore_bounds(const word *saved_block) {}
#endif

#if defined(__aarch64__)
#include "arm64.h"
#elif defined(_WIN32)
#include "win64.h"
#else
#include "x64.h"
#endif

/** The data of a stub, which lies at a fixed distance from its code. host/gate.ts writes it. */
struct stub {
  void *enter;
  void (*handle)(struct call *, struct stub *);
  struct gate *gate;
  void *target;
  word stack_size;
  /** Of a result that goes to memory. */
  word result_size;
  union {
    /** koffi only takes a callback to be on its stack if it is no higher than where it was registered. */
    char *floor;
    char *signal_name;
  };
  word id;
};

/** In the order of `systemFunctions` in host/gate.ts. One that the system lacks is null. */
struct system {
  word (*thread_id)(void);
  void (*lock)(void *mutex);
  void (*unlock)(void *mutex);
  void (*wait)(void *condition, void *mutex, int timeout, int flags);
  void (*wake_all)(void *condition);
  void (*init_mutex)(void *mutex, void *attributes);
  void (*init_condition)(void *condition, void *attributes);
  void *(*get_local)(word key);
  void (*set_local)(word key, void *value);
  unsigned (*get_last_error)(void);
  void (*set_last_error)(unsigned);
  int *(*errno_location[2])(void);
  void *(*calloc)(word, word);
  void (*free)(void *);
  void *(*memcpy)(void *, const void *, word);
  void *(*memset)(void *, int, word);
  word (*strlen)(const char *);
  int (*write)(int, const char *, word);
  int (*sigaction)(int, const void *, void *);
  int (*sigaltstack)(const void *, void *);
  int (*raise)(int);
  int (*napi_create_string_utf8)(void *env, const char *, word, void **);
  int (*napi_create_threadsafe_function)(void *env, void *, void *, void *name, word, word, void *, void *, void *context,
                                         void *call_js, void **);
  int (*napi_call_threadsafe_function)(void *, void *, int);
  int (*napi_add_env_cleanup_hook)(void *env, void *hook, void *);
};

/** Room for any system's mutex or condition variable. */
typedef word lock_space[8];

struct message {
  struct message *next;
  /** Null for an async call that has returned. */
  struct stub *stub;
  struct call *call;
  word is_answered;
};

struct queue {
  struct message *first, *last;
};

/** Async calls, and the threads that take them in order. */
struct lane {
  struct gate *gate;
  struct lane *next;
  struct queue jobs;
  lock_space has_job;
};

struct job {
  struct message message;
  struct call call;
  struct lane *lane;
  void *target;
  word id, stack_size, result_size, uses_heap, errno_value, last_error;
  char *note;
  /** The stack's arguments, and room for a result that koffi wants in memory of its own. */
  _Alignas(16) char bytes[];
};

enum state { OPEN, CLOSED_TO_OTHER_THREADS, CLOSED };

struct gate {
  // host/gate.ts knows the fields up to `system`.
  word current_id;
  volatile enum state state;
  struct call *current_call;
  void *wakeup;
  void (*finished)(struct job *, word id, word errno_value, word last_error);
  /** Under HBIND_DEBUG=crash: the key of each thread's note, and the note for a thread that has none. */
  word note_key;
  char *last_note;
  word is_apple;
  char *koffi_stack;
  struct system system;

  word thread;
  lock_space mutex, has_answer;
  struct queue inbox;
  struct lane *lanes;
  struct job *filling;
  /** The running calls that were given JavaScript's memory. */
  word heap_users;
};

static void push(struct queue *queue, struct message *message) {
  message->next = 0;
  *(queue->first ? &queue->last->next : &queue->first) = message;
  queue->last = message;
}

static struct message *pop(struct queue *queue) {
  struct message *message = queue->first;
  if (message) queue->first = message->next;
  return message;
}

/** With the mutex held. Says whether the JavaScript thread will hear of it. */
static int post(struct gate *gate, struct message *message) {
  if (gate->state != OPEN) return 0;
  push(&gate->inbox, message);
  gate->system.napi_call_threadsafe_function(gate->wakeup, 0, 0);
  return 1;
}

#include "callbacks.h"
#include "crashes.h"
#include "jobs.h"
#include "tray.h"

/** Node.js calls this on the event loop, once for each message. */
EXPORT void receive(void *env, void *unused, struct gate *gate) {
  gate->system.lock(gate->mutex);
  struct message *message = env && gate->state == OPEN ? pop(&gate->inbox) : 0;
  gate->system.unlock(gate->mutex);
  if (!message) return;
  if (message->stub) return answer(gate, message);
  struct job *job = (struct job *) message;
  gate->finished(job, job->id, job->errno_value, job->last_error);
}

/**
 * The first step, when the event loop has stopped for good, frees the threads that wait for it. After the second, the
 * thread can't run JavaScript at all. JavaScript's `exit` event takes one step, and so does C's `exit`.
 */
EXPORT void close_further(struct gate *gate) {
  gate->system.lock(gate->mutex);
  if (gate->state != CLOSED) gate->state++;
  gate->system.wake_all(gate->has_answer);
  for (struct lane *lane = gate->lanes; lane; lane = lane->next) gate->system.wake_all(lane->has_job);
  gate->system.unlock(gate->mutex);
}

/** Node.js calls this before it frees a thread's heap, which must wait for the calls that are using it. */
EXPORT void clean_up(struct gate *gate) {
  while (gate->state != CLOSED) close_further(gate);
  gate->system.lock(gate->mutex);
  while (gate->heap_users > 0) gate->system.wait(gate->has_answer, gate->mutex, -1, 0);
  gate->system.unlock(gate->mutex);
}

/** How deep koffi's stack is in use. */
EXPORT char *stack_position(void) { return __builtin_frame_address(0); }

/**
 * Gives Node-API's status. It runs on the thread's stack, since Node.js may run async hooks or collect garbage in here. The
 * code can't take its own addresses without being linked, so it is given two of them.
 */
EXPORT int open_gate(struct gate *gate, void *env, const char *title, void *receive, void *clean_up, word *saved_block) {
  restore_bounds(saved_block);
  struct system *system = &gate->system;
  gate->thread = system->thread_id();
  if (system->init_mutex) system->init_mutex(gate->mutex, 0), system->init_condition(gate->has_answer, 0);
  void *name;
  // Hooks run last first, so `clean_up` stops all use of `wakeup` before Node.js destroys that.
  return system->napi_create_string_utf8(env, title, -1, &name)
             ?: system->napi_create_threadsafe_function(env, 0, 0, name, 0, 1, 0, 0, gate, receive, &gate->wakeup)
             ?: system->napi_add_env_cleanup_hook(env, clean_up, gate);
}

_Static_assert(sizeof(struct gate) <= TRAY && sizeof(struct stub) == 64, "host/gate.ts allocates these");
