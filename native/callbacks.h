// C calling JavaScript. The stub's target is koffi's callback for the signature, which only ever runs on the JavaScript thread.
// `enter_quickly` jumps straight there if the caller is within 512 KiB below the stub's floor, and so on that thread.

/** More than koffi's own frames take. */
enum { MARGIN = 4096 };

static void run_script(struct gate *gate, struct stub *stub, struct call *call) {
  char *here = __builtin_frame_address(0);
  gate->current_id = stub->id;
  gate->current_call = call;
  gate->system.memcpy((char *) gate + TRAY, call, __builtin_offsetof(struct call, stack));
  replay(call, stub->target, stub->stack_size, here > stub->floor && here < gate->koffi_stack + MARGIN ? stub->floor : 0);
}

/** On the JavaScript thread, for another. The callback may end this thread, and then the other one is gone from its frame. */
static void answer(struct gate *gate, struct message *message) {
  struct call call;
  gate->system.memcpy(&call, message->call, sizeof call);
  run_script(gate, message->stub, &call);
  gate->system.lock(gate->mutex);
  if (gate->state == OPEN) {
    gate->system.memcpy(message->call, &call, sizeof call);
    message->is_answered = 1;
    gate->system.wake_all(gate->has_answer);
  }
  gate->system.unlock(gate->mutex);
}

static int ask(struct gate *gate, struct stub *stub, struct call *call) {
  struct message message = {0, stub, call, 0};
  gate->system.lock(gate->mutex);
  if (post(gate, &message))
    while (!message.is_answered && gate->state == OPEN) gate->system.wait(gate->has_answer, gate->mutex, -1, 0);
  gate->system.unlock(gate->mutex);
  return message.is_answered;
}

EXPORT void call_back(struct call *call, struct stub *stub) {
  struct gate *gate = stub->gate;
  if (gate->state != CLOSED && gate->system.thread_id() == gate->thread) return run_script(gate, stub, call);
  if (ask(gate, stub, call)) return;
  word result = stub->result_size ? call->integers[RESULT_ADDRESS] : 0;
  gate->system.memset(call, 0, sizeof *call);
  if (result) call->integers[0] = (word) gate->system.memset((void *) result, 0, stub->result_size);
}
