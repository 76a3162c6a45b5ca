// The probe: a C file that includes the headers and then asks one question a line. A question is a constant object, and
// its answer is that object's bytes in the assembly, so nothing is ever linked or run.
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

const decoded = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();

export class Probe {
  /** Names that `#pragma GCC poison` forbids even to undefine. */
  private readonly untouchable = new Set(['defined']);

  constructor(readonly compiler: Compiler) {}

  /** Compiles the lines once. Without `assembly`, some of them have errors. */
  attempt(lines: readonly Line[]): { errors: Map<Line, string>; assembly?: string } {
    const words = new Set(lines.flatMap(({ late }) => late?.match(WORD) ?? []));
    const rows: [string, Line | string][] = [
      ...lines.flatMap((line): [string, Line][] => (line.early ? [[line.early, line]] : [])),
      ...[...words]
        .filter((word) => !word.startsWith(OWN) && !this.untouchable.has(word))
        .map((word): [string, string] => [`#undef ${word}`, word]),
      ...lines.flatMap((line): [string, Line][] => (line.late ? [[line.late, line]] : [])),
    ];
    const source = `${this.compiler.prologue}#line 1 "${FILE}"\n${rows.map(([text]) => `${text}\n`).join('')}`;
    const { status, stdout, stderr } = this.compiler.compile(source);
    const errors = new Map<Line, string>();
    if (status === 0) return { errors, assembly: stdout };

    const output = decoded(stderr);
    const found = [...output.matchAll(ERROR)];
    if (found.length === 0 || found.some(([, file, number]) => file !== FILE || !rows[Number(number) - 1])) {
      const shown = output.split('\n').filter((line) => line && !line.startsWith(FILE));
      const lines = shown.slice(0, MOST_LINES_SHOWN).map((line) => `  ${line}`);
      throw new HbindError(verifying.headersRejected(this.compiler.command, lines.join('\n')));
    }
    for (const [, , number, message] of found) {
      const [, culprit] = rows[Number(number) - 1];
      if (typeof culprit === 'string') this.untouchable.add(culprit);
      else if (!errors.has(culprit))
        errors.set(culprit, message.replace(/;? did you mean .*| \(not in a function\)/g, ''));
    }
    return { errors };
  }

  /** Each round sets aside at least one line or one name, so this ends. */
  run(lines: readonly Line[]): Outcome {
    const errors = new Map<Line, string>();
    let text: string | undefined;
    for (let left = [...lines]; text === undefined;) {
      const attempt = this.attempt(left);
      text = attempt.assembly;
      for (const [line, message] of attempt.errors) errors.set(line, message);
      left = left.filter((line) => !errors.has(line));
    }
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
