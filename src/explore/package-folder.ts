import { createRequire } from 'node:module';
import { dirname } from 'node:path';

/** Where this copy of hbind is installed. */
export const packageFolder = dirname(createRequire(import.meta.url).resolve('hbind/package.json'));
