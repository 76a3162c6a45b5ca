// Pointers that a routine computes from NULL: C code may compare them and take them for offsets, but not follow them.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bindHeader, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `
  #include <stddef.h>
  #include <stdint.h>
  #include <stdio.h>
  #include <string.h>
  struct lock { int held; };
  struct item { long id; char name[8]; struct lock lock; struct item *next; char gap[1 << 20]; char far[8]; int last; };
  int first_byte(const void *memory);
  int take(struct lock *lock);
  uintptr_t as_offset(const void *offset);
  size_t offset_of_lock(void);

  static inline int take_inline(struct lock *lock) { return take(lock); }
  static inline int peek(const int *at) { return *at; }
  #define LENGTH(p) strlen(((struct item *) (p))->name)
  #define TAIL(p) strlen(((struct item *) (p))->name + 1)
  #define FIRST(p) first_byte(((struct item *) (p))->name)
  #define TAKE(p) take(&((struct item *) (p))->lock)
  #define TAKE_INLINE(p) take_inline(&((struct item *) (p))->lock)
  #define TAKE_NEXT(p) take(&(p)->next->lock)
  #define PRINT(p) snprintf(NULL, 0, "%s", ((struct item *) (p))->name)
  #define PEEK_FAR(p) peek(&((struct item *) (p))->last)
  #define TEXT_FAR(p) ((const char *) ((struct item *) (p))->far)
  #define COPY_FAR(p) (__builtin_memset(((struct item *) (p))->far, 0, 1), 0)
  #define BY_BYTES(p) strlen((char *) (p) + 8)
  #define OPEN_LENGTH(T, p) strlen(((T *) (p))->name)
  #define OPEN_FIRST(T, p) first_byte(&((T *) (p))->name[1])
  #define OPEN_TAKE(T, p) take(&((T *) (p))->lock)

  #define LOCK_AT(p) ((uintptr_t) &((struct item *) (p))->lock)
  #define OPEN_LOCK_AT(T, p) ((char *) &((T *) (p))->lock - (char *) (p))
  #define THERE_AND_BACK(p) ((struct item *) ((char *) &((struct item *) (p))->lock - offsetof(struct item, lock)))
  #define OFFSET(n) as_offset((char *) NULL + (n))
  #define LOCK_OFFSET() as_offset(&((struct item *) 0)->lock)
  #define OPEN_LOCK_OFFSET(T) as_offset(&((T *) 0)->lock)
  #define TO_POINTER(n) ((int *) ((char *) 0 + (uintptr_t) (n)))
  #define TO_BYTES(n) ((char *) 0 + (n))`;

const SOURCE = `
  int first_byte(const void *memory) { return *(const char *) memory; }
  int take(struct lock *lock) { return ++lock->held; }
  uintptr_t as_offset(const void *offset) { return (uintptr_t) offset; }
  size_t offset_of_lock(void) { return offsetof(struct item, lock); }`;

describeWith(['gcc'], 'a pointer that is computed from NULL', () => {
  let m, item;
  before(async () => {
    m = await bindHeader(HEADER, { source: SOURCE });
    item = new m.item({ name: 'abc' });
  });

  for (const name of ['LENGTH', 'TAIL', 'FIRST', 'TAKE', 'TAKE_INLINE', 'PRINT', 'PEEK_FAR', 'TEXT_FAR', 'COPY_FAR'])
    it(`throws in ${name}, also once the call has become quick`, () => {
      for (let i = 0; i < 300; i++) m[name](item);
      expect(() => m[name](null)).to.throw(TypeError, /NULL/);
    });

  for (const name of ['OPEN_LENGTH', 'OPEN_FIRST', 'OPEN_TAKE'])
    it(`throws in ${name}, whose type is an argument`, () => {
      for (let i = 0; i < 300; i++) m[name](m.item, item);
      expect(() => m[name](m.item, null)).to.throw(TypeError, /a member of a NULL record/);
    });

  it('throws where the NULL lies on the way', () => {
    expect(() => m.TAKE_NEXT(item)).to.throw(TypeError, /take: parameter lock: .* a member of a NULL record/);
  });

  it('is not given to a nonnull parameter', () => {
    for (let i = 0; i < 300; i++) expect(m.BY_BYTES(item)).to.equal(3n);
    expect(() => m.BY_BYTES(null)).to.throw(TypeError, 'got null plus 8; the parameter is declared nonnull');
  });

  it('is strict TypeScript where a header follows NULL itself', async () => {
    const cwd = scratch({
      'crash.h': `struct item { int n, all[2], (*run)(void); };
        #define MISTAKE(p) (!(p) && (p)->n)
        #define CRASH() (*(int *) 0 = 0)
        #define GET(i) (((struct item *) 0)->n + ((struct item *) 0)->all[(int) (i)])
        static inline int die(void) { return ((struct item *) 0)->run() + ((int *) 0)[2] + ((int (*)(void)) 0)(); }`,
    });
    await generate({ headers: ['crash.h'], cwd, output: 'crash.ts' });
    expect(typeCheck(cwd, ['crash.ts'])).to.equal('');
  });

  it('can be computed with', () => {
    const offset = m.offset_of_lock();
    expect([m.LOCK_AT(null), m.OPEN_LOCK_AT(m.item, null), m.THERE_AND_BACK(null)]).to.eql([offset, offset, null]);
  });

  it('goes to C where the macro means it as an offset', () => {
    const offset = m.offset_of_lock();
    expect([m.OFFSET(12), m.LOCK_OFFSET(), m.OPEN_LOCK_OFFSET(m.item)]).to.eql([12n, offset, offset]);
  });

  it('knows the memory that it lands in, as a cast from an integer does', () => {
    const numbers = $.array($.c_int, [4, 5]);
    const address = $.addressof(numbers);
    expect(m.TO_POINTER(address).at(1)).to.equal(5);
    expect(() => m.TO_POINTER(address).at(2)).to.throw(RangeError, 'out of bounds');
    expect(() => m.TO_BYTES(address).at(8)).to.throw(RangeError, 'out of bounds');
  });
});
