// What a doc comment says of a function's parameters and its result, in Doxygen's form or in gtk-doc's.
import { RESULT } from '../runtime/pure/plan.js';
import { plainName } from './signature.js';

export interface Described {
  readonly text: string;
  /** Doxygen's `[out]`, or the words in each of gtk-doc's parentheses. */
  readonly tags: readonly string[];
}

const DOXYGEN = /^\s*[@\\]param\s*(?:\[([\w, ]+)\])?\s*(\w+(?:,\s*\w+)*):?\s*(?:\[((?:in|out|, ?|\/)+)\])?(.*)/;
const GTK_DOC = /^\s*@(\w+):\s*((?:\([^)]*\)\s*)+:)?(.*)/;
const RETURNS = /^\s*(?:[@\\](?:returns?|result|retval)\b:?|Returns?(?: value)?:)\s*((?:\([^)]*\)\s*)+:)?(.*)/;

const tagsIn = (annotations = ''): string[] => [...annotations.matchAll(/\(([^)]*)\)/g)].map(([, tag]) => tag.trim());

/** By the parameter's plain name, or by `RESULT`. */
export function describedParameters(comment: string | undefined): Map<string, Described> {
  const found = new Map<string, Described>();
  if (!comment || !/[@\\]|Return/.test(comment)) return found;
  // A description runs on until a blank line or the next tag.
  for (const block of comment.split(/\n(?=\s*(?:[@\\]\w|Returns?(?: value)?:|\n))/)) {
    // Doxygen's `\n` is a line break.
    const line = block.replace(/(?:\s|(?<![`'"])\\n(?=\s|$))+/g, ' ');
    const [result, doxygen, gtkDoc] = [RETURNS.exec(line), DOXYGEN.exec(line), GTK_DOC.exec(line)];
    if (result)
      found.set(RESULT, { text: `${found.get(RESULT)?.text ?? ''} ${result[2]}`.trim(), tags: tagsIn(result[1]) });
    else if (doxygen) {
      const direction = (doxygen[1] ?? doxygen[3])?.replace(/[ ,/]/g, '').replace('outin', 'inout');
      for (const name of doxygen[2].split(/,\s*/))
        found.set(plainName(name), { text: doxygen[4].trim(), tags: direction ? [direction] : [] });
    } else if (gtkDoc) found.set(plainName(gtkDoc[1]), { text: gtkDoc[3].trim(), tags: tagsIn(gtkDoc[2]) });
  }
  return found;
}
