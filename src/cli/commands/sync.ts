import { Option, type Command, type OptionValues } from 'commander';
import { HbindError } from '../../model/diagnostic.js';
import { say } from '../report.js';

const EXAMPLES = `
Exits with 1, having written nothing, if a change is breaking or if --check finds a stale file.

Examples:
  hbind sync
  hbind sync --check
  hbind sync --accept --markdown > changes.md`;

async function run(flags: OptionValues): Promise<void> {
  const { printSynced } = await import('../changes.js');
  const options = { config: flags.config, check: flags.check, accept: flags.accept };
  if (flags.watch) {
    const { watch } = await import('../../sync/watch.js');
    for await (const outcome of watch(options)) {
      if (outcome instanceof HbindError) say(outcome.message);
      else printSynced(outcome, flags);
      say('Watching for changes. Stop with Ctrl-C.');
    }
    return;
  }
  const { sync } = await import('../../sync/sync.js');
  const synced = await sync(options);
  printSynced(synced, flags);
  if (synced.status === 'stale' || synced.status === 'refused') process.exitCode = 1;
}

export function addSync(program: Command): void {
  program
    .command('sync')
    .description('bring the bindings of hbind.config.json up to date, and report what changed')
    .option('-c, --config <file>', 'the config (default: the nearest hbind.config.json, .js or .mjs)')
    .addOption(new Option('--check', 'write nothing, and fail if anything is stale').conflicts('accept'))
    .option('--accept', 'write even if a change is breaking')
    .option('--watch', 'run again whenever a header or the config changes')
    .addOption(new Option('--markdown', 'print the report for a pull request').conflicts('json'))
    .option('--json', 'print the result as JSON')
    .option('--verbose', 'list everything that is skipped, with the reason')
    .addHelpText('after', EXAMPLES)
    .action(run);
}
