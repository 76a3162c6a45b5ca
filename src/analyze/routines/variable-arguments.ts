// A macro's variable arguments are read as one placeholder. That stands for any number of them only if the macro does the same
// with each number, and many count them: by `__VA_OPT__`, by shifting them through another macro, or by the size of an array.
import { attempt, Refusal } from '../../model/refusal.js';
import type { Token } from '../../preprocess/token.js';
import { placeholder } from './placeholders.js';

/** Whether the expansion is the same for none, one and more of them. `fixed` is the number of arguments before them. */
export function ignoresCount(expand: (count: number) => readonly Token[], fixed: number): boolean {
  const textFor = (count: number): string | Refusal =>
    attempt(() =>
      expand(fixed + count)
        .map(({ text }) => text)
        .join(' '),
    );
  const [none, one, ...more] = [0, 1, 2, 3].map(textFor);
  if (one instanceof Refusal) return true;
  const rest = placeholder(fixed);
  const bare = (text: string): string => text.replaceAll(rest, '').replace(/[, ]/g, '');
  const listOf = (length: number): string => Array.from({ length }, (_, i) => placeholder(fixed + i)).join(' , ');
  // A number that C refuses can't come out wrong.
  return (
    (none instanceof Refusal || bare(none) === bare(one)) &&
    more.every((text, index) => text instanceof Refusal || text === one.replaceAll(rest, listOf(index + 2)))
  );
}
