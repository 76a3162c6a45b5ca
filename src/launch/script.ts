// Parsing and compiling our code takes longer than a short program takes to run it. Node.js 20 has no compile cache for
// modules, and later releases have only one for the whole process. So under Node.js each bundle is a plain script, which is run
// with V8's code cache. That is kept beside the package's code, as Python keeps its .pyc files.
//
// Node's own modules are not imported here, since an import of one loads all that it might export.
const fs = process.getBuiltinModule('node:fs');
const vm = process.getBuiltinModule('node:vm');
const { dirname, basename, join } = process.getBuiltinModule('node:path');

/** The cache holds only the functions that have run, so each of the first runs adds its own. */
const RUNS_TO_LEARN = 8;
/** A cache begins with the size and time of the script that it was made from, and the number of runs that it has seen. */
const HEADER_SIZE = 64;

/** The first bytes of any cached code stand for V8's version and flags. */
const flagsTag = (): string => new vm.Script('').createCachedData().toString('hex', 4, 16);

/** V8 accepts what another build of its version has cached, and then crashes. */
const buildTag = (): string =>
  [process.platform, process.arch, process.version, fs.statSync(process.execPath).size].join('-');

/**
 * Undefined unless there is one, and it was made from this version of the script. V8 crashes on damaged code, so the file
 * holds it twice: to compare the two takes less time than to load a module that has a checksum.
 */
function readCache(path: string, version: string): { runs: number; data: Buffer } | undefined {
  try {
    const bytes = fs.readFileSync(path);
    const [madeFrom, runs] = bytes.toString('latin1', 0, HEADER_SIZE).split(' ');
    const middle = (HEADER_SIZE + bytes.length) >> 1;
    const data = bytes.subarray(HEADER_SIZE, middle);
    return madeFrom === version && data.equals(bytes.subarray(middle)) ? { runs: Number(runs), data } : undefined;
  } catch {
    return undefined;
  }
}

/** The cache is a convenience, so a folder that can't be written to, or is another user's, just goes without. */
function writeCache(path: string, header: string, data: () => Buffer): void {
  const draft = `${path}.${process.pid}-${Math.random().toString(36).slice(2)}`;
  try {
    if (process.geteuid && process.geteuid() !== fs.statSync(dirname(path)).uid) return;
    fs.accessSync(dirname(path), fs.constants.W_OK);
    try {
      const code = data();
      fs.writeFileSync(draft, Buffer.concat([Buffer.from(header.padEnd(HEADER_SIZE)), code, code]));
      fs.renameSync(draft, path);
    } finally {
      fs.rmSync(draft, { force: true });
    }
  } catch {
    // The next run tries again.
  }
}

function compileWithCache(source: string, file: string): unknown {
  const { size, mtimeMs } = fs.statSync(file);
  const [version, tag] = [`${size}@${mtimeMs}`, flagsTag()];
  const path = join(dirname(file), '..', `${basename(file, '.js')}-${buildTag()}-${tag}.cache`);
  const cache = readCache(path, version);
  const script = new vm.Script(source, { filename: file, cachedData: cache?.data });
  const runs = cache && !script.cachedDataRejected ? cache.runs : 0;
  if (runs < RUNS_TO_LEARN)
    process.once('exit', () => {
      if (flagsTag() === tag) writeCache(path, `${version} ${runs + 1}`, () => script.createCachedData());
    });
  return script.runInThisContext();
}

/** The value of a script that is one expression, in ASCII. */
function runScript(file: string): unknown {
  const source = fs.readFileSync(file, 'latin1');
  // A test runner may have given us globals of its own, which only `eval` would pass on.
  const isPlainNode = !process.versions.bun && !process.versions.deno && vm.runInThisContext('Object') === Object;
  if (!isPlainNode) return (0, eval)(`${source}\n//# sourceURL=${file}`);
  const { env, execPath, permission } = process;
  const isCached = !env.NODE_DISABLE_COMPILE_CACHE && !env.NODE_V8_COVERAGE && !permission && fs.existsSync(execPath);
  return isCached ? compileWithCache(source, file) : vm.runInThisContext(source, file);
}

export const require: NodeJS.Require = process.getBuiltinModule('node:module').createRequire(import.meta.url);

type Bundle<T> = (require: (name: string) => unknown, url: string, load: (url: string) => Promise<unknown>) => T;

/** The exports of a script beside this file, as scripts/build/bundles.js makes them. */
export function loadBundle<T>(name: string, requireFor: (name: string) => unknown): T {
  const file = process.getBuiltinModule('node:url').fileURLToPath(new URL(name, import.meta.url));
  return (runScript(file) as Bundle<T>)(requireFor, import.meta.url, (url) => import(url));
}
