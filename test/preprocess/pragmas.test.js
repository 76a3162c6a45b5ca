import { expect } from 'chai';
import { targetNamed } from '../../dist/src/target/targets.js';
import { describeWith, run } from '../support/tools.js';
import { preprocessed, textOf } from './support.js';

/** The limit is checked after each pragma of a sequence. */
const SEQUENCES = [
  ['pack(2)', 'pack()', 'pack(1)', 'pack(0)'],
  ['pack(4)', 'pack(push)', 'pack(1)', 'pack(push, 0x2)', 'pack(pop)', 'pack(pop)', 'pack(pop)'],
  ['pack(push, a, 1)', 'pack(push, b, 2)', 'pack(push, c)', 'pack(4)', 'pack(pop, b)', 'pack(pop, a)'],
  ['pack(push, 1)', 'pack(push, 2)', 'pack(pop, unknown)', 'pack(pop, 4)', 'pack(pop)'],
  ['pack(push, TWO)', 'pack(pop)', 'pack(TWO)', 'pack(push, 4, late)'],
  ['pack(2)', 'pack(3)', 'pack(32)', 'pack 1', 'pack(1', 'pack(show)', 'pack(1) junk', 'pack(push, 5)', 'pack(pop)'],
  ['pack(4)', 'options align=packed', 'options align=natural', 'options align=reset', 'align=reset'],
];

const limitAt = (unit, position) => unit.packChanges.findLast((change) => change.position <= position)?.limit;
const positionOf = (unit, text) => unit.tokens.findIndex((token) => token.text === text);

for (const [triple, command, ...flags] of [
  ['x86_64-linux-gnu', 'gcc'],
  ['x86_64-w64-mingw32', 'x86_64-w64-mingw32-gcc'],
  ['x86_64-apple-darwin', 'clang', '--target=x86_64-apple-macos11'],
  ['x86_64-pc-windows-msvc', 'clang', '--target=x86_64-pc-windows-msvc'],
]) {
  describeWith([command], `#pragma pack for ${triple}`, () => {
    for (const pragmas of SEQUENCES) {
      it(pragmas.join(', '), () => {
        const records = pragmas.map((pragma, index) => `#pragma ${pragma}\nstruct s${index} { long long x; };\n`);
        const source = `#define TWO 2\n${records.join('')}`;
        const unit = preprocessed(source, { target: targetNamed(triple) });
        const checks = pragmas.map((pragma, index) => {
          const limit = limitAt(unit, positionOf(unit, `s${index}`)) ?? 8;
          return `_Static_assert(_Alignof(struct s${index}) == ${limit}, "${pragma}");\n`;
        });
        const input = source + checks.join('');
        expect(run(command, [...flags, '-w', '-fsyntax-only', '-xc', '-'], { input }).stderr).to.equal('');
      });
    }
  });
}

describe('pragmas', () => {
  for (const [operator, triple] of [
    ['_Pragma("pack(1)")', 'x86_64-linux-gnu'],
    ['__pragma(pack(1))', 'x86_64-pc-windows-msvc'],
  ]) {
    it(`${operator} in an argument acts at its place in the output`, () => {
      const unit = preprocessed(`#define F(x) a x b\nF(${operator})`, { target: targetNamed(triple) });
      expect(textOf(unit)).to.equal('a b');
      expect(unit.packChanges).to.eql([{ position: positionOf(unit, 'b'), limit: 1 }]);
    });
  }

  it('reports redefine_extname', () => {
    const unit = preprocessed('#define NEW open64\n#pragma redefine_extname open NEW');
    expect([...unit.externalNames]).to.eql([['open', 'open64']]);
  });

  for (const [triple, pragma, on, off] of [
    ['x86_64-linux-gnu', 'scalar_storage_order', 'big-endian', 'default'],
    ['x86_64-apple-darwin', 'ms_struct', 'on', 'off'],
  ]) {
    it(`reports where ${pragma} is on`, () => {
      const unit = preprocessed(`#pragma ${pragma} ${on}\na\n#pragma ${pragma} ${off}\nb`, {
        target: targetNamed(triple),
      });
      expect(unit.switches[pragma]).to.eql([
        { position: positionOf(unit, 'a'), isOn: true },
        { position: positionOf(unit, 'b'), isOn: false },
      ]);
    });
  }

  it('warns of #warning and of a pragma that is ignored', () => {
    const { warnings } = preprocessed("#warning don't use\n#pragma pack(3)");
    expect(warnings.map(({ code, place }) => [code, place.line])).to.eql([
      ['warning-directive', 1],
      ['ignored-pragma', 2],
    ]);
  });
});
