// The cost of a call and of a field, beside hand-written koffi and Python's ctypes in the same run.
import koffi from 'koffi';
import * as $ from 'hbind/runtime';
import { compileLibrary, output } from '../test/support/tools.js';
import { median } from './measure.js';

// Rounds are shorter than a time slice, so that the median holds on a busy machine.
const ROUNDS = 1001;
const CALLS = 1000;

const SOURCE = `struct point { int x, y; };
  struct vector { double x, y; };
  static struct point the_origin = { 1, 2 };
  int add(int a, int b) { return a + b; }
  double scale(double x, double by) { return x * by; }
  unsigned long twice(unsigned long x) { return 2 * x; }
  int initial(const char *text) { return *text; }
  struct point *origin(void) { return &the_origin; }
  int sum(struct point p) { return p.x + p.y; }
  struct point flip(struct point p) { return (struct point){ p.y, p.x }; }
  struct vector flip_vector(struct vector v) { return (struct vector){ v.y, v.x }; }`;

function withHbind(path) {
  const lib = $.loadLibrary(path);
  const point = $.defineStruct('point', { x: $.c_int, y: $.c_int });
  const vector = $.defineStruct('vector', { x: $.c_double, y: $.c_double });
  // A real program uses many structs, which makes the code that they share polymorphic.
  for (let i = 0; i < 20; i++) {
    const other = $.defineStruct(`other${i}`, { a: $.c_long, b: $.c_float, c: $.c_void_p, d: $.c_short });
    for (let n = 0; n < 1000; n++)
      Object.values({ ...$.toObject(new other({ a: n, b: n })), d: new other().d, a: new other().a });
  }
  return {
    add: lib.declare('add', $.c_int, [$.c_int, $.c_int]),
    scale: lib.declare('scale', $.c_double, [$.c_double, $.c_double]),
    twice: lib.declare('twice', $.c_ulong, [$.c_ulong]),
    initial: lib.declare('initial', $.c_int, [$.c_char_p]),
    origin: lib.declare('origin', $.pointerTo(point), []),
    sum: lib.declare('sum', $.c_int, [point]),
    flip: lib.declare('flip', point, [point]),
    flipVector: lib.declare('flip_vector', vector, [vector]),
    point,
    p: new point({ x: 1, y: 2 }),
    v: new vector({ x: 1, y: 2 }),
  };
}

function withKoffi(path) {
  const lib = koffi.load(path);
  const point = koffi.struct({ x: 'int', y: 'int' });
  const vector = koffi.struct({ x: 'double', y: 'double' });
  return {
    add: lib.func('add', 'int', ['int', 'int']),
    scale: lib.func('scale', 'double', ['double', 'double']),
    twice: lib.func('twice', 'unsigned long', ['unsigned long']),
    initial: lib.func('initial', 'int', ['const char *']),
    origin: lib.func('origin', koffi.pointer(point), []),
    sum: lib.func('sum', 'int', [point]),
    flip: lib.func('flip', point, [point]),
    flipVector: lib.func('flip_vector', vector, [vector]),
    decode: koffi.decode,
    point,
    p: { x: 1, y: 2 },
    v: { x: 1, y: 2 },
  };
}

const both = (code) => ({ hbind: code, koffi: code });
const ROWS = [
  { name: 'scalar call, int', limit: 1.25, ...both('add(i, 1)') },
  { name: 'scalar call, double', limit: 1.25, ...both('scale(i, 1.5)') },
  { name: 'scalar call, 64-bit', limit: 1.25, ...both('twice(i)') },
  { name: 'call with a string', ...both('initial("some text")') },
  { name: 'struct pointer, one field', limit: 0.33, hbind: 'origin().contents.x', koffi: 'decode(origin(), point).x' },
  { name: 'struct argument', limit: 1, ...both('sum(p)') },
  { name: 'struct argument, plain object', limit: 1, ...both('sum({ x: i, y: 2 })') },
  { name: 'struct in and out, 8 bytes', limit: 1, ...both('flip(p).x') },
  { name: 'struct in and out, 16 bytes', limit: 1, ...both('flipVector(v).x') },
  { name: 'reading a field', limit: 1, hbind: 'p.x', ctypes: 'p.x' },
  { name: 'making a struct', limit: 1, hbind: 'new point({ x: i, y: 2 })', ctypes: 'point(i, 2)' },
];

/** Each gets a loop of its own, as at a real call site. Results are stored, so that none is optimised away. */
function timer(api, code) {
  const body = `const { ${Object.keys(api)} } = api; const results = [null];
    return () => {
      const start = performance.now();
      for (let i = 0; i < ${CALLS}; i++) results[0] = ${code};
      return ((performance.now() - start) * 1e6) / ${CALLS};
    };`;
  return new Function('api', body)(api);
}

function timeInPython(code) {
  const script = `import ctypes, statistics, timeit
class point(ctypes.Structure): _fields_ = [('x', ctypes.c_int), ('y', ctypes.c_int)]
times = timeit.repeat('${code}', 'p = point(1, 2); i = 1', globals=globals(), number=${CALLS}, repeat=${ROUNDS})
print(statistics.median(times) * 1e9 / ${CALLS})`;
  return Number(output('python3', ['-c', script]));
}

function run() {
  const path = compileLibrary(SOURCE, ['-O2']);
  const apis = { hbind: withHbind(path), koffi: withKoffi(path) };
  return ROWS.map((row) => {
    const timers = Object.keys(apis).flatMap((name) => (row[name] ? timer(apis[name], row[name]) : []));
    const rounds = Array.from({ length: ROUNDS }, () => timers.map((time) => time()));
    const [hbind, theirs = timeInPython(row.ctypes)] = timers.map((_, i) => median(rounds.map((round) => round[i])));
    return { name: row.name, unit: 'ns', hbind, peer: row.koffi ? 'koffi' : 'ctypes', theirs, limit: row.limit };
  });
}

export const CALL_BENCHMARK = { id: 'calls', needs: ['gcc', 'python3'], run };
