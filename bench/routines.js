// Translated macros and inline functions, beside the same code compiled in C and called through koffi.
import koffi from 'koffi';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../test/support/bindings.js';
import { inTurns, timer } from './rounds.js';

const ROUNDS = 501;
const CALLS = 1000;

const HEADER = `#include <assert.h>
  #include <stddef.h>
  #include <stdint.h>
  #include <string.h>
  struct inner { int count; unsigned flags : 5; };
  struct sized { short size; };
  struct outer { struct inner *inner; const char *name; int values[8]; long total; int size; };
  struct outer *sample(void);
  int control(struct outer *object, int command, long argument);
  #define COUNT(p) ((p)->inner->count)
  #define SET_COUNT(p, n) ((p)->inner->count = (n))
  #define NAME(p) ((p)->name)
  #define VALUE(p, i) ((p)->values[(i) & 7])
  #define AS_OUTER(p) (((struct outer *) (p))->total)
  #define MAX(a, b) ((a) > (b) ? (a) : (b))
  #define ALIGN_UP(n, to) (((n) + (to) - 1) & ~((to) - 1))
  #define IS_READY(flags) (((flags) & 0xf0) == 0x40)
  #define LERP(a, b, t) ((a) + ((b) - (a)) * (t))
  static inline const char *name_of(int code) { return code & 1 ? "odd" : "even"; }
  static inline void set_inner(struct outer *p, struct inner *inner) { p->inner = inner; }
  static inline int length_of(const char *s) { int n = 0; while (*s++) n++; return n; }
  static inline uint32_t load32(const void *p) { uint32_t n; memcpy(&n, p, 4); return n; }
  #define RESET(p) control(p, 3, 0)
  static inline uint32_t hash(uint32_t x) { x ^= x >> 16; x *= 0x45d9f3b; return x ^ x >> 16; }
  static inline uint64_t hash64(uint64_t x) { x ^= x >> 33; x *= 0xff51afd7ed558ccd; return x ^ x >> 33; }
  static inline int has_flag(const struct outer *p, int flag) { return p && (p->inner->flags & flag) != 0; }
  static inline int sum_of(const struct outer *p) { int sum = 0; for (int i = 0; i < 8; i++) sum += p->values[i]; return sum; }
  static inline uint32_t read32(const unsigned char *p) { return p[0] | p[1] << 8 | p[2] << 16 | (uint32_t) p[3] << 24; }
  static inline int retain(struct inner *p) { return __atomic_add_fetch(&p->count, 1, __ATOMIC_SEQ_CST); }
  static inline int claim(struct inner *p, int n) { return __atomic_compare_exchange_n(&p->count, &n, 0, 0, 5, 5); }
  void read_count(struct outer *object, int *count);
  static inline int count_of(struct outer *p) { int count; read_count(p, &count); return count; }
  #define INNER(p) ((p) ? ((struct outer *) (p))->inner : 0)
  #define COUNT_AT(p, i) ((p)->inner[(i) >> 20].count)
  #define IS_SET(p, n) (((p)->total & (1UL << (n) % 64)) != 0)
  #define OUTER_OF(inner) ((struct outer *) ((char *) (inner) - 8))
  static inline void fill(struct outer *p, int n) { p->values[0] = n; p->values[1] = 1; p->values[2] = 2; p->values[3] = 3; }
  static inline void clear(struct outer *p) { for (int i = 0; i < 8; i++) p->values[i] = 0; p->total = 0; p->size = 0; }
  static inline void clear_and_fill(struct outer *p, int n) { clear(p); fill(p, n); }
  static inline uint32_t fnv(const unsigned char *p, size_t n) { uint32_t h = 5; for (size_t i = 0; i < n; i++) h = (h ^ p[i]) * 16777619; return h; }
  static inline uint32_t bits_of(float f) { union { float f; uint32_t n; } both = { f }; return both.n; }
  static inline struct inner *inner_in(struct outer *p) { return p->inner; }
  static inline int count_in(struct inner *p) { return p->count; }
  #define COUNT_IN(p) count_in(inner_in(p))
  static inline int total_of(struct sized *p) { struct outer *self = (struct outer *) p; assert(count_in(self->inner) >= 0); return self->total; }
  #define TOTAL_OF(p) total_of((struct sized *) (p))
  static inline struct outer *checked(struct inner *p) { return (struct outer *) p; }
  #define RESET_AS(p) control(checked(p), 3, 0)
  struct item { struct { struct item *next, **back; } link; };
  struct item *an_item(int which);
  #define INSERT(at, item, m) do { if (((item)->m.next = (at)->m.next)) (at)->m.next->m.back = &(item)->m.next; (item)->m.back = &(at)->m.next; } while (0)
  #define SIZE_OF(p) ((p)->size)
  #define FIELD(p, member) ((p)->member)
  #define WORD(p) ((p)[0] << 8 | (p)[1])
  #define AFTER(type, p) ((type *) (p) + 1)
  #define TOTAL(type, p) (((type *) (p))->total)
  #define CONTAINER(type, p, member) ((type *) ((char *) (p) - offsetof(type, member)))
  #define ELEMENT(type, p, i) (((type *) (void *) (p)->values)[(i) & 7])
  #define LINK(p, member, to) ((p)->member = (to))
  #define ADD_TO(p, member, n) ((p)->member += (n))
  #define CALL(code, p) ((int (*)(struct outer *, int, long)) (code))(p, 3, 0)
  static inline int call_control(struct outer *p) { return CALL(control, p); }
  static inline size_t times(size_t a, size_t b) { size_t product; return __builtin_mul_overflow(a, b, &product) ? 0 : product; }
  #define DECODE(s, i, c) do { (c) = (s)[(i)++]; if ((c) >= 0x80) (c) = ((c) & "\\37\\17"[(c) >= 0xe0]) << 6 | ((s)[(i)++] & 63); } while (0)
  #define LENGTH(type, p, member) ({ int n = 0; for (type *at = (p); at; at = at->member.next) n++; n; })
  #define SAMPLE(type) ((type *) sample())`;

/** Each row's name, its call, and the C function that koffi calls in its place. */
const ROWS = [
  ['an accessor macro', 'COUNT(p)', 'int (struct outer *p)'],
  ['an accessor that stores', 'SET_COUNT(p, i)', 'int (struct outer *p, int i)'],
  ['an accessor of a string', 'NAME(p)', 'const char * (struct outer *p)'],
  ['an accessor of an element', 'VALUE(p, i)', 'int (struct outer *p, int i)'],
  ['an accessor with a cast', 'AS_OUTER(p)', 'long (struct outer *p)'],
  ['MAX(a, b) of integers', 'MAX(i, 500)', 'int (int i, int b)', 'MAX(i, b)'],
  ['MAX(a, b) of fractions', 'MAX(i + 0.5, 500.5)', 'double (double a, double b)', 'MAX(a, b)'],
  ['MAX(a, b) of bigints', 'MAX(big, 500n)', 'long (long a, long b)', 'MAX(a, b)'],
  ['rounding up', 'ALIGN_UP(i, 16)', 'int (int i, int to)', 'ALIGN_UP(i, to)'],
  ['rounding up a bigint', 'ALIGN_UP(big, 16)', 'long (long big, int to)', 'ALIGN_UP(big, to)'],
  [
    'three operators on fractions',
    'LERP(1.5, i + 0.5, 0.25)',
    'double (double a, double b, double t)',
    'LERP(a, b, t)',
  ],
  ['a string literal as the result', 'name_of(i)', 'const char * (int i)'],
  ['storing a pointer', 'set_inner(p, inner)', 'void (struct outer *p, struct inner *inner)'],
  ['testing flags', 'IS_READY(i)', 'int (int i)'],
  ['a macro that calls C', 'RESET(p)', 'int (struct outer *p)'],
  ['a three-line hash', 'hash(i)', 'uint32_t (uint32_t i)'],
  ['the same in 64 bits', 'hash64(big)', 'uint64_t (uint64_t big)'],
  ['an inline test of a bit-field', 'has_flag(p, i)', 'int (struct outer *p, int i)'],
  ['an inline loop over 8 elements', 'sum_of(p)', 'int (struct outer *p)'],
  ['four bytes of a Buffer', 'read32(bytes)', 'uint32_t (const unsigned char *bytes)'],
  ['the same, of four Buffers in turn', 'read32(few[i & 3])', 'uint32_t (const unsigned char *p)', 'read32(p)'],
  ['the same, of 256 in turn', 'read32(many[i & 255])', 'uint32_t (const unsigned char *p)', 'read32(p)'],
  ['four bytes of an array', 'read32(row)', 'uint32_t (const unsigned char *row)'],
  ['four bytes by memcpy to a local', 'load32(bytes)', 'uint32_t (const void *bytes)'],
  ['a loop over a string of 12 characters', 'length_of(text)', 'int (const char *text)'],
  ['an atomic increment', 'retain(inner)', 'int (struct inner *inner)'],
  ['an atomic compare-and-swap', 'claim(inner, i)', 'int (struct inner *inner, int i)'],
  ['an accessor that tests for NULL', 'INNER(p)', 'void * (struct outer *p)'],
  ['a member of an element', 'COUNT_AT(p, i)', 'int (struct outer *p, int i)'],
  ['a bit of a 64-bit word', 'IS_SET(p, i)', 'int (struct outer *p, int i)'],
  ['from a member to its record', 'OUTER_OF(inner)', 'void * (struct inner *inner)'],
  ['four stores', 'fill(p, i)', 'void (struct outer *p, int i)'],
  ['ten stores, and four in a second function', 'clear_and_fill(p, i)', 'void (struct outer *p, int i)'],
  ['a loop over 16 bytes', 'fnv(bytes, 16)', 'uint32_t (const unsigned char *bytes, size_t n)', 'fnv(bytes, n)'],
  ['a local that C writes to', 'count_of(p)', 'int (struct outer *p)'],
  ['a product that is checked for overflow', 'times(i, 24)', 'size_t (size_t i)'],
  ['a call through a cast', 'call_control(p)', 'int (struct outer *p)'],
  ['a local union', 'bits_of(i)', 'uint32_t (float i)'],
  ['one inline function on the result of another', 'COUNT_IN(p)', 'int (struct outer *p)'],
  ['a downcast with an assertion', 'TOTAL_OF(p)', 'int (struct outer *p)'],
  ['a cast pointer that is passed to C', 'RESET_AS(inner)', 'int (struct inner *inner)'],
  ['a pointer in a struct that JavaScript made', 'inner_in(filled)', 'void * (struct outer *filled)'],
  ['an accessor that unlike records fit', 'SIZE_OF(p)', 'int (struct outer *p)'],
  ['a pointer whose type only the argument tells', 'WORD(bytes)', 'int (const unsigned char *bytes)'],
  ['a cast to a type argument', 'AFTER(outer, p)', 'void * (struct outer *p)', 'AFTER(struct outer, p)'],
  ['a member of a type argument', 'TOTAL(outer, p)', 'long (struct outer *p)', 'TOTAL(struct outer, p)'],
  ['a member that is named by an argument', "FIELD(p, 'total')", 'long (struct outer *p)', 'FIELD(p, total)'],
  ['a pointer that is named by an argument', "FIELD(p, 'inner')", 'void * (struct outer *p)', 'FIELD(p, inner)'],
  [
    'storing such a pointer',
    "LINK(p, 'inner', inner)",
    'void * (struct outer *p, struct inner *to)',
    'LINK(p, inner, to)',
  ],
  [
    'linking an item by such a member',
    "INSERT(first, second, 'link')",
    'void (struct item *first, struct item *second)',
    'INSERT(first, second, link)',
  ],
  ['adding to such a member', "ADD_TO(p, 'size', 1)", 'int (struct outer *p, int n)', 'ADD_TO(p, size, n)'],
  [
    'from a named member to its record',
    "CONTAINER(outer, inner, 'total')",
    'void * (struct inner *inner)',
    'CONTAINER(struct outer, inner, total)',
  ],
  ['an element of a type argument', 'ELEMENT(int, p, i)', 'int (struct outer *p, int i)'],
  [
    'decoding into two cells',
    '(cursor.value = 0, DECODE(bytes, cursor, unit))',
    'void (const unsigned char *s, int *i, int *c)',
    'DECODE(s, *i, *c)',
  ],
  [
    'a loop over two items by a named member',
    "LENGTH(item, first, 'link')",
    'int (struct item *p)',
    'LENGTH(struct item, p, link)',
  ],
  ["C's result as a type argument", 'SAMPLE(outer)', 'void * ()', 'SAMPLE(struct outer)'],
].map(([name, code, type, body = code], index) => ({
  name,
  code,
  body,
  prototype: type.replace('(', `shim${index}(`),
}));

const SOURCE = `#pragma GCC optimize "O2"
  struct outer *sample(void) { static struct inner inner; static struct outer outer = { &inner, "a name" }; return &outer; }
  struct item *an_item(int which) { static struct item items[3] = { { { &items[2] } } }; return &items[which]; }
  struct inner *inner_of(struct outer *p) { return p->inner; }
  int control(struct outer *object, int command, long argument) { return command; }
  void read_count(struct outer *object, int *count) { *count = 1; }
  ${ROWS.map(({ prototype, body }) => `${prototype} { ${prototype.startsWith('void shim') ? '' : 'return'} ${body}; }`).join('\n')}`;

async function run({ only }) {
  const c = await bindHeader(HEADER, { source: SOURCE });
  const lib = koffi.load(c.$lib.libraries[0]);
  const many = Array.from({ length: 256 }, () => Buffer.alloc(16, 7));
  const data = { big: 123456789012345n, bytes: many[0], few: many.slice(0, 4), many, text: 'hello, world' };
  const filled = new c.outer();
  $.memmove(filled, c.sample(), $.sizeof(c.outer));
  const ours = {
    ...c,
    ...data,
    int: $.c_int,
    filled,
    cursor: $.cell($.c_int),
    unit: $.cell($.c_int),
    row: $.array($.c_ubyte, data.bytes),
    p: c.sample(),
    first: c.an_item(0),
    second: c.an_item(1),
    inner: $.pointer(c.sample().contents.inner.contents),
  };
  const p = lib.func('void *sample()')();
  const [first, second] = [0, 1].map((which) => lib.func('void *an_item(int)')(which));
  const theirs = {
    ...data,
    first,
    second,
    p,
    filled: p,
    cursor: new Int32Array(1),
    unit: new Int32Array(1),
    row: data.bytes,
    inner: lib.func('void *inner_of(void *)')(p),
  };
  return ROWS.filter(({ name }) => new RegExp(only).test(name)).map(({ name, code, prototype }) => {
    const shim = { [/\w+(?=\()/.exec(code)[0]]: lib.func(prototype.replace(/struct \w+/g, 'void')) };
    // A shim has its types and names built in.
    const shimCode = code.replace(/(?<=\()(outer|item|int)\b(, )?|, '\w+'/g, '').replace('.value', '[0]');
    const [hbind, koffi] = inTurns([timer(ours, code, CALLS), timer({ ...theirs, ...shim }, shimCode, CALLS)], ROUNDS);
    return { name, unit: 'ns', hbind, peer: 'a shim', theirs: koffi, limit: 1 };
  });
}

export const ROUTINE_BENCHMARK = { id: 'routines', needs: ['gcc'], run };
