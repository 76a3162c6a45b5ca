// Which parameter is the length of which. A length that is filled in too large lets C overrun the array, so a count
// that might be in other units than the array's elements is left alone.
import { asInteger, bare, isConst, isRecord, pointee, type CType } from '../../model/type.js';
import { hasKnownSize, isCharacter, isVoid } from '../../rules/shapes.js';
import { typeNameOf } from '../library.js';
import type { Subject, Value } from '../subject.js';

const COUNT = /^(?:n|nb|nr|num|number|count|cnt|nmemb|nelems?|nitems|argc|cch)\d?$/;
const SIZE = /^(?:len|length|size|sz|siz|capacity|cap|bytes|nbytes?|cb)\d?$/;
const FILLER = /^(?:p|pp|lp|dw|of|max|out|in|ptr|the|u|ui|i)$/;
const BUFFER =
  /^(?:buf|buff|buffer|data|bytes|mem|memory|blob|contents?|src|source|dst|dest|in|input|out|output|ptr|p|array|arr|vec|list|msg|message|payload|digest|key|value|block)\d?$/;
const USER_DATA = /user|closure|opaque|context|ctx|cookie|baton|instance|object/;

export const isBytes = (type: CType): boolean => isVoid(type) || asInteger(type)?.bits === 8;

export const isPlural = ({ words }: Value): boolean =>
  /(?<!s|u|i|a|^re|po|^o)s$|^(?:argv|children|envp|data)$/.test(words.at(-1) ?? '');

const singular = (word: string): string =>
  word
    .replace(/ices$/, 'ex')
    .replace(/ies$/, 'y')
    .replace(/e?s$|e$/, '');

/** Words that run together are taken apart: `buflen`, `nfds`. */
const split = (words: readonly string[]): string[] =>
  words.flatMap((word) =>
    COUNT.test(word) || SIZE.test(word)
      ? word
      : (/^(\w+?)(len|length|size|count|cnt|sz)$|^(n|num)([^aeiou]\w+s|[aeiou]\w{2,}s)$/
          .exec(word)
          ?.slice(1)
          .filter(Boolean) ?? word),
  );

const stemOf = (words: readonly string[]): string[] =>
  words.filter((word) => !COUNT.test(word) && !SIZE.test(word) && !FILLER.test(word)).map(singular);

interface Length {
  readonly value: Value;
  readonly stem: readonly string[];
  /** Whether it is named as a number of things, and not as a size. */
  readonly isCount: boolean;
}

function asLength(value: Value): Length | undefined {
  const type = value.to ?? value.type;
  if (
    bare(type).kind !== 'integer' ||
    asInteger(type)!.bits < 16 ||
    isCharacter(type) ||
    /bool/i.test(typeNameOf(type))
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
  const isNamed = isCount || words.some((word) => SIZE.test(word));
  const isSize = value.name === '' && !value.to && /size(?:_t)?$/i.test(typeNameOf(type));
  return isNamed || isSize ? { value, stem: stemOf(words), isCount } : undefined;
}

function canBeArray({ to, name }: Value): boolean {
  return to !== undefined && (isVoid(to) ? !USER_DATA.test(name) : hasKnownSize(to));
}

/** Whether it looks like an array even if no length is named after it. */
function looksLikeArray(value: Value): boolean {
  const { to, words, declaredType } = value;
  if (!to || !canBeArray(value)) return false;
  if (isBytes(to) || isCharacter(to) || bare(declaredType).kind === 'array' || isPlural(value)) return true;
  return /^(?:array|arr|vec|buf|buffer|list|table)$/.test(words.at(-1) ?? '')
    ? !isRecord(bare(to))
    : isConst(to) && !isRecord(bare(to));
}

function isNamedAfter({ stem }: Length, array: Value): boolean {
  const own = stemOf(array.words.filter((word) => !/^(?:array|list|buf)$/.test(word) || array.words.length === 1));
  if (stem.length === 0 || own.length === 0) return false;
  return stem.join('') === own.join('') || (isPlural(array) && stem.at(-1) === own.at(-1));
}

function arraysOf(subject: Subject, length: Length, all: readonly Length[]): [Value[], string] {
  const { value, isCount, stem } = length;
  const free = subject.params.filter((each) => canBeArray(each) && !all.some((other) => other.value === each));
  const distance = (each: Value): number => Math.abs(each.position - value.position);
  const named = free
    .filter((each) => isNamedAfter(length, each) && (looksLikeArray(each) || isCount))
    .sort((a, b) => distance(a) - distance(b))[0];
  const isFree = (each: Value | undefined): each is Value =>
    each !== undefined &&
    free.includes(each) &&
    looksLikeArray(each) &&
    !all.some((other) => other !== length && isNamedAfter(other, each));
  const [before, after] = [subject.beside(value, -1), subject.beside(value, 1)];
  const fits = (each: Value | undefined): each is Value => {
    if (!isFree(each) || !each.to) return false;
    if (isCharacter(each.to))
      return !isCount && stem.length === 0
        ? !/name|path|file|uri|url|format|label|type|id$/.test(each.name)
        : (/buf/.test(each.name) && /^(?:buf|byte|)$/.test(stem[0] ?? '')) || value.name === 'n';
    return (
      stem.length === 0 ||
      (isCount && !isBytes(each.to)) ||
      (isBytes(each.to) && BUFFER.test(each.words.at(-1) ?? '') && each === before && !value.to)
    );
  };
  const next = after && asLength(subject.beside(after, 1) ?? subject.result);
  const nearest =
    named ??
    (fits(before) && !(isCount && fits(after) && !next && !isPlural(before))
      ? before
      : fits(after) && !next && (isCount || !subject.result.to) && value.name
        ? after
        : undefined);
  if (!nearest) return [[], ''];

  // Arrays that stand side by side share a count.
  const arrays = [nearest];
  const step = Math.sign(nearest.position - value.position);
  for (
    let each;
    isCount &&
    distance(nearest) === 1 &&
    isFree((each = subject.beside(arrays[arrays.length - 1], step))) &&
    isPlural(each) &&
    !isBytes(each.to!);
  ) {
    if (step > 0 && asLength(subject.beside(each, 1) ?? subject.result) && !isConst(each.to!)) break;
    if (step < 0 && all.some((other) => other.value === subject.beside(each!, -1))) break;
    arrays.push(each);
  }
  return [arrays, named ? 'is named after' : 'stands beside'];
}

/** Whether the length might count something else than the array's elements. */
function isInOtherUnits(
  subject: Subject,
  { value, isCount, stem }: Length,
  array: Value,
  all: readonly Length[],
): boolean {
  const element = (value.to && pointee(array.to!)) || array.to!;
  if (!isBytes(element))
    return /bytes?\b|^cb/i.test(value.name) || (!isCount && /\bin bytes\b|number of bytes/i.test(value.doc));
  // `void *base, size_t count, size_t size`
  const partner = all.some(
    (other) =>
      Math.abs(other.value.position - value.position) === 1 &&
      !other.value.to &&
      !value.to &&
      (other.isCount !== isCount || !value.name) &&
      !subject.params.some((each) => each !== array && each.to && isNamedAfter(other, each)),
  );
  if (isVoid(element) && partner) return true;
  return (
    isCount &&
    stem.length > 0 &&
    stem[0] !== 'byte' &&
    !isNamedAfter({ value, isCount, stem }, array) &&
    isVoid(element)
  );
}

const pairings = new WeakMap<Subject, [length: Value, array: Value, evidence: string][]>();

function pairsIn(subject: Subject): [length: Value, array: Value, evidence: string][] {
  const known = pairings.get(subject);
  if (known) return known;
  const all = subject.params.flatMap((param) => asLength(param) ?? []);
  const pairs: [Value, Value, string][] = [];
  // A length that is passed by value has the first claim on an array.
  for (const length of [...all].sort((a, b) => Number(Boolean(a.value.to)) - Number(Boolean(b.value.to)))) {
    const [arrays, how] = arraysOf(subject, length, all);
    for (const array of arrays) {
      if (pairs.some(([, other]) => other === array) || isInOtherUnits(subject, length, array, all)) continue;
      pairs.push([length.value, array, `${length.value.label} ${how} ${array.label}`]);
    }
  }
  pairings.set(subject, pairs);
  return pairs;
}

/** Whether C might write more than one object through a parameter. `T **` is one pointer, unless it has a length by value. */
export function mayBeArray(subject: Subject, param: Value): boolean {
  const { to, declaredType, doc, words } = param;
  const declared = bare(declaredType);
  if (!to || declared.kind === 'array') return declared.kind === 'array' && declared.length === null;
  const length = pairsIn(subject).find(([, array]) => array === param)?.[0];
  if (length) return !(length.to && pointee(to) && isReturnedArray(param));
  if (pairsIn(subject).some(([other, array]) => other === param && !isReturnedArray(array))) return true;
  const counts = subject.params.some((each) => !each.to && asLength(each)?.isCount);
  if (pointee(to)) return counts && isPlural(param) && !isReturnedArray(param);
  if (asLength(param)) return false;
  if (
    /\b(?:array|buffer|vector|matrix|elements|table)\b/i.test(doc) &&
    !/\b(?:number|size|length|count|index) /i.test(doc) &&
    !(isRecord(bare(to)) && !/array/i.test(doc))
  )
    return true;
  if (asInteger(to)?.bits === 8 && !/bool/i.test(typeNameOf(to))) return !/^(?:one|a|the) (?:single )?byte/i.test(doc);
  return (
    (!isRecord(bare(to)) &&
      /^(?:array|arr|vec|vector|buf|buffer|list|table|matrix|data|[vm])$/.test(words.at(-1) ?? '')) ||
    (isPlural(param) && counts)
  );
}

/** Beside a length that C gives: `T **`, unless `T *` is a handle and this is the caller's array of those. */
function isReturnedArray({ to }: Value): boolean {
  const element = to && pointee(to);
  return (
    (element !== undefined && to?.kind !== 'typedef' && (isVoid(element) || hasKnownSize(element))) ||
    (isVoid(element) && to !== undefined)
  );
}

/** The count comes first and is all that the call tells, so the caller must have to ask for it. */
function isAskedTwice(subject: Subject, length: Value, array: Value): string | undefined {
  const said =
    /\b(?:if|when|with|pass(?:ing)?|may be|can be)\b[^.]{0,40}\bNULL\b[^.]{0,80}\b(?:required|needed|necessary|available|number|size|length)\b/i.exec(
      `${array.doc} ${length.doc}`,
    );
  if (said) return `its comment says "${said[0]}"`;
  const returnsCount = asInteger(subject.result.type)?.isSigned === false && bare(subject.result.type).kind !== 'enum';
  const verb = subject.word(/^(?:enum|enumerate|get|list|query)$/);
  const hasOffset = subject.params.some(({ words }) => words.some((word) => /^(?:offset|start|first)$/.test(word)));
  return verb && length.position < array.position && !returnsCount && !hasOffset
    ? `'${verb}', with ${length.label} before ${array.label}`
    : undefined;
}

function guessResultLength(subject: Subject): void {
  const { result } = subject;
  if (!result.to || subject.isArray(result) || !(isVoid(result.to) || hasKnownSize(result.to))) return;
  const lengths = subject.params.filter(
    (each) =>
      each.to &&
      asLength(each) &&
      !subject.found.some(({ kind, parameter }) => /length/i.test(kind) && parameter === each.position),
  );
  const [length] = lengths.filter((each) => !each.words.some((word) => /^(?:read|consumed|used)$/.test(word)));
  if (
    !length ||
    lengths.length > 2 ||
    (isRecord(bare(result.to)) && !asLength(length)?.isCount && !/s$/.test(subject.name))
  )
    return;
  if (!isBytes(result.to) && /bytes/.test(length.name)) return;
  const evidence = `C gives ${length.label}, and no parameter is an array`;
  subject.say('out', length, `${length.label} points to a writable integer`);
  subject.say('resultLength', length, evidence, { of: result });
}

export function guessLengths(subject: Subject): void {
  for (const [length, array, evidence] of pairsIn(subject)) {
    const isText = !length.to && isCharacter(array.to!) && isConst(array.to!);
    const isStated = subject.isDescribed ? !isText : subject.settled.has(length) && length.to !== undefined;
    if (
      isStated ||
      subject.isArray(array) ||
      subject.found.some((each) => each.basis === 'stated' && each.parameter === length.position && each.kind !== 'out')
    )
      continue;
    if (subject.settled.has(length) && !length.to) continue;
    if (length.to && isReturnedArray(array))
      for (const each of [array, length]) subject.say('out', each, `${each.label} gives a part of an array`);
    // Where -1 can stand for "up to the NUL", the library thinks of a string and not of an array.
    const kind =
      isText && (subject.isDescribed || (asInteger(length.type)?.isSigned && /size/i.test(typeNameOf(length.type))))
        ? 'textLength'
        : 'length';
    if (
      !subject.say(kind, length, evidence, { of: array }) ||
      !length.to ||
      isConst(array.to!) ||
      subject.has('out', array)
    )
      continue;
    const why =
      pairsIn(subject).filter(([other]) => other === length).length === 1 && isAskedTwice(subject, length, array);
    if (why) subject.say('askTwice', array, why);
  }
  if (!subject.isDescribed) guessResultLength(subject);
}
