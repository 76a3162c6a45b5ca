// What `diff` and `sync` print.
import { relative } from 'node:path';
import colors from 'picocolors';
import { counted } from '../model/counted.js';
import { greatestBump, type Report } from '../diff/change.js';
import { codeSpan, reportMarkdown, reportText } from '../diff/format.js';
import type { Synced } from '../sync/sync.js';
import { reportProblems, reportSummary, say, warn } from './report.js';
import { usesColor } from './terminal.js';

/** More files than this are a copy of the runtime, and are only counted. */
const MOST_FILES = 8;

export function printReport(report: Report, asMarkdown = false, title?: string): void {
  const paint = colors.createColors(usesColor());
  if (title) process.stdout.write(asMarkdown ? `## ${codeSpan(title)}\n\n` : `${paint.bold(`== ${title} ==`)}\n\n`);
  process.stdout.write((asMarkdown ? reportMarkdown(report) : reportText(report, paint)) + (title ? '\n' : ''));
}

const shown = (path: string): string => relative('.', path);

function outcomeOf({ status, files }: Synced): string {
  const more = files.length > MOST_FILES ? ` and ${counted(files.length - MOST_FILES, 'more file')}` : '';
  const names = files.slice(0, MOST_FILES).map(shown).join(', ') + more;
  return {
    current: 'Everything is up to date.',
    written: `Wrote ${names}.`,
    stale: `Stale: ${names}. Run hbind sync.`,
    refused: 'Nothing was written, because of the breaking changes. To take them, run hbind sync --accept.',
  }[status];
}

export interface SyncStyle {
  readonly json?: boolean;
  readonly markdown?: boolean;
  readonly verbose?: boolean;
}

export function printSynced(synced: Synced, { json, markdown, verbose = false }: SyncStyle): void {
  const { status, modules, reports, files, warnings } = synced;
  if (json) {
    const changes = reports.flatMap(({ output, targets, changes }) =>
      changes.map((each) => ({ ...each, output: shown(output), targets })),
    );
    const bump = greatestBump(reports);
    console.log(JSON.stringify({ status, files: files.map(shown), changes, bump, warnings }, null, 2));
  }
  for (const report of json ? [] : reports) printReport(report, markdown, shown(report.output));
  for (const module of modules) {
    reportProblems({ ...module, warnings: [] }, verbose);
    reportSummary(
      { ...module, warnings: [] },
      `${shown(module.output)}${module.hadLock ? '' : ', with no lock to compare'}`,
      verbose,
    );
    if (module.shimCommand && status === 'written') say(`Build the shim with: ${module.shimCommand}`);
  }
  warnings.forEach(warn);
  say(outcomeOf(synced));
}
