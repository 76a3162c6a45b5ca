// Seeded mutations of a header's tokens. Whatever comes of one, it is a module that loads or a diagnostic.
// HBIND_SEEDS=100 runs more of them.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { HbindError } from 'hbind';
import { readLock } from '../../dist/src/lock/read.js';
import { bind } from '../support/bindings.js';
import { root, scratch } from '../support/tools.js';

const SEEDS = Number(process.env.HBIND_SEEDS ?? 1);
const RUNS = 100;

const EXTENSIONS = `
enum small : unsigned char { ONE = 1, TWO = ONE << 1 } __attribute__((packed));
struct __attribute__((aligned(8))) atoms { _Atomic(int) a; _Alignas(16) char b; __extension__ unsigned __int128 c : 70; };
_Static_assert(sizeof(struct atoms) > 1, "size");
[[deprecated("old")]] extern typeof(ONE + 1L) (*const table[2])(float _Complex z, int a[static 2]);
#define OFFSET __builtin_offsetof(struct entry, spare[1])
#define PICK(x) _Generic((int)(x), int: 1, default: 2)
#define MAX(a, b) ({ __typeof__(a) left = (a); left > (b) ? left : (b); })
#define SWAP(e, f) do { struct entry kept = *(e); *(e) = *(f); *(f) = kept; } while (0)
#define LOG(format, ...) report(format, ##__VA_ARGS__)
#define LABEL(e) ((e)->label[(e)->id++] == 'a' ?: sizeof (e)->code)
static inline long walk(struct entry *e, unsigned n) {
  long sum = 0; char bytes[4] = { 1, [2] = 3 };
  for (int i = 0; i < n; i++) switch (e[i].id) { case 1 ... 3: sum += bytes[i]; break; default: goto end; }
  while (n--) if (sum & 1) continue; else sum = (long)(e->weight * 2.5f) >> 1;
end: return -sum;
}`;

const source = readFileSync(join(root, 'test/verify/fixtures/everything.h'), 'utf8') + EXTENSIONS;
const TOKENS = source.match(
  /\/\*.*?\*\/|^#include.*|^#define \w+\(?|L?"(?:\\.|[^"])*"|[\p{L}\w]+(?:\.\w*)?|\.\.\.|->|[<>+#=-]{2}|\S|\n/gmu,
);

const position = fc.noBias(fc.nat(TOKENS.length - 1));
const mutation = fc.record({ at: position, removed: fc.nat(2), from: position, copied: fc.nat(3) });

function mutated(mutations) {
  const tokens = [...TOKENS];
  for (const { at, removed, from, copied } of mutations)
    tokens.splice(at, removed, ...TOKENS.slice(from, from + copied));
  return tokens.join(' ');
}

describe('a mutated header', () => {
  it('is a syntax error where a keyword stands for a name', async () => {
    const cwd = scratch({ 'a.h': '#define A (1, case * 2)\nint b = struct;\nstruct s { int c : while; };' });
    const { $result } = await bind({ headers: ['a.h'], cwd });
    expect($result.skipped.map(({ code }) => code)).to.deep.equal(['not-a-value', 'syntax-error', 'syntax-error']);
  });

  it('is skipped where it initialises more than its type holds', async () => {
    const header = 'struct s { int n; char rest[]; };\nstatic const struct s A = { 1, "abc" }, B = { 2 };';
    const { $result, B } = await bind({ headers: ['a.h'], cwd: scratch({ 'a.h': header }) });
    expect([B.n, ...$result.skipped.map(({ name }) => name)]).to.deep.equal([2, 'A']);
  });

  for (let seed = 1; seed <= SEEDS; seed++) {
    it(`never crashes, with seed ${seed}`, async () => {
      let loaded = 0;
      const property = fc.asyncProperty(fc.array(mutation, { minLength: 4, maxLength: 12 }), async (mutations) => {
        const cwd = scratch({ 'a.h': mutated(mutations) });
        const outcome = await bind({ headers: ['a.h'], lock: 'a.lock', cwd }).catch((error) => error);
        if (outcome instanceof HbindError) return;
        if (outcome instanceof Error) throw outcome;
        readLock(join(cwd, 'a.lock'));
        loaded++;
      });
      const reporter = ({ failed, counterexample, errorInstance }) => {
        if (!failed) return;
        const clean = new Set(mutated([]).split('\n'));
        const changed = mutated(counterexample[0])
          .split('\n')
          .filter((line) => !clean.has(line));
        throw new Error(`${changed.join('\n')}\n${errorInstance.stack}`);
      };
      await fc.assert(property, { seed, numRuns: RUNS, endOnFailure: true, reporter });
      expect(loaded).to.be.above(RUNS / 2);
    });
  }
});
