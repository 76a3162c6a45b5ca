// The generator's API. Each function loads its code when it is called, so that a config file which imports
// `defineConfig` does not wait for the parser.
import type { Suggested, SuggestOptions } from './sync/suggest.js';
import type { Diff, DiffSide } from './diff/diff.js';
import type { Generated, GenerateOptions } from './pipeline/generate.js';
import type { Synced, SyncOptions } from './sync/sync.js';
import type { Verification, VerifyOptions } from './verify/verify.js';

export { defineConfig, type BindingConfig, type Config } from './config/config.js';
export type { Suggested, SuggestOptions } from './sync/suggest.js';
export type { Change } from './diff/change.js';
export type { Diff, DiffSide } from './diff/diff.js';
export type { Generated, GenerateOptions } from './pipeline/generate.js';
export { HbindError, type Diagnostic, type Place } from './model/diagnostic.js';
export type { Inputs } from './pipeline/read.js';
export type { Suggestion } from './suggest/suggestion.js';
export type { SkippedDeclaration, Summary } from './pipeline/summary.js';
export type { Synced, SyncOptions } from './sync/sync.js';
export type { Mismatch } from './verify/findings.js';
export type { Verification, VerifyOptions } from './verify/verify.js';

/** Reads headers and makes bindings. With `output` they are written; without, the one file holds TypeScript. */
export async function generate(options: GenerateOptions): Promise<Generated> {
  return (await import('./pipeline/generate.js')).generate(options);
}

/** Proves headers, or a lock, against the C compiler and the libraries. */
export async function verify(options: VerifyOptions): Promise<Verification> {
  return (await import('./verify/verify.js')).verify(options);
}

/** What changed between two releases, each given as the path of a lock or as headers to read. */
export async function diff(before: DiffSide, after: DiffSide): Promise<Diff> {
  return (await import('./diff/diff.js')).diff(before, after);
}

/** Brings the bindings of a config up to date, unless that would break their users. */
export async function sync(options?: SyncOptions): Promise<Synced> {
  return (await import('./sync/sync.js')).sync(options);
}

/** Finds rules for a library's functions, and with `write` adds to the config those that it lacks. */
export async function suggest(options?: SuggestOptions): Promise<Suggested> {
  return (await import('./sync/suggest.js')).suggest(options);
}
