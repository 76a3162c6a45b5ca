import type { SourceFile } from '../../preprocess/token.js';
import { INTRINSICS, STANDARD_HEADERS } from './standard-headers.js';

/** The named headers and all that they include, up to where an include crosses into another standard header. */
export function reachOf(roots: readonly SourceFile[]): Set<SourceFile> {
  const reached = new Set(roots);
  for (const file of reached) {
    for (const included of file.includes) {
      // A header that continues in another of its name, by #include_next, has not crossed anything.
      const isAnother = included.isSystem && STANDARD_HEADERS.has(included.name) && included.name !== file.name;
      const isCompilers = included.isSystem && INTRINSICS.test(included.name) && !INTRINSICS.test(file.name);
      if (!isAnother && !isCompilers) reached.add(included);
    }
  }
  return reached;
}
