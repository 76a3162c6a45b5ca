// Generating runs a lot of code a few thousand times each. V8's optimiser would spend longer on its thorough passes
// than the whole run takes, and the result would come too late. So it does less, and only for the hottest code.

const FLAGS = [
  '--no-turbo-inlining',
  '--no-turbo-escape',
  '--no-turbo-loop-peeling',
  '--no-turbo-load-elimination',
  // V8 11 is Node.js 20's. Later ones lack this flag, and would complain of it.
  ...(process.versions.v8?.startsWith('11.') ? ['--interrupt-budget=130000'] : []),
];

/** Only for a large input: once a flag has changed, neither Node's precompiled code nor our cache can be used or added to. */
export function tuneEngine(): void {
  if (process.versions.bun ?? process.versions.deno) return;
  process.getBuiltinModule('node:v8').setFlagsFromString(FLAGS.join(' '));
}
