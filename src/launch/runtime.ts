// How Node.js gets `hbind/runtime`. Bundlers and other engines get the same code as an ordinary module.
import type * as Runtime from '../runtime/index.js';
import { loadBundle, require } from './script.js';

const { existsSync, readFileSync, realpathSync } = process.getBuiltinModule('node:fs');

/**
 * koffi's loader takes a quarter of a bare start to find its binary. It exports the binary's own object, so a program
 * that imports koffi later still shares that with the runtime. Nothing where the binary is not in its usual place.
 */
function koffiBinary(): unknown {
  const { platform, arch } = process;
  const modules = platform === 'linux' && require.resolve.paths('koffi')?.find((each) => existsSync(`${each}/koffi`));
  if (!modules) return undefined;
  try {
    const system = readFileSync('/proc/self/maps', 'utf8').includes('/ld-musl-') ? 'musl' : 'linux';
    return require(
      `${realpathSync.native(`${modules}/koffi`)}/../@koromix/koffi-linux-${arch}/${system}_${arch}/koffi.node`,
    );
  } catch {
    return undefined;
  }
}

const SCRIPT = 'runtime-script.js';

function load(): typeof Runtime {
  const koffi: unknown = koffiBinary() ?? require('koffi').default;
  return loadBundle(SCRIPT, (name) => (name === 'koffi' ? koffi : require(name)));
}

/** Nothing where a bundler has taken this file away from its script. */
export const loaded: typeof Runtime | undefined = existsSync(new URL(SCRIPT, import.meta.url)) ? load() : undefined;
