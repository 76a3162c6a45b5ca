// Macros that take the name of a member, as those of sys/queue.h do. C walks the lists that they build.
import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `
  #include <stddef.h>
  #include <sys/queue.h>
  struct job { int id; const char *title; TAILQ_ENTRY(job) queued; SLIST_ENTRY(job) idle; LIST_ENTRY(job) all; CIRCLEQ_ENTRY(job) turn; };
  CIRCLEQ_HEAD(job_ring, job);
  TAILQ_HEAD(job_queue, job);
  struct pool { struct job_queue queue; SLIST_HEAD(, job) idle; LIST_HEAD(, job) all; };
  long digits(struct pool *pool, int list);
  #define container_of(p, T, member) ((T *) ((char *) (p) - offsetof(T, member)))
  #define NEXT_IN(p, member) ((__typeof__(p)) ((unsigned long) (p)->member.next - offsetof(__typeof__(*(p)), member)))
  struct ring { struct ring *next; };
  struct ringed { long before[8]; struct ring link; };
  #define FIELD(p, member) ((p)->member)
  struct point { int x, y; };
  struct shape { const struct methods *methods; int size; };
  struct methods { int (*scaled)(struct shape *, double); int (*moved)(struct shape *, struct point); int (*missing)(struct shape *); };
  struct shape *new_shape(void);
  #define CALL(shape, method, ...) ((shape)->methods->method((shape), ##__VA_ARGS__))
  #define BOTH_WAYS(p, x) ((p)->x + x)
  #define SETTING(member) ((struct job){ .member = 1 })
  #define NESTED_SETTING(member) { .idle.member = 0 }
  #define DEFINES(tag) sizeof(struct tag { int x; })`;

const SOURCE = `
  long digits(struct pool *pool, int list) {
    long sum = 0;
    struct job *job;
    if (list == 0) TAILQ_FOREACH(job, &pool->queue, queued) sum = sum * 10 + job->id;
    if (list == 1) TAILQ_FOREACH_REVERSE(job, &pool->queue, job_queue, queued) sum = sum * 10 + job->id;
    if (list == 2) SLIST_FOREACH(job, &pool->idle, idle) sum = sum * 10 + job->id;
    if (list == 3) LIST_FOREACH(job, &pool->all, all) sum = sum * 10 + job->id;
    return sum;
  }
  static int scaled(struct shape *shape, double by) { return shape->size * by; }
  static int moved(struct shape *shape, struct point to) { return shape->size + to.y; }
  struct shape *new_shape(void) {
    static struct methods methods = { scaled, moved };
    static struct shape shape = { &methods, 6 };
    return &shape;
  }`;

const headers = ['test.h', 'sys/queue.h'];

describeWith(['gcc'], "macros that take a member's name", () => {
  let m, pool, jobs;
  before(async () => (m = await bindHeader(HEADER, { source: SOURCE, headers })));
  beforeEach(() => {
    pool = new m.pool();
    jobs = [0, 1, 2, 3, 4].map((id) => new m.job({ id }));
  });

  it('keep a tail queue that C can walk both ways', () => {
    m.TAILQ_INIT(pool.queue);
    m.TAILQ_INSERT_TAIL(pool.queue, jobs[2], 'queued');
    m.TAILQ_INSERT_HEAD(pool.queue, jobs[1], 'queued');
    m.TAILQ_INSERT_AFTER(pool.queue, jobs[2], jobs[4], 'queued');
    m.TAILQ_INSERT_BEFORE(jobs[4], jobs[3], 'queued');
    expect([m.digits(pool, 0), m.digits(pool, 1)]).to.eql([1234n, 4321n]);
    m.TAILQ_REMOVE(pool.queue, jobs[4], 'queued');
    expect([m.digits(pool, 0), m.digits(pool, 1)]).to.eql([123n, 321n]);
    expect(m.TAILQ_NEXT(m.TAILQ_FIRST(pool.queue), 'queued').contents.id).to.equal(2);
    expect(m.TAILQ_NEXT(jobs[3], 'queued')).to.equal(null);
  });

  it('take a type for a tag', () => {
    m.TAILQ_INIT(pool.queue);
    for (const job of jobs) m.TAILQ_INSERT_TAIL(pool.queue, job, 'queued');
    expect(m.TAILQ_LAST(pool.queue, m.job_queue).contents.id).to.equal(4);
    expect(m.TAILQ_PREV(jobs[3], m.job_queue, 'queued').contents.id).to.equal(2);
  });

  it('work on a head whose type has no tag', () => {
    for (const job of jobs.slice(1)) {
      m.SLIST_INSERT_HEAD(pool.idle, job, 'idle');
      m.LIST_INSERT_HEAD(pool.all, job, 'all');
    }
    m.SLIST_REMOVE(pool.idle, jobs[2], m.job, 'idle');
    m.LIST_REMOVE(jobs[3], 'all');
    expect([m.digits(pool, 2), m.digits(pool, 3)]).to.eql([431n, 421n]);
    expect(m.SLIST_FIRST(pool.idle).contents.id).to.equal(4);
  });

  it('keep a ring that ends at its head, which is smaller than an item', () => {
    const ring = new m.job_ring();
    m.CIRCLEQ_INIT(ring);
    for (const job of jobs) m.CIRCLEQ_INSERT_TAIL(ring, job, 'turn');
    m.CIRCLEQ_REMOVE(ring, jobs[4], 'turn');
    expect([m.CIRCLEQ_LAST(ring).contents.id, m.CIRCLEQ_NEXT(jobs[3], 'turn').equals(ring)]).to.eql([3, true]);
    expect(() => jobs[3].turn.cqe_next.contents).to.throw(RangeError, 'out of bounds');
    expect(() => (ring.cqh_first = $.byref($.array($.c_int, 4)))).to.throw(RangeError, 'too small');
  });

  it('keep alive what they link', () => {
    m.TAILQ_INIT(pool.queue);
    for (const id of [7, 8, 9]) m.TAILQ_INSERT_TAIL(pool.queue, new m.job({ id }), 'queued');
    for (let round = 0; round < 3; round++) {
      globalThis.gc();
      Array.from({ length: 2000 }, () => new m.job({ id: 1 }));
    }
    expect(m.digits(pool, 0)).to.equal(789n);
  });

  it('find the record that a member lies in', () => {
    expect(m.container_of($.pointer(jobs[3], 'idle'), m.job, 'idle').contents.id).to.equal(3);
  });

  it("walk past a list's head, though another object lies where its record would start", () => {
    const [item, head] = [new m.ringed(), new m.ring()];
    [item.link.next, head.next] = [head, item.link];
    const atHead = m.NEXT_IN($.pointer(item), 'link');
    expect(m.NEXT_IN(atHead, 'link').equals(item)).to.equal(true);
  });

  it('call the method that is named', () => {
    const shape = m.new_shape();
    expect([m.CALL(shape, 'scaled', 1.5), m.CALL(shape, 'moved', { y: 2 })]).to.eql([9, 8]);
    expect(m.FIELD(shape, 'methods->missing')).to.equal(null);
    expect(() => m.CALL(shape, 'missing')).to.throw(TypeError, 'CALL: it calls a NULL pointer');
  });

  it('say what is wrong with a name', () => {
    expect(() => m.FIELD(jobs[0], 'ide')).to.throw(TypeError, /struct job has no field.* ide/);
    for (const name of [3, undefined, '', 'a..b', 'a[x]'])
      expect(() => m.FIELD(jobs[0], name)).to.throw(TypeError, "FIELD: parameter member: expected a member's name");
    expect(() => m.FIELD(null, 'id')).to.throw(TypeError);
  });

  it('are skipped where the name is more than a member to use', () => {
    for (const name of ['BOTH_WAYS', 'SETTING', 'NESTED_SETTING'])
      expect(reasons(m)[name]).to.match(/is the name of a member/);
    expect(reasons(m).DEFINES).to.match(/declares/);
  });

  it('have the type of the member as their result', async () => {
    const cwd = scratch({ 'test.h': HEADER });
    await generate({ headers, cwd, output: 'queue.ts' });
    writeFileSync(
      join(cwd, 'use.ts'),
      `import { type Pointer, pointer } from 'hbind/runtime';
      import { container_of, FIELD, job, TAILQ_NEXT } from './queue.js';
      const first = new job();
      export const next: Pointer<job> | null = TAILQ_NEXT(first, 'queued');
      export const id: number | undefined = TAILQ_NEXT(TAILQ_NEXT(first, 'queued'), 'queued')?.contents.id;
      export const title: string | null = FIELD(pointer(first), 'title');
      export const idle: Pointer<job> | null = FIELD(first, 'idle.sle_next');
      export const outer: Pointer<job> | null = container_of(pointer(first, 'idle'), job, 'idle');
      // @ts-expect-error It is a number.
      export const wrong: string = FIELD(first, 'id');`,
    );
    expect(typeCheck(cwd, ['use.ts'])).to.equal('');
  });
});

describe('macros for records that another macro declares', () => {
  it('take records that the program defines', async () => {
    const m = await bind({ headers: ['sys/queue.h'] });
    const item = $.defineStruct('item', () => ({ id: $.c_int, link: entry }));
    const entry = $.defineStruct('entry', { sle_next: $.pointerTo(item) });
    const head = new ($.defineStruct('head', { slh_first: $.pointerTo(item) }))();
    m.SLIST_INIT(head);
    expect(m.SLIST_EMPTY(head)).to.equal(1);
    m.SLIST_INSERT_HEAD(head, new item({ id: 7 }), 'link');
    expect([m.SLIST_EMPTY(head), m.SLIST_FIRST(head).contents.id]).to.eql([0, 7]);
  });

  it('are still skipped where nothing declares the member', async () => {
    const m = await bindHeader('struct hidden;\n#define COUNT(p) ((p)->count)');
    expect(reasons(m).COUNT).to.include("no complete struct or union here has the member 'count'");
  });
});
