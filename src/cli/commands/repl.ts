import { homedir } from 'node:os';
import { join } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { counted } from '../../model/counted.js';
import type { SessionOptions } from '../../explore/repl/session.js';
import type { Survey } from '../../explore/survey.js';
import { formatDiagnostic } from '../../model/diagnostic.js';
import { addInputFlags, inputsFrom } from '../inputs.js';
import { say, warn } from '../report.js';

const EXAMPLES = `
The bindings and hbind/runtime are in scope by name, and also as $c and $.
History is kept in ~/.hbind_history, or where HBIND_HISTORY says.

Examples:
  hbind repl sqlite3.h -l sqlite3
  echo 'zlibVersion()' | hbind repl zlib.h -l z`;

async function commandsFor(survey: Survey): Promise<SessionOptions['commands']> {
  const { list } = await import('../../explore/list.js');
  const { show } = await import('../../explore/show.js');
  const { listLines } = await import('../../explore/text/list-lines.js');
  const { showLines } = await import('../../explore/text/show-lines.js');
  const { codeWidth, fitted, screenWidth } = await import('../terminal.js');
  return {
    show: {
      help: 'Explain a C declaration: .show NAME',
      run: (name) => (name ? fitted(showLines(show(survey, name, codeWidth()), screenWidth())) : 'Usage: .show NAME\n'),
    },
    list: {
      help: 'List the C declarations whose names match: .list WORD, or .list GLOB',
      run: (glob) => fitted(listLines(list(survey, { names: [glob] }), { explains: false })) || 'No name matches.\n',
    },
  };
}

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { Survey } = await import('../../explore/survey.js');
  const { scopeOf } = await import('../../explore/repl/scope.js');
  const { runPrompt, runScript } = await import('../../explore/repl/session.js');
  const { usesColor } = await import('../terminal.js');

  // Exploring is when C is most likely to crash.
  process.env.HBIND_DEBUG = `crash,${process.env.HBIND_DEBUG ?? ''}`;
  const survey = new Survey(inputsFrom(headers, flags));
  const scope = await scopeOf(survey.reading);
  survey.reading.warnings.forEach(warn);
  for (const notice of scope.notices) say(formatDiagnostic(notice));

  const session = { input: process.stdin, output: process.stdout, scope, commands: await commandsFor(survey) };
  if (process.stdin.isTTY) {
    const declaredNames = [...new Set(survey.entries.map(({ declaration }) => declaration.name))];
    const historyFile = process.env.HBIND_HISTORY ?? join(homedir(), '.hbind_history');
    const count = survey.entries.filter(({ exported }) => exported).length;
    say(`${counted(count, 'name')} from ${headers.join(', ')}. Try Tab, .list WORD, .show NAME or .help.`);
    await runPrompt({ ...session, declaredNames, historyFile, useColors: usesColor() });
  } else await runScript(session);
  // A timer that the user started must not keep the session open.
  process.stdout.write('', () => process.exit());
}

export function addRepl(program: Command): void {
  const command = program
    .command('repl')
    .description("call a C library from Node's REPL")
    .argument('<header...>', 'paths, or include names such as openssl/ssl.h');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
