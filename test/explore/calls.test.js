// The calls that `show` offers to copy are run as they stand.
import { expect } from 'chai';
import { hbind } from '../support/bindings.js';
import { compileLibrary, describeWith, output, scratch } from '../support/tools.js';

const HEADER = `#include <stddef.h>
/** @param[out] total The sum of the bytes. */
void sum_text(const char *text, size_t text_len, int *total);
static inline int twice(int x) { return x + x; }
static inline int magnitude(int x)
{
  if (x < 0) { x = -x; }
  return x;
}
#define AREA(width, height) ((width) * (height))
static inline void nothing(void) {}
`;
const SOURCE = `#include <stddef.h>
void sum_text(const char *text, size_t n, int *total) { for (*total = 0; n--;) *total += (unsigned char) text[n]; }`;

describeWith(['gcc'], 'show: calls to copy', () => {
  const TEXT = 'grüß';
  const sum = Buffer.from(TEXT).reduce((a, b) => a + b);
  let cwd, flags;
  before(() => {
    cwd = scratch({ 'sum.h': HEADER });
    flags = ['sum.h', '-l', compileLibrary(SOURCE)];
  });
  const shown = (name) => JSON.parse(hbind(['show', ...flags, name, '--json'], { cwd }).stdout).declarations[0];
  const printedBy = (module, call, value) => {
    const program = `import { sum_text } from './${module}'; const text = '${TEXT}'; ${call}; console.log(${value});`;
    return Number(output(process.execPath, ['--input-type=module', '-e', program], { cwd }));
  };

  it("gives a raw call that makes the output's cell, and counts a string in bytes", () => {
    hbind(['generate', ...flags, '-o', 'raw.mjs'], { cwd });
    expect(printedBy('raw.mjs', shown('sum_text').call, 'total.value')).to.equal(sum);
  });

  it('gives a friendly call that fits the suggested rules', () => {
    hbind(['init', ...flags, '--friendly', '-o', 'friendly.mjs'], { cwd });
    hbind(['sync'], { cwd });
    expect(printedBy('friendly.mjs', shown('sum_text').friendlyCall, 'total')).to.equal(sum);
  });

  it('gives a call of a macro', () => {
    expect(shown('AREA').call).to.equal('const result = AREA(width, height);');
  });

  it("gives an inline function's body", () => {
    expect(shown('twice').body).to.equal('{ return x + x; }');
    expect(shown('nothing').body).to.equal('{}');
    expect(hbind(['show', ...flags, 'magnitude'], { cwd }).stdout).to.include(
      'Body\n  {\n    if (x < 0) { x = -x; }\n    return x;\n  }\n',
    );
  });
});
