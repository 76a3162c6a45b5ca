// A library must behave as it does for a C program with the same -l flags. That program gives the expected output.
import { expect } from 'chai';
import { describeWith, output } from '../support/tools.js';
import { node24 } from '../platforms/machines.js';
import { ended, project, script } from './support.js';

/** The same calls in both languages. Each gives an int. */
const callers = (...calls) => ({
  'main.c': `#include <stdio.h>\n#include "api.h"\nint main(void) { ${calls.map((call) => `printf("%d\\n", ${call}); fflush(stdout);`).join(' ')} }`,
  'main.mjs': `import * as api from './api.mjs';\n${calls.map((call) => `console.log(String(api.${call}));`).join('\n')}`,
});

const linked = (flags) => `program -Wl,--no-as-needed ${flags}; hbind generate api.h -L. ${flags} -o api.mjs --verbose`;

function expectAsInC({ cwd, node }, options = {}) {
  const expected = output('./main', [], { cwd, env: { ...process.env, ...options.env } });
  expect(node('main.mjs', options)).to.deep.equal(ended(expected));
  return expected;
}

describeWith(['gcc', 'g++', 'pkg:openssl', 'pkg:zlib'], 'process: linking', () => {
  it("gives a C++ library working streams, exceptions and the system's OpenSSL and zlib, on Node.js 20 and 24", () => {
    const source = `#include <iostream>\n#include <stdexcept>\n#include <openssl/err.h>\n#include <openssl/ssl.h>\n#include <zlib.h>
      extern "C" int report(void) {
        try { throw std::runtime_error("caught"); } catch (std::exception &e) { std::cout << e.what() << 1.5 << std::endl; }
        SSL_CTX_use_certificate_file(SSL_CTX_new(TLS_method()), "/no/such/file", SSL_FILETYPE_PEM);
        std::cout << OpenSSL_version(0) << ' ' << zlibVersion() << ' ' << ERR_get_error() << std::endl;
        return std::cout.good();
      }`;
    const made = project(
      { 'api.h': 'int report(void);', 'a.cpp': source, ...callers('report()') },
      `g++ -shared -fPIC a.cpp -o liba.so -lssl -lcrypto -lz; ${linked('-la')}`,
    );
    for (const engine of [process.execPath, node24()]) expectAsInC(made, { engine });
  });

  it("shows it the C library's live variables", () => {
    const source = `#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <time.h>
      extern char **environ;
      int has_new_variable(void) {
        setenv("TZ", "ABC-3", 1);
        for (char **each = environ; *each; each++) if (!strcmp(*each, "TZ=ABC-3")) return 1;
        return 0;
      }
      int zone(void) { tzset(); fputs(tzname[0], stdout); fflush(stdout); return timezone; }`;
    const files = { 'api.h': 'int has_new_variable(void), zone(void);', 'a.c': source };
    const made = project({ ...files, ...callers('has_new_variable()', 'zone()') }, `shared a; ${linked('-la')}`);
    expect(expectAsInC(made)).to.equal('1\nABC-10800\n');
  });

  it('uses a preloaded allocator throughout', () => {
    const source = `#include <malloc.h>\n#include <stdlib.h>\n#include <string.h>
      int room(void) { char *p = strdup("x"); int size = malloc_usable_size(p); free(p); return size; }`;
    const made = project(
      { 'api.h': 'int room(void);', 'a.c': source, ...callers('room()') },
      `shared a; ${linked('-la')}`,
    );
    const env = { LD_PRELOAD: 'libjemalloc.so.2' };
    expect(expectAsInC(made, { env })).not.to.equal(expectAsInC(made));
    const owning = `const c = $.loadLibrary('c'), free = c.declare('free', $.c_void, [$.c_void_p]);
      const text = c.declare('strdup', $.pointerTo($.c_char), [$.c_char_p], { free })('abc');
      const rest = c.declare('strchr', $.pointerTo($.c_char), [$.c_char_p, $.c_int])(text, 98);
      text.dispose();
      try { rest.string(); } catch { console.log('disposed'); }`;
    expect(made.node(script(owning), { env })).to.deep.equal(ended('disposed\n'));
  });

  it('lets the sanitizers find faults', () => {
    const source = `#include <stdlib.h>
      int peek(int i) { char *p = calloc(4, 1); int x = p[i]; free(p); return x; }
      int more(int x) { return x + 1; }`;
    const { node, sh } = project(
      { 'api.h': 'int peek(int), more(int);', 'a.c': source },
      'shared a -fsanitize=address,undefined; hbind generate api.h -L. -la -o api.mjs',
    );
    const env = { LD_PRELOAD: sh('gcc -print-file-name=libasan.so').trim(), ASAN_OPTIONS: 'detect_leaks=0' };
    const call = (text) => node(script(`import * as c from './api.mjs'; console.log(String(c.${text}))`), { env });
    expect(call('peek(3)')).to.deep.equal(ended('0\n'));
    expect(call('peek(4)').stderr).to.include('heap-buffer-overflow');
    expect(call('more(2 ** 31 - 1)').stderr).to.include('signed integer overflow');
  });

  it('resolves symbols in link order, also between libraries that need each other', () => {
    const files = {
      'api.h': 'int which(void), from_a(void), from_b(void);',
      'a.c':
        'int which(void) { return 1; } int a_part = 10; extern int b_part; int from_a(void) { return b_part + which(); }',
      'b.c':
        'int which(void) { return 2; } int b_part = 20; extern int a_part; int from_b(void) { return a_part + which(); }',
      ...callers('which()', 'from_a()', 'from_b()'),
    };
    const results = ['-la -lb', '-lb -la'].map((flags) =>
      expectAsInC(project(files, `shared a; shared b; ${linked(flags)}`)),
    );
    expect(results).to.deep.equal(['1\n21\n11\n', '2\n22\n12\n']);
  });

  it('gives an absent weak symbol a null address', () => {
    const header = `extern int present(void) __attribute__((weak)), absent(void) __attribute__((weak));
      extern int missing_count;\n#pragma weak missing_count
      static inline int score(void) { return (present ? present() : 0) + (absent ? absent() : 10) + (&missing_count ? 0 : 100); }`;
    const made = project(
      { 'api.h': header, 'a.c': 'int present(void) { return 1; }', ...callers('score()') },
      `shared a; ${linked('-la')}`,
    );
    expectAsInC(made);
    const use = `import * as c from './api.mjs'; console.log(c.present.available, c.absent.available); c.absent();`;
    const { stdout, stderr } = made.node(script(use));
    expect(stdout).to.equal('true false\n');
    expect(stderr).to.include('absent is not available: it is declared weak');
  });

  it('follows linker scripts, through other scripts and folders', () => {
    const files = {
      'api.h': 'int one(void), two(void);',
      'a.c': 'int one(void) { return 1; }',
      'b.c': 'int two(void) { return 2; }',
      'libinner.so': '/* a comment */ INPUT ( -lb )',
      ...callers('one()', 'two()'),
    };
    const setup = `shared a; shared b; mkdir far; mv liba.so far
      echo "GROUP ( $PWD/far/liba.so AS_NEEDED ( libinner.so ) )" > libouter.so; ${linked('-louter')}`;
    expectAsInC(project(files, setup));
  });

  it('keeps the version that a link chose, or that the header asks for, after an upgrade', () => {
    const define = (name, version, value) =>
      `int ${name}_${value}(void) { return ${value}; } __asm__(".symver ${name}_${value}, ${name}${version}");`;
    const pinned = define('pinned', '@V1', 1) + define('pinned', '@@V2', 2);
    const files = {
      'api.h': 'int usual(void), pinned(void);\n__asm__(".symver pinned, pinned@V1");',
      'old.c': pinned + define('usual', '@@V2', 20),
      'new.c': pinned + define('usual', '@V2', 20) + define('usual', '@@V3', 30),
      'other.c': pinned + define('usual', '@@V3', 30),
      map: 'V1 {}; V2 {} V1; V3 {} V2;',
      ...callers('pinned()', 'usual()'),
    };
    const build = (name) => `gcc -shared -fPIC ${name}.c -Wl,--version-script=map -o liba.so`;
    const made = project(files, `${build('old')}; ${linked('-la')}; ${build('new')}`);
    expect(expectAsInC(made)).to.equal('1\n20\n');
    made.sh(build('other'));
    expect(made.node('main.mjs').stderr).to.match(/usual is in .*liba.so, but not at version V2/);
  });

  it('says what to preload where the process already has an older version of what a library needs', () => {
    const made = project(
      {
        'api.h': 'int answer(void);',
        'a.c': 'int later(void); int answer(void) { return later(); }',
        'dep.c': 'int later(void) { return 42; }',
        'old.map': 'V1 { };',
        'new.map': 'V1 { }; V2 { later; };',
        ...callers('answer()'),
      },
      `shared dep -Wl,-soname,libdep.so,--version-script=old.map; mkdir old; mv libdep.so old
      shared dep -Wl,-soname,libdep.so,--version-script=new.map; shared a -ldep; ${linked('-la -ldep')}`,
    );
    const old = `${made.cwd}/old/libdep.so`;
    const [, later] = /LD_PRELOAD=(.*)/.exec(
      made
        .node('main.mjs', { env: { LD_PRELOAD: old } })
        .stderr.split('Tried:')
        .at(-1),
    );
    expect(expectAsInC(made, { env: { LD_PRELOAD: `${later} ${old}` } })).to.equal('42\n');
  });

  it('skips what only a static archive has, and binds it through a shim', () => {
    const files = {
      'api.h': 'int dynamic(void), fixed(void);',
      'a.c': 'int dynamic(void) { return 1; }',
      'b.c': 'int fixed(void) { return 2; }',
      ...callers('dynamic()', 'fixed()'),
    };
    const made = project(files, `shared a; gcc -c -fPIC b.c; ar rcs libb.a b.o; ${linked('-la -lb')}`);
    expect(made.printed).to.match(/fixed.*static archive/);
    made.sh('hbind generate api.h -L. -la -lb -o api.mjs --shim shim.c; eval "$(grep -o "cc -shared.*" shim.c)"');
    expectAsInC(made);
  });

  it("has atexit, which is in glibc's static part", () => {
    const made = project(
      { 'api.h': '#include <stdlib.h>\nvoid bye(void);', 'a.c': '#include <stdio.h>\nvoid bye(void) { puts("bye"); }' },
      'shared a; hbind generate api.h stdlib.h -L. -la -lc --only bye --only atexit -o api.mjs',
    );
    expect(made.node(script("import * as c from './api.mjs'; c.atexit(c.bye);"))).to.deep.equal(ended('bye\n'));
  });

  it('calls a function-pointer variable by its name, through its current value', () => {
    const files = {
      'api.h': 'extern int (*loaded_scale)(int);\n#define scale loaded_scale\nint load(int);',
      'a.c': `int (*loaded_scale)(int); static int twice(int x) { return 2 * x; } static int thrice(int x) { return 3 * x; }
        int load(int n) { loaded_scale = n == 2 ? twice : thrice; return n; }`,
      ...callers('load(2)', 'scale(5)', 'load(3)', 'loaded_scale(5)'),
    };
    const made = project(files, `shared a; ${linked('-la')}`);
    expectAsInC(made);
    const early = made.node(script("import { scale } from './api.mjs'; console.log(String(scale.value)); scale(1);"));
    expect(early.stdout).to.equal('null\n');
    expect(early.stderr).to.match(/loaded_scale.*NULL/);
  });

  it("runs a library that inspects its stack on the thread's own, callbacks and nested calls included", () => {
    const files = {
      'api.h': `struct wide { long a[5]; };
        int on_stack(void), sum(struct wide, int, int, int, int, int, int, int), around(int (*)(int), int);`,
      'a.c': `#define _GNU_SOURCE\n#include <pthread.h>\n#include "api.h"
        int on_stack(void) {
          pthread_attr_t all; char *low; size_t size;
          pthread_getattr_np(pthread_self(), &all); pthread_attr_getstack(&all, (void **) &low, &size);
          return (size_t) ((char *) &all - low) < size;
        }
        int sum(struct wide w, int a, int b, int c, int d, int e, int f, int g) { return on_stack() * (w.a[4] + a + g); }
        int around(int (*fn)(int), int x) { return fn(x) + on_stack(); }`,
      'b.c': 'int on_stack(void); int indirectly(void) { return on_stack(); }',
    };
    const { node } = project(files, 'shared a; shared b -la -Wl,-rpath,$PWD; hbind generate api.h -L. -la -o api.mjs');
    const main = `import * as c from './api.mjs';
      const down = (n) => (n === 0 ? c.sum({ a: [0, 0, 0, 0, 100] }, 20, 0, 0, 0, 0, 0, 3000) : c.around(down, n - 1));
      console.log(down(4), await c.on_stack.async(), $.loadLibrary('./libb.so').declare('indirectly', $.c_int, [])());`;
    expect(node(script(main), { env: { NO_COLOR: '1' } })).to.deep.equal(ended('3124 1 1\n'));
  });
});
