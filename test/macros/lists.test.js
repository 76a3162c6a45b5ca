// A comma outside parentheses either joins statements, or separates values that the macro's user splices into a call.
import { expect } from 'chai';
import { bindHeader, reasons } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

const DECLARATIONS = 'int magic(void) __attribute__((pure)); int tick(void); enum { TAG = 3 };\n';
const SOURCE = 'int magic(void) { return 9; } int tick(void) { static int count; return ++count; }';

describeWith(['gcc'], 'macros with a bare comma', () => {
  it('are skipped where a value would be dropped', async () => {
    const bodies = ['(x) (x), TAG', '(x) magic(), (x)', ' magic(), TAG', '(x) tick(), TAG, (x)', ' 1, 2'];
    const header = DECLARATIONS + bodies.map((body, at) => `#define M${at}${body}\n`).join('');
    const found = reasons(await bindHeader(header, { source: SOURCE }));
    bodies.forEach((body, at) => expect(found[`M${at}`], body).to.include('a list of values'));
  });

  it('are translated where all but the last part is there for its effect', async () => {
    const header = `${DECLARATIONS}#define TWICE(x) tick(), (void) 0, tick() + (x)\n#define INNER() (tick(), TAG, tick()), tick()\n`;
    const c = await bindHeader(header, { source: SOURCE });
    expect([c.TWICE(10), c.INNER()]).to.eql([12, 5]);
  });
});
