// What a translation unit offers besides its tokens: places, macros and later expansion.
import { expect } from 'chai';
import { failure, headerTokens, preprocessed, texts } from './support.js';

const expansion = (unit, name, keep) => texts(unit.expand([unit.macros.get(name).nameToken], keep)).join(' ');
const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

describe('places', () => {
  it('are physical, and those of the outermost invocation for what a macro made', () => {
    const unit = preprocessed('#define F(x) x G\n#define G g\n#line 50\n a \\\n  b F(\nc)');
    const places = headerTokens(unit).map((token) => [
      token.text,
      unit.placeOf(token).line,
      unit.placeOf(token).column,
    ]);
    expect(places).to.eql([
      ['a', 4, 2],
      ['b', 5, 3],
      ['c', 5, 5],
      ['g', 5, 5],
    ]);
  });
});

describe('macros', () => {
  it('are listed in the order of their last definition', () => {
    const unit = preprocessed('#define A 1\n#define GONE\n#define V(a, r...) a + r\nx\n#define A 2\n#undef GONE');
    const [variadic, again, ...rest] = [...unit.macros.values()].filter(({ nameToken }) => !nameToken.file.isSystem);
    expect(variadic).to.deep.include({ name: 'V', params: ['a', 'r'], isVariadic: true, isPredefined: false });
    expect(again).to.include({ name: 'A', params: null, position: variadic.position + 1 });
    expect([texts(variadic.body), texts(again.body), rest]).to.eql([['a', '+', 'r'], ['2'], []]);
  });
});

describe('expand', () => {
  const source = `#define N 5\n#define S(x) #x\n#define XS(x) S(x)\n#define C(a, b) a##b\n#define XC(a, b) C(a, b)
    #define I(x) x\n#define SUM I(N) + N\n#define TEXT XS(N)\n#define LONG XC(N, L)\n#define RAW S(N) C(N, L)
    #define OLD _Pragma("GCC warning \\"old\\"") _Pragma("pack(1)") N\n#define HERE __FILE__\n#define SELF (N + SELF)`;

  for (const [name, full, kept] of [
    ['SUM', '5 + 5', 'N + N'],
    ['TEXT', '"5"', '"5"'],
    ['LONG', '5L', '5L'],
    ['RAW', '"N" NL', '"N" NL'],
    ['OLD', '5', 'N'],
    ['HERE', '"main.h"', '"main.h"'],
  ]) {
    it(`${name} gives ${full}, or ${kept} with N kept`, () => {
      const unit = preprocessed(source);
      expect([expansion(unit, name), expansion(unit, name, (macro) => macro.name === 'N')]).to.eql([full, kept]);
      expect([unit.warnings, unit.packChanges]).to.eql([[], []]);
    });
  }

  it('can be called from keep', () => {
    const unit = preprocessed(source);
    const keep = (macro) => macro.name === 'N' && expansion(unit, 'SELF') === '( 5 + SELF )';
    expect(expansion(unit, 'SELF', keep)).to.equal('( N + SELF )');
  });

  it("takes the caller's tokens", () => {
    const unit = preprocessed(source);
    const { file, offset } = unit.macros.get('I').nameToken;
    const made = ['I', '(', 'p', ')'].map((text) => {
      return { kind: /\w/.test(text) ? 'identifier' : 'punctuator', text, spaceBefore: false, file, offset };
    });
    expect(texts(unit.expand(made))).to.eql(['p']);
  });

  for (const name of ['__DATE__', '__TIME__', '__TIMESTAMP__', '__COUNTER__']) {
    it(`refuses ${name}`, () => {
      expect(failure(() => expansion(preprocessed(`#define A ${name}`), 'A')).code).to.equal('no-value-of-its-own');
    });
  }

  it('refuses thousands of exponential macros, and still expands a large honest one', () => {
    const doubling = lines(3000, (n) => `#define M${n + 1} M${n} M${n}`);
    const unit = preprocessed(`#define M0 x\n${doubling}`);
    for (let n = 20; n <= 3000; n++) expect(failure(() => expansion(unit, `M${n}`)).code).to.equal('expansion-limit');
    expect(expansion(unit, 'M10').split(' ')).to.have.length(1024);
  });

  it('bounds recursion through keep', () => {
    const unit = preprocessed(lines(5000, (n) => `#define M${n + 1} M${n}`));
    const keep = (macro) => unit.expand(macro.body, keep).length > 0;
    expect(failure(() => expansion(unit, 'M5000', keep)).code).to.equal('nesting-limit');
  });
});
