import { truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import fc from 'fast-check';
import { HbindError } from '../../dist/src/model/diagnostic.js';
import { LIMITS } from '../../dist/src/preprocess/limits.js';
import { preprocess } from '../../dist/src/preprocess/preprocess.js';
import { output, scratch } from '../support/tools.js';
import { failure, headerTokens, linux, preprocessed, textOf } from './support.js';

const lines = (count, line) => Array.from({ length: count }, (_, index) => `${line(index)}\n`).join('');
const nested = (open, inner, close) => open.repeat(20_000) + inner + close.repeat(20_000);
const doubling = (first) => `#define M0 ${first}\n${lines(40, (n) => `#define M${n + 1} M${n} M${n}`)}M40`;

describe('headers as people save them', () => {
  const clean = '/* café */\n#define TWO \\\n 2\nint größe = TWO;\n';
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const facts = (content) => {
    const unit = preprocessed(content);
    const tokens = headerTokens(unit);
    return [textOf(unit), unit.placeOf(tokens[0]), unit.commentForMacro(unit.macros.get('TWO'))];
  };

  for (const [title, content] of Object.entries({
    'UTF-8': clean,
    'UTF-8 with a BOM': `\ufeff${clean}`,
    'UTF-16LE': utf16(clean),
    'UTF-16LE with a BOM': utf16(`\ufeff${clean}`),
    'UTF-16BE': utf16(clean).swap16(),
    'UTF-16BE with a BOM': utf16(`\ufeff${clean}`).swap16(),
    'Latin-1': Buffer.from(clean, 'latin1'),
    'universal character names': clean.replace('öß', '\\u00f6\\U000000DF'),
    CRLF: clean.replaceAll('\n', '\r\n'),
    CR: clean.replaceAll('\n', '\r'),
    'spaces after a backslash': clean.replace('\\', '\\ \t'),
    'no final newline': clean.trimEnd(),
    'Ctrl-Z': `${clean}\x1a`,
  })) {
    it(title, () => expect(facts(content)).to.eql(['int größe = 2 ;', { file: 'main.h', line: 4, column: 1 }, 'café']));
  }

  it('leaves the bytes of literals alone', () => {
    expect(textOf(preprocessed(Buffer.from('"°"', 'latin1')))).to.equal('"\xb0"');
    expect(textOf(preprocessed('#define S(x) #x\n"°" S(é)'))).to.equal('"\xc2\xb0" "\xc3\xa9"');
  });
});

describe('bad input', () => {
  for (const [title, content, code, line] of [
    ['a missing include', '\n#include "gone.h"', 'include-not-found', 2],
    ['<vector>', '#include <vector>', 'cxx-include', 1],
    ['<cstdio>', '#include <cstdio>', 'cxx-include', 1],
    ['#error', '#error no', 'error-directive', 1],
    ['an unclosed #if', '\n#if 1\nint a;', 'unclosed-conditional', 2],
    ['an unclosed inactive #if', '#ifdef A\n#if 1\n#endif', 'unclosed-conditional', 1],
    ['an unclosed comment', '\n\nint a; /* b', 'unclosed-comment', 3],
    ['an include loop', '#include "bad.h"', 'include-too-deep', 1],
    ['a device', '#include "/dev/zero"', 'not-a-file', 1],
    ['exponential expansion', doubling('x'), 'expansion-limit', 42],
    ['exponential expansion to nothing', doubling(''), 'expansion-limit', 42],
    ['exponential arguments', `#define D(x) x x\n${'D('.repeat(40)}x${')'.repeat(40)}`, 'expansion-limit', 2],
    [
      'exponential pasting',
      `#define P(x) x##x\n#define D(x) P(x)\n${'D('.repeat(40)}x${')'.repeat(40)}`,
      'size-limit',
      3,
    ],
    ['nested #if', nested('#if 1\n', '', '#endif\n'), 'nesting-limit', LIMITS.conditionalDepth + 1],
    ['nested arguments', `#define F(x) x\n${'F('.repeat(600)}1${')'.repeat(600)}`, 'nesting-limit', 2],
    ['nested parentheses in #if', `#if ${nested('(', '1', ')')}\n#endif`, 'nesting-limit', 1],
    ['nested operators in #if', `#if ${nested('!', '1', '')}\n#endif`, 'nesting-limit', 1],
    ['nested __has_include', `#if ${nested('__has_include(', '1', ')')}\n#endif`, 'nesting-limit', 1],
    ['nested _Pragma', nested('_Pragma(', '""', ')'), 'nesting-limit', 1],
    ['nested parentheses', `int a = ${nested('(', '1', ')')};`, 'nesting-limit', 1],
  ]) {
    it(`${title} is reported with its place and include chain`, () => {
      const diagnostic = failure(() => preprocessed({ 'main.h': '\n#include "bad.h"', 'bad.h': content }));
      expect(diagnostic).to.include({ code });
      expect(diagnostic.place).to.include({ file: 'bad.h', line });
      expect(diagnostic.includedFrom).to.eql([{ file: 'main.h', line: 2, column: 10 }]);
    });
  }

  it('refuses what is not a text file of a sane size', () => {
    const cwd = scratch({
      'folder/x': '',
      'huge.h': '',
      'binary.h': Buffer.from(Array.from({ length: 999 }, (_, n) => n * 7)),
    });
    truncateSync(join(cwd, 'huge.h'), LIMITS.fileBytes + 1);
    output('mkfifo', [join(cwd, 'pipe.h')]);
    const codeOf = (header) => failure(() => preprocess({ headers: [header], target: linux, cwd })).code;
    expect(['folder', 'pipe.h', 'huge.h', 'binary.h', './gone.h'].map(codeOf)).to.eql([
      'no-headers-in',
      'not-a-file',
      'file-too-large',
      'binary-file',
      'file-not-found',
    ]);
  });

  it('gives a result or a diagnostic for any mutation of a header', () => {
    const seed = String.raw`/* a */ #ifndef G
      #define G
      #define S(x) #x // b
      #define C(a, ...) a ## __VA_OPT__(, S(a)) , ## __VA_ARGS__
      #pragma pack(push, l, 2)
      #if defined(G) && (1 << 2 ? 'a' : 0x1u) || __has_include(<x.h>)
      int C(, 1) C(x) = S("\n" L'b'); /**< c */ _Pragma("pack(pop)") __LINE__
      #elif __has_attribute(packed)
      #include "main.h"
      #endif
      #line 3 "f"
      #endif`.match(/\w+|\s+|./g);
    const piece = fc.constantFrom(...seed, '\\\n', '/*', '##', '\\u00e9', '\xff', '\0', '%:', '\r');
    const edit = fc.tuple(fc.nat(seed.length), fc.nat(2), fc.array(piece, { maxLength: 2 }));
    const attempt = (action) => {
      try {
        return action();
      } catch (error) {
        expect(error).to.be.instanceOf(HbindError);
        expect(error.diagnostic.place.line).to.be.above(0);
      }
    };
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
      const pieces = edits.reduce((list, [at, count, added]) => list.toSpliced(at, count, ...added), seed);
      const unit = attempt(() => preprocessed(Buffer.from(pieces.join(''), 'latin1')));
      if (!unit) return;
      for (const token of headerTokens(unit)) unit.commentFor(token, token);
      for (const macro of [...unit.macros.values()].slice(-4)) {
        unit.commentForMacro(macro);
        attempt(() => unit.expand(macro.body));
      }
    });
    fc.assert(property, { seed: 17, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
  });
});
