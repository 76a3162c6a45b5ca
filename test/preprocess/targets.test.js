// Every target profile against its real compiler: predefined macros, type tables, feature tests and system headers.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import * as clangNames from '../../dist/src/target/clang-names.js';
import { namesIn } from '../../dist/src/target/features.js';
import * as gccNames from '../../dist/src/target/gcc-names.js';
import { hostTarget, targetNamed, TARGETS } from '../../dist/src/target/targets.js';
import { describeWith, output, root, run } from '../support/tools.js';
import { compilerTokens, failure, firstDifference, headerTokens, preprocessed, split, texts } from './support.js';

/** What only a later Clang defines by itself. */
const OS_VERSION = '-D__ENVIRONMENT_OS_VERSION_MIN_REQUIRED__=__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__';

const COMPILERS = {
  'x86_64-linux-gnu': ['gcc'],
  'aarch64-linux-gnu': ['aarch64-linux-gnu-gcc'],
  'i686-linux-gnu': ['i686-linux-gnu-gcc'],
  'x86_64-linux-musl': ['musl-gcc'],
  'x86_64-w64-mingw32': ['x86_64-w64-mingw32-gcc'],
  'i686-w64-mingw32': ['i686-w64-mingw32-gcc'],
  'x86_64-pc-windows-msvc': ['clang', '--target=x86_64-pc-windows-msvc'],
  // As musl-gcc does for x86-64, this uses the compiler for glibc. Debian has no cross package with the headers.
  'aarch64-linux-musl': ['aarch64-linux-gnu-gcc', '-nostdinc'],
  'aarch64-pc-windows-msvc': ['clang', '--target=aarch64-pc-windows-msvc'],
  'aarch64-apple-darwin': ['clang', '--target=arm64-apple-macos11', OS_VERSION],
  'x86_64-apple-darwin': ['clang', '--target=x86_64-apple-macos11', OS_VERSION],
};

const POSIX = 'stdio.h stdlib.h stdint.h limits.h math.h signal.h pthread.h wchar.h sys/stat.h sys/socket.h glob.h';
const SYSTEM_HEADERS = { linux: POSIX, windows: 'windows.h stdio.h float.h stdint.h', darwin: '' };

/** Debian's own marks on a version, and what Clang has for its OpenCL and its own <inttypes.h>. */
const NOT_COMPARED = /^__(?:VERSION__|clang_version__|OPENCL_|\w+_FMT\w__|UINT_(?:LEAST|FAST)\d+_WIDTH)/;

const includes = (names) => names.map((name) => `#include <${name}>\n`).join('');

function expectSameTokens(source, target, compiler) {
  const ours = texts(headerTokens(preprocessed(source, { target })));
  const difference = firstDifference(ours, compilerTokens(compiler, source));
  if (difference) expect.fail(difference);
}

function compilerMacros([command, ...flags], source) {
  const lines = output(command, [...flags, '-std=gnu17', '-dM', '-E', '-xc', '-'], { input: source }).matchAll(
    /^#define (\w+)(.*)/gm,
  );
  return new Map([...lines].map(([, name, rest]) => [name, split(rest).join(' ')]));
}

function expectCompiles([command, ...flags], source) {
  expect(run(command, [...flags, '-w', '-fsyntax-only', '-xc', '-'], { input: source }).stderr).to.equal('');
}

for (const target of TARGETS) {
  const compiler = COMPILERS[target.triple];
  describeWith([compiler[0]], `the profile of ${target.triple}`, () => {
    it('predefines what the compiler does', () => {
      const ours = [...preprocessed('', { target }).macros.values()].map(({ name, params, body }) => [
        name,
        [...(params ? ['(', ...params, ')'] : []), ...texts(body)].join(' '),
      ]);
      const isCompared = ([name]) =>
        !NOT_COMPARED.test(name) && !(target.os === 'windows' && name === '__GNUC_MINOR__');
      const [mine, theirs] = [ours, [...compilerMacros(compiler, '')]].map((macros) =>
        macros.filter(isCompared).map((macro) => macro.join(' ')),
      );
      const only = (these, those) => these.filter((macro) => !those.includes(macro)).join('; ');
      expect(only(mine, theirs)).to.equal(only(theirs, mine));
    });

    it("has the compiler's sizes and alignments", () => {
      const facts = Object.entries({ ...target.scalars, 'void *': target.pointer }).flatMap(([type, extent]) => [
        `sizeof(${type}) == ${extent.size}`,
        `_Alignof(${type}) == ${extent.align}`,
        `__alignof__(${type}) == ${extent.preferredAlign ?? extent.align}`,
      ]);
      facts.push(`_Alignof(struct { char c __attribute__((aligned)); }) == ${target.biggestAlignment}`);
      facts.push(`((enum { A })-1 < 0) == ${Number(target.enums === 'int')}`);
      const builtins = [
        ...target.builtinDeclarations.matchAll(/(?<!struct )\b(__\w+)(?:\[1\])?;(?=\s*(?:typedef|$))/g),
      ];
      facts.push(...builtins.map(([, name]) => `sizeof(${name}) == sizeof(our${name})`));
      const ours = target.builtinDeclarations.replace(/__(?!int128\b)/g, 'our__');
      expectCompiles(compiler, ours + facts.map((fact) => `_Static_assert(${fact}, "${fact}");\n`).join(''));
    });

    it('answers __has_attribute and __has_builtin as the compiler does', () => {
      const lists = Object.entries({ ...gccNames }).concat(Object.entries({ ...clangNames }));
      const named = (pattern) => lists.flatMap(([title, list]) => (pattern.test(title) ? namesIn(list) : []));
      const own = Object.entries(target.compiler === 'gcc' ? gccNames : clangNames);
      const builtins = own.flatMap(([title, list]) =>
        /BUILTINS/.test(title)
          ? namesIn(list).map((name) => (/PREFIXED/.test(title) ? `__builtin_${name}` : name))
          : [],
      );
      const questions = [
        ...named(/ATTRIBUTES/).map((name) => `__has_attribute(${name})`),
        ...builtins.map((name) => `__has_builtin(${name})`),
        ...(target.compiler === 'gcc' ? [] : named(/FEATURES|EXTENSIONS/)).flatMap((name) => [
          `__has_feature(${name})`,
          `__has_extension(${name})`,
        ]),
      ];
      const source = questions.join('\n');
      const [ours, theirs] = [texts(headerTokens(preprocessed(source, { target }))), compilerTokens(compiler, source)];
      expect(questions.filter((_, index) => ours[index] !== theirs[index]).join(' ')).to.equal('');
    });

    if (compiler.includes('-nostdinc')) return;

    it("has freestanding headers with the compiler's values and layouts", () => {
      const source = includes(readdirSync(join(root, 'headers')).filter((name) => name.endsWith('.h')));
      const theirs = target.compiler === 'clang' ? [...compiler, '-ffreestanding'] : compiler;
      const unit = preprocessed(source, { target });
      const isPublic = (name) => /^[a-zA-Z]/.test(name);
      const names = [...compilerMacros(theirs, source).keys()].filter(isPublic);
      expect([...unit.macros.keys()].filter(isPublic)).to.have.members(names);

      const constants = names.filter((name) => /_(?:MIN|MAX|BIT|DIG|EXP|EPSILON|RADIX|FREE)$/.test(name));
      const checks = constants.map((name) => {
        const value = texts(unit.expand([unit.macros.get(name).nameToken])).join(' ');
        return `enum { same_${name} = 1 / _Generic(${name}, __typeof__(${value}): ${name} == (${value})) };\n`;
      });
      expectCompiles(theirs, source + checks.join(''));
    });

    if (target.compiler === 'gcc') {
      it('preprocesses system headers token for token', () => {
        expectSameTokens(includes(SYSTEM_HEADERS[target.os].split(' ')), target, compiler);
      });
    }
  });
}

describeWith(['gcc', 'pkg:openssl', 'pkg:zlib', 'pkg:sqlite3'], 'library headers', () => {
  for (const source of [
    includes(['openssl/ssl.h', 'openssl/x509v3.h', 'openssl/err.h']),
    includes(['zlib.h', 'sqlite3.h']),
    `#define _GNU_SOURCE\n${includes(['tgmath.h', 'stdatomic.h', 'stddef.h', 'fcntl.h', 'netdb.h', 'xmmintrin.h'])}`,
  ]) {
    it(`match gcc token for token: ${source.match(/\w+\.h/g).join(' ')}`, () => {
      expectSameTokens(source, targetNamed('x86_64-linux-gnu'), ['gcc']);
    });
  }
});

describeWith(['x86_64-w64-mingw32-gcc'], "windows.h without a compiler's folder", () => {
  it('is still valid C', () => {
    const target = { ...targetNamed('x86_64-w64-mingw32'), triple: 'x86_64-uninstalled-mingw32' };
    const unit = preprocessed(includes(['windows.h', 'intrin.h']), { target, sysroot: '/usr/x86_64-w64-mingw32' });
    expect(unit.files.filter(({ path }) => path.includes('/gcc/'))).to.eql([]);
    const text = texts(headerTokens(unit)).join(' ');
    expect(
      run('x86_64-w64-mingw32-gcc', ['-w', '-fsyntax-only', '-xcpp-output', '-'], { input: text }).stderr,
    ).to.equal('');
  });
});

describe('naming a target', () => {
  for (const [spelling, triple] of [
    ['x86_64-unknown-linux-gnu', 'x86_64-linux-gnu'],
    ['i386-pc-linux-gnu', 'i686-linux-gnu'],
    ['x86_64-alpine-linux-musl', 'x86_64-linux-musl'],
    ['x86_64-pc-windows-gnu', 'x86_64-w64-mingw32'],
    ['x86_64-windows-msvc', 'x86_64-pc-windows-msvc'],
    ['arm64-apple-darwin23.1.0', 'aarch64-apple-darwin'],
    ['x86_64-apple-macosx13', 'x86_64-apple-darwin'],
    ...TARGETS.map((target) => [target.triple, target.triple]),
  ]) {
    it(`${spelling} is ${triple}`, () => expect(targetNamed(spelling).triple).to.equal(triple));
  }

  for (const spelling of ['riscv64-linux-gnu', 'x86_64-linux-gnux32', 'aarch64-linux-android', 'arm64-apple-ios', '']) {
    it(`'${spelling}' is refused with the list of targets`, () => {
      expect(failure(() => targetNamed(spelling)).message).to.include('aarch64-linux-gnu');
    });
  }
});

describeWith(['gcc'], 'the host target', () => {
  it("is gcc's", () => expect(hostTarget()).to.equal(targetNamed(output('gcc', ['-dumpmachine']).trim())));
});
