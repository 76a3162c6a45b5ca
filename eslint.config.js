import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import { readdirSync } from 'node:fs';
import typescript from 'typescript-eslint';

/** The other folders of src/ that each one may import, besides `support`; docs/architecture.md says why. */
const MAY_IMPORT = {
  model: [],
  support: ['model'],
  target: ['model'],
  preprocess: ['model', 'target'],
  parse: ['model', 'target', 'preprocess'],
  analyze: ['model', 'target', 'preprocess', 'parse'],
  rules: ['model'],
  suggest: ['model', 'rules'],
  flags: ['model', 'target'],
  libraries: ['model', 'target'],
  usage: ['model'],
  emit: ['model', 'target'],
  lock: ['model', 'target'],
  pipeline: ['model', 'flags', 'preprocess', 'analyze', 'suggest', 'rules', 'libraries', 'usage', 'emit', 'lock'],
  diff: ['model', 'target', 'lock', 'pipeline'],
  verify: ['model', 'target', 'flags', 'emit', 'lock', 'runtime', 'pipeline'],
  explore: ['model', 'target', 'preprocess', 'suggest', 'emit', 'runtime', 'pipeline'],
  config: ['model', 'preprocess', 'rules', 'suggest', 'pipeline'],
  sync: ['model', 'target', 'emit', 'lock', 'diff', 'config', 'suggest', 'pipeline'],
  launch: ['cli'],
  cli: ['model', 'flags', 'config', 'diff', 'explore', 'suggest', 'sync', 'verify', 'pipeline'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'runtime'];

/** A rule for the files `depth` folders below `src/<folder>`. Types may be named from anywhere. */
function importRule(folder, depth) {
  const up = '\\.\\./'.repeat(depth + 1);
  const barred = FOLDERS.filter(
    (other) => other !== folder && other !== 'support' && !MAY_IMPORT[folder].includes(other),
  );
  const patterns = [
    {
      regex: `^${up}(?!runtime/pure/)(${barred.join('|')})/`,
      allowTypeImports: true,
      message: 'See docs/architecture.md.',
    },
    { regex: '^koffi', message: 'Only src/runtime/host knows koffi.' },
    ...(folder === 'parse' ? [] : [{ regex: '^tree-sitter', message: 'Only src/parse knows tree-sitter.' }]),
  ];
  return {
    files: [`src/${folder}/${'*/'.repeat(depth)}*.ts`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** The folders of the runtime. Each imports only from those before it, types included, and from the files at its top. */
const LAYERS = [
  'pure',
  'host',
  'types',
  'abi',
  'memory',
  'values',
  'declare',
  'calls',
  'library',
  'translated',
  'friendly',
];

function runtimeRule(files, barred) {
  const packages = files.startsWith('host/') ? '^(?!\\.|node:|koffi$)' : '^(?!\\.|node:)';
  const patterns = [
    { regex: `${barred}|^\\.\\./(\\.\\./|index)`, message: 'See the layers in docs/architecture.md.' },
    { regex: packages, message: 'The runtime imports no package but koffi, and only host/ imports that.' },
  ];
  return {
    files: [`src/runtime/${files}`],
    rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
  };
}

/** The generator imports `pure` too, which therefore imports no other part of the runtime. */
const layerRule = (layer, i) =>
  runtimeRule(`${layer}/*.ts`, i === 0 ? '^\\.\\./' : `^\\.\\./(?!(${LAYERS.slice(0, i + 1).join('|')})/).*/`);

for (const [folder, known] of Object.entries({ src: FOLDERS, 'src/runtime': LAYERS })) {
  const unlisted = readdirSync(new URL(folder, import.meta.url)).find(
    (name) => !name.includes('.') && !known.includes(name),
  );
  if (unlisted) throw new Error(`Say in eslint.config.js what ${folder}/${unlisted} may import.`);
}

export default defineConfig(
  { ignores: ['dist', '.sweep', 'test/fixtures/released'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node } },
  { files: ['test/**'], languageOptions: { globals: globals.mocha } },
  { files: ['**/*.ts'], extends: [typescript.configs.recommended] },
  {
    files: ['src/**/*.ts', 'grammars/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...Object.keys(MAY_IMPORT).flatMap((folder) => [0, 1, 2].map((depth) => importRule(folder, depth))),
  ...LAYERS.map(layerRule),
  runtimeRule('*.ts', '^\\./.*/|^\\./index|^\\.\\./'),
  runtimeRule('index.ts', '^\\.\\./'),
  { files: ['src/runtime/**/*.ts'], rules: { '@typescript-eslint/no-non-null-assertion': 'error' } },
  { files: ['src/**/*.ts'], ignores: ['src/cli/**'], rules: { 'no-console': 'error' } },
  // C has empty structs and opaque ones, and each needs an interface of its own.
  { files: ['generated/**/*.ts'], rules: { '@typescript-eslint/no-empty-object-type': 'off' } },
);
