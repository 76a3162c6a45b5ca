// A package under `dependencies` stays a package. Any other that the source imports is bundled: those are the small
// ones that every run needs, which take longer to find and load than to use.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { LIB, ROOT } from './folders.js';

const { dependencies } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

const COMMON = {
  absWorkingDir: ROOT,
  outdir: LIB,
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'node20.19',
  charset: 'utf8',
  external: ['hbind', ...Object.keys(dependencies)],
  // Under the project's own settings, an import of nothing but types would still load its module.
  tsconfigRaw: { compilerOptions: { useDefineForClassFields: true } },
  metafile: true,
  write: false,
};

/** esbuild turns each top-level constant and class into a `var`, which the engine would load and check at every use. */
const withLet = (text) => text.replace(/^var /gm, 'let ');

/** One wide character would double the size of a script in memory, and esbuild leaves those in regular expressions. */
const inAscii = (text) =>
  text.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

function rewritten({ outputFiles, metafile }, rewrite) {
  return { metafile, outputFiles: outputFiles.map(({ path, text }) => ({ path, text: rewrite(text) })) };
}

/** For bundlers, other engines and `--vendor-runtime`. */
export const bundleRuntime = async () =>
  rewritten(await build({ ...COMMON, entryPoints: { 'runtime/index': 'src/runtime/index.ts' } }), withLet);

const inScript = {
  name: 'in-script',
  setup(bundler) {
    bundler.onLoad({ filter: /support[/\\]import-module\.ts$/ }, () => ({
      contents: 'export const importModule = $load;',
    }));
  },
};

async function exportsOf(entry) {
  const { metafile } = await build({ ...COMMON, entryPoints: [entry], packages: 'external' });
  return Object.values(metafile.outputs)[0].exports;
}

/** A function that gives the exports of `entry`, for src/launch/script.ts. */
async function script(name, entry, rewrite = (text) => text) {
  const names = await exportsOf(entry);
  const bundle = await build({
    ...COMMON,
    stdin: { contents: `import { ${names} } from './${entry}'; $exports = { ${names} };`, resolveDir: ROOT },
    outdir: undefined,
    outfile: join(LIB, `${name}-script.js`),
    format: 'cjs',
    define: { 'import.meta.url': '$url' },
    plugins: [inScript],
  });
  return rewritten(
    bundle,
    (text) =>
      `(function (require, $url, $load) {'use strict'; let $exports;\n${inAscii(rewrite(text))}return $exports;\n})`,
  );
}

/**
 * A module that runs a script, and exports from it what `entry` does. Bun's bundler asks for a package as Node.js does, and
 * so gets this module. `fallback` is for that: a bundler follows a `require()`, which Node.js never reaches.
 */
async function launcher(name, source, entry, fallback) {
  const names = await exportsOf(entry);
  const contents = `import { loaded } from './${source}'; export const { ${names} } = loaded${fallback ? ' ?? FALLBACK' : ''};`;
  const bundle = await build({
    ...COMMON,
    stdin: { contents, resolveDir: ROOT },
    outdir: undefined,
    outfile: join(LIB, `${name}.js`),
  });
  return rewritten(bundle, (text) => text.replace('FALLBACK', `require('${fallback}')`));
}

/** Node.js starts a CommonJS file several milliseconds sooner than a module. */
const command = () =>
  build({
    ...COMMON,
    entryPoints: { cli: 'src/launch/cli.ts' },
    outExtension: { '.js': '.cjs' },
    format: 'cjs',
    banner: { js: "'use strict';\nconst $url = require('node:url').pathToFileURL(__filename).href;" },
    define: { 'import.meta.url': '$url' },
  });

export const bundleForNode = () => [
  script('runtime', 'src/runtime/index.ts', withLet),
  launcher('runtime-launcher', 'src/launch/runtime.ts', 'src/runtime/index.ts', './runtime/index.js'),
  script('generator', 'src/launch/everything.ts'),
  launcher('index', 'src/launch/generator.ts', 'src/index.ts'),
  command(),
];

/** It shares the runtime with the module that it tests. */
const sharedRuntime = {
  name: 'shared-runtime',
  setup: (bundler) =>
    bundler.onResolve({ filter: /\/runtime\/index\.js$/ }, () => ({ path: './runtime/index.js', external: true })),
};

export const bundleVerifyRunner = () =>
  build({ ...COMMON, entryPoints: { 'verify-runner': 'src/verify/run/runner/main.ts' }, plugins: [sharedRuntime] });

export const bundlePage = () =>
  build({
    ...COMMON,
    platform: 'browser',
    target: 'es2023',
    entryPoints: { 'page/script': 'src/explore/page/browser/main.ts', 'page/style': 'src/explore/page/page.css' },
  });
