// HBIND_DEBUG=crash. Before each call, JavaScript gives the thread a note that says what the call is. Nothing is left to do
// after a fatal signal but to write that out.

static void say(struct gate *gate, const char *text) { gate->system.write(2, text, gate->system.strlen(text)); }

static void report(struct stub *stub, const char *note) {
  say(stub->gate, stub->signal_name);
  say(stub->gate, note);
}

#ifdef _WIN32

EXPORT void prepare_for_crash(struct gate *gate) {}

/** A vectored exception handler for the one exception whose code is the stub's `id`. It passes the exception on. */
EXPORT void crashed(struct call *call, struct stub *stub) {
  unsigned **record = (unsigned **) call->integers[FIRST_ARGUMENT];
  char *note = **record == stub->id ? stub->gate->system.get_local(stub->gate->note_key) : 0;
  if (note) report(stub, note);
  call->integers[0] = 0;
}

#else

enum { SIGNAL_STACK_SIZE = 1 << 18 };

/** Gives the thread a stack for handlers, since the crash may be that its own has run out. */
EXPORT void prepare_for_crash(struct gate *gate) {
  word stack[3] = {(word) gate->system.calloc(1, SIGNAL_STACK_SIZE), 0, 0};
  stack[gate->is_apple ? 1 : 2] = SIGNAL_STACK_SIZE;
  gate->system.sigaltstack(stack, 0);
}

/** A signal handler. The stub's target is the `struct sigaction` that it replaced, which starts with the handler. */
EXPORT void crashed(struct call *call, struct stub *stub) {
  struct system *system = &stub->gate->system;
  word *arguments = call->integers + FIRST_ARGUMENT, previous = *(word *) stub->target, now[32];
  char *note = system->get_local(stub->gate->note_key);
  if (note) report(stub, note);
  // Node.js has a handler for WebAssembly's traps. For any other fault it restores the default, and raises the signal again.
  if (previous > 1) ((void (*)(word, word, word)) previous)(arguments[0], arguments[1], arguments[2]);
  else system->sigaction(arguments[0], stub->target, 0), system->raise(arguments[0]);
  system->sigaction(arguments[0], 0, now);
  if (!note && now[0] == 0 && stub->id) report(stub, stub->gate->last_note);
}

#endif
