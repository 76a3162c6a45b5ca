// No pass changes the model that it is given, and none depends on one before it having done so.
import { expect } from 'chai';
import { join } from 'node:path';
import { readDeclarations } from '../../dist/src/analyze/declarations.js';
import { Snippets } from '../../dist/src/analyze/snippets.js';
import { Macros } from '../../dist/src/analyze/macros.js';
import { wrapInShim } from '../../dist/src/analyze/routines/shim.js';
import { Revisions } from '../../dist/src/analyze/select/revisions.js';
import { select } from '../../dist/src/analyze/select/select.js';
import { Viability } from '../../dist/src/analyze/select/viability.js';
import { Unit } from '../../dist/src/analyze/unit.js';
import { render } from '../../dist/src/pipeline/generate.js';
import { lockOf } from '../../dist/src/lock/lock-of.js';
import { read } from '../../dist/src/pipeline/read.js';
import { preprocess } from '../../dist/src/preprocess/preprocess.js';
import { hostTarget } from '../../dist/src/target/targets.js';
import { describeWith, root } from '../support/tools.js';

/** Writing to any part of these then throws, and a routine that tried would be skipped. */
function freeze(roots) {
  const all = new Set(roots);
  for (const each of all)
    for (const part of Object.values(Object.freeze(each))) if (part instanceof Object) all.add(part);
}

describeWith(['gcc'], 'the model', () => {
  const inputs = {
    headers: [join(root, 'test/fixtures/semantics.h'), 'signal.h', 'math.h'],
    cwd: root,
    opaque: ['sigcontext'],
  };

  it('is left as it is by selection', () => {
    const target = hostTarget();
    const unit = new Unit(preprocess({ ...inputs, target }), target);
    readDeclarations(unit);
    freeze(unit.origins.keys());
    const revisions = new Revisions();
    const viability = new Viability(unit, revisions, undefined, (declaration, problem) =>
      wrapInShim(declaration, problem, unit),
    );
    const macros = new Macros(unit, new Map());
    const { declarations, skipped } = select(
      unit,
      macros,
      viability,
      revisions,
      inputs,
      new Snippets(unit, macros, viability),
    );
    const named = (name) => declarations.find((each) => each.name === name);
    expect(skipped.filter(({ reason }) => reason.code === 'internal-error')).to.deep.equal([]);
    expect([named('sqrtl').kind, named('sigcontext').layout.fields, named('')]).to.deep.equal([
      'inline',
      [],
      undefined,
    ]);
    expect(named('c_chained').translation.body).not.to.have.length(0);
  });

  it('is left as it is by what writes modules and locks', async () => {
    const written = async (reading) => [await render(reading, inputs), lockOf(reading, 'a.lock.json')];
    const [plain, frozen] = [read(inputs), read(inputs)];
    freeze(frozen.api.declarations);
    expect(await written(frozen)).to.deep.equal(await written(plain));
  });
});
