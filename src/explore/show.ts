import type { Details, Usage } from './details-data.js';
import { detailsOf, usageOf } from './details.js';
import { listed, type Listed } from './list.js';
import { lookUp } from './lookup.js';
import type { Survey } from './survey.js';

/** One element of `show --json`. */
export interface Shown extends Details {
  readonly file: string;
  readonly usage?: Usage<Listed>;
}

/** All that has this name: a function and a struct, say, or a function and the macro over it. */
export function show(bound: Survey, name: string, width: number): Shown[] {
  const { survey, entries, absence } = lookUp(bound, name);
  return entries.map((entry) => {
    const details = detailsOf(entry, survey, width);
    return {
      ...details,
      ...(absence && { export: undefined, notes: [absence.message, ...(details.notes ?? [])] }),
      file: entry.declaration.place.file,
      usage: usageOf(entry, survey, (each) => listed(each, survey)),
    };
  });
}
