import { relative } from 'node:path';
import type { Command, OptionValues } from 'commander';
import { addInputFlags, girOption, inputsFrom, usedByOption } from '../inputs.js';
import { reportProblems, reportSummary, say } from '../report.js';

const EXAMPLES = `
Examples:
  hbind generate sys/time.h -o time.ts
  hbind generate openssl/ssl.h openssl/err.h --pkg openssl -o openssl.ts
  hbind generate include/widget.h -l ./build/libwidget.so --only 'widget_*' -o widget.mjs`;

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { generate } = await import('../../pipeline/generate.js');
  const { output, lock, docs, format, shim, usedBy, verbose = false } = flags;
  const { files, ...summary } = await generate({
    ...inputsFrom(headers, flags),
    output,
    lock,
    docs,
    format,
    shim,
    usedBy,
  });
  const written = files.map(({ path }) => relative('.', path));
  if (flags.json)
    console.log(JSON.stringify({ ...(output ? { files: written } : { code: files[0].text }), ...summary }, null, 2));
  else if (!output) process.stdout.write(files[0].text);
  reportProblems(summary, verbose);
  reportSummary(summary, output ? `Wrote ${output}` : 'Bound', verbose);
  if (summary.used)
    say(`Your code uses ${summary.used.length} of these names. Only those, and what they need, have code.`);
  if (summary.shimCommand) say(`Build the wrappers in ${shim} with:\n  ${summary.shimCommand}`);
}

export function addGenerate(program: Command): void {
  const command = program
    .command('generate')
    .description('write bindings for C headers')
    .argument('<header...>', 'paths, include names such as openssl/ssl.h, folders, globs, or - for stdin')
    .option(
      '-o, --output <file>',
      '.ts, or .js, .mjs or .cjs with declarations beside it (default: TypeScript on stdout)',
    )
    .option('--lock <file>', 'also record the bound API, for hbind verify and hbind diff')
    .option('--no-docs', "leave the headers' comments out")
    .option('--format', 'run prettier on the output, with your configuration')
    .option('--shim <file.c>', 'write C wrappers for what only C can call, such as inline assembly')
    .option('--friendly', 'apply the rules that the library states: outputs, lengths, ownership')
    .addOption(girOption())
    .addOption(usedByOption())
    .option('--verbose', 'list everything that is skipped, with the reason');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
