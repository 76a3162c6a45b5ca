// A macro is read by invoking it with a placeholder for each argument.
import type { Token } from '../../preprocess/token.js';

const MARK = '__hbind_';
const PLACEHOLDER = /__hbind_(\d+)_/;

export const placeholder = (index: number): string => `${MARK}${index}_`;

export function indexOf(token: Token | undefined): number | undefined {
  if (!token?.text.startsWith(MARK)) return undefined;
  const index = parseInt(token.text.slice(MARK.length));
  return index >= 0 && token.text === placeholder(index) ? index : undefined;
}

export const isPlaceholder = (token: Token | undefined): boolean => indexOf(token) !== undefined;

/** The index of the first placeholder that a token has in it, also where that was pasted or made a string. */
export function indexWithin({ text }: Token): number | undefined {
  const match = text.length > MARK.length && text.includes(MARK) && PLACEHOLDER.exec(text);
  return match ? Number(match[1]) : undefined;
}

const beside = ({ file, offset }: Token, text: string, kind: Token['kind'] = 'punctuator'): Token => ({
  kind,
  text,
  spaceBefore: false,
  file,
  offset,
});

export function called(name: Token, args: readonly Token[]): Token[] {
  const tokens = [name, beside(name, '(')];
  args.forEach((arg, index) => (index > 0 ? tokens.push(beside(name, ','), arg) : tokens.push(arg)));
  tokens.push(beside(name, ')'));
  return tokens;
}

/** `NAME(p0, p1, …)`, placed where the macro is defined. */
export function invocation(name: Token, count: number): Token[] {
  return called(
    name,
    Array.from({ length: count }, (_, index) => beside(name, placeholder(index), 'identifier')),
  );
}

/** Any text, with the parameters' names for the placeholders in it. */
export const withNames = (text: string, names: readonly string[]): string =>
  text.replace(new RegExp(PLACEHOLDER, 'g'), (_, index: string) => names[Number(index)] ?? '...');

/** A token's text for a reader, with `#` and `##` where a placeholder was made a string or pasted. */
export function withParameterNames(text: string, names: readonly string[]): string {
  if (!text.includes(MARK)) return text;
  const isString = text.endsWith('"');
  const parts = (isString ? text.slice(text.indexOf('"') + 1, -1) : text).split(PLACEHOLDER);
  const spelled = parts.flatMap((part, index) => {
    if (index % 2 === 1) return `${isString ? '#' : ''}${names[Number(part)]}`;
    return part === '' ? [] : isString ? `"${part}"` : part;
  });
  return spelled.join(isString ? ' ' : '##');
}
