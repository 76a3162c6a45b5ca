import type { Command, OptionValues } from 'commander';
import { counted } from '../../model/counted.js';
import { addInputFlags, girOption, inputsFrom } from '../inputs.js';
import { print, say, warn } from '../report.js';

const EXAMPLES = `
Examples:
  hbind suggest zstd.h
  hbind suggest glib.h --pkg glib-2.0 --gir /usr/share/gir-1.0/GLib-2.0.gir --only 'g_key_file_*'
  hbind suggest --write`;

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const [{ suggest }, { byFunction, describe, isStated }] = await Promise.all([
    import('../../sync/suggest.js'),
    import('../../suggest/suggestion.js'),
  ]);
  const found = await suggest({ ...inputsFrom(headers, flags), config: flags.config, write: flags.write });
  const { suggestions, added, warnings } = found;
  if (flags.json) console.log(JSON.stringify({ suggestions, ...(flags.write && { added }) }, null, 2));
  for (const [name, own] of flags.json ? [] : byFunction(flags.write ? added : suggestions)) {
    print(name);
    for (const each of own) print(`  ${describe(each, found.parametersOf(name))}  // ${each.basis}: ${each.evidence}`);
  }
  warnings.forEach(warn);
  const stated = suggestions.filter(isStated).length;
  if (!flags.write)
    say(`${counted(suggestions.length, 'suggestion')}: ${stated} stated, ${suggestions.length - stated} guessed.`);
  else if (added.length === 0) say('The config lacks no rule.');
  else say(`Added ${counted(added.length, 'rule')} to the config. Review them, and run: hbind sync`);
}

export function addSuggest(program: Command): void {
  const command = program
    .command('suggest')
    .description('find rules for outputs, lengths, ownership, failures and callbacks, each with its evidence')
    .argument('[header...]', "as for generate (default: those of the config's bindings)")
    .addOption(girOption())
    .option('--write', 'add to the config the rules that it lacks, and change none that it has')
    .option('-c, --config <file>', 'the config (default: the nearest hbind.config.json)');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
