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

const MOST_NAMES = 6;

function uncheckedLines(unchecked: Verification['unchecked']): string[] {
  const leads = [
    [undefined, ''],
    ['call', 'how values are passed to '],
    ['body', 'the translation of '],
  ] as const;
  const lines = leads.flatMap(([aspect, lead]) => {
    const names = [...new Set(unchecked.filter((each) => each.aspect === aspect).map(({ name }) => name))];
    const more = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
    return names.length > 0 ? `Not checked: ${lead}${names.slice(0, MOST_NAMES).join(', ')}${more}.` : [];
  });
  return lines.length > 0 ? lines.with(-1, `${lines.at(-1)} See why with --verbose.`) : [];
}

function summaryOf({ checked, mismatches, warnings, unchecked, compiler, target }: Verification): string {
  const { symbols, debugTypes, debugSignatures, calls, routines, modules, ...asked } = checked;
  const parts = Object.entries(asked).flatMap(([noun, count]) => (count > 0 ? counted(count, noun.slice(0, -1)) : []));
  const lines = [`Checked ${parts.join(', ') || 'nothing'} against ${compiler}, for ${target}.`];
  if (calls > 0)
    lines.push(`Passed arguments and results for ${counted(calls, 'function')}, in calls to a compiled probe.`);
  if (routines > 0)
    lines.push(
      `Ran ${counted(routines, 'macro or inline function', 'macros and inline functions')} beside the compiler's, on samples.`,
    );
  const missing = warnings.filter(({ code }) => code === 'symbol-missing').length;
  const but = missing > 0 ? `, but not ${counted(missing, 'other')}; --strict makes that a failure` : '';
  if (symbols + missing > 0) lines.push(`Found ${counted(symbols, 'symbol')} in the libraries${but}.`);
  if (debugTypes + debugSignatures > 0)
    lines.push(
      `Compared ${counted(debugTypes, 'type')} and ${counted(debugSignatures, 'declaration')} with the libraries' debug information.`,
    );
  if (modules > 0) lines.push('Compared the generated module with its lock.');
  lines.push(...uncheckedLines(unchecked));
  const { length } = mismatches;
  if (length > 0) lines.push(`${counted(length, 'mismatch', 'mismatches')}.`);
  else lines.push(missing > 0 || unchecked.some(({ key }) => key) ? 'All else agrees.' : 'All agree.');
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
  for (const mismatch of mismatches) print(formatDiagnostic(mismatch));
  print(summaryOf(result));
}

async function run(headers: string[], flags: OptionValues): Promise<void> {
  const { verify } = await import('../../verify/verify.js');
  const { lock, cc, strict, run, verbose = false } = flags;
  const result = await verify({ ...inputsFrom(headers, flags), lock, cc, strict, run });
  if (!result.ok) process.exitCode = 1;
  if (flags.json) console.log(JSON.stringify(result, null, 2));
  else report(result, verbose);
}

export function addVerify(program: Command): void {
  const command = program
    .command('verify')
    .description('prove layouts, constants, signatures and symbols against the compiler and the library')
    .argument('[header...]', 'paths, include names such as openssl/ssl.h, folders, globs, or - for stdin')
    .option('--lock <file>', 'prove this lock, in place of headers')
    .option('--cc <command>', 'the C compiler, with any flags (default: cc, or a cross compiler for --target)')
    .option('--strict', 'fail if a symbol is missing from the libraries')
    .option('--no-run', "build no probe, and run none of the headers' macros or inline functions")
    .option('--verbose', 'list every warning, and what could not be checked');
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
