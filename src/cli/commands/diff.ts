import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { Option, type Command, type OptionValues } from 'commander';
import type { DiffSide } from '../../diff/diff.js';
import { addInputFlags, collect, inputsFrom } from '../inputs.js';
import { warn } from '../report.js';

const EXAMPLES = `
Exits with 1 if a change is breaking.

Examples:
  hbind diff old/widget.h new/widget.h
  hbind diff lua.h lua.h --old-pkg lua5.3 --new-pkg lua5.4
  hbind diff widget.lock.json include/widget.h --markdown`;

/** The flags that one side may need for itself, each with its value's name and the input that it adds to. */
const SIDE_FLAGS = [
  ['I', 'dir', 'includeDirs'],
  ['D', 'name[=value]', 'defines'],
  ['l', 'library', 'libraries'],
  ['pkg', 'name', 'packages'],
] as const;

const sideOption = (side: string, [flag, value]: (typeof SIDE_FLAGS)[number]): Option =>
  new Option(
    `--${side}-${flag} <${value}>`,
    `${flag.length > 1 ? '--' : '-'}${flag} for ${side.toUpperCase()} alone`,
  ).argParser(collect);

/** A lock may have any name, and no header starts with a brace. */
function isLock(path: string): boolean {
  if (/\.(json|lock)$/i.test(path)) return true;
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [start, file] = [Buffer.alloc(64), openSync(path, 'r')];
  readSync(file, start);
  closeSync(file);
  return /^[^!-~]*\{/.test(start.toString('latin1'));
}

function sideOf(side: 'old' | 'new', path: string, flags: OptionValues): DiffSide {
  if (isLock(path)) return path;
  const shared = inputsFrom([path], flags);
  const own = SIDE_FLAGS.flatMap((each) => {
    const values = flags[sideOption(side, each).attributeName()] as string[] | undefined;
    const common = shared[each[2]] ?? [];
    // The first folder and the last definition win.
    return values ? [[each[2], each[0] === 'D' ? [...common, ...values] : [...values, ...common]]] : [];
  });
  return { ...shared, ...Object.fromEntries(own) };
}

async function run(before: string, after: string, flags: OptionValues): Promise<void> {
  const [{ diff }, { printReport }] = await Promise.all([import('../../diff/diff.js'), import('../changes.js')]);
  const { warnings, ...report } = await diff(sideOf('old', before, flags), sideOf('new', after, flags));
  warnings.forEach(warn);
  if (flags.json) console.log(JSON.stringify(report, null, 2));
  else printReport(report, flags.markdown);
  if (report.bump === 'major') process.exitCode = 1;
}

export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .description('report what changed between two releases, and what that breaks')
    .argument('<old>', 'a lock or a header')
    .argument('<new>', 'a lock or a header')
    .addOption(new Option('--markdown', 'print the report for a pull request').conflicts('json'))
    .optionsGroup('For one side:');
  for (const flag of SIDE_FLAGS) command.addOption(sideOption('old', flag)).addOption(sideOption('new', flag));
  addInputFlags(command).addHelpText('after', EXAMPLES).action(run);
}
