// A binding's targets: the files that each has, and what has become of those that the last run wrote.
import { existsSync } from 'node:fs';
import type { BindingConfig, TargetConfig } from '../config/config.js';
import { filesFor, type GenerateOptions } from '../generate.js';
import { resolvePath } from '../paths.js';
import { targetNamed, TARGETS } from '../target/targets.js';

export type ModuleSettings = GenerateOptions & {
  readonly cwd: string;
  /** Absolute, as is `lock`. */
  readonly output: string;
  readonly lock: string;
  readonly isOneOfSeveral?: boolean;
};

/** `zlib.ts` becomes `zlib.TRIPLE.ts`, and `zlib.lock.json` becomes `zlib.TRIPLE.lock.json`. */
const forTarget = (path: string, triple: string): string => path.replace(/(?:(?:\.lock)?\.[^./\\]+)?$/, `.${triple}$&`);

export function settingsOf({ targets, ...binding }: BindingConfig, cwd: string): ModuleSettings[] {
  const paths = [binding.output, binding.lock ?? binding.output.replace(/\.[mc]?[jt]s$/, '.lock.json')];
  const [output, lock] = paths.map((path) => resolvePath(cwd, path));
  const shared = { ...binding, cwd, output, lock };
  if (!targets) return [shared];
  return targets.map((each) => {
    const own: TargetConfig = typeof each === 'string' ? { target: each } : each;
    const { triple } = targetNamed(own.target);
    const shim = binding.shim && forTarget(binding.shim, triple);
    const files = { output: forTarget(output, triple), lock: forTarget(lock, triple) };
    return { ...shared, shim, ...own, ...files, isOneOfSeveral: true };
  });
}

export interface Leftover {
  readonly lock: string;
  /** The lock, and the module that went with it. */
  readonly files: readonly string[];
}

/** The locks that the binding would have with other targets, and that are there though no binding `claims` them. */
export function leftoversOf(binding: BindingConfig, cwd: string, claims: ReadonlySet<string>): Leftover[] {
  const possible = [undefined, TARGETS.map(({ triple }) => triple)].flatMap((targets) =>
    settingsOf({ ...binding, targets }, cwd),
  );
  return possible
    .filter(({ lock }) => !claims.has(lock) && existsSync(lock))
    .map(({ lock, output }) => ({
      lock,
      files: [lock, ...filesFor(output).map(([, path]) => path)].filter(existsSync),
    }));
}
