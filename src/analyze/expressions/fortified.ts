// Under _FORTIFY_SOURCE, which macOS has on by default, a call such as `memcpy(to, from, n)` becomes one that is also given
// the size of `to`, if the compiler can see that. A translation never can, and then the two are the same.
import type { Macro } from '../../preprocess/preprocessed.js';

const CHECKED = /^__builtin___(\w+)_chk$/;

/** The plain function's name, and its arguments among those of the checked one. */
export function unfortified<T>(name: string, args: readonly T[]): [name: string, args: T[]] | undefined {
  const [, plain] = CHECKED.exec(name) ?? [];
  if (!plain) return undefined;
  const [, kind] = /^v?(sn|s|f|)printf$/.exec(plain) ?? [];
  // The others have the size last. These have a flag, and the size if they write to memory, before the format.
  const added = kind === undefined ? [args.length - 1] : { sn: [2, 3], s: [1, 2], f: [1], '': [0] }[kind]!;
  return [`__builtin_${plain}`, args.filter((_, index) => !added.includes(index))];
}

/** For a macro that has a function's name: whether it is there only to check that function's calls. */
export const isFortifying = ({ body }: Macro): boolean => body.some(({ text }) => /^__\w+_chk$/.test(text));
