import { resolve } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { counted } from '../../model/counted.js';
import { explore } from '../../model/catalogue/explore.js';
import { HbindError } from '../../model/diagnostic.js';
import { step } from '../../support/progress.js';
import { addInputFlags, inputsFrom } from '../inputs.js';
import { say, warn } from '../report.js';

const EXAMPLES = `
Examples:
  hbind docs sqlite3.h -l sqlite3 -o sqlite.html
  hbind docs openssl/ssl.h openssl/err.h --pkg openssl --title OpenSSL -o openssl.html`;

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { output, title, json } = flags;
  if (!/\.html?$/i.test(output)) throw new HbindError(explore.badPageName(output));
  const { Survey } = await import('../../explore/survey.js');
  const { renderPage } = await import('../../explore/page/page.js');
  const { writeFiles } = await import('../../support/files.js');

  const survey = new Survey(inputsFrom(headers, flags));
  const text = step('Writing the page', () => renderPage(survey, title));
  writeFiles([{ path: resolve(output), text }]);
  const { entries, warnings } = survey;
  if (json) console.log(JSON.stringify({ files: [output], declarations: entries.length, warnings }, null, 2));
  warnings.forEach(warn);
  say(`Wrote ${output}: ${counted(entries.length, 'declaration')}.`);
}

export function addDocs(program: Command): void {
  const command = program
    .command('docs')
    .description('write a searchable reference as one HTML page')
    .argument('<header...>', 'paths, or include names such as openssl/ssl.h')
    .requiredOption('-o, --output <file>', 'the page to write, such as api.html')
    .option('--title <text>', "the page's title (default: the headers' names)");
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
