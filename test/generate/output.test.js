import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate } from 'hbind';
import { bindHeader, typeCheck } from '../support/bindings.js';
import { describeWith, root, scratch } from '../support/tools.js';

const textOf = async (header, options) =>
  (await generate({ headers: ['test.h'], cwd: scratch({ 'test.h': header }), ...options })).files[0].text;

const USER = `
import { cell, pointerTo } from 'hbind/runtime';
import { SSL_CTX_new, SSL_free, SSL_new, SSL_set_tlsext_host_name, TLS_method } from './ssl.js';
import { pace_t } from './routines.js';
import { gettimeofday, timeradd, timeval, WEXITSTATUS, MAX } from './libc.mjs';

const speed: string | undefined = pace_t.nameOf(5);
const context = SSL_CTX_new(TLS_method());
const ssl = SSL_new(context);
const done: bigint = SSL_set_tlsext_host_name(ssl, 'example.org');
const now = new timeval({ tv_sec: 1 });
now.tv_usec = 5;
gettimeofday(now, null);
timeradd(now, now, now);
const small: number = WEXITSTATUS(256) + MAX(1, 2);
const large: bigint = MAX(1n, 2n);
// @ts-expect-error a context is not a connection
SSL_free(context);
// @ts-expect-error a pointer to a pointer is not a pointer
gettimeofday(cell(pointerTo(timeval)), null);
// @ts-expect-error the parameter is nonnull
gettimeofday(null, null);
export { done, small, large, speed };
`;

describeWith(['gcc', 'pkg:openssl'], 'generated code', () => {
  it('passes tsc --strict with no `any` and no suppression, and catches wrong pointers', async () => {
    const cwd = scratch({ 'user.ts': USER });
    const cases = join(root, 'test/fixtures/cases');
    const libc = ['sys/time.h', 'sys/wait.h', 'sys/param.h', 'sys/socket.h', 'signal.h', 'errno.h', 'ctype.h'];
    const jobs = [
      {
        output: 'ssl.ts',
        headers: ['openssl/ssl.h'],
        packages: ['openssl'],
        only: ['SSL_[nfs]*', 'SSL_CTX_n*', 'TLS_*', 'sk_X509_[a-z]*'],
      },
      { output: 'libc.mjs', headers: libc },
      { output: 'libc-source.ts', headers: libc },
      {
        output: 'cases.ts',
        headers: readdirSync(cases)
          .filter((name) => name.endsWith('.h'))
          .map((name) => join(cases, name)),
      },
      { output: 'routines.ts', headers: [join(root, 'test/fixtures/routines.h')], shim: 'shim.c' },
    ];
    for (const job of jobs) {
      const { files } = await generate({ ...job, cwd, docs: false });
      for (const { text } of files) expect(text.replace(/\/\*\*.*?\*\//gs, '')).to.not.match(/\bany\b|@ts-/);
    }
    expect(typeCheck(cwd, ['user.ts', 'cases.ts', 'routines.ts', 'libc-source.ts'])).to.equal('');
  });

  it('turns comments into JSDoc, with the C declaration and any deprecation', async () => {
    const header = `
      /**
       * \\brief Adds two numbers, as \\c add does.
       * @param[in] a the first
       * \\return their sum
       */
      int sum(int a, int b) __attribute__((deprecated("use add")));`;
    expect(await textOf(header)).to.include(
      '/**\n * Adds two numbers, as `add` does.\n *\n * `int sum(int a, int b)`\n' +
        ' * @param a (in) the first\n * @returns their sum\n * @deprecated use add\n */',
    );
    expect(await textOf(header, { docs: false }))
      .to.include('@deprecated')
      .and.not.include('Adds two');
  });

  it('never lets header text out of a comment or a string', async () => {
    const header = `
      // */ globalThis.escaped = true; /* @ts-nocheck \u2028 globalThis.escaped = true;
      int f(void) __attribute__((deprecated("*/ globalThis.escaped = true; /*"))) __asm__("'); globalThis.escaped = true; ('");
      #define TEXT "*/ ' \\\\ \${x} \` \\n \u2028"`;
    expect((await bindHeader(header)).TEXT).to.equal("*/ ' \\ ${x} ` \n \u2028");
    expect(globalThis).to.not.have.property('escaped');
    const text = await textOf(header);
    expect(text.replace(/\/\*\*.*?\*\/|'(\\.|[^'\\])*'/gs, '')).to.not.include('escaped');
    expect(text).to.not.match(/[^\\]@ts-/);
  });

  it('is the same from any folder, and names no path that the user did not type', async () => {
    const header = '#include <sys/stat.h>\n#define WHERE __FILE__\nint f(struct stat *);';
    const text = await textOf(header);
    expect(text)
      .to.equal(await textOf(header))
      .and.not.match(/\/(usr|tmp)\//);
  });

  it("formats with the user's prettier configuration on request", async () => {
    const cwd = scratch({ 'test.h': '#define NAME "x"', '.prettierrc': '{ "semi": false }' });
    await generate({ headers: ['test.h'], cwd, output: 'out.ts', format: true });
    expect(readFileSync(join(cwd, 'out.ts'), 'utf8')).to.include('export const NAME = "x"\n');
  });
});
