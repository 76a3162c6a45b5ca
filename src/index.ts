// The generator's API.
export { generate, type Generated, type GenerateOptions } from './generate.js';
export type { Lock, LockedDeclaration } from './lock/lock.js';
export { readLock } from './lock/read.js';
export { HbindError, type Diagnostic, type Place } from './model/diagnostic.js';
export type { Inputs } from './pipeline.js';
export type { SkippedDeclaration, Summary } from './summary.js';
export type { Mismatch } from './verify/findings.js';
export { verify, type Verification, type VerifyOptions } from './verify/verify.js';
