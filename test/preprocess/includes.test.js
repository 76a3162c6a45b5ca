import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { preprocess } from '../../dist/src/preprocess/preprocess.js';
import { targetNamed } from '../../dist/src/target/targets.js';
import { describeWith, output, scratch } from '../support/tools.js';
import { compilerTokens, failure, linux, preprocessed, textOf } from './support.js';

const twice = (header, between = '') => ({ 'main.h': `#include "g.h"\n${between}\n#include "g.h"`, 'g.h': header });

/** Each runs with -Ia -Ib -isystem s. */
const SEARCHES = {
  'quotes look beside the includer first': {
    'main.h': '#include "d/x.h"\n#include <y.h>',
    'd/x.h': '#include "y.h"\n#include "../y.h"',
    'd/y.h': 'beside',
    'y.h': 'above',
    'a/y.h': 'searched',
  },
  '#include_next': {
    'main.h': '#include <x.h>',
    'a/x.h': 'a\n#include_next <x.h>',
    'b/x.h': 'b\n#include_next "x.h"',
    's/x.h': 's\n#if __has_include_next(<x.h>)\nmore\n#endif',
  },
  'a directory is passed over': { 'main.h': '#include <x.h>', 'a/x.h/y': '', 'b/x.h': 'b' },
  'computed names': {
    'main.h': '#define S(x) #x\n#define Q(x) S(x.h)\n#define A(x) <d/x.h>\n#include Q(q)\n#include A(r)',
    'q.h': 'q',
    'a/d/r.h': 'r',
  },
  'no macros or comments in a name': { 'main.h': '#include <linux//x y.h> // c', 'a/linux/x y.h': 'found' },
  'an invocation ends with its file': { 'main.h': '#define F(x) x\n#include "f.h"\n(1)', 'f.h': 'F' },
  '#pragma once': twice('#pragma once\nx'),
  '#import': { 'main.h': '#import "g.h"\n#include "g.h"\n#import "g.h"', 'g.h': 'x' },
  'a guard': twice('/* c */\n#if !defined(G)\n#define G\nx\n#endif // G\n'),
  'a guard that is undefined again': twice('#ifndef G\n#define G\nx\n#endif', '#undef G'),
  'text before a guard': twice('x\n#ifndef G\n#define G\n#endif'),
  'text after a guard': twice('#ifndef G\n#define G\n#endif\nx'),
  'a guard with #else': twice('#ifndef G\n#define G\n#else\nx\n#endif'),
  'a guard with a second condition': twice('#if !defined G || 1\n#define G\nx\n#endif'),
  'two guards': twice('#ifndef G\n#define G\n#endif\n#ifndef H\nx\n#endif'),
};

describeWith(['gcc'], 'finding includes as gcc does', () => {
  for (const [title, files] of Object.entries(SEARCHES)) {
    it(title, () => {
      const cwd = scratch(files);
      const unit = preprocess({
        headers: ['main.h'],
        target: linux,
        cwd,
        includeDirs: ['a', 'b'],
        systemIncludeDirs: ['s'],
      });
      const expected = compilerTokens(['gcc', '-Ia', '-Ib', '-isystem', 's'], '#include "main.h"', cwd);
      expect(textOf(unit)).to.equal(expected.join(' '));
    });
  }

  it("the compiler's own header comes before a system one of that name", () => {
    const cwd = scratch({ 'main.h': '#include <unwind.h>', 'root/usr/include/unwind.h': 'theirs' });
    const [{ includes }] = preprocess({ headers: ['main.h'], target: linux, cwd, sysroot: 'root' }).roots;
    const listed = output('gcc', ['--sysroot=root', '-M', 'main.h'], { cwd });
    expect(listed)
      .to.include([...includes][0].path)
      .and.not.include('root/usr/include/unwind.h');
  });
});

describe('files', () => {
  it('are named from their include folder, and list includes that a guard skipped', () => {
    const unit = preprocessed(
      {
        'my inc/lib/a.h': '#include "b.h"\n#include "c.h"',
        'my inc/lib/b.h': '#include <lib/c.h>',
        'my inc/lib/c.h': '#pragma once\n#include <stddef.h>',
      },
      { headers: ['lib/a.h'], includeDirs: ['my inc'] },
    );
    const [b, c] = unit.roots[0].includes;
    expect([unit.roots[0].name, b.name, c.name]).to.eql(['lib/a.h', 'lib/b.h', 'lib/c.h']);
    expect([c.isSystem, [...c.includes][0].isSystem]).to.eql([false, true]);
    expect(unit.includeChain(c)).to.eql([
      { file: 'my inc/lib/b.h', line: 1, column: 10 },
      { file: 'my inc/lib/a.h', line: 1, column: 10 },
    ]);
  });

  it('are the same file through a link', () => {
    const cwd = scratch({ 'a.h': '#pragma once\nx' });
    symlinkSync('a.h', join(cwd, 'b.h'));
    expect(textOf(preprocess({ headers: ['a.h', 'b.h'], target: linux, cwd }))).to.equal('x');
  });

  it('ignore case and take backslashes for a Windows target only', () => {
    const files = { 'main.h': '#include <SUB\\thing.H>', 'inc/Sub/Thing.h': 'x' };
    const options = { includeDirs: ['inc'] };
    expect(textOf(preprocessed(files, { ...options, target: targetNamed('x86_64-windows-msvc') }))).to.equal('x');
    expect(failure(() => preprocessed(files, options)).code).to.equal('include-not-found');
  });

  for (const [triple, name, path] of [
    ['aarch64-linux-gnu', 'x.h', 'usr/include/aarch64-linux-gnu/x.h'],
    ['i686-linux-gnu', 'x.h', 'usr/include/i386-linux-gnu/x.h'],
    ['x86_64-linux-musl', 'x.h', 'include/x.h'],
    ['x86_64-w64-mingw32', 'x.h', 'x86_64-w64-mingw32/include/x.h'],
    ['x86_64-pc-windows-msvc', 'windows.h', 'sdk/include/um/Windows.h'],
    ['arm64-apple-darwin', 'Kit/x.h', 'System/Library/Frameworks/Kit.framework/Headers/x.h'],
  ]) {
    it(`are found under a sysroot for ${triple}`, () => {
      const unit = preprocessed(
        { [`root/${path}`]: 'x' },
        { headers: [name], target: targetNamed(triple), sysroot: 'root' },
      );
      expect(unit.roots[0]).to.include({ name, isSystem: true });
    });
  }

  it('say where a missing header was looked for, and what to pass', () => {
    const { message } = failure(() => preprocessed('', { headers: ['no/such.h'], includeDirs: ['vendor'] }));
    for (const part of ['no/such.h', 'vendor', '/usr/include', '-I', '--pkg']) expect(message).to.include(part);
  });

  it("ask for a sysroot where the target's headers are absent", () => {
    const options = { target: targetNamed('arm64-apple-darwin'), sysroot: '.' };
    expect(failure(() => preprocessed('#include <stdio.h>', options)).message).to.include('--sysroot');
  });
});
