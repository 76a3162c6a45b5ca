// An entry as the emitter writes it, laid out for a reader: at any width, and with the type apart from the code.
import { printer, utils } from 'prettier/doc';
import { itemOf } from '../emit/declarations.js';
import { flat, type Doc } from '../emit/doc.js';
import { recordItem } from '../emit/records.js';
import type { Types } from '../emit/types.js';
import type { Declaration } from '../model/declaration.js';
import type { Details } from './details-data.js';
import { behind } from './entry.js';

/** In a type, the runtime's names read better as a user imports them: `Pointer`, and not `$.Pointer`. */
const unprefixed = (text: string): string => text.replace(/(?<![\w$])\$\./g, '');

/** A field that accepts more than it gives is emitted as a getter and a setter. A reader needs only what it gives. */
const asProperties = (members: string): string => members.replace(/get (\S+)\(\)(:[^;]*;)\s+set [^;]*;/g, '$1$2');

/** `edit` is applied to the text before it is measured. Most fit on a line, and need no printer. */
function printed(doc: Doc, width: number, edit = (text: string): string => text): string {
  const line = flat(doc);
  if (line !== undefined && edit(line).length <= width) return edit(line);
  const edited = utils.mapDoc(doc, (part) => (typeof part === 'string' ? edit(part) : part));
  return printer.printDocToString(edited, { printWidth: width, tabWidth: 2 }).formatted;
}

export function typescriptOf(
  declaration: Declaration,
  types: Types,
  width: number,
): Pick<Details, 'typescript' | 'translation'> {
  const name = types.names.bindingOf(declaration).name;
  const subject = behind(declaration) as Declaration;
  const typeText = (...parts: Doc[]): string => printed(parts, width, unprefixed);

  if (subject.kind === 'struct' || subject.kind === 'union') {
    const { extends: heritage, text } = recordItem(subject, types, () => '').members!;
    return { typescript: typeText(`interface ${name} extends ${heritage} {${text && '\n'}${asProperties(text)}}`) };
  }
  const { alias, annotation, value } = itemOf(subject, types, { docs: false, isTyped: true });
  if (alias) return { typescript: typeText(`type ${name} = `, alias, ';') };
  if (!annotation) return { typescript: printed([`const ${name} = `, value, ';'], width) };
  const hasCode = ['macro', 'inline', 'computed', 'constant'].includes(subject.kind);
  return {
    typescript: typeText(`const ${name}: `, annotation, ';'),
    translation: hasCode ? printed(value, width) : undefined,
  };
}
