// Each case is a source text, whose tokens must be those of `gcc -E`.
import { expect } from 'chai';
import { preprocess } from '../../dist/src/preprocess/preprocess.js';
import { targetNamed } from '../../dist/src/target/targets.js';
import { describeWith, run, scratch } from '../support/tools.js';
import { compilerTokens, failure, linux, preprocessed, textOf } from './support.js';

const raw = String.raw;
const STR = '#define S(...) #__VA_ARGS__\n#define XS(...) S(__VA_ARGS__)\n';
const CAT = '#define CAT(a, b) a ## b\n#define XCAT(a, b) CAT(a, b)\n';
const conditions = (...list) => list.map((condition) => `#if ${condition}\nyes\n#else\nno\n#endif`).join('\n');

const ACCEPTED = {
  lexing: {
    'longest match': 'a+++++b x<<=y ...z ..w p->q 1..2 0xE+1 1e+x .5e-3f 0x1p-2 a$b @',
    'literal prefixes': raw`L"a" u8"b" u'c' U"d" L'\'' Lu"f" "\\" "/*" '"'`,
    comments: 'a/**/b /* // */ c // /* \n d /*/ e */ f',
    splices: 'in\\\nt a; /\\\n* c *\\\n/ "x\\\ny" // more\\\n hidden\n#def\\\nine A 1\nA +\\  \n+',
    'a directive after a comment': '/* c */ # /* d */ define A /* e\n f */ 1\nA\n#\n',
    'digraph directives': `%:define J(a, b) a %:%: b\n%:define Q(a) %:a\nJ(x, y) Q(z)`,
    'quotes in inactive groups': `#if 0\ndon't /* stop\n#else\na\n#endif\n#if 0\n"/*"\n/*\n#endif\n*/\n#bad\n#endif\nb`,
  },
  rescanning: {
    'self reference': '#define A A B\n#define B A C\nA B',
    'a painted name stays painted': '#define A A\n#define I(x) x\n#define F(x) F\nI(I(A)) I(F(1))(2) I(F(1)(2))',
    'arguments from after the replacement': '#define F(a) a*G\n#define G(a) F(a)\nF(2)(9)(4)',
    'a name alone': '#define F(x) [x]\nF + F\n/* c */\n(1) F',
    'a parenthesis from a macro': '#define F(x) [x]\n#define L (\n#define I(x) x\nF L 1) I(F L 2))',
    'an open argument list': '#define F(x) [x]\n#define O F(O\nO 1)',
    'deferred calls': '#define E\n#define D(f) f E\n#define X(...) __VA_ARGS__\n#define A() 1\nD(A)() X(D(A)())',
    'commas and empty arguments': '#define F(a, b) [a|b]\n#define C ,\n#define G(x) F(x)\nF(,) F((1,2),{) G(1 C 2)',
    'an unused argument is not expanded': '#define F(a, b) a\n#define K(x) 1\n#define BAD F(1)\nK(BAD)',
    'directives in arguments': '#define F(a) [a]\nF(1\n#ifdef F\n2\n#else\n3\n#endif\n#undef F\n#define G 4\nG) F(5)',
    'a directive before the parenthesis': '#define F(a) [a]\nF\n#define G\n(1)',
    'a produced directive is text': '#define H #\n#define E\nx H define A 1\nE # define B 2\nA B',
  },
  '#': {
    'white space': `${STR}S(  a  +b/**/c\nd ) S() S( , ) S(a,b , c)`,
    literals: raw`${STR}S("a\n" '\'' '"' \n) XS(S("q"))`,
    'white space around replacements': `${STR}#define E\n#define I(x) x\n#define P(a, b) [a b]\n#define T(a, b) a b\n#define N  1
      XS(a E b) XS(a E+b) XS(-N - N) XS(I( a )I(b) I()c) XS(P(,)) XS(P(1,)) XS(P(,2)) XS((T(,1))) XS((I(E a)I(b E))) XS((I( 1)))`,
  },
  '##': {
    'kinds of token': `${CAT}CAT(a, 1) CAT(1, a) CAT(<, <=) CAT(L, "s") CAT(1e, +) CAT(., 5) CAT(-, >)`,
    placemarkers: '#define T(a, b, c) [a ## b ## c]\nT(,,) T(1,,) T(,2,) T(,,3) T(1,,3) T(x y,z w,u v)',
    'operands are not expanded': `${CAT}#define A 1\n#define AA 2\nCAT(A, A) XCAT(A, A) CAT(A,)`,
    'in an object-like macro': `${STR}#define J a ## b\n#define HH # ## #\nJ XS(x HH y)`,
    'white space at a placemarker': `${STR}#define P(a) x a ## a\nXS(P()y)`,
    'as an argument': '#define I(x) x\nI(a ## b)',
    'with #': '#define W(x) L ## #x\nW(a b)',
    'makes a fresh name': `${CAT}#define AB CAT(A, B) 1\nAB CAT(C, AT)(1, 2)`,
  },
  'variable arguments': {
    'standard and named': '#define V(a, ...) a:__VA_ARGS__\n#define N(r...) [r]\nV(1) V(1,) V(1, 2, 3) N() N(1,2)',
    'comma pasting': `#define E\n#define A(f, ...) [f, ## __VA_ARGS__]\n#define B(...) [0, ## __VA_ARGS__]
      #define C(f, r...) [f , ##r]\nA(1) A(1,) A(1, E) A(1, 2, 3) B() B(E) B(1) C(1) C(1, A(2))`,
    __VA_OPT__: `#define E\n#define O(a, ...) [a __VA_OPT__(, (a) __VA_ARGS__)]\nO(1) O(1,) O(1, E) O(1, 2, 3) O(1,,)`,
    '__VA_OPT__ with # and ##': `#define P(a, ...) a ## __VA_OPT__(b c) ## d\n#define Q(a, ...) #__VA_OPT__(a##a  x a)
      #define R(a, ...) __VA_OPT__(k a ## a) ## z\nP(x) P(x, 1) P(, 1) Q(1) Q(1, 2) Q(, 2) R(, 1) R(y, 1)`,
  },
  conditions: {
    arithmetic: conditions('1 + 2 * 3 == 7', '-7 / 2 == -3', '-7 % 2 == -1', '1 << 2 + 1 == 8', '~0 == -1', '(1, 0)'),
    signedness: conditions('-1 < 0u', '-1 >> 63 == -1', '(1 ? -1 : 0u) > 0', '0xffffffffffffffff > 0', '-1 << 1u < 0'),
    overflow: conditions('0x7fffffffffffffff + 1 < 0', '1 << 64', '4 << -1 == 2', '18446744073709551615 == -1'),
    literals: conditions('010 == 8', '0b11 == 3', '1ull', raw`'\377' < 0`, "'ab' == 0x6162", raw`L'\xffffffff' < 0`),
    characters: conditions(
      raw`'\n' == 10`,
      raw`'\0'`,
      raw`u'\u00e9' == 233`,
      "L'é' == 233",
      "'é' == 0xc3a9",
      "u'a' > -1",
    ),
    'short circuits': conditions('0 && 1 / 0', '1 || 1 % 0', '1 ? 2 : 1 / 0', '0 ? 1 : 0 ? 1 : 0'),
    defined: `#define A 0\n#define D defined(A) && !defined B\n${conditions('defined A', 'D', 'B', 'true', 'defined __FILE__')}`,
    'only the first true group': '#if 0\na\n#elif 1\nb\n#elif 1 / 0\nc\n#else\nd\n#endif junk',
    'nesting in an inactive group':
      '#if 0\n#if (\n#elif\n#else\na\n#endif\nb\n#elif 1\n#if 0\n#else\nc\n#endif\n#endif',
    '#elifdef': '#define A\n#ifdef B\n#elifdef A\na\n#endif\n#ifndef A\n#elifndef A\nb\n#elifndef B\nc\n#endif',
  },
  'built-in macros': {
    __LINE__: '#define L __LINE__\n#define F(x) x L\n__LINE__ \\\n__LINE__\nL F(\n__LINE__\nL\n) /*\n*/ L',
    '#line':
      '#define N 40\n#line 7 "a\\\\b.c"\n__LINE__ __FILE__\n#line N\n__LINE__\n# 9 "d/c.h" 3\n__LINE__ __FILE_NAME__',
    __COUNTER__: `${CAT}#define T(x) x x\n__COUNTER__ T(__COUNTER__) XCAT(n, __COUNTER__)`,
    __has_include: `#define H <stddef.h>\n#define HAS(x) __has_include(x)
      ${conditions('__has_include(<linux/types.h>)', '__has_include("none.h")', '__has_include(H)', 'HAS(<a/b.h>)')}`,
    attributes: `#define A packed\n__has_attribute(A) __has_attribute(__nodiscard__) __has_attribute(gnu::cold)
      __has_attribute(enable_if) __has_c_attribute(packed) __has_c_attribute(gnu::packed) __has_c_attribute(deprecated)`,
    "Clang's operators are absent": conditions('defined __has_feature', 'defined __has_extension', 'defined _Pragma'),
  },
  pragmas: {
    push_macro: `#define A 1\n#pragma push_macro("A")\n#pragma push_macro("B")\n#undef A\n#define A 2\n#define B 3\nA B
      #pragma pop_macro("A")\n#pragma pop_macro("B")\n#pragma pop_macro("A")\nA B`,
    _Pragma: `#define P(x) _Pragma(#x)\n#define I(x) x\n#define A 1\nP(push_macro("A"))\n#undef A\nA I(P(pop_macro("A"))) A`,
    'unknown ones': 'a\n#pragma weak b\n#pragma\n#ident "x"\nc',
  },
};

const REJECTED = [
  ['#define F(a) a\nF(1, 2)', 'macro-argument-count'],
  ['#define F() 1\nF(1)', 'macro-argument-count'],
  ['#define F(a, b, ...) a\nF(1)', 'macro-argument-count'],
  ['#define F(a) a\nF(1', 'unclosed-arguments'],
  [`${CAT}CAT(+, -)`, 'invalid-paste'],
  [`${CAT}CAT(/, /)`, 'invalid-paste'],
  [`${CAT}CAT(/, *)`, 'invalid-paste'],
  ['#define F(a, a) 1', 'malformed-macro'],
  ['#define F(a,) 1', 'malformed-macro'],
  ['#define F(a) #b\nF(1)', 'malformed-macro'],
  ['#define A a ##\nA', 'malformed-macro'],
  ['#define F(...) __VA_OPT__(a\nF(1)', 'malformed-macro'],
  ['#define 1', 'malformed-directive'],
  ['#define defined', 'malformed-directive'],
  ['#include', 'malformed-directive'],
  ['#line x', 'malformed-directive'],
  ['#frob', 'unknown-directive'],
  ['#endif', 'stray-conditional'],
  ['#if 1\n#else\n#elif 1\n#endif', 'group-after-else'],
  [conditions(''), 'malformed-condition'],
  [conditions('1.0'), 'malformed-condition'],
  [conditions('F(1)'), 'malformed-condition'],
  [conditions('1 / 0'), 'division-by-zero-in-condition'],
  [conditions('defined(A'), 'malformed-operator'],
  ['_Pragma(1)', 'malformed-operator'],
  ['#pragma GCC error "no"', 'error-directive'],
];

describeWith(['gcc'], 'preprocessing as gcc does', () => {
  for (const [topic, cases] of Object.entries(ACCEPTED)) {
    for (const [title, source] of Object.entries(cases)) {
      it(`${topic}: ${title}`, () => {
        expect(textOf(preprocessed(source))).to.equal(compilerTokens(['gcc'], source).join(' '));
      });
    }
  }

  for (const [source, code] of REJECTED) {
    it(`rejects ${JSON.stringify(source)}`, () => {
      expect(run('gcc', ['-E', '-xc', '-'], { input: source }).status).to.equal(1);
      expect(failure(() => preprocessed(source)).code).to.equal(code);
    });
  }

  it('takes -D, -U and -include', () => {
    const cwd = scratch({ 'first.h': 'first A', 'main.h': 'A B C(2) D E linux' });
    const [defines, undefines] = [
      ['A', 'B=x=y', 'C(n)=n+n', 'D=', 'E=1'],
      ['E', 'linux'],
    ];
    const unit = preprocess({
      headers: ['main.h'],
      target: linux,
      cwd,
      defines,
      undefines,
      forcedIncludes: ['first.h'],
    });
    const flags = [
      ...defines.map((text) => `-D${text}`),
      ...undefines.map((name) => `-U${name}`),
      '-include',
      'first.h',
    ];
    expect(textOf(unit)).to.equal(compilerTokens(['gcc', ...flags], '#include "main.h"', cwd).join(' '));
    expect(unit.macros.get('C')).to.include({ isPredefined: true });
  });
});

describeWith(['clang'], 'preprocessing as clang does', () => {
  const commas =
    '#define A(f, ...) [f, __VA_ARGS__]\n#define B(f, ...) [f, ## __VA_ARGS__]\nA(1) A(1,) A(1, 2) B(1) B(1,) B(1, 2)';
  for (const [triple, source] of [
    ['x86_64-pc-windows-msvc', commas],
    ['x86_64-apple-macos11', commas],
    ['x86_64-pc-windows-msvc', '#define GONE a /##/ b\nx GONE y;\nz'],
    [
      'x86_64-apple-macos11',
      '__is_identifier(a) __is_identifier(_Nonnull) __is_target_os(macos) __is_target_arch(arm64)',
    ],
  ]) {
    it(`${triple}: ${JSON.stringify(source)}`, () => {
      const expected = compilerTokens(['clang', `--target=${triple}`], source).join(' ');
      expect(textOf(preprocessed(source, { target: targetNamed(triple) }))).to.equal(expected);
    });
  }
});

describe('where preprocessing departs from gcc -E', () => {
  it('respells digraphs', () => expect(textOf(preprocessed('<: :> <% %>'))).to.equal('[ ] { }'));

  it('has a fixed clock', () => {
    expect(textOf(preprocessed('__DATE__ __TIME__'))).to.equal('"Jan  1 1970" "00:00:00"');
  });
});
