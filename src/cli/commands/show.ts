import type { Command, OptionValues } from 'commander';
import { explore } from '../../model/catalogue/explore.js';
import { HbindError } from '../../model/diagnostic.js';
import { addInputFlags, inputsFrom } from '../inputs.js';
import { warn } from '../report.js';

const EXAMPLES = `
Examples:
  hbind show zlib.h deflate
  hbind show sys/stat.h struct stat
  hbind show sys/time.h timeradd
  hbind show fcntl.h O_CREAT --json`;

/** The name is the last argument, or the last two for `struct stat` without quotes. */
function splitArguments(args: readonly string[]): [headers: string[], name: string] {
  const nameAt = args.length - (/^(struct|union|enum)$/.test(args.at(-2) ?? '') ? 2 : 1);
  if (nameAt < 1) throw new HbindError(explore.nameMissing());
  return [args.slice(0, nameAt), args.slice(nameAt).join(' ')];
}

async function run(args: string[], flags: OptionValues): Promise<void> {
  const [headers, name] = splitArguments(args);
  const { Survey } = await import('../../explore/survey.js');
  const { show } = await import('../../explore/show.js');
  const { showLines } = await import('../../explore/text/show-lines.js');
  const { codeWidth, fitted, screenWidth } = await import('../terminal.js');

  const survey = new Survey(inputsFrom(headers, flags));
  survey.warnings.forEach(warn);
  if (flags.json) console.log(JSON.stringify({ declarations: show(survey, name, Infinity) }, null, 2));
  else process.stdout.write(fitted(showLines(show(survey, name, codeWidth()), screenWidth())));
}

export function addShow(program: Command): void {
  const command = program
    .command('show')
    .description('explain one declaration, in C and in TypeScript')
    .usage('[options] <header...> <name>')
    .argument('<header...>', 'paths or include names, and then a C name such as deflate or struct stat');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
