// The three spellings of attributes, read from the tokens inside their brackets.
import type { Dialect } from '../../grammars/dialect.js';
import type { Token } from '../preprocess/token.js';
import { closeOf, split } from './brackets.js';
import type { Attribute } from './syntax.js';

const plainName = (name: string): string => (name.startsWith('__') && name.endsWith('__') ? name.slice(2, -2) : name);

/** `a, b(1, 2)` from GNU's form; C23's may put `gnu::` before a name. */
export function attributeList(tokens: readonly Token[]): Attribute[] {
  return split(tokens).flatMap((item) => {
    const open = item.findIndex((token) => token.text === '(');
    const name = item[(open < 0 ? item.length : open) - 1];
    return name ? [{ name: plainName(name.text), args: open < 0 ? [] : split(item.slice(open + 1, -1)) }] : [];
  });
}

/** `a b(1)` from `__declspec`. */
export function declspecList(tokens: readonly Token[]): Attribute[] {
  const attributes: Attribute[] = [];
  for (let index = 0; index < tokens.length; index++) {
    const { text } = tokens[index];
    const close = tokens[index + 1]?.text === '(' ? closeOf(tokens, index + 1) : index;
    const args = split(tokens.slice(index + 2, close));
    attributes.push({ name: text === 'align' ? 'aligned' : text, args, isDeclspec: true });
    index = close;
  }
  return attributes;
}

/** Every attribute among some tokens, whatever it stands on. */
export function attributesIn(tokens: readonly Token[], dialect: Dialect): Attribute[] {
  const found: Attribute[] = [];
  const inside = (open: number): Token[] => tokens.slice(open + 1, closeOf(tokens, open));
  tokens.forEach(({ text }, index) => {
    const role = text.startsWith('__') ? dialect.get(text)?.role : undefined;
    if (role === 'attribute') found.push(...attributeList(inside(index + 2)));
    else if (role === 'declspec') found.push(...declspecList(inside(index + 1)));
    else if (text === '[' && tokens[index + 1]?.text === '[') found.push(...attributeList(inside(index + 1)));
  });
  return found;
}
