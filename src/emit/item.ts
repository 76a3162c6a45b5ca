// One declaration, ready to be written as TypeScript, as JavaScript, or into a declaration file.
import type { Binding } from '../model/api.js';
import { assignment, concat, isIdentifier, print, quoted, type Doc } from './doc.js';

export type Language = 'ts' | 'js' | 'dts';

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
  const isDirect = binding.isExported && identifier === binding.name;
  const prefix = isDirect ? 'export ' : '';
  const statements: string[] = [];
  if (language !== 'js' && alias) statements.push(assignment(`${prefix}type ${identifier}`, alias));
  if (language !== 'js' && members) {
    statements.push(
      `${prefix}interface ${identifier} extends ${members.extends} {${members.text && `\n${members.text}`}}`,
    );
  }

  const head = `${prefix}${language === 'dts' ? 'declare ' : ''}${annotation && isDirect ? keyword : 'const'} ${identifier}`;
  const typed = annotation && language !== 'js' ? concat(head, ': ', annotation) : head;
  statements.push(language === 'dts' && annotation ? print(concat(typed, ';')) : assignment(typed, value));
  if (binding.isExported && !isDirect) {
    statements.push(`export { ${identifier} as ${isIdentifier(binding.name) ? binding.name : quoted(binding.name)} };`);
  }
  return `${language === 'js' ? '' : comment}${statements.join('\n')}\n`;
}
