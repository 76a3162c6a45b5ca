// Makes dist/lib, which is what ships, after tsc has written the source's declarations to dist/src. `npm run build`
// also checks the types; `prepare`, which runs for whoever installs from git, does only what the package needs.
// Node.js takes about a millisecond for each module that it loads, so the source is joined into a few files.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { bundleForNode, bundlePage, bundleRuntime, bundleVerifyRunner } from './bundles.js';
import { publicDeclarations } from './declarations.js';
import { LIB } from './folders.js';
import { licences } from './licences.js';

/** Files that are already right are left alone, so a build does not disturb a program that is running them. */
function replaceLib(files) {
  for (const { path, text } of files) {
    if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  const wanted = new Set(files.map(({ path }) => path));
  for (const path of readdirSync(LIB, { recursive: true }).map((name) => join(LIB, name))) {
    if (!wanted.has(path) && statSync(path).isFile()) rmSync(path);
  }
}

const bundles = await Promise.all([bundleRuntime(), ...bundleForNode(), bundleVerifyRunner(), bundlePage()]);
replaceLib([
  ...bundles.flatMap(({ outputFiles }) => outputFiles),
  // Scripts that name the command by its path in the first release still find it.
  { path: join(LIB, 'cli.js'), text: "#!/usr/bin/env node\nimport './cli.cjs';\n" },
  ...publicDeclarations(),
  licences(bundles.flatMap(({ metafile }) => Object.keys(metafile.inputs))),
]);
