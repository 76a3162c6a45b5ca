// The cost of each kind of call and of a field, beside hand-written koffi and Python's ctypes in the same run.
import koffi from 'koffi';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../test/support/bindings.js';
import { output } from '../test/support/tools.js';
import { inTurns, timer } from './rounds.js';

// Rounds are shorter than a time slice, so that the median holds on a busy machine.
const ROUNDS = 1001;
const CALLS = 1000;

const HEADER = `#include <stddef.h>
  struct point { int x, y; };
  struct vector { double x, y; };
  struct box { double x, y, width, height; };
  struct node { int value; struct node *next; };
  struct slice { void *data; size_t size; };
  struct session;
  int add(int a, int b);
  double scale(double x, double by);
  unsigned long twice(unsigned long x);
  struct session *session_at(int i);
  int session_id(struct session *session);
  int first_byte(const void *data, size_t size);
  int first_char(const char *text, size_t length);
  double first_double(const double *values, int count);
  int initial(const char *text);
  int wide_initial(const wchar_t *text);
  const char *word(int i);
  int total(int count, ...);
  int note(const char *format, ...) __attribute__((format(printf, 1, 2)));
  int apply(int (*fn)(int), int x);
  void sort(int *values, size_t count, int (*compare)(const int *, const int *));
  void sort_any(void *values, size_t count, int (*compare)(const void *, const void *));
  int first_of(const char **texts);
  int *numbers(void);
  struct node *list(void);
  struct node *node_named(const char *name);
  int node_rename(struct node *node, const char *name);
  int slice_size(struct slice *slice);
  struct session *session_open(void);
  void session_close(struct session *session);
  void halve(int x, int *half);
  struct point *origin(void);
  int sum(struct point p);
  struct point flip(struct point p);
  double area(struct box b);
  struct vector flip_vector(struct vector v);`;

const LIST_LENGTH = 100;
const SORTED = 64;

const SOURCE = `#include <stdarg.h>
  #include <stdlib.h>
  struct session { int id; };
  int add(int a, int b) { return a + b; }
  double scale(double x, double by) { return x * by; }
  unsigned long twice(unsigned long x) { return 2 * x; }
  struct session *session_at(int i) { static struct session *all[64]; return all[i & 63] ?: (all[i & 63] = calloc(1, 64)); }
  int session_id(struct session *session) { return session->id; }
  int first_byte(const void *data, size_t size) { return *(char *) data; }
  int first_char(const char *text, size_t length) { return *text; }
  double first_double(const double *values, int count) { return *values; }
  int initial(const char *text) { return *text; }
  int wide_initial(const wchar_t *text) { return *text; }
  const char *word(int i) { return (const char *[]){ "one", "a few words", "a text of some thirty characters", "four" }[i & 3]; }
  int total(int count, ...) { va_list l; va_start(l, count); int a = va_arg(l, int); return a + va_arg(l, double); }
  int note(const char *format, ...) { va_list l; va_start(l, format); int a = va_arg(l, int); return a + *va_arg(l, char *); }
  int apply(int (*fn)(int), int x) { return fn(x); }
  void sort(int *values, size_t count, int (*compare)(const int *, const int *)) {
    for (size_t i = 0; i < count; i++) values[i] = i * 37 % count;
    qsort(values, count, sizeof(int), (void *) compare);
  }
  void sort_any(void *values, size_t count, int (*compare)(const void *, const void *)) { sort(values, count, (void *) compare); }
  int first_of(const char **texts) { return **texts; }
  int *numbers(void) { static int all[1024]; return all; }
  struct node *list(void) {
    static struct node *head;
    if (!head) for (int i = 0; i < ${LIST_LENGTH}; i++) { struct node *n = malloc(sizeof *n); *n = (struct node){ i, head }; head = n; }
    return head;
  }
  struct node *node_named(const char *name) { return list(); }
  int node_rename(struct node *node, const char *name) { return *name; }
  int slice_size(struct slice *slice) { return slice->size; }
  struct session *session_open(void) { return calloc(1, 64); }
  void session_close(struct session *session) { free(session); }
  void halve(int x, int *half) { *half = x / 2; }
  struct point *origin(void) { static struct point p = { 1, 2 }; return &p; }
  int sum(struct point p) { return p.x + p.y; }
  struct point flip(struct point p) { return (struct point){ p.y, p.x }; }
  double area(struct box b) { return b.width * b.height; }
  struct vector flip_vector(struct vector v) { return (struct vector){ v.y, v.x }; }`;

const DATA = {
  bytes: Buffer.alloc(4096, 1),
  buffers: Array.from({ length: 8 }, () => Buffer.alloc(256, 1)),
  doubles: new Float64Array(512),
  texts: ['some text', 'another text', 'key', 'a/path/to/a.file'],
  accented: ['café', 'größer als', '日本語', 'a/chemin/à/moi'],
  lines: ['a', 'b', 'c', 'd'].map((letter) => Buffer.alloc(200, letter).toString()),
  next: (x) => x + 1,
};

function withHbind(c) {
  // A real program uses many structs, which makes the code that they share polymorphic.
  for (let i = 0; i < 20; i++) {
    const other = $.defineStruct(`other${i}`, { a: $.c_long, b: $.c_float, c: $.c_char_p, d: $.arrayOf($.c_short, 2) });
    for (let n = 0; n < 1000; n++) {
      const made = new other({ a: n, b: n, c: 'text' });
      c.first_byte(made, $.toObject(made).a + $.pointer(made).contents.a + BigInt(made.d[1] + $.cell($.c_int).value));
    }
  }
  const intPointer = $.pointerTo($.c_int);
  return {
    ...c,
    ...DATA,
    cell: $.cell,
    own: $.own,
    c_int: $.c_int,
    p: new c.point({ x: 1, y: 2 }),
    v: new c.vector({ x: 1, y: 2 }),
    b: new c.box({ x: 1, y: 2, width: 3, height: 4 }),
    a: c.numbers().array(1024),
    values: $.array($.c_int, SORTED),
    compare: (a, b) => a[0] - b[0],
    compareAny: (a, b) => $.cast(a, intPointer)[0] - $.cast(b, intPointer)[0],
    listOf: (items) => $.array($.c_char_p, items),
    walk() {
      let sum = 0;
      for (let at = c.list(); at !== null;) {
        const { value, next } = at.contents;
        sum += value;
        at = next;
      }
      return sum;
    },
  };
}

function withKoffi(path) {
  const lib = koffi.load(path);
  const { decode } = koffi;
  const point = koffi.struct('point', { x: 'int', y: 'int' });
  const node = koffi.struct({ value: 'int', next: 'void *' });
  koffi.struct('vector', { x: 'double', y: 'double' });
  koffi.struct('box', { x: 'double', y: 'double', width: 'double', height: 'double' });
  koffi.struct('slice', { data: 'void *', size: 'size_t' });
  koffi.opaque('session');
  koffi.proto('int step(int)');
  koffi.proto('int order(const int *, const int *)');
  const functions = `int add(int, int); double scale(double, double); unsigned long twice(unsigned long);
    session *session_at(int); int session_id(session *); int first_byte(const void *, size_t);
    int first_char(const char *, size_t); double first_double(const double *, int); int initial(const char *);
    int wide_initial(const wchar_t *);
    const char *word(int); int total(int, ...); int note(const char *, ...); int apply(step *, int);
    void sort(int *, size_t, order *); void sort_any(void *, size_t, order *); int first_of(const char **);
    int *numbers(); void *list(); void halve(int, _Out_ int *); point *origin();
    void *node_named(const char *); int node_rename(void *, const char *); int slice_size(slice *);
    session *session_open(); void session_close(session *);
    int sum(point); double area(box); point flip(point); vector flip_vector(vector)`;
  const c = Object.fromEntries(functions.split(';').map((text) => [/(\w+)\(/.exec(text)[1], lib.func(text.trim())]));
  return {
    ...c,
    ...DATA,
    decode,
    point,
    p: { x: 1, y: 2 },
    v: { x: 1, y: 2 },
    b: { x: 1, y: 2, width: 3, height: 4 },
    a: c.numbers(),
    values: new Int32Array(SORTED),
    compare: (a, b) => decode(a, 'int') - decode(b, 'int'),
    walk() {
      let sum = 0;
      for (let at = c.list(); at !== null;) {
        const { value, next } = decode(at, node);
        sum += value;
        at = next;
      }
      return sum;
    },
  };
}

const both = (code) => ({ hbind: code, koffi: code });
/** `steps`: the row's figure is for one of that many steps in its code. */
const ROWS = [
  { name: 'scalar call, int', limit: 1.15, ...both('add(i, 1)') },
  { name: 'scalar call, double', limit: 1.15, ...both('scale(i, 1.5)') },
  { name: 'scalar call, 64-bit', limit: 1.15, ...both('twice(i)') },
  { name: 'a handle out and back in', limit: 1.5, ...both('session_id(session_at(i))') },
  {
    name: 'a handle that is owned and disposed of',
    hbind: 'own(session_open(), session_close).dispose()',
    koffi: 'session_close(session_open())',
  },
  { name: 'a Buffer', limit: 1.5, ...both('first_byte(bytes, 4096)') },
  { name: 'a Buffer as counted text', limit: 1.5, ...both('first_char(bytes, 4096)') },
  { name: 'eight Buffers in turn', limit: 1.5, ...both('first_byte(buffers[i & 7], 256)') },
  { name: 'a fresh subarray', limit: 1.5, ...both('first_byte(bytes.subarray(i, i + 64), 64)') },
  { name: 'a fresh Buffer', count: 100, ...both('first_byte(Buffer.alloc(256), 256)') },
  { name: 'a Float64Array', limit: 1.5, ...both('first_double(doubles, 512)') },
  { name: 'a string in', limit: 1.5, ...both('initial(texts[i & 3])') },
  { name: 'a string in, 200 characters', limit: 1.5, ...both('initial(lines[i & 3])') },
  { name: 'a string in, not ASCII', limit: 1.5, ...both('initial(accented[i & 3])') },
  { name: 'a wide string in', limit: 1.5, ...both('wide_initial(texts[i & 3])') },
  { name: 'a fresh array of four strings', count: 100, hbind: 'first_of(listOf(texts))', koffi: 'first_of(texts)' },
  { name: "a string in, and C's struct out", limit: 1.5, ...both('node_named(texts[i & 3])') },
  { name: "a string and C's struct in", limit: 1.5, ...both('node_rename(list(), texts[i & 3])') },
  { name: 'a string out', limit: 1.5, ...both('word(i)') },
  { name: 'a variadic call', limit: 1.5, hbind: 'total(2, i, 0.5)', koffi: "total(2, 'int', i, 'double', 0.5)" },
  {
    name: 'a variadic call with a format',
    limit: 1.5,
    hbind: "note('%d %s', i, 'text')",
    koffi: "note('%d %s', 'int', i, 'str', 'text')",
  },
  { name: 'a function as an argument', limit: 1.5, ...both('apply(next, i)') },
  { name: 'sorting, reading a[0]', limit: 1.5, count: 4, steps: SORTED, ...both(`sort(values, ${SORTED}, compare)`) },
  {
    name: 'the same, casting a void *',
    limit: 1.5,
    count: 4,
    steps: SORTED,
    hbind: `sort_any(values, ${SORTED}, compareAny)`,
    koffi: `sort_any(values, ${SORTED}, compare)`,
  },
  { name: 'a[i]', limit: 0.75, hbind: 'a[i]', koffi: "decode(a, 4 * i, 'int')" },
  { name: 'a.at(i)', limit: 0.75, hbind: 'a.at(i)', koffi: "decode(a, 4 * i, 'int')" },
  { name: 'walking a linked list', limit: 0.15, count: 10, steps: LIST_LENGTH, ...both('walk()') },
  {
    name: 'a fresh out-parameter',
    limit: 1.5,
    hbind: '((half) => (halve(i, half), half.value))(cell(c_int))',
    koffi: '((half) => (halve(i, half), half[0]))([0])',
  },
  {
    name: 'a fresh struct that points to a Buffer',
    hbind: 'slice_size(new slice({ data: bytes, size: i }))',
    koffi: 'slice_size({ data: bytes, size: i })',
  },
  { name: 'struct pointer, one field', limit: 0.33, hbind: 'origin().contents.x', koffi: 'decode(origin(), point).x' },
  { name: 'struct argument', limit: 1, ...both('sum(p)') },
  { name: 'struct argument, 32 bytes', limit: 1, ...both('area(b)') },
  { name: 'struct argument, plain object', limit: 1, ...both('sum({ x: i, y: 2 })') },
  { name: 'struct in and out, 8 bytes', limit: 1, ...both('flip(p).x') },
  { name: 'struct in and out, 16 bytes', limit: 1, ...both('flip_vector(v).x') },
  { name: 'reading a field', limit: 1, hbind: 'p.x', ctypes: 'p.x' },
  { name: 'making a struct', limit: 1, hbind: 'new point({ x: i, y: 2 })', ctypes: 'point(i, 2)' },
];

function timeInPython(code) {
  const script = `import ctypes, statistics, timeit
class point(ctypes.Structure): _fields_ = [('x', ctypes.c_int), ('y', ctypes.c_int)]
times = timeit.repeat('${code}', 'p = point(1, 2); i = 1', globals=globals(), number=${CALLS}, repeat=${ROUNDS})
print(statistics.median(times) * 1e9 / ${CALLS})`;
  return Number(output('python3', ['-c', script]));
}

async function run({ only }) {
  const c = await bindHeader(HEADER, { source: `#pragma GCC optimize "O2"\n${SOURCE}` });
  const apis = { hbind: withHbind(c), koffi: withKoffi(c.$lib.libraries[0]) };
  return ROWS.filter(({ name }) => new RegExp(only).test(name)).map(
    ({ name, limit, count = CALLS, steps = 1, ...row }) => {
      const timers = Object.keys(apis).flatMap((peer) => (row[peer] ? timer(apis[peer], row[peer], count) : []));
      const [hbind, theirs = timeInPython(row.ctypes)] = inTurns(timers, ROUNDS).map((time) => time / steps);
      return { name, unit: 'ns', hbind, peer: row.koffi ? 'koffi' : 'ctypes', theirs, limit };
    },
  );
}

export const CALL_BENCHMARK = { id: 'calls', needs: ['gcc', 'python3'], run };
