// The sweep's figures.

const MOST_SHOWN = 5;

export const isFailure = ({ status }) => status !== 'ok' && status !== 'not-alone';

const sum = (items, count) => items.reduce((total, item) => total + count(item), 0);
const figure = (number) => number.toLocaleString('en-US');

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))).push(item);
  return [...groups].sort(([, a], [, b]) => b.length - a.length);
}

/** A routine counts once, and as bound if any case binds it, since a header may lack what its macros need. */
function reportRoutines(results) {
  const all = results.flatMap(({ routines }) => routines ?? []);
  const bound = new Set(all.flatMap((each) => each.bound));
  const skipped = [...new Map(all.flatMap((each) => each.skipped).map((each) => [each.key, each])).values()].filter(
    ({ key }) => !bound.has(key),
  );
  console.log(
    `callable macros and inline functions: ${figure(bound.size)} of ${figure(bound.size + skipped.length)} bound`,
  );
  const causeOf = ({ message }) =>
    message
      .replace(/^it needs '\w+', which is skipped: /, '')
      .replace(/'[^' ]*'(?!t)/g, '…')
      .replace(/;.*/, '');
  for (const [cause, group] of grouped(skipped, causeOf))
    console.log(
      `  ${figure(group.length)}: ${cause} (${group
        .slice(0, 3)
        .map(({ key }) => key)
        .join(', ')})`,
    );
}

/** Prints the figures, and says whether they reach the mark. A declaration counts in each case that has it. */
export function report(results, leastShare = 0.995) {
  const failures = results.filter(isFailure);
  for (const { name, status, problems } of failures)
    console.log([`${name}: ${status}`, ...problems.slice(0, MOST_SHOWN)].join('\n  '));
  for (const [status, group] of grouped(results, (each) => each.status))
    console.log(`${status}: ${figure(group.length)}`);

  reportRoutines(results);

  const counted = results.filter(({ bound }) => bound);
  if (counted.length === 0) return failures.length === 0;
  const missed = counted.flatMap((each) => each.missed);
  const shares = ['types', 'functions', 'constants'].map((category) => {
    const bound = sum(counted, (each) => each.bound[category]);
    const left = missed.filter((each) => each.category === category);
    const share = left.length === 0 ? 1 : bound / (bound + left.length);
    console.log(`${category}: ${figure(bound)} of ${figure(bound + left.length)} bound (${(share * 100).toFixed(2)}%)`);
    for (const [code, group] of grouped(left, (each) => each.code)) {
      const names = [...new Set(group.map(({ name }) => name))];
      console.log(`  ${code}: ${figure(group.length)} (${names.slice(0, MOST_SHOWN).join(', ')})`);
    }
    return share;
  });
  console.log(`bound, but not checked: ${figure(sum(counted, (each) => each.unchecked))}`);
  return failures.length === 0 && shares.every((share) => share >= leastShare);
}
