// Which statements of a module a program needs. The words of the generated code itself are followed, so nothing that it
// refers to can be missed; a parameter that has an export's name only keeps that export too.

/** `code` has the JavaScript of each top-level identifier. */
export function neededBy(roots: Iterable<string>, code: ReadonlyMap<string, string>): Set<string> {
  const needed = new Set(roots);
  for (const identifier of needed)
    for (const [word] of code.get(identifier)?.matchAll(/(?<![\p{ID_Continue}$'])(?<![^.]\.)[\p{ID_Continue}$]+/gu) ??
      [])
      if (code.has(word)) needed.add(word);
  return needed;
}
