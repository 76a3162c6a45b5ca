// Threads that each serve one call at a time, so that its message can be asked for on the thread that has it.
import { type Lane, singleLane } from '../host/lanes.js';

const idleLanes: Lane[] = [];
const queue: ((lane: Lane) => void)[] = [];
const MOST_LANES = 16;
let laneCount = 0;

export async function onOwnLane<T>(use: (lane: Lane) => Promise<T>): Promise<T> {
  const lane =
    idleLanes.pop() ??
    (laneCount < MOST_LANES
      ? singleLane(`message ${laneCount++}`)
      : await new Promise<Lane>((resolve) => queue.push(resolve)));
  try {
    return await use(lane);
  } finally {
    if (queue.length > 0) queue.shift()?.(lane);
    else idleLanes.push(lane);
  }
}
