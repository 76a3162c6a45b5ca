import { expect } from 'chai';
import { generate } from 'hbind';
import { show } from '../../dist/src/explore/show.js';
import { hbind } from '../support/bindings.js';
import { describeWith, runC, scratch } from '../support/tools.js';
import { plainEnv, surveyOf } from './support.js';

const HEADER = `#include <stdio.h>
typedef unsigned short half;
typedef const half *view;
typedef view views[2];
/** Reads a reading. */
struct probe { int level; };
int probe(struct probe *into, half channel) __attribute__((deprecated("use probe2")));
enum mode { QUIET = -2, LOUD };
#define BASE 0x10
#define FLAG (BASE << 4)
#define MASK 0755
#define HUGE_ONE 0xffffffffffffffffULL
#define RATIO 1.5f
#define GREETING "h\\303\\251"
#define SCALE(x) ((x) * BASE)
#define SCALE_NEXT(n) SCALE(n + 1)
#define INNER(a, b) prefix_##a(#b)
#define OUTER(x, y) INNER(x, y)
#define __SECRET 7
struct event { union { struct { long at; } start; } data; };
`;

describe('show', () => {
  let survey;
  before(() => (survey = surveyOf(HEADER)));
  const shown = (name) => show(survey, name, Infinity);

  const FACTS = [
    ['struct probe', { line: 6, comment: 'Reads a reading.', export: 'struct_probe' }],
    ['probe', { c: 'int probe(struct probe *into, half channel);', notes: ['it is deprecated: use probe2'] }],
    ['probe', { glossary: [['half', 'unsigned short, read as a number']] }],
    ['views', { chain: ['views', 'view [2]', 'const half *[2]', 'const unsigned short *[2]'] }],
    ['FLAG', { c: '#define FLAG (BASE << 4)', expansion: '(0x10 << 4)' }],
    ['BASE', { expansion: undefined }],
    ['QUIET', { memberOf: 'enum mode' }],
    ['SCALE_NEXT', { expansion: '((n + 1) * 0x10)' }],
    ['OUTER', { expansion: 'prefix_##x(#y)', skipped: "it pastes its argument 'x' into a name" }],
    [
      'event',
      { c: 'struct event {\n    union {\n        struct {\n            long at;\n        } start;\n    } data;\n};' },
    ],
    [
      'event_data_start',
      { typescript: "interface event_data_start extends Struct<'event_data_start'> {\n  at: bigint;\n}" },
    ],
    ['FILE', { chain: ['FILE', 'struct _IO_FILE'] }],
  ];
  for (const [name, facts] of FACTS) {
    it(`${name}: ${Object.keys(facts).join(', ')}`, () => expect(shown(name)[0]).to.deep.include(facts));
  }

  const VALUES = [
    ['FLAG', 'int', '256', '0x100'],
    ['MASK', 'int', '493', '0x1ed', '0755'],
    ['QUIET', 'int', '-2', '0xfffffffe'],
    ['HUGE_ONE', 'unsigned long long', '18446744073709551615', '0xffffffffffffffff'],
    ['RATIO', 'float', '1.5'],
    ['GREETING', 'char [4]', '"hé"'],
  ];
  for (const [name, ...forms] of VALUES) {
    it(`${name} is ${forms.join(', ')}`, () =>
      expect(Object.values(shown(name)[0].value).filter(Boolean)).to.deep.equal(forms));
  }

  it('has the types and translations that generate writes', async () => {
    const squeezed = (text) => text.replace(/\$\.|\s|,(?=\s*[)}\]])/g, '');
    const module = squeezed((await generate(survey.inputs)).files[0].text);
    for (const name of ['probe', 'views', 'FLAG', 'SCALE']) {
      const { typescript, translation = '' } = shown(name)[0];
      expect(module).to.include(squeezed(typescript).replace(/;$/, '')).and.include(squeezed(translation));
    }
  });

  it('gives a function before the struct of its name, and either alone on request', () => {
    const kinds = (name) => shown(name).map(({ kind }) => kind);
    expect(kinds('probe')).to.deep.equal(['function', 'struct']);
    expect(kinds('struct probe *')).to.deep.equal(['struct']);
    expect(kinds('struct_probe')).to.deep.equal(['struct']);
  });

  it('finds what generate would leave out, and says why it would', () => {
    expect(shown('fopen')[0].notes[0]).to.match(/beyond what these headers bind/);
    expect(shown('__SECRET')[0].notes[0]).to.match(/--only __SECRET/);
    const filtered = surveyOf('int a(void), b(void);', { only: ['a'] });
    expect(show(filtered, 'b', 80)[0].notes[0]).to.match(/--only or --exclude/);
  });

  it('takes `struct probe` as two arguments, and prints JSON', () => {
    const { stdout } = hbind(['show', 'test.h', 'struct', 'probe', '--json'], { cwd: survey.inputs.cwd });
    const [record, ...others] = JSON.parse(stdout).declarations;
    expect(record.layout).to.include({ size: 4, align: 4 });
    expect(record.usage.takes[0]).to.include({ name: 'probe', line: 7 });
    expect(others).to.have.length(0);
  });

  it('answers an unknown name with the nearest ones, and status 2', () => {
    const cwd = scratch({ 'test.h': 'void draw_line(void), draw_lines(void), erase(void);' });
    const { status, stdout, stderr } = hbind(['show', 'test.h', 'DrawLine'], { cwd, env: plainEnv });
    expect({ status, stdout }).to.deep.equal({ status: 2, stdout: '' });
    expect(stderr).to.match(/The nearest names:\n +draw_line\n +draw_lines\n$/);
  });
});

describe('what makes, takes and frees a type', () => {
  const header = `
    typedef struct db db;
    typedef struct db view;
    typedef void handle;
    struct options { int n; };
    db *query_owner(int id);
    int db_open(const char *path, db **out);
    int db_init_cache(db *d);
    void db_cache_free(db *d);
    void db_free_rows(db *d);
    int db_compare(db *const *all, const db *one);
    void db_close_v2(db *d);
    view *view_new(void);
    void options_init(struct options *o);
    void options_append(struct options *o);
    void parseEnd(struct options *o);
    void drop_it(handle *h);
    __attribute__((malloc(drop_it))) handle *get_one(void);`;
  const USAGE = [
    ['db', 'db_open query_owner view_new', 'db_init_cache db_cache_free db_free_rows db_compare', 'db_close_v2'],
    ['options', 'options_init', 'options_append', 'parseEnd'],
    ['handle', 'get_one', '', 'drop_it'],
  ];
  const usageOf = (text, name) => {
    const { makes, takes, frees } = show(surveyOf(text), name, 80)[0].usage;
    return [makes, takes, frees].map((each) => each.map((use) => use.name).join(' '));
  };
  for (const [name, ...expected] of USAGE) {
    const sorted = (lists) => lists.map((each) => each.split(' ').sort());
    it(name, () => expect(sorted(usageOf(header, name))).to.deep.equal(sorted(expected)));
  }

  it('keeps two typedefs of one struct apart, and puts constructors first', () => {
    const text = 'typedef struct s a, b; a *get_a(void); a *new_a(void); b *new_b(void);';
    expect(usageOf(text, 'a')[0]).to.equal('new_a get_a');
  });
});

describeWith(['gcc'], 'the layout table', () => {
  const header = `struct mixed {
    char tag;
    union { int i; struct { short a; double d; }; char raw[17]; };
    unsigned x : 3, : 2, y : 9;
    int : 0;
    char z;
  };`;

  it('has each member, hole and padding, down to the bit', () => {
    const cwd = scratch({ 'test.h': header });
    const { stdout } = hbind(['show', 'test.h', 'mixed'], { cwd, env: plainEnv });
    expect(stdout).to.include(`
Layout  40 bytes, aligned to 8; 16 bytes and 2 bits in holes, 3 bytes of tail padding
  offset    size  member
       0       1  char tag
       1       7  (hole)
       8      24  union {…}
       8       4    int i
       8      16    struct {…}
       8       2      short a
      10       6      (hole)
      16       8      double d
       8      17    char raw[17]
      25       7    (tail padding)
    32:0  3 bits  unsigned int x : 3
    32:3  2 bits  unsigned int : 2
    32:5  9 bits  unsigned int y : 9
    33:6  2 bits  (hole)
      34       2  (hole)
      36       1  char z
      37       3  (tail padding)
`);
  });

  it('puts each field on the bits that gcc gives it', () => {
    const fields = show(surveyOf(header), 'mixed', 80)[0].layout.rows.filter(({ name }) => name);
    const fills = fields.map(({ name, bits }) => {
      const fill = bits ? `m.${name} = -1` : `memset(&m.${name}, 255, sizeof m.${name})`;
      return `memset(&m, 0, sizeof m); ${fill}; report();`;
    });
    const printed = runC(`#include <stdio.h>\n#include <string.h>\n${header} struct mixed m;
      void report(void) {
        int first = -1, count = 0;
        for (int bit = 0; bit < 8 * sizeof m; bit++)
          if (((unsigned char *) &m)[bit / 8] >> bit % 8 & 1 && count++ == 0) first = bit;
        printf("%d+%d ", first, count);
      }
      int main(void) { ${fills.join('\n')} }`);
    const claimed = fields.map(({ offset, size, bit = 0, bits = size * 8 }) => `${offset * 8 + bit}+${bits} `);
    expect(claimed.join('')).to.equal(printed);
  });
});
