// How `hbind` and its command get the generator.
import type * as Generator from './everything.js';
import { loadBundle, require } from './script.js';

const key = Symbol.for(new URL('.', import.meta.url).href);
const once: { [key]?: typeof Generator } = Object(globalThis);

/** A config file imports `hbind` while the command runs, and gets the same copy. */
export const loaded: typeof Generator = (once[key] ??= loadBundle('generator-script.js', require));
