import { expect } from 'chai';
import { CASES } from './cases.js';
import { diffTexts, verdicts } from './support.js';

for (const [subject, cases] of Object.entries(CASES)) {
  describe(`diff, ${subject}`, () => {
    for (const [title, [before, after, expected]] of Object.entries(cases)) {
      it(title, async () => expect(verdicts(await diffTexts(before, after))).to.eql(expected));
    }
  });
}

describe('diff, version numbers', () => {
  const VERSIONS =
    'W_VERSION W_VERNUM W_VER_MINOR W_MAJOR_VERSION LIBW_VERSION_NUM X_Y_VERSION_PATCH W_MINOR W_PATCH'.split(' ');
  const OTHERS =
    'W_VERSION_ERROR WOPT_HTTP_VERSION W_ABI_VERSION TLS1_2_VERSION W_MAX_VERSION KEY_RELEASE W_DISK_MAJOR'.split(' ');
  const header = (n) =>
    [...VERSIONS, ...OTHERS].map((name) => `#define ${name} ${n}\n`).join('') +
    `#define W_X_VERSION_STRING "1.${n}"\n#define W_COPYRIGHT "(C) 202${n}"\n#define W_DIR "/w/1.${n}"\n` +
    `enum { GET_VERSION = ${n} };`;

  it('lets only what is evidently one change freely', async () => {
    const { changes } = await diffTexts(header(1), header(2));
    const named = (severity) => changes.filter((each) => each.severity === severity).map(({ name }) => name);
    expect(named('compatible')).to.have.members([...VERSIONS, 'W_X_VERSION_STRING', 'W_COPYRIGHT']);
    expect(named('breaking')).to.have.members([...OTHERS, 'W_DIR', 'GET_VERSION']);
  });

  it("knows a library's name of several words by its other declarations", async () => {
    const text = (n) => `#define MY_TOOL_VERSION ${n}\nint my_tool_open(void);`;
    expect(verdicts(await diffTexts(text(1), text(2)))).to.eql({ MY_TOOL_VERSION: 'compatible' });
  });
});

describe('diff, roots and what they affect', () => {
  const header = (inner) => `
    struct inner { ${inner} };
    typedef struct outer { struct inner in; int last; } outer;
    struct list { struct list *next; outer *item; };
    typedef void (*visit)(struct list *);
    int direct(struct inner *p), deep(struct list *l), each(visit v), unrelated(int n);
    extern outer *current;
    #define LAST(o) (((outer *)(o))->last)`;

  it('reports a change once, with before, after and all that reaches it', async () => {
    const { changes } = await diffTexts(header('int a;'), header('long a;'));
    expect(changes.map(({ name }) => name)).to.eql(['inner']);
    const [{ affects, before, after, message }] = changes;
    expect(affects).to.eql(['LAST', 'current', 'deep', 'direct', 'each']);
    expect([before[1], after[1]]).to.eql(['  int a; // at 0', '  long a; // at 0']);
    expect(message).to.include('from 4 to 8 bytes').and.include('also changes the layout of outer');
  });

  it("follows an enumerator to its enum's users, and a constant to the macros that use it", async () => {
    const text = (n) => `enum e { A = ${n} }; int f(enum e v);\n#define N ${n}\n#define M(x) ((x) + N)`;
    const { changes } = await diffTexts(text(1), text(2));
    expect(changes.map(({ name, affects }) => [name, affects])).to.eql([
      ['A', ['f']],
      ['N', ['M']],
    ]);
  });

  it('sees only the size of an opaque record', async () => {
    const options = { opaque: ['s'] };
    expect(verdicts(await diffTexts('struct s { int a; };', 'struct s { float b; };', options))).to.eql({});
    expect(verdicts(await diffTexts('struct s { int a; };', 'struct s { int a, b; };', options))).to.eql({
      s: 'breaking',
    });
  });

  it('says why something that is still there is no longer bound', async () => {
    const { changes } = await diffTexts('#define M(a) (a)', '#define M(a) x##a');
    expect(changes[0].message).to.equal("macro M: no longer bound: it pastes its argument 'a' into a name");
  });

  it('names what it could not compare', async () => {
    const { notes } = await diffTexts('int f(void);', 'int f(void); int g(unknown_t x);');
    expect(notes).to.eql(['Not compared, for lack of a binding: g.']);
  });

  for (const [bump, after] of Object.entries({
    none: 'int f(void);\n#define W_VERSION 1',
    patch: 'int f(void);\n#define W_VERSION 2',
    minor: 'int f(void), g(void);\n#define W_VERSION 2',
    major: 'int g(void);\n#define W_VERSION 2',
  })) {
    it(`suggests the bump ${bump}`, async () => {
      expect((await diffTexts('int f(void);\n#define W_VERSION 1', after)).bump).to.equal(bump);
    });
  }
});
