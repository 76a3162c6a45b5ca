import { expect } from 'chai';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as $ from 'hbind/runtime';
import { generate } from 'hbind';
import { bind, bindHeader, typeCheck } from '../support/bindings.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADER = `#include <stdarg.h>
#include <sys/time.h>
typedef struct _IO_FILE FILE;
int stamp(FILE *file, const struct timeval *time);
void report(void (*sink)(const char *format, va_list args), const char *format, ...) __attribute__((format(printf, 2, 3)));`;
const SOURCE = `#include <stdio.h>
int stamp(FILE *file, const struct timeval *time) { return fprintf(file, "%ld", time->tv_sec); }
void report(void (*sink)(const char *, va_list), const char *format, ...) { va_list l; va_start(l, format); sink(format, l); }`;
const LIBC = ['stdio.h', 'time.h', 'sys/time.h', 'sys/socket.h', 'netinet/in.h', 'unistd.h'];
const NAMES =
  'fmemopen fclose vsnprintf timeval tz* timezone socket* sockaddr_in socklen_t getsockname close AF_INET SOCK_DGRAM'.split(
    ' ',
  );

describeWith(['gcc'], 'runtime: through generated modules', () => {
  let libc, mine;
  before(async () => {
    libc = await bind({ headers: LIBC, defines: ['_GNU_SOURCE'], only: NAMES });
    mine = await bindHeader(HEADER, { source: SOURCE });
  });

  it("one module takes another's FILE * and struct timeval", () => {
    const bytes = Buffer.alloc(8);
    const file = libc.fmemopen(bytes, bytes.length, 'w');
    mine.stamp(file, new libc.timeval({ tv_sec: 123 }));
    libc.fclose(file);
    expect($.stringAt(bytes)).to.equal('123');
  });

  it('the type checker agrees', async () => {
    const cwd = scratch({ 'mine.h': HEADER });
    await generate({ headers: ['stdio.h', 'sys/time.h'], cwd, output: join(cwd, 'libc.ts') });
    await generate({ headers: ['mine.h'], cwd, output: join(cwd, 'mine.ts') });
    const main = `import * as libc from './libc.js';
      import * as mine from './mine.js';
      mine.stamp(libc.stdout.value, new libc.timeval());
      libc.gettimeofday(new mine.timeval(), null);
      mine.report((format, args) => void libc.vprintf(format, args), '%d', 1);
      // @ts-expect-error another struct
      mine.stamp(new libc.timeval(), null);`;
    writeFileSync(join(cwd, 'main.ts'), main);
    expect(typeCheck(cwd, ['main.ts'])).to.equal('');
  });

  it('a va_list goes from a callback to vsnprintf, typed by a format attribute', () => {
    const text = $.stringBuffer(20);
    mine.report((format, args) => libc.vsnprintf(text, text.length, format, args), '%.1f %s', 2, 'x');
    expect(text.string()).to.equal('2.0 x');
  });

  it('variables are the live ones', () => {
    const { TZ } = process.env;
    try {
      process.env.TZ = 'ABC3';
      libc.tzset();
      expect([libc.timezone.value, libc.tzname.value[0].string()]).to.deep.equal([10800n, 'ABC']);
    } finally {
      if (TZ === undefined) delete process.env.TZ;
      else process.env.TZ = TZ;
    }
  });

  it('a transparent union takes a pointer to any socket address', () => {
    const fd = libc.socket(libc.AF_INET, libc.SOCK_DGRAM, 0);
    const address = new libc.sockaddr_in();
    expect(libc.getsockname(fd, address, $.cell(libc.socklen_t, $.sizeof(address)))).to.equal(0);
    libc.close(fd);
    expect(address.sin_family).to.equal(libc.AF_INET);
  });
});
