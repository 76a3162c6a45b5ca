// Macros and inline functions compute what C computes, whatever rules apply to what they use.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { generate } from 'hbind';
import { bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';
import { failure } from './support.js';

const HEADER = `
  #include <stddef.h>
  typedef const char *name;
  typedef struct { size_t length; size_t sizes[2]; size_t small : 5; name label; } span;
  typedef struct { int level; } secret;
  typedef struct { char pad; int level; } lookalike;
  extern size_t total;
  extern int freed;
  int halve(int n, int *half);
  size_t longest(void);
  const char *describe(void);
  void release(void *p);
  int level_of(secret *s);

  static inline int half_or_code(int n) { int half, code = halve(n, &half); return code ? -code : half; }
  static inline int apply(int (*f)(int, int *), int n) { int half; return f(n, &half); }
  static inline int halve_indirectly(int n) { return apply(halve, n); }
  static inline int split(int n, int parts[2]) { parts[0] = n / 10; parts[1] = n % 10; return n > 99; }
  static inline int digit_sum(int n) { int parts[2]; return split(n, parts) ? -1 : parts[0] + parts[1]; }
  #define HALVE(n, half) halve(n, half)
  #define FIRST_LETTER() (describe()[0])
  #define DESCRIBE() describe()

  #define IS_UNBOUNDED(s) (((span *)(s))->length == (size_t)-1)
  #define LENGTH(s) (((span *)(s))->length)
  #define TWICE(s) (((span *)(s))->length * 2)
  #define IS_LONGEST() (longest() + 1 == 0)
  #define IS_ALL_ONES(p) (~*(p) == 0)
  static inline int shrink(span *s) {
    size_t before = s->length--, *sizes = s->sizes, local = before;
    unsigned long *same = &local;
    s->sizes[1] = before;
    s->sizes[0] += s->small++;
    s->small += 2;
    total += *same >> 62;
    return sizes[1] > s->length && (sizes[1] -= 1) == s->length;
  }
  #define LABEL(s) (((span *)(s))->label + 1)

  #define PEEK(s) (((secret *)(s))->level)
  #define ANY_LEVEL(s) ((s)->level)
  static inline int peek_twice(secret *s) { return 2 * PEEK(s); }
  static inline int peek_four_times(secret *s) { return 2 * peek_twice(s); }
  #define ASK(s) level_of(s)
  #define level_of(s) (((secret *)(s))->level)`;

const SOURCE = `
  #include <stdlib.h>
  #include <string.h>
  size_t total;
  int freed;
  int halve(int n, int *half) { *half = n / 2; return n % 2 ? 5 : 0; }
  size_t longest(void) { return -1; }
  const char *describe(void) { return strdup("text"); }
  void release(void *p) { freed++; free(p); }
  int (level_of)(secret *s) { return s->level; }`;

const RULES = {
  functions: {
    '{halve,HALVE}': { out: ['half'], errors: 'nonzero' },
    split: { out: ['parts'], errors: 'nonzero' },
    '{describe,DESCRIBE}': { free: 'release' },
    digit_sum: { errors: 'negative' },
  },
  asNumber: ['size_t'],
  keepPointers: ['name', 'LABEL'],
  opaque: ['secret'],
  rename: { halve: 'half' },
};

const ALL_ONES = 2n ** 64n - 1n;

describeWith(['gcc'], 'rules and translated code', () => {
  let c;
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, ...RULES })));

  it('calls a function as C does, without its outputs or its error check', () => {
    expect(() => c.half(3)).to.throw($.CallError);
    expect([c.half_or_code(8), c.half_or_code(3), c.halve_indirectly(3)]).to.eql([4, -5, 5]);
  });

  it('does not free a result that the body goes on to use', () => {
    const before = c.freed.value;
    expect([c.FIRST_LETTER(), c.freed.value - before]).to.eql(['t'.charCodeAt(0), 0]);
  });

  it('applies rules to a macro or an inline function where JavaScript calls it', () => {
    const before = c.freed.value;
    expect([c.HALVE(8), [...c.split(42)], c.digit_sum(42), c.DESCRIBE()]).to.eql([4, [4, 2], 6, 'text']);
    expect(c.freed.value - before).to.equal(1);
    expect(() => c.HALVE(3)).to.throw($.CallError, 'HALVE failed: it returned 5');
    expect(() => c.digit_sum(100)).to.throw($.CallError, 'digit_sum failed: it returned -1');
  });

  it('computes with all 64 bits of what is read as a number', () => {
    const span = new c.span({ length: ALL_ONES, small: 7 });
    expect([c.IS_UNBOUNDED(span), c.IS_LONGEST(), c.IS_ALL_ONES($.cell(c.size_t, ALL_ONES))]).to.eql([1, 1, 1]);
    expect([c.shrink(span), span.sizes[0], span.small, c.total.value]).to.eql([1, 7, 10, 3]);
    expect(c.IS_UNBOUNDED(span)).to.equal(0);
  });

  it("gives a macro's own result as the rules say", () => {
    const span = new c.span({ length: 21, label: 'xlabel' });
    expect([c.LENGTH(span), c.TWICE(span), c.LABEL(span).string()]).to.eql([21, 42n, 'label']);
    expect(() => c.LENGTH(new c.span({ length: ALL_ONES }))).to.throw(RangeError);
  });

  it('skips what reaches into an opaque record, and falls back on the function of that name', () => {
    expect(reasons(c)).to.include.keys('PEEK', 'ANY_LEVEL', 'peek_twice', 'peek_four_times');
    expect(reasons(c).peek_four_times).to.include("needs 'peek_twice'").and.include("fields of 'secret'");
    expect(c.level_of(c.secret.fromBuffer(Int32Array.of(9)))).to.equal(9);
  });

  it('asks for the signature of a macro whose types are open', async () => {
    const [header, functions] = ['#define SAME(x) (x)', { SAME: { errors: 'negative' } }];
    expect(await failure(bindHeader(header, { functions }))).to.include("give the macro's signature");
    const { SAME } = await bindHeader(header, { functions, signatures: ['int SAME(int x)'] });
    expect(() => SAME(-1)).to.throw($.CallError);
  });

  it('has types that follow the rules', async () => {
    const cwd = scratch({
      'test.h': `${HEADER}
        typedef struct thing thing;
        extern void (*hook)(void *);
        thing *make(size_t *size), *maybe(void);
        name title(void);`,
      'use.ts': `
        import * as $ from 'hbind/runtime';
        import * as c from './c.js';
        type Is<A, B> = [A, B] extends [B, A] ? true : false;
        const is = <B>() => <A>(_: A, ..._same: Is<A, B> extends true ? [] : [never]) => {};
        is<number>()(c.half(4));
        is<number>()(c.HALVE(4));
        is<number>()(c.longest());
        is<number>()(new c.span().length);
        is<string | null>()(c.describe());
        is<[$.Owned<c.thing>, number]>()(c.make());
        is<$.Owned<c.thing> | null>()(c.maybe());
        is<$.Pointer<$.c_char> | null>()(c.title());
        is<$.Pointer<$.c_char> | null>()(c.LABEL(new c.span()));
        is<$.CArray<$.c_int>>()(c.split(1));
        // @ts-expect-error
        c.half(4, $.cell($.c_int));
        // @ts-expect-error
        new c.secret().level;`,
    });
    const functions = {
      ...RULES.functions,
      make: { out: [1], errors: 'null', free: 'release' },
      maybe: { free: 'hook' },
    };
    await generate({ headers: ['test.h'], output: 'c.ts', cwd, ...RULES, functions });
    expect(typeCheck(cwd, ['use.ts'], ['--module', 'nodenext', '--skipLibCheck'])).to.equal('');
  });
});
