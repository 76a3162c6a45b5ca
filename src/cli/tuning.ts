// Generating runs a lot of code a few thousand times each. V8's optimiser would spend longer on its thorough passes
// than the whole run takes, and the result would come too late. So it does less, and only for the hottest code.

/** Each flag, and what undoes it. */
const FLAGS = [
  ...['inlining', 'escape', 'loop-peeling', 'load-elimination'].map((pass) => [
    `--no-turbo-${pass}`,
    `--turbo-${pass}`,
  ]),
  // V8 11 is Node.js 20's. Later ones lack this flag, and would complain of it.
  ...(process.versions.v8?.startsWith('11.') ? [['--interrupt-budget=130000', '--interrupt-budget=67584']] : []),
];

/** Only for a large input: while a flag is changed, neither Node's precompiled code nor our cache can be used or added to. */
export function tuneEngine(): void {
  if (process.versions.bun ?? process.versions.deno) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString(FLAGS.map(([flag]) => flag).join(' '));
  process.prependOnceListener('exit', () => setFlagsFromString(FLAGS.map(([, undoing]) => undoing).join(' ')));
}
