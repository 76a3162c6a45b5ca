// A pointer that translated code moves as bytes or words keeps its target alive, as it does when C moves it.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { collect, poisonFreedMemory } from '../support/garbage.js';

const HEADER = `#include <stdint.h>
  #include <string.h>
  struct note { char *text; };
  union word { char *text; uintptr_t bits; };
  struct __attribute__((packed)) unaligned { uintptr_t bits; };
  struct chunk { char bytes[sizeof(char *)]; };
  struct vector { void *items; int length; };
  static inline void bytes(void *to, void *from) { char *p = to, *q = from; for (int n = sizeof q; n--;) *p++ = *q++; }
  static inline void halves(void *to, void *from) { for (int i = 0; i < sizeof to / 2; i++) ((short *) to)[i] = ((short *) from)[i]; }
  static inline void by_local(void *to, void *from) { uintptr_t n; memcpy(&n, from, sizeof n); memcpy(to, &n, sizeof n); }
  static inline void by_union(void *to, void *from) { ((union word *) to)->bits = (uintptr_t) ((union word *) from)->text; }
  static inline void by_struct(void *to, void *from) { struct unaligned *p = to, *q = from; p->bits = q->bits; }
  static inline void by_chunk(void *to, void *from) { *(struct chunk *) to = *(struct chunk *) from; }
  static inline void by_exchange(void *to, void *from) { __atomic_exchange_n((uintptr_t *) to, *(uintptr_t *) from, 5); }
  static inline void by_swap(struct note *to, struct note *from) { __sync_bool_compare_and_swap((uintptr_t *) &to->text, 0, (uintptr_t) from->text); }
  #define NESTED(to, from) bytes(to, from)
  #define AS(type, to, from) (*(type *) (to) = *(type *) (from))
  static inline void push(struct vector *v, void *item) { ((uintptr_t *) v->items)[v->length++] = *(uintptr_t *) item; }
  static inline void later(uintptr_t *to, struct note *from, void (*pause)(void)) {
    pause(); *to = (uintptr_t) from->text; from->text = 0; pause();
  }`;

describe('a pointer that is copied as bytes', () => {
  let c;
  poisonFreedMemory();
  before(async () => (c = await bindHeader(HEADER)));

  const fillList = () => {
    for (let i = 0; i < 3000; i++) $.addressof(new c.note());
    globalThis.gc();
  };
  const copies = {
    'byte by byte': (to, from) => c.bytes(to, from),
    'in halves': (to, from) => c.halves(to, from),
    'through a local integer': (to, from) => c.by_local(to, from),
    'through a union': (to, from) => c.by_union(to, from),
    'through a packed struct': (to, from) => c.by_struct(to, from),
    'as a struct of bytes': (to, from) => c.by_chunk(to, from),
    'by an atomic exchange': (to, from) => c.by_exchange(to, from),
    'by a compare-and-swap': (to, from) => c.by_swap(to, from),
    'by a routine that another calls': (to, from) => c.NESTED(to, from),
    'as a type argument': (to, from) => c.AS($.c_uintptr, to, from),
    'into what an argument points to': (to, from) => c.push(new c.vector({ items: to }), from),
    'between two collections': (to, from) => c.later($.cast(to, $.c_void_p), from, fillList),
    'between two views of the bytes': (to, from) => $.bytesof(to).set($.bytesof(from)),
  };

  function copied(copy, to) {
    const text = Buffer.allocUnsafeSlow(50000).fill('x');
    copy(to, new c.note({ text }));
    return new WeakRef(text.buffer);
  }

  for (const [how, copy] of Object.entries(copies)) {
    it(`keeps its target when it is copied ${how}`, async () => {
      const to = new c.note();
      const target = copied(copy, to);
      await collect();
      expect(target.deref()).to.be.an('ArrayBuffer');
      expect(to.text.string(4)).to.equal('xxxx');
      to.text = null;
      await collect();
      expect(target.deref()).to.equal(undefined);
    });
  }

  it('keeps its target when both records lie in Buffers', async () => {
    const [to, from] = [0, 1].map(() => Buffer.alloc(8));
    const note = c.note.fromBuffer(to);
    const target = copied((_, { text }) => (c.note.fromBuffer(from).text = text), note);
    await collect();
    c.bytes(to, from);
    c.note.fromBuffer(from).text = null;
    await collect();
    expect(target.deref()).to.be.an('ArrayBuffer');
    expect(note.text.string(4)).to.equal('xxxx');
  });
});
