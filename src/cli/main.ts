// Exit 0: done. Exit 1: a check found something. Exit 2: it could not run.
// Each command loads what it needs when it runs, so that none pays for the others.
import { readFileSync } from 'node:fs';
import { Command, CommanderError } from 'commander';
import { inputs } from '../model/catalogue/inputs.js';
import { formatDiagnostic, HbindError } from '../model/diagnostic.js';
import { isStackOverflow } from '../model/refusal.js';
import { inPackage } from '../support/package-folder.js';
import { whenInputIsLarge } from '../support/progress.js';
import { addDiff } from './commands/diff.js';
import { addDocs } from './commands/docs.js';
import { addGenerate } from './commands/generate.js';
import { addInit } from './commands/init.js';
import { addList } from './commands/list.js';
import { addRepl } from './commands/repl.js';
import { addShow } from './commands/show.js';
import { addSuggest } from './commands/suggest.js';
import { addSync } from './commands/sync.js';
import { addVerify } from './commands/verify.js';
import { withCompilerFlags } from './inputs.js';
import { showProgress } from './progress.js';
import { say } from './report.js';
import { tuneEngine } from './tuning.js';

function commands(): Command {
  const { version } = JSON.parse(readFileSync(inPackage('package.json'), 'utf8')) as { version: string };
  const program = new Command('hbind')
    .description('Reads C headers and writes typed bindings for Node.js.')
    .version(version)
    .showHelpAfterError('Add --help to see the flags.')
    .exitOverride();
  for (const add of [addGenerate, addDiff, addInit, addSuggest, addSync, addList, addShow, addRepl, addDocs, addVerify])
    add(program);
  return program;
}

export async function main(): Promise<void> {
  const program = commands();
  // A reader that has seen enough, such as `head`, is no failure.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    process.exit(error.code === 'EPIPE' ? process.exitCode : 2),
  );

  showProgress();
  // The REPL goes on to run the user's code.
  if (process.argv[2] !== 'repl') whenInputIsLarge(tuneEngine);

  try {
    await program.parseAsync(withCompilerFlags(process.argv.slice(2), program), { from: 'user' });
  } catch (error) {
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
    if (error instanceof HbindError) say(error.message);
    else if (isStackOverflow(error)) say(formatDiagnostic(inputs.tooDeepToWrite()));
    else if (!(error instanceof CommanderError))
      say(`hbind: internal error; please report it: ${(error as Error)?.stack ?? error}`);
  }
}
