// Long work says what it is doing to whoever watches. Most of it is synchronous, so a timer could not.

/** Gets the step that is under way, and null when none is. */
export type Watcher = (step: string | null) => void;

const underWay: string[] = [];
let watcher: Watcher | undefined;

export function watchProgress(next: Watcher): void {
  watcher = next;
}

/** Runs `work`, which may return a promise, as a named step. Steps nest. Nothing may be printed during one. */
export function step<T>(label: string, work: () => T): T {
  if (!watcher) return work();
  const end = (): void => {
    underWay.splice(underWay.lastIndexOf(label), 1);
    watcher?.(underWay.at(-1) ?? null);
  };
  underWay.push(label);
  watcher(label);
  let result: T | undefined;
  try {
    return (result = work());
  } finally {
    if (result instanceof Promise) result.then(end, end);
    else end();
  }
}

const MANY_TOKENS = 20_000;
let onLargeInput: (() => void) | undefined;

/** `action` runs once, before the first input that takes long enough to be worth preparing for. */
export function whenInputIsLarge(action: () => void): void {
  onLargeInput = action;
}

export function noteInputSize(tokens: number): void {
  if (tokens < MANY_TOKENS) return;
  onLargeInput?.();
  onLargeInput = undefined;
}
