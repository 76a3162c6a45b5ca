// Code that runs in this process, timed in turns with its peer.
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { median } from './measure.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Each gets a loop of its own, as at a real call site. Results are stored, so that none is optimised away. */
export function timer(api, code, count) {
  const body = `const { ${Object.keys(api)} } = api; const results = [null];
    return () => {
      const start = performance.now();
      for (let i = 0; i < ${count}; i++) results[0] = ${code};
      return ((performance.now() - start) * 1e6) / ${count};
    };`;
  return new Function('api', body)(api);
}

/** The median of each timer, in nanoseconds. No row pays for the garbage of the one before. */
export function inTurns(timers, rounds) {
  collectGarbage();
  const times = Array.from({ length: rounds }, () => timers.map((time) => time()));
  return timers.map((_, i) => median(times.map((round) => round[i])));
}
