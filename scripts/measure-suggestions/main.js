// npm run sweep:suggestions [-- [--gir] [--list] [LIBRARY...]]
//
// How many of `hbind suggest`'s rules are right, and how much of the truth they find. docs/friendly.md has the method.
// `--list` names each that is wrong or missed.
import { existsSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { KINDS, LIBRARIES, measure, precision, recall, total } from './measure.js';

const { values: flags, positionals } = parseArgs({
  options: { gir: { type: 'boolean' }, list: { type: 'boolean' } },
  allowPositionals: true,
});

const percent = (share) => (Number.isNaN(share) ? '-' : `${(share * 100).toFixed(1)}%`).padStart(6);

function report(name, result) {
  const cells = Object.entries(result).map(([kind, tally]) => {
    const [said, truth] = [tally.wrong, tally.missed].map(({ length }) =>
      String(length + tally.right.length).padStart(4),
    );
    return `${kind}: ${percent(precision(tally))} of ${said} right, ${percent(recall(tally))} of ${truth} found`;
  });
  console.log(name.padEnd(10), cells.join(' | '));
}

const results = [];
for (const name of positionals.length > 0 ? positionals : Object.keys(LIBRARIES)) {
  const { truth } = LIBRARIES[name];
  if (!existsSync(truth)) console.log(name.padEnd(10), `skipped: there is no ${truth}`);
  if (!existsSync(truth) || (flags.gir && !truth.endsWith('.gir'))) continue;
  results.push(await measure(LIBRARIES[name], flags.gir));
  report(name, results.at(-1));
  for (const tally of flags.list ? Object.values(results.at(-1)) : [])
    for (const verdict of ['wrong', 'missed']) for (const fact of tally[verdict]) console.log(`  ${verdict} ${fact}`);
}
report('all', Object.fromEntries(KINDS.map((kind) => [kind, total(results, kind)])));
