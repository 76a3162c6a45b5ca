// A macro can rename a tag, as `#define stat _stat64` does. `struct stat` is then that struct, and gets the export that it would
// have without the macro: `stat`, or `struct_stat` where the name is a function's too.
import type { Enum, Named, RecordType, Typedef } from '../model/declaration.js';
import { typedefOf } from './entities.js';
import type { Unit } from './unit.js';

export const renamedTag = (named: Named, macro: string, tag: RecordType | Enum, unit: Unit): Typedef => ({
  ...typedefOf(named, tag, unit),
  spelled: `${tag.kind} ${macro}`,
});

/** For the macros that stand for something else when they stand alone. */
export function declareRenamedTags(unit: Unit): void {
  const { source, fileScope } = unit;
  const renamed = (name: string): string | undefined =>
    [source.macros.get(name)].find((macro) => macro?.params === null && macro.body.length === 1)?.body[0].text;
  for (const macro of source.macros.values()) {
    if (macro.params || macro.body.length !== 1 || macro.body[0].kind !== 'identifier') continue;
    const chain = new Set([macro.name]);
    for (const each of chain) chain.add(renamed(each) ?? each);
    const last = [...chain].at(-1)!;
    const tag = chain.size > 1 && fileScope.find(last) ? fileScope.findTag(last) : undefined;
    const name = `${tag?.kind}_${macro.name}`;
    if (!tag || fileScope.find(last)?.kind === 'typedef' || fileScope.find(name) || source.macros.has(name)) continue;
    const typedef = renamedTag(unit.locate(macro.nameToken, { name }), macro.name, tag, unit);
    unit.position = Math.max(macro.position, unit.origins.get(tag)!.position);
    fileScope.define(name, unit.enter(typedef, macro.nameToken.file));
  }
}
