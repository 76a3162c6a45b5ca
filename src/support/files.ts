import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';

export interface OutputFile {
  /** Absolute. */
  readonly path: string;
  readonly text: string;
}

/** All are written beside their places first and then renamed, so a failure leaves the old files whole. */
export function writeFiles(files: readonly OutputFile[]): void {
  const staged: { from: string; to: string }[] = [];
  let current = '';
  try {
    for (const { path, text } of files) {
      const old = statSync((current = path), { throwIfNoEntry: false });
      if (old && !old.isFile()) throw new Error('it is not a file');
      const to = old ? realpathSync(path) : path;
      const from = `${to}.${process.pid}.tmp`;
      mkdirSync(dirname(to), { recursive: true });
      staged.push({ from, to });
      writeFileSync(from, text, { mode: old?.mode });
    }
    for (const { from, to } of staged) renameSync(from, (current = to));
  } catch (error) {
    for (const { from } of staged) rmSync(from, { force: true });
    throw new HbindError(inputs.cannotWrite(current, (error as Error).message.replace(/^\w+: |, \w+ '.*$/g, '')));
  }
}
