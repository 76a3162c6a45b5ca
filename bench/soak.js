// Ten million calls with strings, structs and callbacks. It fails if memory goes on growing.
// Usage: node --expose-gc bench/soak.js [calls]
import * as $ from 'hbind/runtime';
import { compileLibrary } from '../test/support/tools.js';

const TOTAL = Number(process.argv[2] ?? 10_000_000);
const STEPS = 10;
const CALLS_PER_ROUND = 10;
const MOST_GROWTH_MB = 16;

const lib = $.loadLibrary(
  compileLibrary(`#include <stdlib.h>
    #include <string.h>
    struct item { const char *name; double weight; int (*hook)(int); };
    struct item heavier(struct item it) { it.weight++; return it; }
    int run_hook(struct item *it) { return it->hook(strlen(it->name)); }
    int apply(int (*fn)(int), int x) { return fn(x); }
    struct item *create(void) { return calloc(1, sizeof(struct item)); }`),
);
const hook = $.functionPointer($.c_int, [$.c_int]);
const item = $.defineStruct('item', { name: $.c_char_p, weight: $.c_double, hook });
const heavier = lib.declare('heavier', item, [item]);
const runHook = lib.declare('run_hook', $.c_int, [$.pointerTo(item)]);
const apply = lib.declare('apply', $.c_int, [hook, $.c_int]);
const free = lib.declare('free', $.c_void, [$.c_void_p]);
const create = lib.declare('create', $.pointerTo(item), [], { free });
const strdup = lib.declare('strdup', $.c_char_p, [$.c_char_p], { free });
const snprintf = lib.declare('snprintf', $.c_int, [$.pointerTo($.c_char), $.c_size_t, $.c_char_p], { variadic: true });

function round(i) {
  const text = $.stringBuffer(32);
  snprintf(text, text.length, 'item %d', i);
  const name = strdup(text);
  const made = heavier({ name, weight: i, hook: (length) => length + i });
  const owned = create();
  owned.contents = made;
  const kept = $.callback(hook, (x) => x + 1);
  const total = runHook(made) + runHook(owned) + apply(kept, 0) + apply((x) => x - i, 0);
  kept.dispose();
  owned.dispose();
  if (total !== 2 * name.length + i + 1) throw new Error(`round ${i} gave ${total}`);
}

const samples = [];
for (let step = 1, i = 0; step <= STEPS; step++) {
  for (; i < (TOTAL * step) / STEPS / CALLS_PER_ROUND; i++) {
    round(i);
    if (i % 1000 === 0) await new Promise(setImmediate);
  }
  globalThis.gc?.();
  const { rss, heapUsed } = process.memoryUsage();
  const [rssMB, heapMB] = [rss, heapUsed].map((bytes) => Math.round(bytes / 2 ** 20));
  samples.push({ calls: i * CALLS_PER_ROUND, rssMB, heapMB });
}
console.table(samples);

// The first half is for the heap to find its size.
const growth = samples.at(-1).rssMB - Math.max(...samples.slice(0, STEPS / 2).map(({ rssMB }) => rssMB));
console.log(`growth over the second half: ${growth} MB`);
if (growth > MOST_GROWTH_MB) process.exitCode = 1;
