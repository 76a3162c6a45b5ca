import { expect } from 'chai';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../support/tools.js';

describe('runtime: TypeScript types', () => {
  it('accept what C accepts, refuse the rest, and read as plain values', () => {
    const flags = '--ignoreConfig --strict --noEmit --skipLibCheck --module nodenext --target esnext --types node';
    const tsc = join(root, 'node_modules/typescript/bin/tsc');
    const result = run(process.execPath, [tsc, ...flags.split(' '), 'test/runtime/fixtures/typings.ts'], { cwd: root });
    expect(result.stdout).to.equal('');
    expect(result.status).to.equal(0);
  });

  it('have no `any`', () => {
    const folder = join(root, 'dist/src/runtime');
    const files = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.d.ts'));
    const code = (name) => readFileSync(join(folder, name), 'utf8').replace(/\/\*.*?\*\//gs, '');
    expect(files).to.include('index.d.ts');
    expect(files.filter((name) => /\bany\b/.test(code(name)))).to.deep.equal([]);
  });
});
