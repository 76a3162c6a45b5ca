// A command line as words: split as a shell would, with response files in their places.
import { readFileSync } from 'node:fs';
import { split } from 'shlex';
import { flags } from '../model/catalogue/flags.js';
import { HbindError } from '../model/diagnostic.js';
import { resolvePath } from '../support/paths.js';

/** `read` gets the file's text. Its failure is reported as the file's. */
export function fromFlagFile<T>(file: string, cwd: string, read: (text: string) => T): T {
  try {
    return read(readFileSync(resolvePath(cwd, file), 'utf8').replace(/^\ufeff/, ''));
  } catch (error) {
    if (error instanceof HbindError) throw error;
    throw new HbindError(flags.unreadableFlags(file, (error as Error).message.replace(/^\w+: |, \w+( '.*)?$/g, '')));
  }
}

/** Replaces each `@FILE` by the words in that file, which may name further files. */
export function withResponseFiles(words: readonly string[], cwd: string, open: readonly string[] = []): string[] {
  return words.flatMap((word) => {
    if (!/^@./.test(word) || /^@(?:rpath|loader_path|executable_path)\b/.test(word)) return word;
    const file = word.slice(1);
    if (open.includes(file)) throw new HbindError(flags.unreadableFlags(file, 'it names itself'));
    return withResponseFiles(fromFlagFile(file, cwd, split), cwd, [...open, file]);
  });
}
