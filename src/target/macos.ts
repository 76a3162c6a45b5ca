// The oldest macOS that a program is to run on, which decides what Apple's headers declare. A version is one number, as in
// those headers: 10.15.4 is 101504.
import type { Target } from './target.js';

export const MACOS_MACRO = '__ENVIRONMENT_MAC_OS_X_VERSION_MIN_REQUIRED__';

/** The same number under the name that the SDK reads from macOS 14 on. Clang 14 does not define it. */
export const OS_MACRO = '__ENVIRONMENT_OS_VERSION_MIN_REQUIRED__';

/** The first for both processors. */
export const USUAL_MACOS = 110000;

export function macosNumber(version: string): number {
  const [major, minor = 0, patch = 0] = version.split(/[._]/).map(Number);
  return major * 10000 + minor * 100 + patch;
}

export const oldestMacos = ({ macros }: Target): number => Number(macros?.[MACOS_MACRO] ?? USUAL_MACOS);

/** Clang takes a triple without a version for a system that is far older. */
export function clangTriple(target: Target): string {
  if (target.os !== 'darwin') return target.triple;
  const version = [10000, 100, 1].map((unit) => Math.floor(oldestMacos(target) / unit) % 100).join('.');
  return `${target.arch.replace('aarch64', 'arm64')}-apple-macos${version}`;
}

/** A block, `void (^)(int)`, is bound as a pointer to this incomplete struct. */
export const BLOCK_TAG = '__block_literal';
