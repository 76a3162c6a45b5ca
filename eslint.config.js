import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import typescript from 'typescript-eslint';

/** The other folders of src/ that each one may import; docs/architecture.md says why. */
const MAY_IMPORT = {
  model: [],
  runtime: [],
  target: ['model'],
  preprocess: ['model', 'target'],
  parse: ['model', 'target', 'preprocess'],
  analyze: ['model', 'target', 'preprocess', 'parse'],
  rules: ['model'],
  libraries: ['model', 'target'],
  emit: ['model', 'target'],
  lock: ['model', 'target'],
  diff: ['model', 'target', 'lock'],
  verify: ['model', 'target', 'lock'],
  explore: ['model', 'target', 'emit', 'runtime'],
  config: ['model', 'preprocess'],
  sync: ['model', 'target', 'emit', 'lock', 'diff', 'config'],
  cli: ['model', 'config', 'diff', 'explore', 'sync', 'verify'],
};
const FOLDERS = Object.keys(MAY_IMPORT);
/** The folders that run the pipeline, and so may import the files at the top of src/. */
const DRIVERS = ['cli', 'config', 'diff', 'explore', 'rules', 'sync', 'verify'];

/** A rule for the files `depth` folders below `src/<folder>`. Types may be named from anywhere, except by the runtime. */
function importRule(folder, depth) {
  const up = '\\.\\./'.repeat(depth + 1);
  const barred = FOLDERS.filter((other) => other !== folder && !MAY_IMPORT[folder].includes(other));
  const paths = [`(${barred.join('|')})/`, ...(DRIVERS.includes(folder) ? [] : ['(?!package-folder)[\\w-]+\\.js$'])];
  const patterns = [
    {
      regex: `^${up}(${paths.join('|')})`,
      allowTypeImports: folder !== 'runtime',
      message: 'See docs/architecture.md.',
    },
    {
      regex: folder === 'runtime' ? '^(?!\\.|node:|koffi$)' : '^koffi$',
      message: 'The runtime imports koffi alone, and nothing else does.',
    },
    ...(folder === 'parse' ? [] : [{ regex: '^tree-sitter', message: 'Only src/parse knows tree-sitter.' }]),
  ];
  return {
    files: [`src/${folder}/${'*/'.repeat(depth)}*.ts`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

const unlisted = readdirSync(new URL('src', import.meta.url)).filter(
  (name) => !name.includes('.') && !FOLDERS.includes(name),
);
if (unlisted.length > 0) throw new Error(`Say in eslint.config.js what src/${unlisted[0]} may import.`);

export default defineConfig(
  { ignores: ['dist', '.sweep'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts', 'grammars/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...FOLDERS.flatMap((folder) => [0, 1, 2].map((depth) => importRule(folder, depth))),
  { files: ['src/**/*.ts'], ignores: ['src/cli/**'], rules: { 'no-console': 'error' } },
  // C has empty structs and opaque ones, and each needs an interface of its own.
  { files: ['generated/**/*.ts'], rules: { '@typescript-eslint/no-empty-object-type': 'off' } },
);
