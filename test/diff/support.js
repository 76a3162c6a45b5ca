import { diff } from 'hbind';
import { scratch } from '../support/tools.js';

/** Compares the texts of two headers. */
export function diffTexts(before, after, options = {}) {
  const cwd = scratch({ 'old.h': before, 'new.h': after });
  const side = (header) => ({ headers: [header], cwd, target: 'x86_64-linux-gnu', ...options });
  return diff(side('old.h'), side('new.h'));
}

/** The severity of each name; breaking, if two declarations share a name and either is. */
export const verdicts = ({ changes }) =>
  Object.fromEntries(changes.toReversed().map((each) => [each.name, each.severity]));
