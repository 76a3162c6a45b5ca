// A macro that unlike records fit has a plain body for each of them, beside the general one. Nobody may be able to tell which one ran.
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind, outcome, typeCheck, without } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const MEMBERS = {
  whole: ['int @', 'unsigned long @'],
  flag: ['_Bool @', 'unsigned @ : 1'],
  letter: ['char @', 'enum colour @'],
  real: ['float @', 'double @'],
  text: ['const char *@', 'char *@'],
  wide: ['const wchar_t *@', 'const unsigned char *@'],
  any: ['void *@', 'const void *@'],
  other: ['struct inner *@', 'const struct inner *@'],
  nested: ['struct inner @', 'const struct inner @'],
  items: ['int @[3]', 'char @[4]'],
  run: ['run_one @', 'run_two @'],
  big: ['__int128 @', 'long double @'],
};
const FORMS = ['(p)->@', '&(p)->@', '!(p)->@', '((p)->whole, (p)->@)', '(p)->whole ? (p)->@ : (p)->@', '({ (p)->@; })'];
const OTHERS = [
  ...['whole', 'flag', 'letter', 'real'].flatMap((name) =>
    ['(p)->@ = 300', '(p)->@ += 3', '(p)->@++', '--(p)->@', '(p)->@ * 2', '-(p)->@'].map((form) =>
      form.replace('@', name),
    ),
  ),
  ...[
    '(p)->text + 1',
    '*(p)->text',
    '(p)->text++',
    '(p)->items[1]',
    '(p)->items + 1',
    '(p)->items[7]',
    'sizeof (p)->items',
  ],
  ...[
    '(p)->other->n',
    '*(p)->other',
    '(p)->nested.n',
    '&(p)->nested.n',
    '(p)->other = 0',
    '(p)->run(4)',
    '(p)->whole ? (p) : 0',
    '(p)->whole ? (p) : NULL',
    '(p)->whole ? (p)->other : NULL',
    '({ (p)->zero++; (p)->whole ? (p)->items : NULL; })',
  ],
  ...[
    '(void) (p)->whole',
    '(p)->letter / (p)->zero',
    '(p)->none->n',
    '(p)->none',
    '(p) + !(p)->whole',
    '(p)->whole ? *(p) : *(p)',
  ],
];
const BODIES = [...Object.keys(MEMBERS).flatMap((name) => FORMS.map((form) => form.replaceAll('@', name))), ...OTHERS];

const record = (which) =>
  Object.entries(MEMBERS)
    .map(([name, both]) => `${both[which].replace('@', name)};`)
    .join(' ');
const HEADER = `#include <stddef.h>
  enum colour { RED, GREEN }; struct inner { int n; };
  typedef int (*run_one)(int); typedef long (*run_two)(long);
  struct one { ${record(0)} int zero; struct inner *none; };
  struct two { char gap; ${record(1)} int zero; struct inner *none; };
  ${BODIES.map((body, index) => `#define M${index}(p) (${body})`).join('\n')}
  #define SHADOW(p, inner) ((p)->other + (inner))`;

describeWith(['gcc'], 'a macro with a body for each record', () => {
  const cwd = scratch({ 'cases.h': HEADER });
  let withCases, traced, general;
  before(async () => {
    withCases = await bind({ headers: ['cases.h'], cwd });
    for (const entry of ['cases: [', 'isTraceable:'])
      expect(withCases.$result.files[0].text.split(entry).length).to.be.above(BODIES.length / 2);
    traced = await without(withCases, 'cases');
    general = await without(withCases, 'cases', 'isTraceable');
  });

  const filled = (m, name) =>
    new m[name]({
      ...{ whole: 5, flag: 1, letter: 1, real: 0.1, text: Buffer.from('text\0'), any: Buffer.alloc(4), big: 7 },
      ...{ other: $.pointer(new m.inner({ n: 8 })), nested: { n: 9 }, items: [65, 66, 0] },
      run: $.callback(m[`run_${name}`], (n) => n),
    });
  const ARGUMENTS = {
    'a pointer': (m, name) => $.pointer(filled(m, name)),
    'an instance': filled,
    'a const pointer': (m, name) => $.cast(filled(m, name), $.pointerTo($.constOf(m[name]))),
    NULL: (m, name) => $.pointerAt(0, $.pointerTo(m[name])),
    'what is disposed of': (m, name) => {
      const gone = $.own($.pointer(filled(m, name)), () => {});
      gone.dispose();
      return gone;
    },
  };

  for (const [kind, make] of Object.entries(ARGUMENTS))
    it(`gives what the general body gives for ${kind}, and leaves the record alike`, () => {
      const outcomes = (m) =>
        BODIES.flatMap((body, index) =>
          ['one', 'two'].map((name) => {
            const given = make(m, name);
            const result = outcome(() => m[`M${index}`](given));
            return `${name}: ${body}: ${result}; ${outcome(() => given[0] ?? given)}`.replace(/\s+|0x[\da-f]+/g, ' ');
          }),
        );
      const expected = outcomes(general);
      const differences = (m) =>
        outcomes(m).flatMap((each, index) => (each === expected[index] ? [] : [each, expected[index]]));
      expect([withCases, traced].flatMap(differences).join('\n')).to.equal('');
    });

  it('is strict TypeScript', async () => {
    await generate({ headers: ['cases.h'], cwd, output: 'cases.ts' });
    expect(typeCheck(cwd, ['cases.ts'])).to.equal('');
  });
});
