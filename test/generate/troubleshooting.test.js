// Each message that the troubleshooting page explains is one that hbind really gives.
import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hbind } from '../support/bindings.js';
import { describeExamples } from '../support/doc-examples.js';
import { root, run, scratch } from '../support/tools.js';

const FILES = {
  'lacking.h': '#include <no/such.h>\n',
  'cpp.h': 'namespace n { class C {}; }\n',
  'odd.h':
    'int absent_a(void), absent_b(void), absent_c(void);\nint put(FILE *f);\nAPI int start(void);\n#define LEN(l) ((l)->length)\n',
  'calls.mjs': `
    import * as $ from 'hbind/runtime';
    const libc = $.loadLibrary('c');
    const time = libc.declare('time', $.c_long, [$.pointerTo($.c_long)]);
    const handler = $.functionPointer($.c_void, [$.c_int]);
    for (const attempt of [
      () => $.loadLibrary('no-such-library'),
      () => libc.declare('absent', $.c_int, [])(),
      async () => (await import('./guarded.mjs')).abs(1),
      async () => (await import('./foreign.mjs')).abs(1),
      () => time(5),
      () => libc.declare('puts', $.c_int, [$.pointerTo($.constOf($.c_ubyte))])('text'),
      () => libc.declare('strlen', $.c_size_t, [$.c_char_p])(null),
      () => time($.pointer(Buffer.alloc(2))),
      () => time(null) + 1,
      () => {
        const text = $.own(libc.declare('strdup', $.pointerTo($.c_char), [$.c_char_p])('a'), libc.declare('free', $.c_void, [$.c_void_p]));
        text.dispose();
        return text[0];
      },
      () => {
        libc.declare('signal', handler, [$.c_int, handler])(10, () => {});
        libc.declare('raise', $.c_int, [$.c_int])(10);
      },
    ]) await Promise.resolve().then(attempt).catch((error) => console.log(error.message));`,
  'abs.h': 'int abs(int);\n',
};

const COMMANDS = [
  'generate no-such.h',
  'generate lacking.h',
  'generate cpp.h',
  'generate abs.h --pkg no-such-package',
  'generate abs.h -l no-such-library',
  'generate odd.h --exclude nothing --verbose -o odd.mjs',
  'generate abs.h --requires abs(1)==2 -o guarded.mjs',
  'generate abs.h --target x86_64-w64-mingw32 -o foreign.mjs',
];

describe('docs/troubleshooting.md', () => {
  let printed;
  before(() => {
    const cwd = scratch(FILES);
    const runs = COMMANDS.map((command) => hbind(command.split(' '), { cwd }));
    runs.push(run(process.execPath, ['calls.mjs'], { cwd }));
    printed = runs.map(({ stdout, stderr }) => stdout + stderr).join('');
  });

  for (const [, message] of readFileSync(join(root, 'docs/troubleshooting.md'), 'utf8').matchAll(/^### `(.*)`$/gm))
    it(message, () => expect(printed).to.match(RegExp(message.replace(/[()*+.]/g, '\\$&').replaceAll('…', '.+'))));
});

describeExamples('docs/troubleshooting.md');
