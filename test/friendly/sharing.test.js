// Outputs that point into the owned text or array which the same call gives.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef struct { unsigned char *start; int length; } word;
  int live(void);
  void release(void *memory);
  void words_free(word *words);
  char *with_pointer(int isInside, unsigned char **rest);
  char *with_struct(word *last);
  char *with_array(word *words);
  char *with_words(word **words, int *count);
  unsigned char *pointer_result(char **text);
  word struct_result(char **text);
  int *numbers(int *count, int **largest);
  word *lent(int *count, word **last);
  char **texts(unsigned char **rest);
  unsigned char *filled_texts(char **texts, int *count);
  word **owned_words(int *count, word **best);
  word *best_of(int *count, word ***all);
  void *untyped_echo(int *cell);
  void echo_through(int *cell, int **where);
  word echo_in_struct(int *cell);`;

const SOURCE = `#include <stdlib.h>
  #include <string.h>
  static int count;
  static void *get(size_t size) { return count++, calloc(1, size); }
  static char *made(void) { return strcpy(get(64), "the first and the last"); }
  static word last_of(char *text) { return (word){ (unsigned char *) text + 18, 4 }; }
  int live(void) { return count; }
  void release(void *memory) { count--, free(memory); }
  void words_free(word *words) { release(words); }
  char *with_pointer(int isInside, unsigned char **rest) {
    char *text = made();
    return *rest = isInside ? last_of(text).start : (unsigned char *) "elsewhere", text;
  }
  char *with_struct(word *last) { char *text = made(); return *last = last_of(text), text; }
  char *with_array(word *words) { return with_struct(words + 1); }
  char *with_words(word **words, int *count) { return *count = 2, with_array(*words = get(2 * sizeof(word))); }
  unsigned char *pointer_result(char **text) { return last_of(*text = made()).start; }
  word struct_result(char **text) { return last_of(*text = made()); }
  int *numbers(int *count, int **largest) { int *all = get(64); return *count = 9, *(*largest = all + 8) = 7, all; }
  word *lent(int *count, word **last) { word *all = get(64); return *count = 3, (*last = all + 2)->length = 7, all; }
  unsigned char *filled_texts(char **texts, int *count) {
    return *count = 2, texts ? (texts[0] = made(), last_of(texts[1] = made()).start) : NULL;
  }
  char **texts(unsigned char **rest) { char **all = get(3 * sizeof *all); return *rest = filled_texts(all, &(int){ 0 }), all; }
  word **owned_words(int *count, word **best) {
    word **all = get(2 * sizeof *all);
    return *count = 2, all[0] = get(sizeof(word)), (*best = all[1] = get(sizeof(word)))->length = 7, all;
  }
  word *best_of(int *count, word ***all) { word *best; return *all = owned_words(count, &best), best; }
  static int turn;
  void *untyped_echo(int *cell) { return *cell = ++turn, cell; }
  void echo_through(int *cell, int **where) { *where = untyped_echo(cell); }
  word echo_in_struct(int *cell) { return (word){ untyped_echo(cell), 4 }; }`;

const owns = { return: 'release' };
const functions = {
  'with_*': { text: ['return'] },
  with_pointer: { owns, out: ['rest'] },
  with_struct: { owns, out: ['last'] },
  with_array: { owns, outSize: { words: 2 } },
  with_words: { owns: { ...owns, words: 'release' }, out: ['words'], length: { count: 'words' } },
  '*_result': { out: ['text'], text: ['text'], owns: { text: 'release' } },
  numbers: { owns, out: ['largest'], length: { count: 'return' } },
  texts: { owns, ownsItems: owns, terminated: ['return'], out: ['rest'] },
  filled_texts: { ownsItems: { texts: 'release' }, askTwice: 'texts', length: { count: 'texts' } },
  owned_words: { owns, ownsItems: { return: 'words_free' }, out: ['best'], length: { count: 'return' } },
  best_of: { owns: { all: 'release' }, ownsItems: { all: 'words_free' }, out: ['all'], length: { count: 'all' } },
  // With `out` alone, each call has new cells in any case.
  '*echo*': { inout: ['cell'] },
  echo_through: { out: ['where'] },
  lent: { owns: { return: 'words_free' }, out: ['last'], length: { count: 'return' } },
};

/** A call that gives something which points at the last word, and the way to that pointer. */
const SHAPES = {
  'a pointer': [(c) => c.with_pointer(1)[1], (pointer) => pointer],
  'a struct': [(c) => c.with_struct()[1], (word) => word.start],
  'an array that C fills': [(c) => c.with_array()[1], (words) => words[1].start],
  'an array that C gives': [(c) => c.with_words()[1], (words) => words[1].start],
  'a pointer into an element of an array that C gives': [(c) => c.texts()[1], (pointer) => pointer],
  'a pointer into an element of an array that C fills': [(c) => c.filled_texts()[0], (pointer) => pointer],
  'a pointer as the result': [(c) => c.pointer_result()[0], (pointer) => pointer],
  'a struct as the result': [(c) => c.struct_result()[0], (word) => word.start],
};

describeWith(['gcc'], 'owned text that another output points into', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, functions })));
  afterEach(async () => {
    await collect();
    expect(c.live()).to.equal(0);
  });

  for (const [name, [call, follow]] of Object.entries(SHAPES))
    it(`lives as long as ${name}`, async () => {
      const output = call(c);
      await collect();
      expect(c.live()).to.equal(1);
      expect($.stringAt(follow(output))).to.equal('last');
    });

  it('is freed at once where the pointer leads elsewhere', () => {
    expect(c.with_pointer(0)[0]).to.equal('the first and the last');
    expect(c.live()).to.equal(0);
  });

  it('may be an array', async () => {
    const [all, largest] = c.numbers();
    await collect();
    expect([all.length, largest[0], c.live()]).to.deep.equal([9, 7, 1]);
  });

  it('ends with an owned element that it points to', () => {
    for (const [all, best] of [c.owned_words(), c.best_of().reverse()]) {
      expect(best.contents.length).to.equal(7);
      all.forEach((each) => each.dispose());
      expect(() => best.contents.length).to.throw('freed');
    }
  });

  it('ends with an array that has to be disposed of', () => {
    const [all, last] = c.lent();
    expect(last.contents.length).to.equal(7);
    all[Symbol.dispose]();
    expect(() => last.contents.length).to.throw('freed');
  });
});

describeWith(['gcc'], 'a scalar output that another output points to', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE, functions })));

  /** Each gives the pointer and the scalar. */
  const ECHOES = {
    'a void pointer': () => c.untyped_echo(0),
    'another parameter': () => c.echo_through(0).reverse(),
    'a member of a struct': () => c.echo_in_struct(0).map((each) => each.start ?? each),
  };
  for (const [name, echo] of Object.entries(ECHOES))
    it(`keeps its value for ${name}`, async () => {
      const [first, second] = [echo(), echo()];
      await collect();
      expect(second[1]).to.equal(first[1] + 1);
      for (const [pointer, value] of [first, second]) expect($.cast(pointer, $.pointerTo($.c_int))[0]).to.equal(value);
    });
});
