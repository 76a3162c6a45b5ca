// A type that has a destructor: the interface of its handles, and the statement that gives them their methods.
import type { Handle } from '../model/adjustments.js';
import type { RecordType } from '../model/declaration.js';
import { huggingCall, object, print, propertyName, quoted, thunk } from './doc.js';
import { hasTypes, type Language } from './item.js';
import { jsdoc } from './jsdoc.js';
import type { Types } from './types.js';

/** The members of a pointer that a method can hide. */
const HIDEABLE = ['add', 'array', 'at', 'diff', 'equals', 'set', 'string'];

export function handleText(
  record: RecordType,
  { name, destructor, methods }: Handle,
  types: Types,
  docs: boolean,
  language: Language,
): string {
  const { names } = types;
  const parts: string[] = [];
  if (hasTypes(language)) {
    const hidden = HIDEABLE.filter((each) => methods.has(each))
      .map(quoted)
      .join(' | ');
    const base = `$.Handle<${names.of(record)}>`;
    const members = [...methods].map(([method, declaration]) => {
      const summary = docs ? declaration.comment?.split(/\n\s*\n|\n\s*[@\\]/)[0] : undefined;
      const comment = jsdoc({ comment: summary, deprecated: declaration.deprecated }, declaration.name, '  ');
      return `${comment}${print([`readonly ${propertyName(method)}: `, `$.Method<typeof ${names.of(declaration)}>;`], '  ')}\n`;
    });
    parts.push(
      `${jsdoc({ comment: `A pointer to \`${names.bindingOf(record).name}\`, with its functions as methods. \`${destructor.name}\` frees it.` }, undefined)}` +
        `export interface ${name} extends ${hidden ? `Omit<${base}, ${hidden}>` : base} {${members.length > 0 ? '\n' : ''}${members.join('')}}`,
    );
  }
  const table = object(
    [...methods].map(([method, declaration]) => [method, names.of(declaration)]),
    true,
  );
  if (language !== 'dts') parts.push(print([huggingCall('$.withMethods', names.of(record), thunk(table, true)), ';']));
  return parts.join('\n');
}
