// One declaration, ready to be written as TypeScript, as JavaScript, or into a declaration file.
import type { Binding } from '../model/api.js';
import { assignment, concat, flat, isIdentifier, print, property, quoted, type Doc } from './doc.js';

export type Language = 'ts' | 'js' | 'cjs' | 'dts';

export const hasTypes = (language: Language): boolean => language === 'ts' || language === 'dts';

export interface Item {
  readonly binding: Binding;
  readonly identifier: string;
  /** JSDoc, with its final newline. */
  readonly comment: string;
  /** For a type: `= …` for an alias, or the heritage and the printed members of an interface. */
  readonly alias?: Doc;
  readonly members?: { readonly extends: string; readonly text: string };
  /** Absent where the value is a literal, which is its own type. */
  readonly annotation?: Doc;
  readonly value: Doc;
}

export function printItem(
  { binding, identifier, comment, alias, members, annotation, value }: Item,
  language: Language,
  keyword: 'const' | 'let' = 'const',
): string {
  const isDirect = binding.isExported && identifier === binding.name && language !== 'cjs';
  const prefix = isDirect ? 'export ' : '';
  const statements: string[] = [];
  if (hasTypes(language) && alias) statements.push(assignment(`${prefix}type ${identifier}`, alias));
  if (hasTypes(language) && members) {
    statements.push(
      `${prefix}interface ${identifier} extends ${members.extends} {${members.text && `\n${members.text}`}}`,
    );
  }

  const head = `${prefix}${language === 'dts' ? 'declare ' : ''}${annotation && isDirect ? keyword : 'const'} ${identifier}`;
  const typed = annotation && hasTypes(language) ? concat(head, ': ', annotation) : head;
  statements.push(language === 'dts' && annotation ? print(concat(typed, ';')) : assignment(typed, value));
  if (binding.isExported && language === 'cjs')
    statements.push(assignment(flat(property('exports', binding.name))!, identifier));
  else if (binding.isExported && !isDirect) {
    statements.push(`export { ${identifier} as ${isIdentifier(binding.name) ? binding.name : quoted(binding.name)} };`);
  }
  return `${hasTypes(language) ? comment : ''}${statements.join('\n')}\n`;
}
