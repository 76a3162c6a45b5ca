// Small headers in the manner of Apple's SDK, held against Clang.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { describeWith, run, scratch } from '../support/tools.js';

const [ARM, INTEL] = ['aarch64-apple-darwin', 'x86_64-apple-darwin'];
const FRAMEWORKS = 'sdk/System/Library/Frameworks';

const stub = (name, rest) =>
  `--- !tapi-tbd\ntbd-version: 4\ntargets: [ x86_64-macos, arm64e-macos ]\ninstall-name: '${name}'\n${rest}\n...\n`;
const exporting = (symbols, targets = 'x86_64-macos, arm64e-macos') =>
  `exports:\n  - targets: [ ${targets} ]\n    symbols: [ ${symbols} ]`;
const SDK = {
  'sdk/usr/include/base.h': '',
  'sdk/usr/lib/libSystem.tbd': stub('/usr/lib/libSystem.B.dylib', exporting('_malloc')),
};

/** Gives the lock, once Clang has agreed. */
async function locked(files, options = {}) {
  const inputs = { headers: ['a.h'], target: ARM, sysroot: 'sdk', cwd: scratch({ ...SDK, ...files }), ...options };
  const { skipped } = await generate({ ...inputs, output: 'a.mjs', lock: 'a.json' });
  expect((await verify({ ...inputs, cc: 'clang' })).mismatches).to.eql([]);
  return { skipped, ...JSON.parse(readFileSync(join(inputs.cwd, 'a.json'), 'utf8')) };
}

const missingIn = ({ declarations }) => Object.keys(declarations).filter((name) => declarations[name].missing);

describeWith(['clang'], "platforms: Apple's headers", () => {
  it('finds frameworks by -F, and those inside another only from within it', async () => {
    const files = {
      'mine/Kit.framework/Headers/Kit.h': '#include <Inner/Inner.h>\n#include <Kit/Hidden.h>',
      'mine/Kit.framework/PrivateHeaders/Hidden.h': 'int hidden(void);',
      'mine/Kit.framework/Frameworks/Inner.framework/Headers/Inner.h': '#include <Other/Other.h>\nother inner(void);',
      'mine/Kit.framework/Frameworks/Other.framework/Headers/Other.h': 'typedef short other;',
      'mine/Kit.framework/Kit.tbd': stub('/Library/Frameworks/Kit.framework/Kit', exporting('_inner')),
    };
    const compilerFlags = ['-Fmine', '-framework', 'Kit'];
    const lock = await locked(files, { headers: ['Kit/Kit.h'], compilerFlags });
    expect([lock.libraries, missingIn(lock)]).to.eql([['/Library/Frameworks/Kit.framework/Kit'], ['hidden']]);
    expect(await locked(files, { headers: ['Inner/Inner.h'], compilerFlags }).catch(String)).to.include('not found');
  });

  const inner = '/System/Library/Frameworks/Outer.framework/Versions/A/Frameworks/Inner.framework/Versions/A/Inner';
  const STUBS = {
    'version 3': `--- !tapi-tbd-v3\narchs: [ x86_64, arm64 ]\ninstall-name: /usr/lib/libx.dylib\nexports:
  - archs: [ x86_64, arm64 ]\n    symbols: [ _both ]\n    re-exports: [ ${inner} ]\n  - archs: [ x86_64 ]\n    weak-def-symbols: [ _intel ]\n...`,
    'version 4': stub(
      '/usr/lib/libx.dylib',
      `reexported-libraries:\n  - targets: [ x86_64-macos, arm64e-macos ]\n    libraries: [ '${inner}' ]
${exporting('_both')}\n  - targets: [ x86_64-macos ]\n    symbols: [ _intel ]`,
    ),
    'version 5': JSON.stringify({
      main_library: {
        target_info: [{ target: 'x86_64-macos' }, { target: 'arm64-macos' }],
        install_names: [{ name: '/usr/lib/libx.dylib' }],
        reexported_libraries: [{ names: [inner] }],
        exported_symbols: [
          { text: { global: ['_both'] } },
          { targets: ['x86_64-macos'], text: { global: ['_intel'] } },
        ],
      },
    }),
  };
  for (const [version, text] of Object.entries(STUBS))
    it(`reads each processor's symbols in a stub of ${version}, and those that it re-exports`, async () => {
      const files = {
        'a.h': 'void both(void), intel(void), passed_on(void);',
        'sdk/usr/lib/libx.tbd': text,
        [`${FRAMEWORKS}/Outer.framework/Frameworks/Inner.framework/Inner.tbd`]: stub(inner, exporting('_passed_on')),
      };
      expect(missingIn(await locked(files, { libraries: ['x'] }))).to.eql(['intel']);
      expect(missingIn(await locked(files, { libraries: ['x'], target: INTEL }))).to.eql([]);
    });

  it('follows availability and the oldest macOS that is asked for', async () => {
    const files = {
      'a.h': `#define ON(...) __attribute__((availability(__VA_ARGS__)))
        void old(void) ON(macos, deprecated = 10.10, replacement = "soon"), soon(void) ON(macosx, deprecated = 12.0);
        void gone(void) ON(macos, obsoleted = 10.9), phone(void) ON(ios, unavailable);
        #define OLDEST __ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__`,
    };
    const said = ({ declarations: all }) => [
      all.OLDEST.value,
      ...['old', 'soon', 'gone', 'phone'].map((name) => all[name].deprecated),
    ];
    const [old, gone] = ['Since macOS 10.10. Use soon.', 'It is not available on macOS.'];
    expect(said(await locked(files))).to.eql(['110000', old, undefined, gone, undefined]);
    const later = await locked(files, { compilerFlags: ['-mmacosx-version-min=12.3'] });
    expect(said(later)).to.eql(['120300', old, 'Since macOS 12.0.', gone, undefined]);
  });

  it('gives the version to headers that first ask whether __is_target_os is there', async () => {
    const files = {
      'a.h': `#if __has_builtin(__is_target_os) && __is_target_os(macos)
        enum { OLDEST = __ENVIRONMENT_OS_VERSION_MIN_REQUIRED__ };
        #endif`,
    };
    expect((await locked(files)).declarations.OLDEST.value).to.equal('110000');
    const later = await locked(files, { compilerFlags: ['-mmacosx-version-min=12.3'] });
    expect(later.declarations.OLDEST.value).to.equal('120300');
  });

  it('takes a block for a pointer that is no function, and skips code that makes one', async () => {
    const { declarations, skipped } = await locked({
      'a.h': `#if defined __BLOCKS__ && __has_feature(blocks)
        struct job { char id; void (^done)(int); long size; };
        int later(void (^ _Nonnull)(void));
        static inline int now(void) { return later(^{}); }
        static inline int mixed(int a) { return (a) ^ 1; }
        #endif`,
    });
    expect(declarations['struct job'].size).to.equal(24);
    expect(declarations.later.type).to.include('struct __block_literal *');
    expect(skipped.map(({ name, reason }) => [name, /a block/.test(reason)])).to.eql([['now', true]]);
  });

  it('refuses null under assume_nonnull for exactly the parameters that Clang warns of', async () => {
    const params = `char *p; char *_Nullable p; char *_Null_unspecified p; char **p; ref p; maybe p; alias p; inside p;
      _Nullable ref p; ref _Nullable p; list p; ref *p; int p[]; char *p[]; fn p; fn *p; void (*p)(char *); void *(*p)(int);
      maker p; pair p; int (*p)[2]; rows p; char *const p; char *_Nullable *p; char *_Nonnull *p; char **_Nonnull p;
      ref (*p)(int); void (^p)(void); char *(^p)(void); void (^*p)(void); char *_Nullable (^p)(void); block p; block *p;
      void (^_Nullable_result p)(void); va p; char *(p); char *p(int); char *_Nullable const p; void *; const ref p;
      const ref _Nonnull *_Nullable p; ref _Nonnull *p; _Nonnull ref *p; ref _Nonnull p[]; ref _Nullable *_Nonnull p;
      ref _Nonnull (*_Nullable p)(int); _Nullable ref (^p)(void); elements p;
      const maybe p; void (*_Nullable p)(char *); char *_Nullable __attribute__((unused)) p; int p`
      .split(';')
      .map((param) => param.trim());
    const declared = [...params.map((param, at) => `void f${at}(${param});`), '_Pragma("clang assume_nonnull end")'];
    const header = `typedef struct o *ref; typedef ref _Nullable maybe; typedef maybe alias; typedef char **list;
      typedef void fn(int); typedef void *(*maker)(int); typedef int pair[2]; typedef char *(*rows)[2];
      typedef void (^block)(void); typedef __builtin_va_list va; typedef ref _Nonnull *elements;
      void before(char *p);
      #pragma clang assume_nonnull begin
      typedef struct o *inside;
      ${declared.join('\n')}
      void after(char *p); void later(inside p);`;
    const names = [...params.map((_, at) => `f${at}`), 'before', 'after', 'later'];
    const calls = `#include "a.h"\nvoid test(void) {\n${names.map((name) => `${name}(0);`).join('\n')}\n}`;
    const cwd = scratch({ 'a.h': header, 'a.c': calls });
    const { stderr } = run('clang', ['-target', ARM, '-fblocks', '-fsyntax-only', 'a.c'], { cwd });
    const warned = [...stderr.matchAll(/^a\.c:(\d+):.*\[-Wnonnull]/gm)].map(([, line]) => names[line - 3]);
    expect(warned).to.include('f0');

    const { declarations } = await locked({ 'a.h': header });
    expect(names.filter((name) => declarations[name].type.startsWith('void ([[nonnull]]'))).to.eql(warned);
  });

  it('binds a fortified function as the function', async () => {
    const { declarations } = await locked({
      'a.h': `char *strcpy(char *, const char *);
        #define strcpy(to, ...) __builtin___strcpy_chk(to, __VA_ARGS__, __builtin_object_size(to, 1))
        static inline char first(const char *text) { char copy[8]; return *strcpy(copy, text); }`,
    });
    expect([declarations.strcpy.kind, declarations.first.uses]).to.eql(['function', ['strcpy']]);
  });
});
