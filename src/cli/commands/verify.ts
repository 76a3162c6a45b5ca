import type { Command, OptionValues } from 'commander';
import { counted } from '../../model/counted.js';
import { formatDiagnostic } from '../../model/diagnostic.js';
import type { Verification } from '../../verify/verify.js';
import { addInputFlags, inputsFrom } from '../inputs.js';
import { print, say, warn } from '../report.js';

const EXAMPLES = `
Examples:
  hbind verify zlib.h -l z
  hbind verify --lock zlib.lock --strict
  hbind verify include/widget.h --cc "gcc -fshort-enums"
  hbind verify sys/stat.h --target aarch64-linux-gnu --cc clang`;

/** More warnings than this, and the rest are left to `--verbose`. */
const MOST_WARNINGS = 20;

function summaryOf({ checked, mismatches, warnings, compiler, target }: Verification): string {
  const { symbols, debugTypes, ...asked } = checked;
  const parts = Object.entries(asked).flatMap(([noun, count]) => (count > 0 ? counted(count, noun.slice(0, -1)) : []));
  const lines = [`Checked ${parts.join(', ') || 'nothing'} against ${compiler}, for ${target}.`];
  const missing = warnings.filter(({ code }) => code === 'symbol-missing').length;
  const but = missing > 0 ? `, but not ${counted(missing, 'other')}; --strict makes that a failure` : '';
  if (symbols + missing > 0) lines.push(`Found ${counted(symbols, 'symbol')} in the libraries${but}.`);
  if (debugTypes > 0) lines.push(`Compared ${counted(debugTypes, 'type')} with the libraries' debug information.`);
  const { length } = mismatches;
  if (length > 0) lines.push(`${counted(length, 'mismatch', 'mismatches')}.`);
  else lines.push(missing > 0 ? 'All else agrees.' : 'All agree.');
  return lines.join('\n');
}

function report(result: Verification, isVerbose: boolean): void {
  const { warnings, unchecked, mismatches } = result;
  const shown = isVerbose ? warnings : warnings.slice(0, MOST_WARNINGS);
  shown.forEach(warn);
  if (shown.length < warnings.length)
    say(`And ${counted(warnings.length - shown.length, 'more warning')}; see all with --verbose.`);
  if (isVerbose)
    for (const each of unchecked)
      say(formatDiagnostic({ ...each, message: `${each.name} is not checked: ${each.message}` }));
  else if (unchecked.length > 0)
    say(`Could not check ${counted(unchecked.length, 'declaration')}; see why with --verbose.`);
  for (const mismatch of mismatches) print(formatDiagnostic(mismatch));
  print(summaryOf(result));
}

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { verify } = await import('../../verify/verify.js');
  const { lock, cc, strict, verbose = false } = flags;
  const result = await verify({ ...inputsFrom(headers, flags), lock, cc, strict });
  if (!result.ok) process.exitCode = 1;
  if (flags.json) console.log(JSON.stringify(result, null, 2));
  else report(result, verbose);
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('prove layouts, constants, signatures and symbols against the compiler and the library')
    .argument('[header...]', 'paths, or include names such as openssl/ssl.h')
    .option('--lock <file>', 'prove this lock, in place of headers')
    .option('--cc <command>', 'the C compiler, with any flags (default: cc, or a cross compiler for --target)')
    .option('--strict', 'fail if a symbol is missing from the libraries')
    .option('--verbose', 'list every warning, and what could not be checked');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
