// Arguments that would have C run past the end of some memory, or follow NULL.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith, output, runC, scratch } from '../support/tools.js';

const HEADER = `#include <stddef.h>
  #include <wchar.h>
  struct pair { long a, b; };
  struct named { const char *name; struct pair *pair; };
  struct flagged { const char *name; int flags; };
  struct counted { const char *data; size_t size; };
  struct tag { char code[4]; char rest[4]; };
  size_t length(const char *text, int flags);
  size_t wide_length(const wchar_t *text);
  size_t length_of_name(const struct named *named);
  size_t length_of_flagged(const struct flagged *flagged);
  size_t length_of_result(const char *(*make)(void));
  const void *counted_at(const char *data, size_t size);
  const void *counted_in(const struct counted *counted);
  long span(const char *begin, const char *end);
  void keep_text(const char *text);
  size_t kept_length(void);
  char *find(const char *text, int character);
  void fill(struct pair *pair);
  int sum(const int *values, int count);
  int sum_range(const int *begin, const int *end);
  void both(int ends[2]);
  struct brief { int kind; int value; };
  struct key { int kind; const char *name; };
  union event { int kind; struct key key; long room[8]; };
  typedef union { struct pair *pair; struct tag *tag; } __attribute__((transparent_union)) any_address;
  int value_in(const struct pair *address, unsigned size);
  void put_in(struct pair *address, unsigned *size);
  int value_in_any(any_address address, unsigned size);
  union event *post(union event *event);
  struct with_colours { struct brief header; int colours[1]; };
  void paint(struct with_colours *image);
  int last_of(char name[8]);`;

const SOURCE = `#include <string.h>
  static const char *kept;
  void keep_text(const char *text) { kept = text; }
  size_t kept_length(void) { return strlen(kept); }
  int value_in(const struct pair *address, unsigned size) { return ((struct brief *) address)->value; }
  void put_in(struct pair *address, unsigned *size) { memset(address, 1, *size); }
  int value_in_any(any_address address, unsigned size) { return value_in(address.pair, size); }
  void paint(struct with_colours *image) { image->colours[0] = ++image->header.value; }
  union event *post(union event *event) {
    event->key.kind += strlen(event->key.name++);
    memset(event->room + 2, -1, 48);
    return event;
  }
  size_t length(const char *text, int flags) { return strlen(text); }
  size_t wide_length(const wchar_t *text) { return wcslen(text); }
  size_t length_of_name(const struct named *named) { return strlen(named->name); }
  size_t length_of_flagged(const struct flagged *flagged) { return strlen(flagged->name); }
  size_t length_of_result(const char *(*make)(void)) { return strlen(make()); }
  const void *counted_at(const char *data, size_t size) { return (const void *) ~(size_t) data; }
  const void *counted_in(const struct counted *counted) { return counted_at(counted->data, 0); }
  long span(const char *begin, const char *end) { return end - begin; }
  char *find(const char *text, int character) { return strchr(text, character); }
  void fill(struct pair *pair) { *pair = (struct pair){ 1, 2 }; }
  int sum(const int *values, int count) { return sum_range(values, values + count); }
  int sum_range(const int *begin, const int *end) { int total = 0; while (begin < end) total += *begin++; return total; }
  void both(int ends[2]) { ends[0] = ends[1] = 1; }
  int last_of(char name[8]) { return name[7]; }`;

describeWith(['gcc'], 'runtime: overruns', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE })));
  const word = () => Buffer.from('hello world\0').subarray(0, 5);
  /** The fixture inverts the address, so that the runtime does not recognise it. */
  const seenByC = (inverted) => BigInt.asUintN(64, ~$.addressof(inverted));

  describe('bytes with no NUL', () => {
    it('keeps the copy of bytes with no NUL for as long as the bytes, however often they are passed', async () => {
      const bytes = Buffer.alloc(5000, 'a');
      c.keep_text(bytes);
      c.length(bytes, 0);
      await collect();
      expect(c.kept_length()).to.equal(BigInt(bytes.length));
    });

    it('end where they end, however they reach C', async () => {
      const lengths = [
        c.length(word(), 5),
        await c.length.async(word(), 0),
        c.length($.pointer(word()), 0),
        c.length(new Uint8Array(word()).buffer, 0),
        c.wide_length(Int32Array.of(1, 2, 3, 4, 5, 6, 0).subarray(0, 5)),
        c.length_of_name(new c.named({ name: word() })),
        c.length_of_flagged(new c.flagged({ name: word(), flags: 1 })),
        c.length_of_result(word),
        c.length(new c.tag({ code: 'abcd', rest: 'ef' }).code, 0) + 1n,
      ];
      expect(lengths).to.deep.equal(lengths.map(() => 5n));
    });

    it('are checked again when the same Buffer has changed', () => {
      const text = Buffer.from('ab\0def\0').subarray(0, 3);
      expect([c.length(text, 0), c.length(text, 0), c.length(text.fill(99), 0)]).to.deep.equal([2n, 2n, 3n]);
    });

    it('are checked again when one of several Buffers that take turns has changed', () => {
      const stores = [1, 2, 3].map((length) => new ArrayBuffer(length + 1, { maxByteLength: 8 }));
      const texts = stores.map((store) => new Uint8Array(store).fill(97, 0, -1));
      for (let i = 0; i < 3000; i++)
        expect([c.length(texts[i % 3], 0), c.find(texts[i % 3], 97)[0]]).to.deep.equal([BigInt((i % 3) + 1), 97]);
      texts[0].fill(98);
      stores[1].resize(2);
      expect(texts.map((text) => c.length(text, 0))).to.deep.equal([2n, 2n, 3n]);
      expect(() => c.find(texts[2], 97)[4]).to.throw(RangeError);
      structuredClone(stores[2], { transfer: [stores[2]] });
      c.length(texts[0], 0);
      expect(() => c.length(texts[2], 0)).to.throw(/detached/);
    });

    it('never come of a wide string, however long it is and whatever characters it has', () => {
      const texts = ['', 'abc', 'a😀b\ud800', 'é'.repeat(30000), '😀'.repeat(40000), 'z'];
      expect([...texts, ...texts].map((text) => Number(c.wide_length(text)))).to.deep.equal(
        [...texts, ...texts].map((text) => [...text].length),
      );
    });

    it('are shared where their length or their end goes with them', () => {
      const [text, long] = [word(), Buffer.alloc(5000, 1)];
      expect(seenByC(c.counted_at(text, 5))).to.equal($.addressof(text));
      expect(seenByC(c.counted_at(long, 100))).to.equal($.addressof(long));
      expect(seenByC(c.counted_in(new c.counted({ data: text, size: 5 })))).to.equal($.addressof(text));
      expect([c.span(text, $.byref(text, 5)), c.span($.pointer(text), $.byref(text, 2))]).to.deep.equal([5n, 2n]);
    });

    it('give pointers into the bytes themselves', () => {
      const text = word();
      const found = c.find(text, 'l'.charCodeAt(0));
      found[0] = 'L'.charCodeAt(0);
      expect([found.diff($.pointer(text)), text.toString(), found.string()]).to.deep.equal([2, 'heLlo', 'Llo']);
    });
  });

  describe('memory that is too short', () => {
    it('is refused as an argument, also after some that was long enough', async () => {
      const whole = Buffer.alloc(32);
      c.fill($.pointer(whole.subarray(16)));
      c.fill(new c.pair());
      const short = [
        $.pointer(whole.subarray(0, 15)),
        $.byref(whole.subarray(0, 16), 8),
        $.byref(new c.pair(), 16),
        $.pointer(new c.pair()).add(1),
        $.pointer(new c.pair()).add(-1),
        $.cast($.cell($.c_long), $.pointerTo(c.pair)),
      ];
      for (const memory of short) {
        expect(() => c.fill(memory)).to.throw(RangeError, /^fill: parameter pair: .*struct pair needs 16 bytes/);
        expect(await c.fill.async(memory).catch((error) => error)).to.be.instanceOf(RangeError);
      }
      expect([...whole.subarray(0, 16)]).to.deep.equal(new Array(16).fill(0));
    });

    it('includes text that starts out of bounds, but not a void *, which C may never follow', () => {
      const beyond = $.pointer($.stringBuffer('ab')).add(10);
      expect(() => c.length(beyond, 0)).to.throw(RangeError, /out of bounds/);
      expect($.loadLibrary('c').declare('labs', $.c_ulong, [$.c_void_p])(beyond)).to.equal($.addressof(beyond));
    });

    it('passes as a larger struct where its size comes with it, as a socket address does', () => {
      const brief = new c.brief({ value: 7 });
      const address = $.cast(brief, $.pointerTo(c.pair));
      expect([c.value_in(address, 8), c.value_in_any(address, 8)]).to.deep.equal([7, 7]);
      c.put_in(address, $.cell($.c_uint, 8));
      expect(brief.value).to.equal(0x01010101);
      expect(() => c.value_in(address, 16)).to.throw(RangeError, 'too small');
      expect(() => c.put_in(address, $.cell($.c_uint, 16))).to.throw(RangeError, 'too small');
      expect(() => c.value_in_any(address, 16)).to.throw(RangeError, 'too small');
      const bytes = $.pointer(Int32Array.of(0, 5));
      expect([c.value_in(bytes, 8), c.value_in_any(bytes, 8n)]).to.deep.equal([5, 5]);
    });

    it('passes as a union that has it for a member, and gets what C writes there', async () => {
      const [key, next] = [new c.key({ kind: 1, name: 'abc' }), $.array($.c_long, 6)];
      const event = $.cast(key, $.pointerTo(c.event));
      expect(c.post(event).equals(key)).to.equal(true);
      expect([key.kind, key.name]).to.deep.equal([4, 'bc']);
      await c.post.async(event);
      expect([key.kind, key.name, ...next]).to.deep.equal([6, 'c', ...new Array(6).fill(0n)]);
      expect(() => c.post($.cast(new c.brief(), $.pointerTo(c.event)))).to.throw(RangeError, 'too small');
    });

    it('passes as a struct that only adds a trailing array', () => {
      const header = new c.brief({ value: 1 });
      c.paint($.cast(header, $.pointerTo(c.with_colours)));
      expect(header.value).to.equal(2);
    });

    it('is refused in a field', () => {
      expect(() => new c.named({ pair: $.pointer(Buffer.alloc(8)) })).to.throw(
        RangeError,
        /named.pair: .*only 8 are left/,
      );
    });

    it('is refused for a parameter that is declared as an array', () => {
      c.both(new Int32Array(2));
      for (const memory of [new Int32Array(1), $.cell($.c_int), $.array($.c_int, 1)]) {
        expect(() => c.both(memory)).to.throw(RangeError, /int\[2\] needs 8 bytes/);
      }
      expect(c.last_of('ab')).to.equal(0);
    });

    it('passes where it is empty, has a count of zero, or ends a range', () => {
      const numbers = $.array($.c_int, [1, 2, 3]);
      const end = $.pointer(numbers).add(3);
      expect([
        c.sum(new Int32Array(0), 0),
        c.sum(end, 0),
        c.sum_range(numbers, end),
        c.sum_range(end, end),
      ]).to.deep.equal([0, 0, 6, 0]);
      const [empty, next] = [$.array(c.pair, 0), $.array($.c_long, 2)];
      c.fill(empty);
      expect([...next]).to.deep.equal([0n, 0n]);
    });
  });
});

describeWith(['gcc'], 'runtime: NULL where the compiler knows better', () => {
  const REFUSED = /got null; the parameter is declared nonnull/;

  it('is refused wherever nonnull is written', async () => {
    const header = `#define NONNULL(...) __attribute__((nonnull(__VA_ARGS__)))
      typedef int function(const char *, const char *) NONNULL(2);
      typedef int (*pointer)(const char *, const char *) NONNULL(2);
      typedef int plain(const char *, const char *);
      function declared;
      extern int (*variable)(const char *, const char *) NONNULL(2);
      struct table { pointer a; function *b; int (*c)(const char *, const char *) NONNULL(2); NONNULL(2) plain *d; plain *e; };
      extern struct table table;
      int takes(int (*fn)(const char *, const char *) NONNULL(2));
      void offers(void (*visit)(int (*fn)(const char *, const char *) NONNULL(2)));`;
    const source = `int declared(const char *a, const char *b) { return 1; }
      int (*variable)(const char *, const char *) = declared;
      struct table table = { declared, declared, declared, declared, declared };
      int takes(int (*fn)(const char *, const char *)) { return !fn; }
      void offers(void (*visit)(int (*)(const char *, const char *))) { visit(declared); }`;
    const c = await bindHeader(header, { source });
    const { a, b, c: third, d, e } = c.table.value;
    const marked = [c.declared, c.variable.value, a, b, third, d];
    c.offers((fn) => void marked.push(fn));
    for (const fn of marked) {
      expect(fn(null, '')).to.equal(1);
      expect(() => fn('', null)).to.throw(TypeError, REFUSED);
    }
    expect([e('', null), c.takes(null)]).to.deep.equal([1, 1]);
  });

  it('is refused through a typedef that is marked _Nonnull', async () => {
    const header = 'typedef const char *_Nonnull name; typedef name alias; int greet(alias who, const char *how);';
    const cwd = scratch({ 'names.h': header });
    await generate({ headers: ['names.h'], cwd, target: 'x86_64-apple-darwin', output: 'names.ts' });
    expect(readFileSync(join(cwd, 'names.ts'), 'utf8')).to.include("nonnull: ['who']");
  });

  it('is refused by exactly the parameters that gcc marks in the functions that it knows', async () => {
    const compiler = readFileSync(output('gcc', ['-print-prog-name=cc1']).trim(), 'latin1');
    const known = new Set(compiler.match(/(?<=__builtin_)[a-z]\w+(?=\0)/g));
    const headers = [
      'stdio.h',
      'stdlib.h',
      'string.h',
      'strings.h',
      'math.h',
      'time.h',
      'libintl.h',
      'monetary.h',
      'unistd.h',
    ];
    const libc = await bind({ headers, defines: ['_GNU_SOURCE'] });
    const functions = [...known].filter((name) => libc[name]?.available);
    const pointers = functions.flatMap((name) => {
      const types = Object.values($.signatureOf(libc[name]).params);
      return types.flatMap((type, i) => (String(type).includes('*') ? { name, i, types } : []));
    });
    const questions = pointers.map(
      ({ name, i }) => `__builtin_putchar('0' + __builtin_has_attribute(__builtin_${name}, nonnull(${i + 1})));`,
    );
    const answers = runC(`int main(void) { ${questions.join('\n')} }`);
    // Declared by hand, so that only the name tells. What runs is getpid, which ignores its arguments.
    const isRefused = ({ name, i, types }) => {
      const accepted = types.map((type, j) =>
        j === i ? type : $.adapt(type, () => (String(type).includes('*') ? $.pointerAt(4096, $.c_void_p) : 0)),
      );
      const fn = $.loadLibrary(null).declare(name, $.c_void, accepted, { symbol: 'getpid' });
      try {
        fn(...types.map(() => null));
        return false;
      } catch (error) {
        return REFUSED.test(error.message);
      }
    };
    const label = ({ name, i }) => `${name} ${i + 1}`;
    expect(pointers.filter(isRefused).map(label))
      .to.deep.equal(pointers.filter((_, at) => answers[at] === '1').map(label))
      .and.to.include('puts 1');
  });
});
