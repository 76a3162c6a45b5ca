// Layouts for every target, against its own compiler and against `clang --target`. HBIND_SEEDS=20 runs more of them.
import { expect } from 'chai';
import { generate, verify } from 'hbind';
import { TARGETS } from '../../dist/src/target/targets.js';
import { randomRecords } from '../support/random-records.js';
import { describeWith, scratch } from '../support/tools.js';

const SEEDS = Number(process.env.HBIND_SEEDS ?? 1);
const RECORDS = 100;

const ODDITIES = `
  struct unit_per_size { char a : 1; int b : 1; char c : 1; };
  struct unit_runs_out { short a : 9; short b : 9; unsigned short c : 7; };
  struct zero_after_member { char a; long long : 0; char b; };
  struct zero_after_bits { char a : 1; long long : 0; char b; };
  struct unnamed_aligns_on_arm { char a; int : 3; };
  union bits_in_union { int a : 3; char b; };
  struct empty {};
  struct __attribute__((aligned(16))) aligned_empty {};
  typedef int lowered __attribute__((aligned(1)));
  struct holds_lowered { char a; lowered b; };
  struct __attribute__((aligned(8))) asks { char a; };
  #pragma pack(push, 1)
  struct packs_what_asks { char a; struct asks b; int c __attribute__((aligned(4))); };
  struct packed_units { char a; int b : 4; int : 0; char c; };
  #pragma pack(pop)
  struct __attribute__((packed)) packed_bits { char a; int b : 4; short c : 3; };
  struct __attribute__((ms_struct)) microsoft { char a : 1; int b : 1; double c; };
  struct __attribute__((gcc_struct)) gnu { char a : 1; int b : 1; };
  #pragma ms_struct on
  struct by_pragma { char a : 1; int b : 1; };
  #pragma ms_struct off
  struct __attribute__((packed)) packed_earlier;
  struct packed_earlier { char a; int b; };
  struct wide_vector { char a; float b __attribute__((vector_size(32))); };
  enum __attribute__((packed)) small { SMALL = 1 };
  enum large { LARGE = 0x100000000, HIGH = 0x80000000 };
  struct enums { enum small a; enum large b; };
  #ifdef _MSC_VER
  __declspec(align(32)) struct before_keyword { char a; };
  struct __declspec(align(32)) after_keyword { char a; };
  typedef struct after_brace { char a; } __declspec(align(32)) after_brace_t;
  struct on_member { char a; __declspec(align(8)) struct after_brace b; };
  #endif
  typedef int beyond_block __attribute__((aligned(32)));
  struct bits_beyond_block { char a[17]; beyond_block b : 3; char c[11]; beyond_block d : 3; };
  #ifdef __i386__
  typedef void handler(void);
  handler *__attribute__((stdcall)) returns_stdcall(void);
  void *__attribute__((stdcall)) is_stdcall(void);
  #endif
  int plain(void);
  int labelled(void) __asm__("_other");
`;

/** Clang only approximates mingw's gcc where bit-fields are packed or in a union, so records with those go. */
function portableToMingw(header) {
  const gone = [];
  const isDisputed = (line) => line.includes(' : ') && /pack|union/.test(line);
  const keeps = (line) => {
    const uses = gone.some((name) => new RegExp(`\\b${name}\\b`).test(line));
    const name = /\b([rt]\d+)(?: \{| __attribute__\(\(aligned\(\d+\)\)\);$)/.exec(line)?.[1];
    if (!uses && !isDisputed(line) && !/^typedef (?!struct|union).* t\d+ /.test(line)) return true;
    gone.push(name);
    return false;
  };
  return header.split('\n').filter(keeps).join('\n');
}

async function expectAgreement(header, target, cc, leastTypes) {
  const { mismatches, checked } = await verify({ headers: ['a.h'], cwd: scratch({ 'a.h': header }), target, cc });
  const lines = header.split('\n');
  expect(mismatches.slice(0, 3).map(({ message, place }) => `${message}\n${lines[place.line - 1]}`)).to.deep.equal([]);
  expect(checked.types).to.be.at.least(leastTypes);
}

const MUSL_COMPILERS = { 'x86_64-linux-musl': 'musl-gcc', 'aarch64-linux-musl': 'aarch64-linux-gnu-gcc' };

for (const { triple, compiler, environment } of TARGETS) {
  const cc = compiler === 'clang' ? 'clang' : (MUSL_COMPILERS[triple] ?? `${triple}-gcc`);
  describeWith([cc, 'clang'], `platforms: layouts for ${triple}`, () => {
    it(`agree with ${cc} on the known oddities`, () => expectAgreement(ODDITIES, triple, cc, 21));

    for (let seed = 1; seed <= SEEDS; seed++) {
      it(`agree with ${cc} on random records, seed ${seed}`, () =>
        expectAgreement(randomRecords(seed, RECORDS), triple, cc, RECORDS));
      if (cc === 'clang') continue;
      it(`agree with clang --target where it agrees with gcc, seed ${seed}`, () => {
        const isMingw = environment === 'mingw';
        const header = randomRecords(seed, isMingw ? 4 * RECORDS : RECORDS, { alignedBitFields: false });
        return expectAgreement(isMingw ? portableToMingw(header) : header, triple, 'clang', RECORDS / 2);
      });
    }
  });
}

describe('platforms: what is reported and not guessed', () => {
  for (const [target, source, reason] of [
    ['x86_64-apple-darwin', 'int it(void) __asm__("bare");', /asm label that lacks '_'/],
    ['x86_64-apple-darwin', 'enum __attribute__((aligned(8))) it { A };', /alignment of its own/],
    ['x86_64-apple-darwin', 'typedef _Atomic struct { char a[3]; } it;', /_Atomic type of 3 bytes/],
    ['x86_64-apple-darwin', 'struct s { float a; int : 8; }; void it(struct s);', /different compilers/],
    ['aarch64-linux-gnu', 'void it(long double);', /vector register/],
    ['aarch64-linux-gnu', 'struct s { float a, b[0]; }; void it(struct s);', /different compilers/],
    ['x86_64-w64-mingw32', '__int128 it(void);', /vector register/],
    ['i686-w64-mingw32', 'struct s { double a; }; struct s it(void);', /different compilers/],
    ['i686-w64-mingw32', 'int __fastcall it(int);', /fastcall/],
    ['i686-linux-gnu', 'long double it(void);', /x87 register/],
  ]) {
    it(`${target}: ${source}`, async () => {
      const { skipped } = await generate({ headers: ['a.h'], cwd: scratch({ 'a.h': source }), target });
      expect(skipped.find(({ name }) => name === 'it')?.reason).to.match(reason);
    });
  }
});
