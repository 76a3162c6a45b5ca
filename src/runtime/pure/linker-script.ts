// The linker scripts that stand in for libraries, such as `libc.so`. The generator reads them with this file too.
import { closeSync, openSync, readSync } from 'node:fs';

export interface LinkerScript {
  /** Paths, file names and `-lname`, in order. */
  readonly members: readonly { readonly name: string; readonly isAsNeeded: boolean }[];
  /** From `SEARCH_DIR`. */
  readonly folders: readonly string[];
}

const LARGEST_SCRIPT = 16384;

function textOf(path: string): string {
  try {
    const [file, bytes] = [openSync(path, 'r'), Buffer.alloc(LARGEST_SCRIPT)];
    try {
      return bytes.toString('utf8', 0, readSync(file, bytes));
    } finally {
      closeSync(file);
    }
  } catch {
    return '';
  }
}

/** Nothing if the file is no script, or names no library. */
export function readLinkerScript(path: string): LinkerScript | undefined {
  const text = textOf(path);
  if (text.includes('\0')) return undefined;
  const tokens = text.replace(/\/\*.*?\*\//gs, ' ').match(/"[^"]*"|[()]|[^\s,;()"]+/g) ?? [];
  const [members, folders]: [LinkerScript['members'][number][], string[]] = [[], []];
  const commands: string[] = [];
  tokens.forEach((token, i) => {
    const name = token.replaceAll('"', '');
    if (token === '(') commands.push(tokens[i - 1]);
    else if (token === ')') commands.pop();
    else if (tokens[i + 1] === '(') return;
    else if (commands[0] === 'SEARCH_DIR') folders.push(name);
    else if (commands[0] === 'INPUT' || commands[0] === 'GROUP')
      members.push({ name, isAsNeeded: commands.length > 1 });
  });
  return members.length > 0 ? { members, folders } : undefined;
}
