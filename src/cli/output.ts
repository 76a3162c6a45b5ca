// Standard output and standard error. Node.js takes a tenth of a short run to set up their streams, and a run that writes
// a file needs neither.
import { fstatSync, writeSync } from 'node:fs';

const STDERR = 2;

/** A reader that has seen enough, such as `head`, is no failure. */
const endOnError = ({ code }: NodeJS.ErrnoException): never => process.exit(code === 'EPIPE' ? process.exitCode : 2);

let guarded: NodeJS.WriteStream | undefined;

export const stdout = (): NodeJS.WriteStream => (guarded ??= process.stdout.on('error', endOnError));

export function printJson(value: unknown): void {
  stdout().write(`${JSON.stringify(value, null, 2)}\n`);
}

export function stderrMayBeTerminal(): boolean {
  try {
    return fstatSync(STDERR).isCharacterDevice();
  } catch {
    // Only the stream knows what to do with one that is closed, or is of a kind that can't be asked.
    return true;
  }
}

let needsStream: boolean | undefined;

export function writeToStderr(text: string): void {
  needsStream ??= stderrMayBeTerminal();
  let rest = Buffer.from(text);
  try {
    while (!needsStream && rest.length > 0) rest = rest.subarray(writeSync(STDERR, rest));
  } catch {
    // The stream can wait for a pipe that is full, and all that follows has to queue behind this.
    needsStream = true;
  }
  if (rest.length > 0) process.stderr.write(rest);
}
