// Which parameter is the length of which. A length that is filled in too large lets C overrun the array, so a count
// that might be in other units than the array's elements is left alone.
import { asInteger, bare, isConst, isRecord, pointee } from '../../model/type.js';
import { hasKnownSize, isCharacter, isVoid } from '../../rules/shapes.js';
import { typeNameOf } from '../library.js';
import type { Subject, Value } from '../subject.js';
import {
  asLength,
  BUFFER,
  canBeArray,
  isBytes,
  isNamedAfter,
  isPlural,
  likeness,
  looksLikeArray,
  STRIDE,
  type Length,
} from './names.js';

function arraysOf(subject: Subject, length: Length, all: readonly Length[]): [Value[], string] {
  const { value, isCount, stem } = length;
  const free = subject.params.filter((each) => canBeArray(each) && !all.some((other) => other.value === each));
  const distance = (each: Value): number => Math.abs(each.position - value.position);
  const isBeside = (each: Value): boolean => distance(each) === 1 && !isRecord(bare(pointee(each.to!) ?? each.to!));
  const named = free
    .filter(
      (each) =>
        isNamedAfter(length, each) &&
        (looksLikeArray(each) || isCount || likeness(length, each) > (isBeside(each) ? 1 : 2)),
    )
    .filter((each) => !(value.to && isConst(each.to!)))
    .sort((a, b) => likeness(length, b) - likeness(length, a) || distance(a) - distance(b))[0];
  const isFree = (each: Value | undefined): each is Value =>
    each !== undefined &&
    free.includes(each) &&
    looksLikeArray(each) &&
    !all.some((other) => other !== length && (value.to || !other.value.to) && isNamedAfter(other, each));
  const [before, after] = [subject.beside(value, -1), subject.beside(value, 1)];
  const fits = (each: Value | undefined): each is Value => {
    const element = each?.to && pointee(each.to);
    if (value.to && element && isBytes(element) && each === before && stem.length === 0)
      return !isCount || /bytes/.test(value.name);
    if (!isFree(each) || !each.to) return false;
    // C gives this one, so it is not that of something which C only reads.
    if (value.to && isConst(each.to)) return false;
    if (isCharacter(each.to)) {
      const isPlain = !isCount && stem.length === 0;
      const isName =
        each.name !== '' && !BUFFER.test(each.words.at(-1)!) && !/^(?:s|str|string|text)$/.test(each.words.at(-1)!);
      if (isPlain) return !isName || !isConst(each.to) || value.words[0] !== 'size';
      return (
        (/buf/.test(each.name) && /^(?:buf|byte|)$/.test(stem[0] ?? '')) ||
        (value.name === 'n' && !isConst(each.to)) ||
        (!isCount && stem[0] === each.words[0])
      );
    }
    if (!isCount && !isBytes(each.to) && (value.to || (value.name === 'size' && asInteger(value.type)?.isSigned)))
      return value.words.at(-1) !== 'size' && stem.length === 0;
    return (
      stem.length === 0 ||
      (isCount && !isBytes(each.to)) ||
      (isBytes(each.to) &&
        BUFFER.test(each.words.at(-1) ?? '') &&
        each === before &&
        !(value.to && /read|written|used|consumed/.test(value.name)))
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
  // So does one that follows the count, where the count is named after a later one.
  if (isCount && distance(nearest) > 1 && step > 0 && isFree(after) && isPlural(after) && !isBytes(after.to!))
    arrays.unshift(after);
  // And one that C fills with a result for each.
  const last = subject.params.at(-1);
  if (
    isCount &&
    !value.to &&
    all.length === 1 &&
    isConst(nearest.to!) &&
    isFree(last) &&
    isPlural(last) &&
    !arrays.includes(last) &&
    !isBytes(last.to!) &&
    !isCharacter(pointee(last.to!) ?? last.to!)
  )
    arrays.push(last);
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
  const hasWord = (pattern: RegExp): boolean =>
    subject.params.some((each) => !each.to && pattern.test(each.words.join(' ')));
  const hasStride = subject.params.some((each) => !each.to && STRIDE.test(each.name));
  if (isCount && hasStride && likeness({ value, isCount, stem }, array) < 2) return true;
  if (isVoid(element) && (hasWord(/^(?:element|elem|elt|item) size$/) || subject.word(/^nth$|realloc\d*$/)))
    return true;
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
  if (isVoid(element) && partner && (isCount || !isNamedAfter({ value, isCount, stem }, array))) return true;
  return (
    isCount &&
    stem.length > 0 &&
    stem[0] !== 'byte' &&
    !isNamedAfter({ value, isCount, stem }, array) &&
    isVoid(element)
  );
}

/** Whether another length might be the array's, or another array the length's. */
function isAmbiguous(
  subject: Subject,
  { value, isCount, stem }: Length,
  array: Value,
  all: readonly Length[],
): boolean {
  if (value.to || stem.length > 0) return false;
  // C may go on to a greater length than the one that it is given first.
  if (!isConst(array.to!) && all.some((each) => each.stem.join() === 'new' && !each.value.to)) return true;
  if (/^out/.test(value.name) && isConst(array.to!)) return true;
  const rivals = all.filter((each) => each.value !== value && !each.value.to && each.stem.length === 0);
  // `data, maxsize, offset, size`, and the two dimensions of a matrix.
  if (/max/.test(value.name) && rivals.length > 0 && subject.named('offset')) return true;
  if (isCount && rivals.some((each) => each.isCount && Math.abs(each.value.position - value.position) === 1))
    return true;
  // `memcmp(a, b, n)`
  const twin = array.position === value.position - 1 && !isPlural(array) ? subject.beside(array, -1) : undefined;
  return (
    twin?.to !== undefined &&
    twin.name !== '' &&
    twin.type.kind !== 'typedef' &&
    canBeArray(twin) &&
    !isCharacter(twin.to) &&
    bare(twin.to) === bare(array.to!) &&
    !value.name.includes(array.name) &&
    !all.some((each) => each.value === subject.beside(twin, -1) || isNamedAfter(each, twin))
  );
}

const pairings = new WeakMap<Subject, [length: Value, array: Value, evidence: string][]>();

export function pairsIn(subject: Subject): [length: Value, array: Value, evidence: string][] {
  const known = pairings.get(subject);
  if (known) return known;
  const all = subject.params.flatMap((param) => asLength(param, subject.beside(param, -1)) ?? []);
  const pairs: [Value, Value, string][] = [];
  // A length that is passed by value has the first claim on an array.
  for (const length of [...all].sort((a, b) => Number(Boolean(a.value.to)) - Number(Boolean(b.value.to)))) {
    const [arrays, how] = arraysOf(subject, length, all);
    for (const array of arrays) {
      if (
        pairs.some(([, other]) => other === array) ||
        isInOtherUnits(subject, length, array, all) ||
        isAmbiguous(subject, length, array, all)
      )
        continue;
      pairs.push([length.value, array, `${length.value.label} ${how} ${array.label}`]);
    }
  }
  pairings.set(subject, pairs);
  return pairs;
}

/** Beside a length that C gives: `T **`, unless `T *` is a handle and this is the caller's array of those. */
export function isReturnedArray({ to }: Value): boolean {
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
    const isText = !length.to && isConst(array.to!) && (isCharacter(array.to!) || /^(?:str|string)$/.test(array.name));
    const isStated = subject.isDescribed ? !isText : subject.settled.has(length) && length.to !== undefined;
    if (
      isStated ||
      subject.isArray(array) ||
      subject.found.some((each) => each.basis === 'stated' && each.parameter === length.position && each.kind !== 'out')
    )
      continue;
    if (subject.settled.has(length) && !length.to) continue;
    if (length.to && /^arg[cv]$/.test(length.name)) continue;
    if (length.to && isReturnedArray(array))
      for (const each of [array, length]) subject.say('out', each, `${each.label} gives a part of an array`);
    // Where -1 can stand for "up to the NUL", the library thinks of a string and not of an array.
    const isString =
      asInteger(length.type)?.isSigned &&
      (/ssize/i.test(typeNameOf(length.type)) ||
        !/^(?:buf|buffer|data|bytes|contents?)$/.test(array.words.at(-1) ?? ''));
    const isGivenText =
      length.to &&
      isCharacter(pointee(array.to!) ?? length.to) &&
      /^(?:str|string|text|line|path|name)$/.test(array.words[0]);
    const parsesText = /\bfrom (?:str|string|text)\b/.test(subject.words.join(' '));
    const kind = isGivenText || (isText && (subject.isDescribed || isString || parsesText)) ? 'textLength' : 'length';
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
