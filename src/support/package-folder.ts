// The files that hbind reads from its own package. This module runs from dist/lib as part of a bundle, and from
// dist/src/support under the unit tests.
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Where this copy of hbind is installed. */
export const packageFolder = resolve(
  fileURLToPath(new URL('../..', import.meta.url.replace(/support\/package-folder\.js$/, ''))),
);

export const inPackage = (path: string): string => join(packageFolder, path);
