// Node's own REPL, with a scope of C names and commands that look them up.
//
// It evaluates in the real global scope, not in a context of its own, because the runtime must recognise the typed
// arrays and plain objects that the user makes.
import { once } from 'node:events';
import { createInterface, type AsyncCompleter } from 'node:readline';
import { start, writer, type REPLServer } from 'node:repl';
import { PassThrough } from 'node:stream';
import { pathToFileURL } from 'node:url';
import { explore } from '../../model/catalogue/explore.js';
import { HbindError } from '../../model/diagnostic.js';
import { packageFolder } from '../../support/package-folder.js';
import { BINDINGS_FILE, type Scope } from './scope.js';

export interface SessionOptions {
  readonly input: NodeJS.ReadableStream;
  readonly output: NodeJS.WritableStream;
  readonly scope: Scope;
  /** Each turns its argument into text, or throws an `HbindError`. */
  readonly commands: Readonly<Record<string, { readonly help: string; run(argument: string): string }>>;
}

export interface PromptOptions extends SessionOptions {
  readonly useColors: boolean;
  /** The empty string keeps no history. */
  readonly historyFile: string;
  /** What a command's argument completes to. */
  readonly declaredNames: readonly string[];
}

const OWN_CODE = pathToFileURL(packageFolder).href;

/** A wrong argument is the user's to mend, and the frames inside hbind or its bindings would only bury the message. */
function written(this: REPLServer, value: unknown): string {
  if (value instanceof Error && value.stack) {
    const isOurs = (line: string): boolean =>
      /^\s+at /.test(line) && [OWN_CODE, BINDINGS_FILE].some((part) => line.includes(part));
    Reflect.set(
      value,
      'stack',
      value.stack
        .split('\n')
        .filter((line) => !isOurs(line))
        .join('\n'),
    );
  }
  return writer.call(this, value);
}

function equip(server: REPLServer, { output, scope, commands }: SessionOptions): void {
  // Set afterwards, because the REPL configures its usual writer only when it is given no other.
  Object.assign(server, { writer: Object.assign(written, { options: writer.options }) });
  // Defined, not assigned: the REPL has put accessors for Node's modules under some of these names.
  for (const [name, value] of scope.names)
    Object.defineProperty(server.context, name, { value, writable: true, configurable: true });
  for (const [keyword, { help, run }] of Object.entries(commands)) {
    const action = (argument: string): void => {
      server.clearBufferedCommand();
      try {
        output.write(run(argument.trim()));
      } catch (error) {
        if (!(error instanceof HbindError)) throw error;
        output.write(`${error.diagnostic.message}\n`);
      }
      server.displayPrompt();
    };
    server.defineCommand(keyword, { help, action });
  }
}

function completeCommands(server: REPLServer, { commands, declaredNames }: PromptOptions): void {
  const javascript = server.completer as AsyncCompleter;
  const completer: AsyncCompleter = (line, done) => {
    const [, keyword = '', prefix] = /^\s*\.(\w+)\s+(?:\w+\s+)?(\S*)$/.exec(line) ?? [];
    if (!Object.hasOwn(commands, keyword)) return javascript.call(server, line, done);
    done(null, [declaredNames.filter((name) => name.startsWith(prefix)), prefix]);
  };
  Object.assign(server, { completer });
}

/** For a person at a terminal. Ends when they leave. */
export async function runPrompt(options: PromptOptions): Promise<void> {
  const { input, output, useColors, historyFile } = options;
  const server = start({ input, output, useColors, prompt: 'hbind> ', useGlobal: true, breakEvalOnSigint: true });
  equip(server, options);
  completeCommands(server, options);
  // The REPL itself says so when the file can't be used, and carries on.
  if (historyFile !== '') server.setupHistory(historyFile, () => {});
  await once(server, 'exit');
}

/**
 * For piped input. Left to itself, the REPL starts on the next line while an `await` is pending, so each line is
 * held back until the REPL prompts for it.
 */
export async function runScript(options: SessionOptions): Promise<void> {
  const { input, output } = options;
  const feed = new PassThrough();
  const server = start({ input: feed, output, prompt: '', terminal: false, useGlobal: true, ignoreUndefined: true });
  equip(server, options);

  let resume = (): void => {};
  let hasExited = false;
  server.prompt = () => resume();
  server.on('exit', () => {
    hasExited = true;
    resume();
  });
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    await new Promise<void>((resolve) => {
      resume = resolve;
      feed.write(`${line}\n`);
    });
    if (hasExited) return;
  }
  // Only the prompt for a statement's further lines is not empty.
  if (server.getPrompt() !== '') throw new HbindError(explore.unfinishedInput());
}
