// Async calls. JavaScript calls `prepare`, and then has koffi call `capture` as if that were the function. Once a thread has
// made the real call, koffi calls `deliver` to get the result.

EXPORT struct lane *new_lane(struct gate *gate) {
  struct lane *lane = gate->system.calloc(1, sizeof *lane);
  if (!lane) return 0;
  if (gate->system.init_condition) gate->system.init_condition(lane->has_job, 0);
  lane->gate = gate;
  lane->next = gate->lanes;
  return gate->lanes = lane;
}

EXPORT struct job *prepare(struct lane *lane, void *target, word id, word stack_size, word result_size, word uses_heap,
                           word errno_value, word last_error, char *note) {
  struct job *job = lane->gate->system.calloc(1, sizeof *job + stack_size + 16 + result_size);
  if (!job) return 0;
  job->lane = lane;
  job->target = target;
  job->id = id;
  job->stack_size = stack_size;
  job->result_size = result_size;
  job->uses_heap = uses_heap;
  job->errno_value = errno_value;
  job->last_error = last_error;
  job->note = note;
  return lane->gate->filling = job;
}

static char *result_of(struct job *job) { return job->bytes + (job->stack_size + 15 & -16); }

EXPORT void capture(struct call *call, struct stub *stub) {
  struct gate *gate = stub->gate;
  struct job *job = gate->filling;
  gate->system.memcpy(&job->call, call, sizeof *call);
  job->call.stack = gate->system.memcpy(job->bytes, call->stack, job->stack_size);
  if (job->result_size) job->call.integers[RESULT_ADDRESS] = (word) result_of(job);
  gate->system.lock(gate->mutex);
  push(&job->lane->jobs, &job->message);
  gate->system.wake_all(job->lane->has_job);
  gate->system.unlock(gate->mutex);
}

/** Its argument is the job, which it frees. */
EXPORT void deliver(struct call *call, struct stub *stub) {
  struct system *system = &stub->gate->system;
  struct job *job = (struct job *) call->integers[FIRST_ARGUMENT];
  if (job->result_size) system->memcpy((void *) call->integers[RESULT_ADDRESS], result_of(job), job->result_size);
  system->memcpy(call, &job->call, sizeof *call);
  system->free(job);
}

/** Windows has two C libraries, and the errno that counts is the one that has changed. */
static void run_job(struct gate *gate, struct job *job) {
  struct system *system = &gate->system;
  int *errnos[2] = {system->errno_location[0](), system->errno_location[1]()}, given = job->errno_value;
  if (job->note) system->set_local(gate->note_key, job->note);
  *errnos[0] = *errnos[1] = given;
  if (system->set_last_error) system->set_last_error(job->last_error);
  replay(&job->call, job->target, job->stack_size, 0);
  if (system->get_last_error) job->last_error = system->get_last_error();
  job->errno_value = *errnos[*errnos[0] == given];
  if (job->note) system->set_local(gate->note_key, 0);
}

/** The whole life of a thread. */
EXPORT void *serve(struct lane *lane) {
  struct gate *gate = lane->gate;
  if (gate->last_note) prepare_for_crash(gate);
  gate->system.lock(gate->mutex);
  while (gate->state == OPEN) {
    struct job *job = (struct job *) pop(&lane->jobs);
    if (!job) {
      gate->system.wait(lane->has_job, gate->mutex, -1, 0);
      continue;
    }
    gate->heap_users += job->uses_heap;
    gate->system.unlock(gate->mutex);
    run_job(gate, job);
    gate->system.lock(gate->mutex);
    gate->heap_users -= job->uses_heap;
    if (!post(gate, &job->message)) gate->system.wake_all(gate->has_answer);
  }
  gate->system.unlock(gate->mutex);
  return 0;
}
