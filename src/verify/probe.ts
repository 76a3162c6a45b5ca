// The probe: a C file that includes the headers and then asks one question a line. A question is a constant object, and
// its answer is that object's bytes in the assembly, so it serves any target.
//
// A question that does not compile is known by its line number. It is set aside with its error and the rest are
// compiled again, so one missing name hides nothing else.
//
// Macros can hide the names of fields and functions (`st_atime`, `tolower`). So the lines that are about macros come
// first, then every name that the other lines use is undefined.
import { verifying } from '../model/catalogue/verify.js';
import { HbindError } from '../model/diagnostic.js';
import { readAssembly, type Assembly, type Data } from './assembly.js';
import type { Compiler } from './compiler.js';

export interface Line {
  /** C that sees the headers' macros. */
  readonly early?: string;
  /** C that does not. */
  readonly late?: string;
}

export interface Outcome {
  /** The first error in each line that has one. */
  readonly errors: ReadonlyMap<Line, string>;
  readonly assembly: Assembly;
  /** The object that a line defined. */
  dataOf(label: string): Data;
}

/** The prefix of every name that the probe makes up. */
export const OWN = 'hbind_probe_';

const FILE = '<verify>';
const ERROR = /^(.*?):(\d+):(?:\d+:)? (?:fatal )?error: (.*)/gm;
const WORD = /(?<![\w$\P{ASCII}])[A-Za-z_$\P{ASCII}][\w$\P{ASCII}]*/gu;
const MOST_LINES_SHOWN = 12;

interface Attempt {
  /** The first error in each line that has one. */
  readonly errors: Map<Line, string>;
  /** Absent if it did not compile. */
  readonly assembly?: string;
  /** What the compiler said, if none of its errors has its place in the probe. */
  readonly stray?: string;
}

const plain = (message: string): string => message.replace(/;? did you mean .*| \(not in a function\)/g, '');

export class Probe {
  /** Names that `#pragma GCC poison` forbids even to undefine. */
  private readonly untouchable = new Set(['defined']);

  constructor(
    readonly compiler: Compiler,
    private readonly flags: readonly string[] = [],
  ) {}

  /** Compiles the lines once. */
  attempt(lines: readonly Line[]): Attempt {
    const words = new Set(lines.flatMap(({ late }) => late?.match(WORD) ?? []));
    const rows: [string, Line | string][] = [
      ...lines.flatMap((line): [string, Line][] => (line.early ? [[line.early, line]] : [])),
      ...[...words]
        .filter((word) => !word.startsWith(OWN) && !this.untouchable.has(word))
        .map((word): [string, string] => [`#undef ${word}`, word]),
      ...lines.flatMap((line): [string, Line][] => (line.late ? [[line.late, line]] : [])),
    ];
    const source = `${this.compiler.prologue}#line 1 "${FILE}"\n${rows.map(([text]) => `${text}\n`).join('')}`;
    const { status, stdout, stderr } = this.compiler.compile(source, this.flags);
    const errors = new Map<Line, string>();
    if (status === 0) return { errors, assembly: stdout };

    const output = Buffer.from(stderr, 'latin1').toString();
    const known = this.untouchable.size;
    for (const [, file, number, message] of output.matchAll(ERROR)) {
      const culprit = file === FILE ? rows[Number(number) - 1]?.[1] : undefined;
      if (typeof culprit === 'string') this.untouchable.add(culprit);
      else if (culprit && !errors.has(culprit)) errors.set(culprit, plain(message));
    }
    return errors.size > 0 || this.untouchable.size > known ? { errors } : { errors, stray: output };
  }

  /** An error can have its place in a macro's definition. Unless the headers fail alone, halving finds its line. */
  private culpritAmong(lines: readonly Line[], output: string): [Line, string] {
    const { stray } = this.attempt([]);
    if (stray !== undefined || lines.length === 0) {
      const shown = (stray ?? output).trim().split('\n').slice(0, MOST_LINES_SHOWN);
      throw new HbindError(verifying.headersRejected(this.compiler.command, `  ${shown.join('\n  ')}`));
    }
    let [good, bad] = [0, lines.length];
    while (bad - good > 1) {
      const middle = (good + bad) >> 1;
      const attempt = this.attempt(lines.slice(0, middle));
      if (attempt.assembly !== undefined) good = middle;
      else [bad, output] = [middle, attempt.stray ?? output];
    }
    return [lines[good], plain(/error: (.*)/.exec(output)?.[1] ?? 'it fails')];
  }

  /** The errors, and the assembly of the other lines. Each round sets aside at least one line or one name, so this ends. */
  compile(lines: readonly Line[]): [ReadonlyMap<Line, string>, string] {
    const errors = new Map<Line, string>();
    let text: string | undefined;
    for (let left = lines; text === undefined; left = left.filter((line) => !errors.has(line))) {
      const attempt = this.attempt(left);
      text = attempt.assembly;
      for (const [line, message] of attempt.errors) errors.set(line, message);
      if (attempt.stray !== undefined) errors.set(...this.culpritAmong(left, attempt.stray));
    }
    return [errors, text];
  }

  run(lines: readonly Line[]): Outcome {
    const [errors, text] = this.compile(lines);
    const { platform, command } = this.compiler;
    const assembly = readAssembly(text, platform.startsWith('aarch64') ? 4 : 2);
    const dataOf = (label: string): Data => {
      const data = assembly.get(label) ?? assembly.get(`_${label}`);
      if (data && !data.unread) return data;
      throw new HbindError(verifying.unreadableAssembly(command, data?.unread ?? `it has no ${label}`));
    };
    return { errors, assembly, dataOf };
  }
}
