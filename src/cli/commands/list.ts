import type { Command, OptionValues } from 'commander';
import { counted } from '../../model/counted.js';
import { addInputFlags, collect, inputsFrom } from '../inputs.js';
import { say, warn } from '../report.js';

const EXAMPLES = `
Examples:
  hbind list zlib.h --kind function
  hbind list sqlite3.h --name 'sqlite3_column_*'
  hbind list openssl/ssl.h --returns 'SSL *'
  hbind list sys/time.h --skipped
  hbind list sqlite3.h -l sqlite3 --missing`;

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { Survey } = await import('../../explore/survey.js');
  const { list } = await import('../../explore/list.js');
  const { listLines } = await import('../../explore/text/list-lines.js');
  const { fitted } = await import('../terminal.js');

  const { kind: kinds, name: names, file: files, takes, returns, skipped = false, missing } = flags;
  const survey = new Survey(inputsFrom(headers, flags));
  const declarations = list(survey, { kinds, names, files, takes, returns, skipped, missing });
  if (flags.json) console.log(JSON.stringify({ declarations }, null, 2));
  else process.stdout.write(fitted(listLines(declarations, { explains: skipped })));

  (missing ? survey.reading.warnings : survey.warnings).forEach(warn);
  // A count after the list is for a person; in a pipe it would land in the middle of another program's output.
  if (flags.json || (declarations.length > 0 && !process.stdout.isTTY)) return;
  const unbound = skipped ? 0 : declarations.filter((each) => each.skipped).length;
  const state = skipped ? ' skipped' : missing ? ' missing' : '';
  say(`${counted(declarations.length, 'declaration')}${state}${unbound ? `, ${unbound} skipped: see --skipped` : ''}.`);
}

export function addList(program: Command): void {
  const command = program
    .command('list')
    .description('list what C headers declare')
    .argument('<header...>', 'paths, or include names such as openssl/ssl.h')
    .optionsGroup('Choosing what to list:')
    .option(
      '--kind <kind>',
      'function, macro, inline, constant, variable, struct, union, enum, typedef or type',
      collect,
    )
    .option('--name <glob>', 'names that match; a plain word is found anywhere in a name', collect)
    .option('--file <glob>', 'what these files declare', collect)
    .option('--takes <type>', "functions and macros that take this type, such as 'SSL *'", collect)
    .option('--returns <type>', 'functions and macros that return this type', collect)
    .option('--skipped', 'what has no binding, with the reason')
    .option('--missing', 'what the libraries do not export');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
