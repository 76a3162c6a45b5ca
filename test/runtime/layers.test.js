// ESLint keeps imports between the runtime's folders one-way. This bounds the circles within them.
import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { root } from '../support/tools.js';

const RUNTIME = join(root, 'src/runtime');
const LARGEST_CIRCLE = 8;

function importsOf(file) {
  const names = readFileSync(join(RUNTIME, file), 'utf8').matchAll(/(?:from |import |import\()'(\.[^']*)\.js'/g);
  return [...names].map(([, name]) => join(dirname(file), `${name}.ts`));
}

describe('runtime: imports', () => {
  it(`form no circle of more than ${LARGEST_CIRCLE} files, type imports included`, () => {
    const files = readdirSync(RUNTIME, { recursive: true }).filter((name) => name.endsWith('.ts'));
    const imports = new Map(files.map((file) => [file, importsOf(file)]));
    const reach = new Map(files.map((file) => [file, new Set([file])]));
    for (const reached of reach.values())
      for (const file of reached) for (const next of imports.get(file)) reached.add(next);
    expect(reach.get('index.ts')).to.have.all.keys(files);
    for (const [file, reached] of reach) {
      const circle = [...reached].filter((other) => reach.get(other).has(file));
      expect(circle, file).to.have.length.at.most(LARGEST_CIRCLE);
    }
  });
});
