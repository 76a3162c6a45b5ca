// Rules where they meet: handles in callbacks, empty arrays, failures while asking twice, and text that a rule frees.
import { expect } from 'chai';
import { bindHeader } from '../support/bindings.js';
import { poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct job job;
  typedef struct { int code; const char *message; } problem;
  typedef struct { int kind, value; } slot;
  int live(void);
  void release(void *memory);
  job *job_new(int id);
  int job_id(job *self);
  void job_free(job *self);
  void job_visit(job *self, void (*visit)(void *data, job *each, job *none), void *data);
  void job_spawn(int id, void (*adopt)(job *made));
  int job_run(job *self, void (*meanwhile)(void), ...);
  int no_numbers(int **numbers, int *count);
  int no_text(char **text, int *length);
  int no_problems(problem **problems, int *count);
  void problems_free(problem *problems);
  void problem_free(problem *one);
  void problem_clear(problem *one);
  int try_job(int code, problem *error);
  void problem_fill(problem *one);
  int *one_number(void);
  int list_ids(int *ids, int *count, int *total, problem **error);
  int list_slots(slot *slots, int *count);
  const char *own_name(void);
  static inline const char *inline_name(void) { return own_name(); }
  void eventually(void (*done)(void), void (*meanwhile)(void));`;

const SOURCE = `#include <stdlib.h>
  #include <string.h>
  struct job { int id; };
  static int count;
  static void *get(size_t size) { return count++, calloc(1, size); }
  int live(void) { return count; }
  void release(void *memory) { count--, free(memory); }
  job *job_new(int id) { job *made = get(sizeof(job)); return made->id = id, made; }
  int job_id(job *self) { return self->id; }
  void job_free(job *self) { release(self); }
  void job_visit(job *self, void (*visit)(void *, job *, job *), void *data) { visit(data, self, 0); }
  void job_spawn(int id, void (*adopt)(job *)) { adopt(job_new(id)); }
  int job_run(job *self, void (*meanwhile)(void), ...) { meanwhile(); job_free(self); return 0; }
  int no_numbers(int **numbers, int *count) { return *numbers = 0, *count = 0; }
  int no_text(char **text, int *length) { return *text = 0, *length = 0; }
  int no_problems(problem **problems, int *count) { return *problems = 0, *count = 0; }
  void problems_free(problem *problems) { release(problems); }
  void problem_free(problem *one) { release(one); }
  void problem_clear(problem *one) { release((void *) one->message); }
  void problem_fill(problem *one) { one->message = get(1); }
  int *one_number(void) { return get(sizeof(int)); }
  int try_job(int code, problem *error) {
    if (code) *error = (problem) { code, strcpy(get(8), "no luck") };
    return code;
  }
  int list_ids(int *ids, int *count, int *total, problem **error) {
    *total += 7;
    if (ids) return ids[0] = 4, ids[1] = 5, 0;
    **(*error = get(sizeof(problem)), error) = (problem) { 1, "too small" };
    return *count = 2, 1;
  }
  int list_slots(slot *slots, int *count) { for (int i = 0; slots && i < 2; i++) slots[i].value = slots[i].kind + i; return *count = 2, 0; }
  const char *own_name(void) { return strcpy(get(5), "name"); }
  void eventually(void (*done)(void), void (*meanwhile)(void)) { meanwhile(); }`;

const RULES = {
  destructors: { job: 'job_free' },
  functions: {
    job_new: { owns: { return: true } },
    job_visit: { closure: { data: 'visit' } },
    job_run: { ends: ['self'] },
    no_numbers: { out: ['numbers'], length: { count: 'numbers' }, owns: { numbers: 'release' }, errors: 'nonzero' },
    no_text: { out: ['text'], length: { length: 'text' }, text: ['text'], errors: 'nonzero' },
    no_problems: {
      out: ['problems'],
      length: { count: 'problems' },
      owns: { problems: 'problems_free' },
      errors: 'nonzero',
    },
    list_ids: {
      length: { count: 'ids' },
      askTwice: 'ids',
      out: ['total'],
      error: 'error',
      owns: { error: 'problem_free' },
      errors: 'nonzero',
    },
    problem_fill: { out: ['one'], owns: { one: 'problem_clear' } },
    one_number: { owns: { return: 'release' } },
    try_job: { error: 'error', owns: { error: 'problem_clear' } },
    list_slots: { length: { count: 'slots' }, askTwice: 'slots', initial: { 'slots.kind': '10' }, errors: 'nonzero' },
    '{own_name,inline_name}': { text: ['return'], free: 'release' },
    eventually: { once: ['done'] },
  },
};

describeWith(['gcc'], 'rules for calls, together', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, ...RULES })));
  afterEach(() => expect(c.live()).to.equal(0));

  it('give a callback handles, which it may destroy', () => {
    const [job, seen] = [c.job_new(3), []];
    job.visit((each, none) => (seen.push(each.id(), none), c.job_free(each)));
    job.dispose();
    c.job_spawn(4, (made) => (seen.push(made.id()), c.job_free(made)));
    expect(seen).to.eql([3, null, 4]);
    expect(() => job.id()).to.throw(/freed/);
  });

  it('leave a handle to C once it has been released', () => {
    const job = c.job_new(3).release();
    job.dispose();
    expect([job.id(), c.live()]).to.eql([3, 1]);
    c.job_free(job);
  });

  it('end the argument of a variadic function whose callback throws', () => {
    const job = c.job_new(3);
    expect(() => job.run(() => expect.fail('on purpose'), 1)).to.throw('on purpose');
    job.dispose();
  });

  it('free what an error struct holds, once it has been copied', async () => {
    expect(c.try_job(0)).to.equal(0);
    expect(() => c.try_job(3)).to.throw('try_job failed: no luck');
    expect((await c.try_job.async(4).catch((error) => error)).detail).to.eql({ code: 4, message: 'no luck' });
  });

  it('free nothing twice where a deallocator is called before the disposal', () => {
    const [filled, number] = [c.problem_fill(), c.one_number()];
    c.problem_clear(filled);
    c.release(number);
    expect(() => number[0]).to.throw(/freed/);
    for (const each of [filled, number]) each[Symbol.dispose]();
  });

  it('give NULL as an array of nothing, after a call that worked', () => {
    const problems = c.no_problems();
    problems[Symbol.dispose]();
    expect([c.no_numbers(), c.no_text(), problems]).to.eql([[], '', []]);
  });

  it('ask twice with fresh outputs, having freed the first error', async () => {
    for (const outputs of [c.list_ids(), await c.list_ids.async()]) expect(outputs).to.eql([[4, 5], 7]);
  });

  it('set a field in each element that C is asked to fill', () => {
    expect(c.list_slots().map(({ value }) => value)).to.eql([10, 11]);
  });

  it('free const text, from a function or an inline one', async () => {
    expect([c.own_name(), await c.own_name.async(), c.inline_name()]).to.eql(['name', 'name', 'name']);
  });

  it('do not keep the program running for a callback that may never come', () => {
    const timers = () => process.getActiveResourcesInfo().filter((each) => each === 'Timeout').length;
    const before = timers();
    expect(() =>
      c.eventually(
        () => {},
        () => expect.fail('on purpose'),
      ),
    ).to.throw('on purpose');
    expect(timers()).to.equal(before);
  });
});
