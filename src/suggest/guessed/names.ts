// What a parameter's name and type suggest on their own: that it is a length, that it is an array, and which go together.
import { asInteger, bare, isConst, isRecord, pointee, type CType } from '../../model/type.js';
import { hasKnownSize, isCharacter, isVoid, isVoidHandle } from '../../rules/shapes.js';
import { typeNameOf } from '../library.js';
import type { Value } from '../subject.js';

const COUNT = /^(?:n|nb|nr|num|number|count|cnt|nmemb|nelems?|nitems|argc|cch)\d?$/;
const SIZE = /^(?:len|length|size|sz|siz|capacity|cap|bytes|nbytes?|cb)\d?$/;
const FILLER = /^(?:p|pp|lp|dw|of|max|out|in|ptr|the|u|ui|i)$/;
export const BUFFER =
  /^(?:buf|buff|buffer|data|bytes|mem|memory|blob|contents?|src|source|dst|dest|in|input|out|output|ptr|p|array|arr|vec|list|msg|message|payload|digest|key|value|block)\d?$/;
const UNITS = /^(?:flags|bits|mods|modifiers|\w*seconds|[mun]?secs|ms|ns|hours|minutes|days)$/;
const USER_DATA = /user|closure|opaque|context|ctx|cookie|baton|instance|object/;

export const STRIDE = /stride|^(?:inc|ld)[a-z]$/i;

export const isBytes = (type: CType): boolean => isVoid(type) || asInteger(type)?.bits === 8;

/** One `Options` or a struct's `data` is not many, and nor is a number that is named for its unit. */
export function isPlural({ words, to }: Value): boolean {
  const last = words.at(-1) ?? '';
  const isOne =
    to &&
    (isRecord(bare(to)) ? last === 'data' || /s(?:_t)?$/.test(typeNameOf(to)) : asInteger(to) && UNITS.test(last));
  return /(?<!s|u|i|a|^re|po|^.?)s$|^(?:argv|children|envp|data)$/.test(last) && !isOne;
}

const singular = (word: string): string =>
  word
    .replace(/ices$/, 'ex')
    .replace(/ies$/, 'y')
    .replace(/e?s$|e$/, '');

/** Words that run together are taken apart: `buflen`, `nfds`. */
const split = (words: readonly string[]): string[] =>
  words.flatMap((word) =>
    COUNT.test(word) || SIZE.test(word) || /^(?:names|needs|notes|nulls)$/.test(word)
      ? word
      : (/^(\w+?)(len|length|size|count|cnt|sz)$|^(n|num)([^aeiou]\w+s|[aeiou]\w{2,}s|vec)$/
          .exec(word)
          ?.slice(1)
          .filter(Boolean) ?? word),
  );

const stemOf = (words: readonly string[]): string[] =>
  words.filter((word) => !COUNT.test(word) && !SIZE.test(word) && !FILLER.test(word)).map(singular);

export interface Length {
  readonly value: Value;
  readonly stem: readonly string[];
  /** Whether it is named as a number of things, and not as a size. */
  readonly isCount: boolean;
}

/** `before` is the parameter before it. */
export function asLength(value: Value, before?: Value): Length | undefined {
  const type = value.to ?? value.type;
  if (
    bare(type).kind !== 'integer' ||
    asInteger(type)!.bits < 16 ||
    isCharacter(type) ||
    /bool|off(?:64)?_t$/i.test(typeNameOf(type))
  )
    return undefined;
  if (value.to && (isConst(value.to) || (isPlural(value) && !/^n|bytes$/.test(value.words[0])))) return undefined;
  const words = split(value.words);
  const isCount = words.some((word) => COUNT.test(word));
  if (
    words.some((word) => /^(?:bits?|offset|stride|index|pos|element|elem|elt|item|chars|min)$/.test(word)) &&
    !(isCount && !words.includes('chars'))
  )
    return undefined;
  if (words[0] === 'limit') return undefined;
  const isNamed = isCount || words.some((word) => SIZE.test(word));
  const followsBuffer = before?.to !== undefined && isBytes(before.to) && !isConst(before.to);
  // Without a name, its type has to say so, or be as wide as `size_t` and follow untyped memory.
  const isWide = !value.to && isVoid(before?.to ?? type) && asInteger(type)!.bits === 64 && !asInteger(type)!.isSigned;
  const isSize =
    value.name === '' && (!value.to || followsBuffer) && (/size(?:_t)?$/i.test(typeNameOf(type)) || isWide);
  return isNamed || isSize ? { value, stem: stemOf(words), isCount } : undefined;
}

/** Whether its comment starts by calling it one. */
export const isSaidToBeArray = ({ doc }: Value): boolean =>
  /^\W*(?:(?:an?|the) )?(?:pointer to (?:an|the) )?(?:\w+ )?array\b(?! (?:size|length|index))/i.test(doc);

/** The name must stand alone, and not in a sum or a product. */
const SAID_LENGTH = /\barray of (?:length|size) [[`]?(\w+)[\]`]?(?:[,.;]|\s*$| (?!by|times|plus|minus)[a-z]{2})/i;

/** The name in a comment such as "an array of length [count]". */
export const saidLengthOf = (array: Value): string | undefined =>
  isSaidToBeArray(array) ? SAID_LENGTH.exec(array.doc)?.[1] : undefined;

export function canBeArray({ type, to, name }: Value): boolean {
  return to !== undefined && (isVoid(to) ? !USER_DATA.test(name) && !isVoidHandle(type) : hasKnownSize(to));
}

/** Whether it looks like an array even if no length is named after it. */
export function looksLikeArray(value: Value): boolean {
  const { to, words, declaredType } = value;
  if (!to || !canBeArray(value)) return false;
  if (isBytes(to) || isCharacter(to) || bare(declaredType).kind === 'array' || isPlural(value)) return true;
  return /^(?:array|arr|vec|buf|buffer|list|table)$/.test(words.at(-1) ?? '')
    ? !isRecord(bare(pointee(to) ?? to))
    : isConst(to) && !isRecord(bare(to));
}

/** 3 where the length's comment names the array, 2 for the same stem, 1 for the same last word, and else 0. */
export function likeness({ stem, value, isCount }: Length, array: Value): number {
  const [, described] =
    /\b(?:length|size|number of \w+) (?:of|in) (?:the )?(?:[@\\][pa] )?[`@']?(\w+)/i.exec(value.doc) ?? [];
  // The number of partitions in a topic is not the length of its name.
  const isOfNamed = isCharacter(array.to!) && /\bnumber of (?!bytes|char|octets|code)/i.test(value.doc);
  if (described && described === array.name && !(value.to && isConst(array.to!)) && !isOfNamed) return 3;
  const own = stemOf(
    array.words.filter((word) => !/^(?:array|list|buf|buffer)$/.test(word) || array.words.length === 1),
  );
  if (stem.length === 0 || own.length === 0) return 0;
  const isNext = array.position === value.position + 1 && (array.name.endsWith('s') || isRecord(bare(array.to!)));
  return [own, stemOf(array.words)].some((each) => each.join('') === stem.join(''))
    ? 2
    : Number(
        (isPlural(array) && stem.at(-1) === own.at(-1)) ||
          (isCount && isNext && own.join('').startsWith(stem.join(''))),
      );
}

export const isNamedAfter = (length: Length, array: Value): boolean => likeness(length, array) > 0;
