// The programs in examples/, set up as their README says: `init --friendly`, the corrections, and `sync`.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import jsonc from 'jsonc-parser';
import { cli } from './bindings.js';
import { output, root, scratch } from './tools.js';

const folder = join(root, 'examples');

export const EXAMPLES = readdirSync(folder, { withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ name }) => {
    const read = (file) => readFileSync(join(folder, name, file), 'utf8');
    return { name, read, program: read('main.ts'), corrections: {}, ...JSON.parse(read('example.json')) };
  });

/** Gives a folder with the bindings and `main.ts`. */
export function setUp({ init, corrections, program }) {
  const cwd = scratch({ 'main.ts': program });
  output(process.execPath, [cli, 'init', ...init, '--friendly', '-o', 'bindings.mjs'], { cwd });
  const path = join(cwd, 'hbind.config.json');
  const config = jsonc.parse(readFileSync(path, 'utf8'));
  const { functions } = config.bindings[0];
  for (const [name, rules] of Object.entries(corrections)) functions[name] = { ...functions[name], ...rules };
  writeFileSync(path, JSON.stringify(config));
  output(process.execPath, [cli, 'sync'], { cwd });
  return cwd;
}

/** For a Node.js that has no `using` yet. */
export async function transpile(code) {
  const { transformSync } = await import('esbuild');
  return transformSync(code, { loader: 'ts', target: 'node20' }).code;
}
