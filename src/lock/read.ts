// Reads a lock, trusting nothing in it.
import { readFileSync, statSync } from 'node:fs';
import { findNodeAtLocation, parseTree, printParseErrorCode, type ParseError } from 'jsonc-parser';
import type { z } from 'zod';
import { locks } from '../model/catalogue/lock.js';
import { HbindError, type Place, type Problem } from '../model/diagnostic.js';
import { FORMAT_VERSION, type Lock, type LockedDeclaration } from './lock.js';
import { referencesOf } from './references.js';
import * as schema from './schema.js';

type JsonPath = readonly PropertyKey[];

/** Some twenty times the lock of all of windows.h. */
const MAX_SIZE = 128 * 2 ** 20;

const LINE_END = /\r\n?|\n/;

function textOf(path: string): string {
  try {
    const stats = statSync(path);
    if (!stats.isFile()) throw new Error('it is not a file');
    if (stats.size > MAX_SIZE) throw new Error(`it is larger than ${MAX_SIZE / 2 ** 20} MiB`);
    const bytes = readFileSync(path);
    // The decoder drops the byte-order mark. Windows PowerShell's `>` writes UTF-16.
    const encoding = { fffe: 'utf-16le', feff: 'utf-16be' }[bytes.toString('hex', 0, 2)] ?? 'utf-8';
    return new TextDecoder(encoding).decode(bytes);
  } catch (error) {
    throw new HbindError(locks.unreadableLock(path, (error as Error).message.replace(/^\w+: |, \w+ '.*$/g, '')));
  }
}

class LockReader {
  constructor(
    private readonly file: string,
    private readonly text: string,
  ) {}

  private failAt(offset: number, problem: Problem): never {
    const lines = this.text.slice(0, offset).split(LINE_END);
    throw new HbindError({
      ...problem,
      place: { file: this.file, line: lines.length, column: lines.at(-1)!.length + 1 },
    });
  }

  /** Points at the value, or at the nearest one around it that is there. */
  private damaged(path: JsonPath, why: string): never {
    const tree = parseTree(this.text)!;
    const nodes = path.map((_, index) => findNodeAtLocation(tree, path.slice(0, index + 1) as string[]));
    this.failAt(nodes.findLast(Boolean)?.offset ?? 0, locks.damagedLock(`${path.join('.')}: ${why}`));
  }

  private json(): unknown {
    try {
      return JSON.parse(this.text);
    } catch {
      const conflict = this.text.search(/^<{7} /m);
      if (conflict >= 0) this.failAt(conflict, locks.lockHasConflict());
      if (!/^\s*\{/.test(this.text)) this.failAt(0, locks.notALock());
      const errors: ParseError[] = [];
      parseTree(this.text, errors, { disallowComments: true });
      const why = errors[0] && printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&');
      this.failAt(errors[0]?.offset ?? 0, locks.damagedLock(`it is not valid JSON (${why?.toLowerCase()})`));
    }
  }

  private checked<T>(type: z.ZodType<T>, value: unknown, path: JsonPath): T {
    const { data, error } = type.safeParse(value);
    if (!error) return data;
    const [{ path: rest, message }] = error.issues;
    this.damaged([...path, ...rest], message.replace(/^Invalid input: /, ''));
  }

  private declaration(key: string, value: unknown, all: object): LockedDeclaration {
    const path = ['declarations', key];
    const declaration = this.checked(schema.declaration, value, path);
    const keyword = ['struct', 'union', 'enum'].includes(declaration.kind) ? `${declaration.kind} ` : '';
    if (this.checked(schema.key, key, path).replace(/\S+$/, '') !== keyword)
      this.damaged(path, 'its kind does not fit its name');
    try {
      const unknown = referencesOf(declaration).find((other) => !Object.hasOwn(all, other));
      return unknown ? this.damaged(path, `it refers to '${unknown}', which the lock does not have`) : declaration;
    } catch (error) {
      if (error instanceof SyntaxError) this.damaged(path, error.message);
      throw error;
    }
  }

  read(): Lock {
    const json = this.json();
    const version = (json as Partial<Lock> | null)?.formatVersion;
    if (version === undefined) this.failAt(0, locks.notALock());
    if (typeof version === 'number' && version > FORMAT_VERSION)
      this.failAt(this.text.indexOf('"formatVersion"'), locks.newerLock(version, FORMAT_VERSION));
    const { declarations, ...rest } = this.checked(schema.outline, json, []);
    const entries = Object.entries(declarations).map(
      ([key, value]) => [key, this.declaration(key, value, declarations)] as const,
    );
    return { ...rest, declarations: new Map(entries) };
  }
}

/** `file` names the text in messages. */
function parseLock(text: string, file: string): Lock {
  try {
    return new LockReader(file, text).read();
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw new HbindError({ ...locks.damagedLock('it is nested too deeply'), place: { file, line: 1, column: 1 } });
  }
}

export const readLock = (path: string): Lock => parseLock(textOf(path), path);

/** Where each declaration is in a lock's file. */
export function placesInLock(file: string): (key: string) => Place {
  const places = new Map<string, Place>();
  for (const [index, line] of textOf(file).split(LINE_END).entries()) {
    const [, indent, key] = /^(\s*)"([^"]+)": \{/.exec(line) ?? [];
    if (key) places.set(key, { file, line: index + 1, column: indent.length + 1 });
  }
  return (key) => places.get(key) ?? { file, line: 1, column: 1 };
}
