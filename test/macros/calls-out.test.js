// What a routine has read from its argument stays there, though a callback disposes of the argument.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

const HEADER = `typedef void (*hook)(void);
  struct node { struct node *next; int value; };
  struct list { struct node *first; };
  extern int freed;
  struct list *list_new(void);
  void list_free(struct list *list);
  struct node *first_of(struct list *list);
  void run(hook meanwhile);
  int read_after(struct node *node, hook meanwhile);
  static inline int in_loop(struct list *list, hook meanwhile) {
    int sum = 0;
    for (struct node *at = list->first; at; at = at->next) meanwhile(), sum += at->value;
    return sum;
  }
  static inline int through_c(struct list *list, hook meanwhile) { struct node *at = list->first; run(meanwhile); return at->value; }
  static inline int read_later(struct node *at, hook meanwhile) { for (int i = 0; i < 1; i++) run(meanwhile); return at->value; }
  static inline int nested(struct list *list, hook meanwhile) { return read_later(list->first, meanwhile); }
  static inline int variadic(struct list *list, hook meanwhile, ...) { return read_after(list->first, meanwhile); }
  #define PASSES_MEMBER(list, meanwhile) read_after((list)->first, meanwhile)
  #define PASSES_RESULT(list, meanwhile) read_after(first_of(list), meanwhile)
  #define OPEN(list, meanwhile, member) ({ __auto_type at = (list)->member; (meanwhile)(); at->value; })`;

const SOURCE = `#include <stdlib.h>
  int freed;
  struct list *list_new(void) {
    struct list *list = malloc(sizeof *list);
    *(list->first = malloc(sizeof(struct node))) = (struct node){ 0, 7 };
    return list;
  }
  void list_free(struct list *list) { freed++; list->first->value = -1; free(list); }
  struct node *first_of(struct list *list) { return list->first; }
  void run(hook meanwhile) { meanwhile(); }
  int read_after(struct node *node, hook meanwhile) { meanwhile(); return node->value; }`;

describeWith(['gcc'], "a routine's argument that a callback disposes of", () => {
  let c;
  before(async () => (c = await bindHeader(HEADER, { source: SOURCE })));

  for (const name of ['in_loop', 'through_c', 'nested', 'variadic', 'PASSES_MEMBER', 'PASSES_RESULT', 'OPEN'])
    it(`is freed once the routine has returned: ${name}`, () => {
      const list = $.own(c.list_new(), c.list_free);
      c.freed.value = 0;
      expect(c[name](list, () => list.dispose(), ...(name === 'OPEN' ? ['first'] : []))).to.equal(7);
      expect(c.freed.value).to.equal(1);
    });
});
