// A comma outside parentheses either joins statements, or separates values that the macro's user splices into a call.
import { expect } from 'chai';
import { bindHeader, reasons } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

const DECLARATIONS = 'int magic(void) __attribute__((pure)); int tick(void); enum { TAG = 3 };\n';
const SOURCE = 'int magic(void) { return 9; } int tick(void) { static int count; return ++count; }';

describeWith(['gcc'], 'macros with a bare comma', () => {
  const defining = (bodies) => DECLARATIONS + bodies.map((body, at) => `#define M${at}${body}\n`).join('');
  const listWarnings = (c) => c.$result.warnings.filter(({ code }) => code === 'likely-lists');

  it('are skipped where nothing before the last part has an effect', async () => {
    const found = reasons(await bindHeader(defining(['(x) (x), TAG', ' 1, 2']), { source: SOURCE }));
    for (const name of ['M0', 'M1']) expect(found[name], name).to.include('not to a value');
  });

  it('stay exported, with one warning, where a call comes first and a value is dropped', async () => {
    const header = defining(['(x) magic(), (x)', ' magic(), TAG', '(x) tick(), TAG, (x)']);
    const c = await bindHeader(header, { source: SOURCE });
    expect([c.M0(7), c.M1.value, c.M2(8)]).to.eql([7, 3, 8]);
    expect(listWarnings(c)).to.have.lengthOf(1);
    expect(listWarnings(c)[0].message).to.include("'M0' (and 2 more)");
  });

  it('are translated where all but the last part is there for its effect', async () => {
    const header = `${DECLARATIONS}#define TWICE(x) tick(), (void) 0, tick() + (x)\n#define INNER() (tick(), TAG, tick()), tick()\n`;
    const c = await bindHeader(header, { source: SOURCE });
    expect([c.TWICE(10), c.INNER()]).to.eql([12, 5]);
    expect(listWarnings(c)).to.eql([]);
  });
});
