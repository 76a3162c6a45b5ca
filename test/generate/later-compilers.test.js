// hbind reads headers as GCC 12 does. Here a later GCC judges C23, and what `verify` says on a machine that has such a compiler.
import { expect } from 'chai';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { bind, bindHeader, reasons, typeCheck } from '../support/bindings.js';
import { valuesOf } from '../support/compiler-values.js';
import { describeWith, output, root, scratch } from '../support/tools.js';

describeWith(['gcc', 'micromamba'], 'a later GCC', () => {
  let cc;
  before(() => (cc = output('bash', [join(root, 'scripts/later-gcc.sh')]).trim()));

  const verified = (header, options) =>
    verify({ headers: ['test.h'], cwd: scratch({ 'test.h': header }), cc, ...options });
  const findings = (list) => list.map(({ code, name }) => `${code} ${name}`);

  describe('with -std=gnu23', () => {
    const options = { headers: [join(root, 'test/fixtures/c23.h')], compilerFlags: ['-std=gnu23'] };
    let m;
    before(async () => (m = await bind(options)));

    it('agrees on every type and constant', async () => {
      const { mismatches, warnings, checked } = await verify({ ...options, cc });
      expect([...mismatches, ...warnings]).to.eql([]);
      expect(checked.constants).to.be.at.least(24);
    });

    it('computes what the translated routines do', () => {
      const calls = Object.keys(m).flatMap((name) =>
        name.startsWith('c_') ? [0, 1, 3, -7].map((n) => [name, n]) : [],
      );
      const texts = calls.map(([name, n]) => `${name}(${n})`);
      const expected = valuesOf(`#include "${options.headers[0]}"`, texts, ['-std=gnu23'], cc);
      expect(calls.map(([name, n], i) => [texts[i], m[name](n)])).to.eql(texts.map((text, i) => [text, expected[i]]));
    });

    it('accepts the two declarations that hbind skips, with the reason', () =>
      expect(reasons(m)).to.eql({
        SPAN: "it pastes its argument 'T' into a name",
        bits: 'the type _BitInt is not supported',
        counter: "it uses a static compound literal, which can't be translated exactly",
      }));

    it('has `()` for no parameters and enums of bool, in bindings that type-check', async () => {
      expect(() => m.rand(1)).to.throw(/expected 0 arguments/);
      expect([m.answer.members, m.answer.nameOf(m.AYE)]).to.eql([{ NO: false, AYE: true }, 'AYE']);
      const cwd = scratch();
      await generate({ ...options, cwd, output: 'c23.ts' });
      expect(typeCheck(cwd, ['c23.ts'])).to.equal('');
    });
  });

  it('is asked about C17, unless a flag says otherwise', async () => {
    const header = '#define TEXT u8"a"\ntypedef int bool;\nint (*handler)();\nstatic inline f(x) { return abs(x); }';
    expect((await verified(header)).mismatches).to.eql([]);
    const { mismatches } = await verified('#define TEXT u8"a"', { cc: `${cc} -std=gnu23` });
    expect(findings(mismatches)).to.eql(['compiler-disagrees TEXT']);
  });

  it('builds a shim as C17, by the command that hbind gives', async () => {
    const cwd = scratch({
      'test.h': 'typedef int bool;\nstatic inline bool same(bool x) { __asm__("" : "+r"(x)); return x; }',
    });
    const m = await bind({ headers: ['test.h'], shim: 'shim.c', cwd });
    output('sh', ['-c', m.$result.shimCommand.replace(/^cc/, cc)], { cwd });
    expect(m.same(5)).to.equal(5);
  });

  it("may give a wide enum's members its type, but not another value", async () => {
    const { mismatches, warnings } = await verified(`enum { LOW = 1, HIGH = 0x80000000 };
      #define SAME (LOW + 2)
      #define OTHER (LOW - 2)`);
    expect(findings(warnings)).to.eql(['enumerator-type SAME']);
    expect(mismatches.map(({ name, what }) => `${name} ${what}`)).to.eql(['OTHER type', 'OTHER value']);
  });

  it('gives a warning for a macro that depends on its version, and a mismatch for a layout that does', async () => {
    const header = `#define VERSION (__GNUC__ * 100)
      #define IS_AFTER(n) (__GNUC__ > 12 + !(n))
      struct state { char bytes[__GNUC__]; };`;
    const { mismatches, warnings } = await verified(header);
    expect(findings(warnings)).to.eql(['compiler-version VERSION', 'compiler-version IS_AFTER']);
    expect(mismatches[0].message).to.match(/struct state: size is 12 .* because of its version/);
    const compilerFlags = mismatches[0].message.match(/-D\S+/g);
    const again = await verified(header, { compilerFlags });
    expect([...again.mismatches, ...again.warnings]).to.eql([]);
  });

  it('still gives a mismatch for what does not depend on its version', async () => {
    const { mismatches } = await verified('enum e { A };\n#define SIZE sizeof(enum e)', { cc: `${cc} -fshort-enums` });
    expect(findings(mismatches)).to.eql(['compiler-disagrees enum e', 'compiler-disagrees SIZE']);
  });
});

describe('C23 without its flag', () => {
  for (const text of [
    "#define X 1'000",
    "#define X u8'a'",
    '#define X nullptr',
    'bool X(void);',
    'struct X { bool flag; };',
    'static inline int X(double x) { auto y = x; return y * 2; }',
  ])
    it(`is skipped with that advice: ${text}`, async () =>
      expect(reasons(await bindHeader(text)).X).to.match(/add -std=gnu23/));
});
