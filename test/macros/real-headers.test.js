// What real headers do with macros: fields by another name, atomics, choices by type, and names that hide functions.
import { expect } from 'chai';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

describeWith(['gcc'], 'macros that are short for a member', () => {
  it('are fields of the records that they fit', async () => {
    const c = await bind({ headers: ['sys/stat.h', 'signal.h', 'netinet/in.h', 'netdb.h', 'dirent.h'] });
    const [file, info] = [join(scratch({ a: '' }), 'a'), new c.struct_stat()];
    c.stat(file, info);
    expect(info.st_mtime).to.equal(statSync(file, { bigint: true }).mtimeNs / 10n ** 9n);
    info.st_mtime = 77;
    const action = new c.struct_sigaction({ sa_handler: c.SIG_IGN });
    expect([info.st_mtim.tv_sec, $.addressof(action.sa_handler), c.in6addr_loopback.value.s6_addr[15]]).to.deep.equal([
      77n,
      1n,
      1,
    ]);
    expect(new c.dirent({ d_ino: 5 }).d_fileno).to.equal(5n);
    expect(() => new c.hostent().h_addr).to.throw(TypeError, /h_addr_list.*NULL/);
    expect($.toObject(info)).not.to.have.property('st_mtime');
    expect(reasons(c)).not.to.have.property('st_mtime');
  });
});

describeWith(['gcc'], 'atomics', () => {
  it("lose no update to C's threads", async () => {
    const m = await bindHeader(
      `#include <stdatomic.h>
      struct counts { long builtin; _Atomic int object; unsigned short swapped; };
      static inline void count(struct counts *c) {
        __sync_fetch_and_add(&c->builtin, 1);
        c->object += 1;
        for (unsigned short seen = 0; !__atomic_compare_exchange_n(&c->swapped, &seen, seen + 1, 1, 5, 5); );
      }
      #define FINISH(flag) atomic_store((flag), 1)
      long count_until(struct counts *c, atomic_int *done);`,
      {
        source:
          'long count_until(struct counts *c, atomic_int *done) { long n = 0; for (; !*done; n++) count(c); return n; }',
      },
    );
    const [counts, done, ours] = [new m.counts(), $.cell($.c_int), 20000];
    const theirs = m.count_until.async(counts, done);
    while (counts.builtin === 0n) await new Promise(setImmediate);
    for (let i = 0; i < ours; i++) m.count(counts);
    m.FINISH(done);
    const total = ours + Number(await theirs);
    expect($.toObject(counts)).to.deep.equal({ builtin: BigInt(total), object: total | 0, swapped: total & 0xffff });
  });

  it('nor do they where only the arguments tell the types', async () => {
    const m = await bindHeader(
      `struct marked { _Atomic int own; _Atomic int *far; };
      struct unmarked { int builtin; int *far; int through_cast; struct marked *marked; };
      #define ADD(p, m) ((p)->m += 1)
      #define ADD_FAR(p, m) (*(p)->m += 1)
      #define FETCH(p, m) __atomic_fetch_add(&(p)->m, 1, 5)
      #define FETCH_FAR(p, m) __sync_fetch_and_add((p)->m, 1)
      #define CAST(p, m) (++*(_Atomic __typeof__((p)->m) *) &(p)->m)
      int count_until(struct unmarked *u, _Atomic int *done);`,
      {
        source: `int count_until(struct unmarked *u, _Atomic int *done) {
          int n = 0;
          for (; !*done; n++) ADD(u, marked->own), ADD_FAR(u, marked->far), FETCH(u, builtin), FETCH_FAR(u, far), CAST(u, through_cast);
          return n;
        }`,
      },
    );
    const [first, second, done] = [0, 0, 0].map(() => $.cell($.c_int));
    const [u, ours] = [new m.unmarked({ far: first, marked: new m.marked({ far: second }) }), 50000];
    const theirs = m.count_until.async(u, done);
    while (u.through_cast === 0) await new Promise(setImmediate);
    for (let i = 0; i < ours; i++) {
      (m.ADD(u, 'marked->own'), m.ADD_FAR(u, 'marked->far'));
      (m.FETCH(u, 'builtin'), m.FETCH_FAR(u, 'far'), m.CAST(u, 'through_cast'));
    }
    done.value = 1;
    const total = (ours + (await theirs)) | 0;
    expect([u.marked.fields.own, second.value, u.builtin, first.value, u.through_cast]).to.eql(Array(5).fill(total));
  });

  it('nor where such a macro names an atomic type, or has an argument of one', async () => {
    const m = await bindHeader(
      `extern _Atomic int global;
      static inline void use(_Atomic int *p) {}
      #define GLOBAL(T) (global += (T) 1)
      #define CAST(p, T) (*(_Atomic int *) (p) += (T) 1)
      #define TYPED(p, T) (use(p), *(p) += (T) 1)
      #define OBJECT(x, times) do { for (int i = 0; i < (times); i++) (x)++; } while (0)
      #define SWAP(p, T) do { T seen = *(p); while (!__sync_bool_compare_and_swap((p), seen, seen + 1)) seen = *(p); } while (0)
      #define AWAIT(flag, turns) do { while (!(flag)) (turns)++; } while (0)
      int count_until(_Atomic int *a, _Atomic int *b, _Atomic int *c, _Atomic int *d, _Atomic int *done);
      void set_later(_Atomic int *flag);`,
      {
        source: `#include <unistd.h>
        _Atomic int global;
        int count_until(_Atomic int *a, _Atomic int *b, _Atomic int *c, _Atomic int *d, _Atomic int *done) {
          int n = 0;
          for (; !*done; n++) { GLOBAL(int), CAST(a, int), TYPED(b, int); OBJECT(*c, 1); SWAP((int *) d, int); }
          return n;
        }
        void set_later(_Atomic int *flag) { usleep(100000); *flag = 1; }`,
      },
    );
    const [a, b, c, d, done] = [0, 0, 0, 0, 0].map(() => $.cell($.c_int));
    const [theirs, ours] = [m.count_until.async(a, b, c, d, done), 50000];
    while (c.value === 0) await new Promise(setImmediate);
    for (let i = 0; i < ours; i++)
      (m.GLOBAL($.c_int), m.CAST(a, $.c_int), m.TYPED(b, $.c_int), m.OBJECT(c, 1), m.SWAP(d, $.c_int));
    done.value = 1;
    const total = (ours + (await theirs)) | 0;
    expect([m.global, a, b, c, d].map(({ value }) => value)).to.eql(Array(5).fill(total));

    // The engine optimises the loop while it waits, and must go on reading the flag.
    const flag = $.cell($.c_int);
    const setting = m.set_later.async(flag);
    m.AWAIT(flag, $.cell($.c_double));
    expect(flag.value).to.equal(1);
    await setting;
  });
});

describeWith(['pkg:liburing'], 'liburing', () => {
  it('reads a completion queue with no shim', async () => {
    const c = await bind({ headers: ['liburing.h'], packages: ['liburing'] });
    const [head, tail, entry] = [$.cell($.c_uint), $.cell($.c_uint, 2), $.cell($.pointerTo(c.io_uring_cqe))];
    const cqes = $.array(c.io_uring_cqe, [{ res: 11 }, { res: 22 }]);
    const ring = new c.io_uring({ cq: { khead: head, ktail: tail, ring_mask: 1, cqes } });
    c.io_uring_cq_advance(ring, 1);
    c.io_uring_peek_cqe(ring, entry);
    expect([entry.value.contents.res, c.io_uring_cq_ready(ring)]).to.deep.equal([22, 1]);
    expect(c.$result.skipped.filter(({ kind }) => kind === 'inline')).to.deep.equal([]);
  });
});

describeWith(['gcc'], '_Generic', () => {
  it("chooses by the argument's type at each call", async () => {
    const m = await bindHeader(`
      static inline int half_int(int n) { return n / 2; }
      static inline double half_double(double n) { return n / 2; }
      long double half_wide(long double);
      struct square { int side; };
      #define KIND(x) _Generic((x), int: 1, long: 2, double: 3, float: 4, struct square *: 5, char *: 6, default: 0)
      #define HALF(x) _Generic((x), int: half_int, double: half_double, long double: half_wide)(x)
      #define IS_FLOAT(x) __builtin_types_compatible_p(__typeof__(x), float)`);
    const args = [7, 7n, 7.5, $.cell($.c_float), $.pointer(new m.square()), 'text', $.cell($.c_short)];
    expect(args.map((arg) => m.KIND(arg))).to.deep.equal([1, 2, 3, 4, 5, 6, 0]);
    expect([m.HALF(7), m.HALF(7.5), m.IS_FLOAT(args[3]), m.IS_FLOAT(7.5)]).to.deep.equal([3, 3.75, 1, 0]);
    expect(() => m.HALF(7n)).to.throw(TypeError, /HALF: its _Generic takes/);
    expect(() => m.HALF($.cell($.c_longdouble, 1))).to.throw(/HALF: the call can't be made/);
  });
});

describeWith(['pkg:glib-2.0'], "GLib's macros", () => {
  const only = [
    'g_hash_table_*',
    'g_str_*',
    'g_strdup',
    'g_free',
    'g_new0',
    'g_array_*',
    'g_key_file_*',
    'g_*_pointer',
    'g_atomic_*',
  ];
  const options = { headers: ['glib.h'], packages: ['glib-2.0'], only };
  let g;
  before(async () => (g = await bind(options)));

  it('are the function that they hide, as a pointer and for .async', async () => {
    const table = g.g_hash_table_new_full(g.g_str_hash, g.g_str_equal, g.g_free, null);
    g.g_hash_table_add(table, g.g_strdup('key'));
    expect([g.g_hash_table_contains(table, 'key'), await g.g_str_equal.async('a', 'a')]).to.deep.equal([1, 1]);
    g.g_hash_table_unref(table);
  });

  it('work with the type of what they are given a pointer to', () => {
    const file = $.cell($.pointerTo(g.GKeyFile), g.g_key_file_new());
    const address = $.addressof(file.value);
    expect($.addressof(g.g_atomic_pointer_get(file))).to.equal(address);
    expect($.addressof(g.g_atomic_pointer_get($.byref(file)))).to.equal(address);
    const other = $.cell($.pointerTo(g.GKeyFile), g.g_steal_pointer(file));
    g.g_clear_pointer(other, g.g_key_file_unref);
    expect([file.value, other.value]).to.deep.equal([null, null]);
  });

  it('have results that are typed by a type argument', async () => {
    const cwd = scratch({
      'main.ts': `import { c_double } from 'hbind/runtime';
        import * as g from './glib.js';
        const length: number = g.g_new0(g.GArray, 1)!.contents.len;
        const first: number = g.g_array_index(g.g_array_new(0, 1, 8), c_double, length);
        const later: Promise<number> = g.g_str_equal.async('a', 'b');
        g.g_hash_table_new(g.g_str_hash, g.g_str_equal);
        // @ts-expect-error
        const text: string = g.g_array_index(null, c_double, first);`,
    });
    await generate({ ...options, cwd, output: 'glib.ts' });
    expect(typeCheck(cwd, ['main.ts'])).to.equal('');
  });
});
