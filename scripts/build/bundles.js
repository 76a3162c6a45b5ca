// A package under `dependencies` stays a package. Any other that the source imports is bundled: those are the small
// ones that every run needs, which take longer to find and load than to use.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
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

/**
 * esbuild makes a chunk for each set of entry points that share code, which would cut the generator into dozens.
 * If all that is loaded lazily also imports the generator, they all share the whole of it, and it stays one chunk.
 */
const generatorInOneChunk = {
  name: 'generator-in-one-chunk',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ kind, path, resolveDir }) => {
      if (kind !== 'dynamic-import') return undefined;
      return { namespace: 'lazy', path: resolve(resolveDir, path).slice(ROOT.length).replaceAll('\\', '/') };
    });
    bundler.onLoad({ namespace: 'lazy', filter: /./ }, ({ path }) => ({
      contents: `import './src/pipeline/generate.js'; export * from './${path}';`,
      resolveDir: ROOT,
    }));
  },
};

/** The bundled packages are CommonJS, and require() Node's modules. */
const REQUIRE =
  "import { createRequire as requireFrom } from 'node:module';\nconst require = requireFrom(import.meta.url);";

/** esbuild turns each top-level constant and class into a `var`, which the engine would load and check at every use. */
export async function bundleRuntime() {
  const { outputFiles, metafile } = await build({
    ...COMMON,
    entryPoints: { 'runtime/index': 'src/runtime/index.ts' },
  });
  return {
    metafile,
    outputFiles: outputFiles.map(({ path, text }) => ({ path, text: text.replace(/^var /gm, 'let ') })),
  };
}

export const bundleGenerator = () =>
  build({
    ...COMMON,
    entryPoints: { index: 'src/index.ts', cli: 'src/cli/main.ts' },
    splitting: true,
    // One wide character would double the size of the source in memory.
    charset: 'ascii',
    banner: { js: REQUIRE },
    plugins: [generatorInOneChunk],
  });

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
