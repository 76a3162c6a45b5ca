import { host } from '../host/platform.js';

/** Loads the module of the first target that runs here. The entry that calls this declares each export's type. @forGeneratedCode */
export function moduleForThisPlatform(
  modules: Readonly<Record<string, () => object>>,
): Readonly<Record<string, never>> {
  const targets = Object.keys(modules);
  const target = targets.find((triple) => host.accepts.test(triple));
  if (!target) throw new Error(`these bindings support ${targets.join(', ')}, and this is ${host.triple}`);
  return modules[target]() as Record<string, never>;
}

/** The same for entries of format 1, which await it. @forGeneratedCode */
export async function forThisPlatform(
  modules: Readonly<Record<string, () => Promise<object>>>,
): Promise<Readonly<Record<string, never>>> {
  return moduleForThisPlatform(modules);
}
