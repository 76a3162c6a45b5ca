import type { Command, OptionValues } from 'commander';
import { addInputFlags, girOption, inputsFrom, usedByOption } from '../inputs.js';
import { say } from '../report.js';

const EXAMPLES = `
Examples:
  hbind init zlib.h -l z -o src/zlib.ts
  hbind init git2.h --pkg libgit2 --friendly -o git.ts
  hbind init openssl/x509.h --pkg openssl --only 'X509_*' --no-docs -o x509.mjs`;

async function run(headers: string[], flags: OptionValues, command: Command): Promise<void> {
  const hasFlags = command.options.some(
    (each) => each.long !== '--json' && command.getOptionValueSource(each.attributeName()) === 'cli',
  );
  if (headers.length === 0 && hasFlags) command.error('error: these flags need a header to go with');
  const { init } = await import('../../config/init.js');
  const { output, lock, shim, format, vendorRuntime } = flags;
  const path = await init({
    ...inputsFrom(headers, flags),
    docs: flags.docs ? undefined : false,
    format,
    vendorRuntime,
    usedBy: flags.usedBy,
    shim,
    lock,
    output,
  });
  if (flags.json) console.log(JSON.stringify({ files: [path] }, null, 2));
  const next = flags.friendly ? 'Review the guessed rules in it, and run' : 'Now run';
  say(`Wrote ${path}. ${headers.length > 0 ? next : 'Add a binding to it, and run'}: hbind sync`);
}

export function addInit(program: Command): void {
  const command = program
    .command('init')
    .description('write a first hbind.config.json, from the flags of generate')
    .argument('[header...]', 'paths, include names such as openssl/ssl.h, folders, globs, or - for stdin')
    .option('-o, --output <file>', 'where the bindings go (default: the first header, as .ts)')
    .option('--lock <file>', 'where the ABI lock goes (default: beside the bindings)')
    .option('--shim <file>', 'a C file to write wrappers to, for what only C can call')
    .option('--no-docs', "leave the headers' comments out")
    .option('--format', 'run prettier on the output, with your configuration')
    .option('--vendor-runtime', 'copy the runtime beside the bindings, so that they depend on koffi alone')
    .option('--friendly', 'apply the rules that the library states, and write guessed ones into the config')
    .addOption(girOption())
    .addOption(usedByOption());
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
