// Which parameter is the length of which. A length that is filled in too large lets C overrun the array, so a count
// that might be in other units than the array's elements is left alone.
import { asInteger, bare, isConst, isRecord, pointee } from '../../model/type.js';
import { isCharacter, isVoid } from '../../rules/shapes.js';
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
  saidLengthOf,
  STRIDE,
  type Length,
} from './names.js';

const distance = (a: Value, b: Value): number => Math.abs(a.position - b.position);
const lastWord = ({ words }: Value): string => words.at(-1) ?? '';

/** One length among `all` of a function's. A length that is a pointer is one that C gives. */
class Measure {
  /** What could be an array, and is no length itself. */
  private readonly candidates: readonly Value[];
  private readonly value: Value;

  constructor(
    private readonly subject: Subject,
    private readonly length: Length,
    private readonly all: readonly Length[],
  ) {
    this.value = length.value;
    const isOthers = (each: Value): boolean => (subject.named(saidLengthOf(each)) ?? this.value) !== this.value;
    this.candidates = subject.params.filter((each) => canBeArray(each) && !this.isLength(each) && !isOthers(each));
  }

  private isLength(param: Value | undefined): boolean {
    return this.all.some(({ value }) => value === param);
  }

  private isBeforeLength(param: Value): boolean {
    return asLength(this.subject.beside(param, 1) ?? this.subject.result) !== undefined;
  }

  /** C gives no length for what it only reads. */
  private isOnlyRead(array: Value): boolean {
    return this.value.to !== undefined && isConst(array.to!);
  }

  /** Whether it looks like an array, and no length with as good a claim is named after it. */
  private isFree(param: Value | undefined): param is Value {
    if (!param || !this.candidates.includes(param) || !looksLikeArray(param)) return false;
    const rivals = this.all.filter((other) => other !== this.length && (this.value.to || !other.value.to));
    return !rivals.some((other) => isNamedAfter(other, param));
  }

  private namesake(): Value | undefined {
    const { length, value } = this;
    const isBeside = (each: Value): boolean =>
      distance(each, value) === 1 && !isRecord(bare(pointee(each.to!) ?? each.to!));
    const isConvincing = (each: Value): boolean =>
      looksLikeArray(each) || length.isCount || likeness(length, each) > (isBeside(each) ? 1 : 2);
    return this.candidates
      .filter((each) => isNamedAfter(length, each) && isConvincing(each) && !this.isOnlyRead(each))
      .sort((a, b) => likeness(length, b) - likeness(length, a) || distance(a, value) - distance(b, value))[0];
  }

  private fitsText(text: Value): boolean {
    const { value, isCount, stem } = this.length;
    const isInput = isConst(text.to!);
    if (!isCount && stem.length === 0) {
      // In `load(const char *font, int size)`, the text names something that has the size.
      const isName =
        text.name !== '' && !BUFFER.test(lastWord(text)) && !/^(?:s|str|string|text)$/.test(lastWord(text));
      // So it does in `set_size(const char *, size_t)`.
      const isValue = value.name === '' && this.subject.words.at(-1) === 'size' && this.subject.word(/^set/);
      return !(isInput && (isValue || (isName && value.words[0] === 'size')));
    }
    const countsBuffer = /buf/.test(text.name) && /^(?:buf|byte|)$/.test(stem[0] ?? '');
    return countsBuffer || (value.name === 'n' && !isInput) || (!isCount && stem[0] === text.words[0]);
  }

  /** Whether the length can be that of its neighbour, which it is not named after. */
  private fits(neighbour: Value | undefined): neighbour is Value {
    const { value, isCount, stem } = this.length;
    const isBefore = neighbour === this.subject.beside(value, -1);
    const element = neighbour?.to && pointee(neighbour.to);
    // `char **data, size_t *size`
    if (value.to && element && isBytes(element) && isBefore && stem.length === 0)
      return !isCount || /bytes/.test(value.name);
    if (!this.isFree(neighbour) || this.isOnlyRead(neighbour)) return false;
    if (isCharacter(neighbour.to!)) return this.fitsText(neighbour);
    if (isBytes(neighbour.to!)) {
      const isProgress = value.to !== undefined && /read|written|used|consumed/.test(value.name);
      return stem.length === 0 || (isBefore && BUFFER.test(lastWord(neighbour)) && !isProgress);
    }
    const mayBeOfOne = value.to !== undefined || (value.name === 'size' && asInteger(value.type)?.isSigned);
    return isCount || (stem.length === 0 && !(mayBeOfOne && lastWord(value) === 'size'));
  }

  private neighbour(): Value | undefined {
    const { subject, value } = this;
    const { isCount } = this.length;
    const [before, after] = [subject.beside(value, -1), subject.beside(value, 1)];
    const fitsAfter = this.fits(after) && !this.isBeforeLength(after);
    if (this.fits(before) && !(isCount && fitsAfter && !isPlural(before))) return before;
    return fitsAfter && value.name && (isCount || !subject.result.to) ? after : undefined;
  }

  private isList(param: Value | undefined): param is Value {
    return this.isFree(param) && isPlural(param) && !isBytes(param.to!);
  }

  /** `nearest`, and the arrays that share its count. */
  private withPartners(nearest: Value): Value[] {
    const { subject, value } = this;
    const arrays = [nearest];
    if (value.name === 'argc') return arrays;
    const step = Math.sign(nearest.position - value.position);
    const hasOwnLength = (each: Value): boolean =>
      step > 0 ? this.isBeforeLength(each) && !isConst(each.to!) : this.isLength(subject.beside(each, -1));
    const [after, last] = [subject.beside(value, 1), subject.params.at(-1)];
    if (distance(nearest, value) === 1) {
      // Those that stand side by side with it.
      for (
        let each = subject.beside(nearest, step);
        this.isList(each) && !hasOwnLength(each);
        each = subject.beside(each, step)
      )
        arrays.push(each);
    } else if (step > 0 && this.isList(after)) {
      // One that follows the count, where the count is named after a later one.
      arrays.unshift(after);
    }
    // And one that C fills with a result for each.
    const isOnlyCount = !value.to && this.all.length === 1 && isConst(nearest.to!);
    if (isOnlyCount && this.isList(last) && !arrays.includes(last) && !isCharacter(pointee(last.to!) ?? last.to!))
      arrays.push(last);
    return arrays;
  }

  /** Whether the length might count something else than the array's elements. */
  private isInOtherUnits(array: Value): boolean {
    const { subject, length } = this;
    const { value, isCount, stem } = length;
    const element = (value.to && pointee(array.to!)) || array.to!;
    const numbers = subject.params.filter(({ to }) => !to);
    if (isCount && numbers.some(({ name }) => STRIDE.test(name)) && likeness(length, array) < 2) return true;
    if (!isBytes(element))
      return /bytes?\b|^cb/i.test(value.name) || (!isCount && /\bin bytes\b|number of bytes/i.test(value.doc));
    if (!isVoid(element)) return false;
    const hasElementSize = numbers.some(({ words }) => /^(?:element|elem|elt|item) size$/.test(words.join(' ')));
    if (hasElementSize || subject.word(/^nth$|realloc\d*$/)) return true;
    // `void *base, size_t count, size_t size`
    const isFactor = (other: Length): boolean =>
      distance(other.value, value) === 1 &&
      !other.value.to &&
      (other.isCount !== isCount || !value.name) &&
      !subject.params.some((each) => each !== array && each.to && isNamedAfter(other, each));
    const isNamed = isNamedAfter(length, array);
    if (!value.to && this.all.some(isFactor) && (isCount || !isNamed)) return true;
    return isCount && stem.length > 0 && stem[0] !== 'byte' && !isNamed;
  }

  /** Whether another array like this one stands before it with no length, as in `memcmp(a, b, n)`. */
  private hasTwin(array: Value): boolean {
    const { subject, value } = this;
    const twin = array.position === value.position - 1 && !isPlural(array) ? subject.beside(array, -1) : undefined;
    if (!twin?.to || twin.name === '' || twin.type.kind === 'typedef' || value.name.includes(array.name)) return false;
    const isAlike = canBeArray(twin) && !isCharacter(twin.to) && bare(twin.to) === bare(array.to!);
    return isAlike && !this.isLength(subject.beside(twin, -1)) && !this.all.some((each) => isNamedAfter(each, twin));
  }

  /** Whether another length might be the array's, or another array the length's. */
  private isAmbiguous(array: Value): boolean {
    const { value, isCount, stem } = this.length;
    if (value.to || stem.length > 0) return false;
    const given = this.all.filter((each) => !each.value.to);
    // C may go on to a greater length than the one that it is given first.
    if (isConst(array.to!) ? /^out/.test(value.name) : given.some((each) => each.stem.join() === 'new')) return true;
    const rivals = given.filter((each) => each.value !== value && each.stem.length === 0);
    // `data, maxsize, offset, size`, and the two dimensions of a matrix.
    if (/max/.test(value.name) && rivals.length > 0 && this.subject.named('offset')) return true;
    if (isCount && rivals.some((each) => each.isCount && distance(each.value, value) === 1)) return true;
    return this.hasTwin(array);
  }

  pairs(): Pair[] {
    const { subject, value } = this;
    const said = value.to ? [] : this.candidates.filter((each) => subject.named(saidLengthOf(each)) === value);
    if (said.length > 0)
      return said
        .filter((array) => !this.isInOtherUnits(array))
        .map((array) => [value, array, `the comment on ${array.label} gives it as its length`]);
    const named = this.namesake();
    const nearest = named ?? this.neighbour();
    const arrays = !nearest ? [] : this.length.isCount ? this.withPartners(nearest) : [nearest];
    const how = named ? 'is named after' : 'stands beside';
    return arrays
      .filter((array) => !this.isInOtherUnits(array) && !this.isAmbiguous(array))
      .map((array) => [this.value, array, `${this.value.label} ${how} ${array.label}`]);
  }
}

type Pair = [length: Value, array: Value, evidence: string];

const known = new WeakMap<Subject, Pair[]>();

export function pairsIn(subject: Subject): Pair[] {
  if (known.has(subject)) return known.get(subject)!;
  const said = subject.params.map((each) => subject.named(saidLengthOf(each)));
  const asSaid = (value: Value): Length[] =>
    said.includes(value) && asInteger(value.type) ? [{ value, stem: value.words, isCount: true }] : [];
  const all = subject.params.flatMap((param) => asLength(param, subject.beside(param, -1)) ?? asSaid(param));
  // A length that is passed by value has the first claim on an array.
  const claims = all
    .toSorted((a, b) => Number(Boolean(a.value.to)) - Number(Boolean(b.value.to)))
    .flatMap((length) => new Measure(subject, length, all).pairs());
  const pairs = claims.filter(([, array], index) => claims.findIndex(([, other]) => other === array) === index);
  known.set(subject, pairs);
  return pairs;
}
