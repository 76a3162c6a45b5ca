import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bind, bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';
import { failure, warnings } from './support.js';

const HEADER = `
  #include <stddef.h>
  typedef struct { int x, y; } point;
  typedef struct thing thing;
  int divide(int a, int b, int *quotient, int *remainder);
  void origin(point *result);
  void pair(int values[2]);
  void tail(const char *text, const char **rest);
  int status(int code);
  int sign(int value);
  int positive(int value);
  int denied(int fails);
  size_t length(const char *text);
  void fill(char *buffer);
  void thing_free(thing *t);
  thing *thing_new(int works);
  thing *thing_copy(void) __attribute__((malloc(thing_free)));
  void text_free(void *text);
  const char *label(void);
  const char *borrowed(void) __attribute__((malloc(text_free)));
  char *echo(char *buffer);
  extern void (*hook_free)(void *);
  char *hooked(void);
  char *plain(void);
  extern int freed;
  int renamed_v2(int *out);
  #define renamed renamed_v2`;

const SOURCE = `
  #include <errno.h>
  #include <stdlib.h>
  #include <string.h>
  int freed;
  int divide(int a, int b, int *q, int *r) { if (!b) return 7; *q = a / b; *r = a % b; return 0; }
  void origin(point *p) { p->x = 3; p->y = 4; }
  void pair(int values[2]) { values[0] = 5; values[1] = 6; }
  void tail(const char *text, const char **rest) { *rest = text + 2; }
  int status(int code) { return code; }
  int sign(int value) { return value; }
  int positive(int value) { return value; }
  int denied(int fails) { errno = EACCES; return fails ? -1 : 9; }
  void thing_free(thing *t) { freed++; free(t); }
  thing *thing_new(int works) { return works ? malloc(8) : 0; }
  thing *thing_copy(void) { return malloc(8); }
  void text_free(void *text) { freed++; free(text); }
  const char *label(void) { return strdup("label"); }
  const char *borrowed(void) { return strdup("borrowed"); }
  char *echo(char *buffer) { return buffer; }
  void (*hook_free)(void *) = text_free;
  char *hooked(void) { return strdup("hooked"); }
  char *plain(void) { return strdup("plain"); }
  int renamed_v2(int *out) { *out = 2; return 1; }`;

describeWith(['gcc'], 'rules for calls', () => {
  let c;
  const freedBy = (action) => {
    const before = c.freed.value;
    action();
    return c.freed.value - before;
  };

  before(async () => {
    const functions = {
      divide: { out: ['remainder', 3], errors: 'nonzero' },
      '{origin,pair}': { out: [1] },
      tail: { out: ['rest'] },
      's*': { errors: 'negative' },
      status: { errors: false },
      positive: { errors: 'nonpositive' },
      denied: { errors: 'errno' },
      thing_new: { errors: 'null', free: 'thing_free' },
      '{label,echo}': { free: 'text_free' },
      hooked: { free: 'hook_free' },
      plain: { free: 'free' },
      renamed: { out: ['out'] },
    };
    c = await bindHeader(HEADER, { source: SOURCE, functions, forcedIncludes: ['stdlib.h'] });
  });

  it('returns out-parameters, in the order of the declaration', async () => {
    expect(c.divide(17, 5)).to.eql([3, 2]);
    expect(await c.divide.async(17, 5)).to.eql([3, 2]);
    expect($.toObject(c.origin())).to.eql({ x: 3, y: 4 });
    expect(c.tail('abcd')).to.equal('cd');
  });

  it('allocates the whole of an output that is declared as an array', () => expect([...c.pair()]).to.eql([5, 6]));

  it('follows a macro that renames a function', () => expect(c.renamed()).to.eql([1, 2]));

  it('throws on each kind of failure, and passes a success on', () => {
    expect(() => c.divide(1, 0)).to.throw($.CallError, 'divide failed: it returned 7');
    expect(() => c.sign(-2)).to.throw($.CallError, 'it returned -2');
    expect(() => c.positive(0)).to.throw($.CallError, 'it returned 0');
    expect(() => c.thing_new(0)).to.throw($.CallError, 'NULL');
    expect(() => c.denied(1)).to.throw($.CallError, 'EACCES');
    expect([c.sign(0), c.positive(1), c.denied(0)]).to.eql([0, 1, 9]);
  });

  it('lets a later entry undo a glob', () => expect(c.status(-1)).to.equal(-1));

  it('frees a pointer when it is disposed, and a string once it is read', () => {
    const thing = c.thing_new(1);
    expect(freedBy(() => (thing.dispose(), thing.dispose()))).to.equal(1);
    expect(freedBy(() => expect(c.label()).to.equal('label'))).to.equal(1);
  });

  it('frees through a function pointer, or a function from a header that is not bound', () => {
    expect(freedBy(() => c.hooked().dispose())).to.equal(1);
    const text = c.plain();
    text.dispose();
    expect(() => text.string()).to.throw('freed');
    expect(c).not.to.have.property('malloc');
  });

  it("does not take the caller's own buffer for an allocation", () => {
    expect(() => c.echo($.stringBuffer(4)).dispose()).to.throw('only what own()');
  });

  it('takes a deallocator from the malloc attribute, and never calls it unasked', () => {
    expect(freedBy(() => c.thing_copy().dispose())).to.equal(1);
    expect(freedBy(() => expect(c.borrowed()).to.equal('borrowed'))).to.equal(0);
    expect(freedBy(() => c.thing_free(c.thing_copy()))).to.equal(1);
  });

  it('lets own() replace an inferred deallocator', () => {
    let calls = 0;
    expect(freedBy(() => $.own(c.thing_copy(), () => calls++).dispose())).to.equal(0);
    expect(calls).to.equal(1);
  });

  it('finds nothing amiss in rules that all apply', () => expect(warnings(c)).to.eql([]));

  it('works on the C library', async () => {
    const libc = await bind({
      headers: ['unistd.h'],
      only: ['pipe', 'close'],
      functions: { '*': { errors: 'errno' }, pipe: { out: [1] } },
    });
    const [, [reader, writer]] = libc.pipe();
    expect([libc.close(reader), libc.close(writer)]).to.eql([0, 0]);
    expect(() => libc.close(reader)).to.throw('EBADF');
  });

  for (const [functions, message] of [
    [{ divide: { out: ['quot'] } }, "out can't apply to 'divide': it has no parameter 'quot'\n  int divide(int a,"],
    [{ divide: { out: ['a'] } }, "'a' does not point to a writable object"],
    [{ tail: { out: ['text'] } }, "'text' does not point to a writable object"],
    [{ thing_free: { out: ['t'] } }, 'of a known size'],
    [{ fill: { out: ['buffer'] } }, "'buffer' is a buffer of unknown length"],
    [{ length: { errors: 'negative' } }, 'its result is not a signed integer'],
    [{ status: { errors: 'null' } }, 'its result is not a pointer'],
    [{ status: { free: 'text_free' } }, 'its result is not a pointer to data'],
    [{ plain: { free: 'thing_free' } }, "'thing_free' does not take that result"],
    [{ plain: { free: 'free' } }, "'free' is not declared"],
  ]) {
    it(`refuses ${JSON.stringify(functions)}`, async () => {
      expect(await failure(bindHeader(HEADER, { functions }))).to.include(message);
    });
  }

  it('reports entries that match nothing, or nothing that they fit', async () => {
    const functions = { devide: { errors: 'nonzero' }, 'old_*': { errors: 'null' }, 'thing_*': { errors: 'negative' } };
    expect(warnings(await bindHeader(HEADER, { functions }))).to.eql([
      "functions: 'devide' matches no function; did you mean 'divide'?",
      "functions: 'old_*' matches no function",
      "errors: 'thing_*' matches no function that it fits",
    ]);
  });
});
