import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bindHeader, reasons } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';
import { failure, warnings } from './support.js';

describeWith(['gcc'], 'keepPointers', () => {
  const header = `
    typedef const char *filename;
    typedef const char *note;
    typedef void (*sink)(const char *name, const char *bytes, int length);
    typedef struct entry_s { const char *key, *value; } entry;
    extern const char *banner;
    filename current(void);
    int is_current(filename name);
    note first(void), second(void);
    const char *split(const char *text, const char **rest);
    void pour(sink into);
    int count(void);`;
  const source = `
    const char *banner = "banner";
    filename current(void) { return "file"; }
    int is_current(filename name) { return name == current(); }
    note first(void) { return "first"; }
    note second(void) { return "second"; }
    const char *split(const char *text, const char **rest) { *rest = "rest"; return "head"; }
    void pour(sink into) { into("name", "a\\0b", 3); }`;
  let c;
  before(async () => {
    const keepPointers = ['filename', 'first', 'sink.bytes', 'entry.key', 'banner', 'split.rest'];
    c = await bindHeader(header, { source, keepPointers, functions: { split: { out: ['rest'] } } });
  });

  it('keeps the address of a typedef, which C gets back', () => {
    expect([c.is_current(c.current()), c.is_current('file')]).to.eql([1, 0]);
  });

  it('applies to one function, field, variable or parameter, and to nothing beside it', () => {
    expect([c.first().string(), c.second(), c.banner.value.string()]).to.eql(['first', 'second', 'banner']);
    const { key, value } = new c.entry({ key: 'k', value: 'v' });
    expect([key.string(), value]).to.eql(['k', 'v']);
    const [head, rest] = c.split('');
    expect([head, rest.string()]).to.eql(['head', 'rest']);
  });

  it('gives a callback bytes that are not a string', () => {
    let seen;
    c.pour((name, bytes, length) => void (seen = [name, bytes.string(length)]));
    expect(seen).to.eql(['name', 'a\0b']);
  });

  it('refuses a name that has no string, and reports one that is gone', async () => {
    expect(await failure(bindHeader(header, { keepPointers: ['count'] }))).to.include('it has no `const char *`');
    expect(await failure(bindHeader(header, { keepPointers: ['entry.kee'] }))).to.include("in 'kee'");
    expect(warnings(await bindHeader(header, { keepPointers: ['vanished'] }))).to.have.length(1);
  });
});

describeWith(['gcc'], 'asNumber', () => {
  const header = `
    #include <stddef.h>
    typedef size_t count;
    typedef struct { size_t length; long other; } span;
    typedef int (*judge)(size_t);
    count same(size_t n);
    void measure(size_t *n);
    int ask(judge j);`;
  const source = `
    count same(size_t n) { return n; }
    void measure(size_t *n) { *n = 12; }
    int ask(judge j) { return j(5); }`;

  it('reads results, fields, outputs and callback arguments as numbers, through further typedefs', async () => {
    const c = await bindHeader(header, { source, asNumber: ['size_t'] });
    expect([c.same(3), c.same(2n ** 53n - 1n)]).to.eql([3, Number.MAX_SAFE_INTEGER]);
    expect($.toObject(new c.span({ length: 1, other: 2 }))).to.eql({ length: 1, other: 2n });
    const n = $.cell(c.size_t);
    c.measure(n);
    expect([n.value, c.ask((given) => given + 1)]).to.eql([12, 6]);
    expect(() => c.same(2n ** 53n + 1n)).to.throw(RangeError, 'too large to be read as a number');
  });

  it('refuses what is no integer', async () => {
    expect(await failure(bindHeader(header, { asNumber: ['span'] }))).to.include('not a typedef of an integer type');
  });
});

describeWith(['gcc'], 'opaque', () => {
  const header = `
    #include <time.h>
    typedef struct state_s { struct timespec started; int level; } state;
    struct holder { char tag; state inner; };
    static const state NONE = { .level = -1 };
    void state_set(state *s, int level);
    int state_get(const state *s);
    int by_value(state s);
    int holder_by_value(struct holder h);
    #define STATE_SIZE sizeof(state)`;
  const source = `
    void state_set(state *s, int level) { s->level = level; }
    int state_get(const state *s) { return s->level; }`;
  let c;
  before(async () => (c = await bindHeader(header, { source, opaque: ['state'] })));

  it('keeps the size and drops the fields, with the types that only they needed', () => {
    const { inner } = new c.holder();
    c.state_set(inner, 8);
    expect([c.state_get(inner), $.sizeof(c.state), $.offsetof(c.holder, 'inner')]).to.eql([8, Number(c.STATE_SIZE), 8]);
    expect(inner).not.to.have.property('level');
    expect(c).not.to.have.property('timespec');
  });

  it('skips what needs the fields, and says why', () => {
    expect(reasons(c)).to.have.keys('NONE', 'by_value', 'holder_by_value');
    expect(reasons(c).by_value).to.equal("it needs the fields of 'state', which is made opaque");
  });

  it('refuses a record that a function pointer passes by value', async () => {
    const message = await failure(bindHeader(`${header}\ntypedef void (*visit)(state);`, { opaque: ['state_*'] }));
    expect(message).to.include("a function pointer in 'visit' passes it by value");
  });

  it('reports a name that is no record', async () => {
    expect(warnings(await bindHeader('int state_set(void);', { opaque: ['state_set'] }))).to.eql([
      "opaque: 'state_set' matches no struct or union",
    ]);
  });
});
