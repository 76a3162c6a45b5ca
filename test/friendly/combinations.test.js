// Rules that meet each other, or an uncommon type. Each must work as its signature says, or be refused with a reason.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { generate } from 'hbind';
import * as $ from 'hbind/runtime';
import { bindHeader } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const PRELUDE = `#include <stdbool.h>
  #include <stdio.h>
  #include <stdlib.h>
  #include <string.h>
  struct info { int size, flags; void *next; };
  void release(void *memory);
  const unsigned char *why(void);
`;

const fails = (message) => ({ message });
const ARGV = { length: { argc: 'argv' }, terminated: ['argv'] };
const COUNT_ARGV = ['int f(int argc, char **argv)', 'return argv[argc] ? -1 : argc;', ARGV];
const WRITES_ERROR = 'return strcpy((char *) e, "longer than a word"), 0;';

/** A prototype, its body, its rules, the arguments, and the outcome. */
const WORKING = {
  'a length does not count the terminator that is added': [...COUNT_ARGV, [['a', 'b']], 2],
  'a length does not count the terminator that is there': [
    ...COUNT_ARGV,
    [$.array($.pointerTo($.c_char), ['a', null, null])],
    1,
  ],
  'an array with a length still needs its terminator': [
    ...COUNT_ARGV,
    [$.array($.pointerTo($.c_char), ['a'])],
    fails('argv has to end at a NULL'),
  ],
  'a length that C only reads is not returned': [
    'int f(const int *a, const int *n)',
    'return *n;',
    { length: { n: 'a' } },
    [[1, 2, 3]],
    3,
  ],
  'a kept string is no struct': [
    'void f(struct info *kept)',
    '',
    { keeps: { kept: true } },
    ['text'],
    fails('expected struct info *'),
  ],
  'an array of unsigned texts': [
    'unsigned char **f(void)',
    'static char *all[] = { "a", "b", 0 }; return (void *) all;',
    { terminated: ['return'], text: ['return'] },
    [],
    ['a', 'b'],
  ],
  'a declared array of bytes as text': [
    'void f(unsigned char name[8])',
    'strcpy((char *) name, "hi");',
    { out: ['name'], text: ['name'] },
    [],
    'hi',
  ],
  'a declared array as a whole': [
    'void f(int pair[2])',
    'memset(pair + 1, 0, sizeof(int));',
    { inout: ['pair'] },
    [[1, 2]],
    (pair) => [...pair].join() === '1,0',
  ],
  'a size that is less than the declared one': [
    'void f(int four[4])',
    'memset(four, 0, 4 * sizeof(int));',
    { outSize: { four: 2 } },
    [],
    fails('int[4] needs 16 bytes'),
  ],
  'a length that is in-out': [
    'const int *f(int *n)',
    'static int all[] = { 1, 2, 3 }; return *n -= 1, all;',
    { inout: ['n'], length: { n: 'return' } },
    [3],
    [[1, 2], 2],
  ],
  'a failure in place of a length': [
    'size_t f(char *b, size_t n)',
    'return -1;',
    { askTwice: 'b', length: { n: 'b', return: 'b' }, failsIf: 'result == (size_t) -1' },
    [],
    fails('it returned 18446744073709551615'),
  ],
  'text that lies in an owned result': [
    'char *f(const char **rest)',
    'char *all = strdup("key=value"); return *rest = all + 4, all;',
    { out: ['rest'], text: ['return'], free: 'release' },
    [],
    ['key=value', 'value'],
  ],
  'pointers to what a later output owns': [
    'struct info *f(struct info **same, struct info **owned)',
    'return *same = *owned = calloc(1, sizeof **owned);',
    { out: ['same', 'owned'], owns: { owned: 'release' } },
    [],
    ([result, same, owned]) => {
      owned.dispose();
      for (const each of [result, same]) expect(() => each.fields.size).to.throw('freed');
      return true;
    },
  ],

  'a declared array as the error': ['int f(char e[32])', WRITES_ERROR, { error: 'e' }, [], fails('longer than a word')],
  'a flag as the error': ['void f(bool *e)', '*e = true;', { error: 'e' }, [], fails('failed: error 1')],
  'unsigned text as the error': [
    'void f(unsigned char **e)',
    '*e = (void *) why();',
    { error: 'e' },
    [],
    fails('oops'),
  ],
  ...Object.fromEntries(
    ['unsigned char *e', 'char e[]', 'char e[2]'].map((param) => [
      `an error's size for ${param}`,
      [`int f(${param})`, WRITES_ERROR, { error: 'e', errorSize: '64' }, [], fails('longer than a word')],
    ]),
  ),
  "an error's size from a parameter": [
    'void f(char *e, int n)',
    'snprintf(e, n, "%d bytes", n);',
    { error: 'e', errorSize: 'n', fixed: { n: '16' } },
    [],
    fails('16 bytes'),
  ],
  'an unsigned message': ['int f(void)', 'return -1;', { errors: 'negative', message: 'why()' }, [], fails('oops')],
  'a wide message': ['int f(void)', 'return -1;', { errors: 'negative', message: 'L"wide"' }, [], fails('wide')],
  'an empty string is true': [
    'const char *f(void)',
    'return "";',
    { failsIf: 'result' },
    [],
    fails('failed: it returned'),
  ],
  'NaN is true': ['double f(void)', 'return 0.0 / 0.0;', { failsIf: 'result' }, [], fails('it returned NaN')],
  'a code that is an expression': ['int f(void)', 'return 6;', { succeeds: ['2 | 4', 1] }, [], 6],

  'zero as a fixed pointer': ['int f(void *a)', 'return !a;', { fixed: { a: '0' } }, [], 1],
  'a fixed value from a later length': [
    'int f(int bits, const char *s, int n)',
    'return bits;',
    { fixed: { bits: '8 * n' }, length: { n: 's' } },
    ['abc'],
    24,
  ],
  'a size from a computed value': [
    'void f(int *all, int n, int half)',
    'all[n - 1] = n;',
    { outSize: { all: 'n' }, fixed: { n: '2 * half' } },
    [1],
    [0, 2],
  ],
  "a tag that is also a parameter's name": [
    'void f(struct info *info, int *size)',
    '*size = info->size == sizeof *info && !info->next;',
    { out: ['info', 'size'], initial: { 'info.size': 'sizeof(struct info)', 'info.next': '0' } },
    [],
    ([, size]) => size === 1,
  ],
  'a field from a parameter, in what the caller gives': [
    'void f(int n, struct info *info)',
    '',
    { inout: ['info'], initial: { 'info.size': 'n + 0 * sizeof *info' } },
    [7, { flags: 1 }],
    ({ size, flags }) => size === 7 && flags === 1,
  ],
};

/** A prototype, its rules, and a part of the reason. */
const REFUSED = [
  ['void f(struct info **r)', { out: ['r'], terminated: ['r'] }, 'not an array of pointers or integers'],
  ['void f(double **r)', { out: ['r'], terminated: ['r'] }, 'not an array of pointers or integers'],
  ['void f(int *r)', { inout: ['r'], terminated: ['r'] }, "can't be both one object and an array"],
  ['char **f(void)', { text: ['return'] }, "needs a 'length', or to be 'terminated'"],
  ['char ***f(void)', { text: ['return'], terminated: ['return'] }, 'not text, or an array of texts'],
  ['void f(unsigned char *r)', { out: ['r'], text: ['r'] }, 'not text, or an array of texts'],
  [
    'int *f(void)',
    { terminated: ['return'], ownsItems: { return: 'release' } },
    'not an array of pointers that release',
  ],
  ['void f(char **r, int *n)', { askTwice: 'r', length: { n: 'r' }, owns: { r: 'release' } }, 'asked for twice and'],
  ['int *f(const int *n)', { length: { n: 'return' } }, 'does not point to a writable object'],
  ['int *f(int *n)', { length: { return: 'n' } }, 'its result is not an integer'],
  ['void f(int **r, int *n, int *m)', { out: ['r'], length: { n: 'r', m: 'r' } }, "as long as 'n' and as long as 'm'"],
  ['void f(const int *r, int *n)', { askTwice: 'r', length: { n: 'r' } }, 'not a pointer to writable elements'],
  ['void f(int *r, int *n, void *x)', { askTwice: 'r', length: { n: 'r' }, ends: ['x'] }, 'is called twice'],
  ['void f(struct info *r)', { out: ['r'], initial: { 'r.size.x': '1' } }, "the writable field 'size.x'"],
  ['void f(char e[])', { error: 'e' }, "needs an 'errorSize'"],
  ['void f(const int *e)', { error: 'e' }, 'not a pointer to a writable object'],
  ['int f(void)', { errors: 'negative', message: 'result' }, 'it is not text'],
  ['struct info f(void)', { failsIf: 'result' }, 'it is not true or false'],
  ['void f(int a)', { fixed: { a: '"x"' } }, 'it is not a value for int'],
  ['void f(void *a)', { fixed: { a: '1' } }, 'it is not a value for void *'],
  ['void f(int *r, int n)', { outSize: { r: 'n / 2.0' } }, 'it is not an integer'],
  ['int f(int *r)', { outSize: { r: 'result' } }, 'it is needed before the result is known'],
  ['void f(int *r, int n)', { outSize: { r: 1 }, fixed: { n: '*r' } }, "it is needed before 'r' is known"],
  [
    'void f(void (*c)(void *), void *d, void (*x)(void))',
    { closure: { d: 'c' }, destroy: { x: 'c' } },
    'takes user data',
  ],
];

const CASES = Object.entries(WORKING).map(([title, [prototype, ...rest]], index) => [
  title,
  `f${index}`,
  prototype.replace(/\bf\(/, `f${index}(`),
  ...rest,
]);

for (const isInline of [false, true])
  describeWith(['gcc'], `rules in combination, on ${isInline ? 'an inline function' : "a library's function"}`, () => {
    let c;

    before(async () => {
      const definitions = CASES.map(([, , prototype, body]) => `${prototype} { ${body} }\n`);
      const declarations = CASES.map(([, , prototype], i) =>
        isInline ? `static inline ${definitions[i]}` : `${prototype};\n`,
      );
      c = await bindHeader(PRELUDE + declarations.join(''), {
        source: `void release(void *memory) { memset(memory, '?', 8), free(memory); }
          const unsigned char *why(void) { return (const void *) "oops"; }\n${isInline ? '' : definitions.join('')}`,
        functions: Object.fromEntries(CASES.map(([, name, , , rules]) => [name, rules])),
      });
    });

    for (const [title, name, , , , args, expected] of CASES)
      it(title, async () => {
        for (const call of isInline ? [c[name]] : [c[name], c[name].async]) {
          const outcome = await (async () => call(...args))().catch((error) => error);
          if (expected.message) expect(outcome.message).to.include(expected.message);
          else if (typeof expected === 'function') expect(outcome).to.satisfy(expected);
          else expect(outcome).to.eql(expected);
        }
      });
  });

describeWith(['gcc'], 'rules in combination', () => {
  for (const [prototype, rules, reason] of REFUSED)
    it(`refuses ${Object.keys(rules).join(' with ')} for ${prototype}`, async () => {
      const cwd = scratch({ 'f.h': `${PRELUDE}${prototype};` });
      const error = await generate({ headers: ['f.h'], cwd, functions: { f: rules } }).catch((each) => each);
      expect(error.message).to.include(reason);
    });

  it('says in the type that elements have to be disposed of', async () => {
    const cwd = scratch({ 'f.h': `${PRELUDE}struct info **f(void);` });
    const functions = { f: { terminated: ['return'], ownsItems: { return: 'release' } } };
    await generate({ headers: ['f.h'], cwd, functions, output: 'f.ts' });
    expect(readFileSync(join(cwd, 'f.ts'), 'utf8')).to.include('() => $.Owned<info>[] | null');
  });
});
