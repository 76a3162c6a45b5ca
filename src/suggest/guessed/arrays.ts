// Which writable pointers are not to be taken for an output. An output is one zeroed object, so C would overrun it where it
// expects an array, and be misled where it reads the value first.
import {
  areCompatible,
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  type CType,
  isConst,
  isRecord,
  pointee,
  unqualified,
} from '../../model/type.js';
import { isVoid } from '../../rules/shapes.js';
import { type Library, typeNameOf } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { isReturnedArray } from './lengths.js';
import { asLength, isBytes, isPlural, isSaidToBeArray, STRIDE } from './names.js';
import { pairsIn } from './pairs.js';

export const GETTER =
  /^(?:get|query|lookup|find|parse|compute|calculate|measure|enumerate|peek|fetch|retrieve|extents|stat|from|map|resolve)$/;
const LIMIT = /^max_?\w*s$|capacity|array_?(?:size|len)/i;
const VAGUE = /^(?:dst|dest|out|output|to|target|map|base|data\d?)$/;

/** `frames`, or anything of type `count_t`: how many, in units that can't be told. */
const isAmount = (value: Value): boolean =>
  bare(value.type).kind === 'integer' &&
  (/count|size/i.test(typeNameOf(value.type)) ||
    (isPlural(value) && !/(?:flag|option|opt|bit|attribute|mod)s$/i.test(value.name)));

/** Whether the parameters around it are those of a function that works on arrays. */
function isAmongArrays(subject: Subject, param: Value, to: CType): boolean {
  const isSpare = (each: Value | undefined): boolean =>
    each !== undefined &&
    !each.to &&
    asLength(each) !== undefined &&
    !pairsIn(subject).some(([length]) => length === each);
  const isGetter = subject.word(GETTER) !== undefined;
  const next = subject.beside(param, 1);
  // `double *x, double *y, size_t n`
  const isRun = next?.to && next.name && !pointee(to) && !isGetter && areCompatible(next.type, param.type);
  const afterRun = isRun && subject.params.slice(param.position).find((each) => !areCompatible(each.type, param.type));
  if (afterRun && isSpare(afterRun)) return true;
  const nextValue = subject.params.slice(param.position).find((each) => !each.to);
  // Without names, a number after a pointer is as likely as not its length.
  if (!param.name && nextValue?.name === '' && asInteger(nextValue.type) && !subject.result.to)
    return !pointee(to) || !subject.word(/^(?:new|create|open|init)$/);
  const hasSpareCount = subject.params.some((each) => isSpare(each) && asLength(each)?.isCount);
  // `sum(int count, handle *terms)`
  const isOfHandles = to.kind === 'typedef' && !isGetter && !subject.word(/^(?:new|create|open|alloc|init)$/);
  if (pointee(to)) return (isSpare(next) && param.position > 1) || (isOfHandles && hasSpareCount);
  if (isSpare(next) || (next && !next.to && (STRIDE.test(next.name) || isAmount(next)))) return true;
  const before = subject.beside(param, -1);
  if (!param.name) return !isGetter && !subject.result.to && !(before?.to && pointee(before.to));
  if (subject.name.endsWith('v') && isPlural(param)) return true;
  if (/char\d*(?:_t)?$/i.test(typeNameOf(to)) && /^(?:\w?s|src|dst|dest|str|string|text)$/.test(param.words.at(-1)!))
    return true;
  const isLikeInput = (each: Value): boolean =>
    each.to !== undefined &&
    isConst(each.to) &&
    typeNameOf(each.to) === typeNameOf(to) &&
    areCompatible(unqualified(each.to), unqualified(to));
  // `mean` or `quotient` is one value, whatever it is computed from.
  const isVague = isPlural(param) || [param.words[0], param.words.at(-1)].some((word) => VAGUE.test(word ?? ''));
  if (subject.params.some(isLikeInput)) return isVague || param.name.length === 1;
  return isVague && !isGetter && hasSpareCount;
}

/** Whether its own name and type, or the function's name, speak of many numbers. */
function isNamedAsMany(subject: Subject, param: Value, to: CType): boolean {
  const isShort = asInteger(to)?.bits === 16;
  // UTF-16 text; `rgValues`, as Microsoft names an array; and `idsp`, a pointer to ids.
  if ((isShort && /char\d*(?:_t)?$/i.test(typeNameOf(to))) || /^rg[a-z]?[A-Z]|^[^n]\w*[^s]sp$/.test(param.name))
    return true;
  if (isPlural(param) && subject.params.some((each) => each !== param && /^(?:num|n_|count)/.test(each.name)))
    return true;
  const hasDimensions = subject.params.some(({ to, name }) => !to && /^n(?:um)?_?dim/i.test(name));
  if (hasDimensions && bare(to).kind === 'float') return true;
  const isSample = isShort || bare(to).kind === 'float';
  const hasStride = subject.params.some((each) => !each.to && STRIDE.test(each.name));
  if (!isSample || subject.word(GETTER)) return false;
  return hasStride || /^(?:in|out|src|dst|dest)$/.test(param.name) || /to_?arrays?/i.test(subject.name);
}

/** What makes parameters of different functions the same. */
const keyOf = ({ name, to }: Value): string => `${typeNameOf(to!)} ${name}`;

/** Nobody passes one number by a pointer to `const`. */
const readsNumbers = ({ to }: Value): boolean => to !== undefined && isConst(to) && asArithmetic(to) !== undefined;

/** The parameters that a comment calls arrays, or that are arrays in most of the functions which have them. */
function usualArrays(functions: readonly Subject[]): Set<string> {
  const balance = new Map<string, number>();
  for (const subject of functions)
    for (const each of subject.params.filter(({ to, name }) => name && to && asArithmetic(to))) {
      const vote = isSaidToBeArray(each) ? Infinity : readsNumbers(each) || mayBeArray(subject, each) ? 1 : -1;
      balance.set(keyOf(each), (balance.get(keyOf(each)) ?? 0) + vote);
    }
  return new Set([...balance].flatMap(([key, votes]) => (votes > 0 ? key : [])));
}

/** Whether it has no comment, and is an array in the function's setter or in the rest of the library. */
export function isArrayElsewhere(subject: Subject, param: Value, library: Library): boolean {
  if (param.doc !== '' || !param.name || !asArithmetic(param.to!) || bare(param.declaredType).kind === 'array')
    return false;
  const setter = library.functions.get(subject.name.replace(/g(?=et)/i, (g) => (g === 'g' ? 's' : 'S')));
  if (setter?.params.some((each) => readsNumbers(each) && keyOf(each) === keyOf(param))) return true;
  return library.memo('arrays', subject, () => usualArrays(library.siblingsOf(subject))).has(keyOf(param));
}

/** Whether C might write more than one object through a parameter. `T **` is one pointer, unless it has a length by value. */
export function mayBeArray(subject: Subject, param: Value): boolean {
  const { to, declaredType, doc, words } = param;
  const declared = bare(declaredType);
  if (!to || declared.kind === 'array') return declared.kind === 'array' && declared.length === null;
  if (pointee(to) ? !pointee(pointee(to)!) && /\barray of pointers\b/i.test(doc) : isSaidToBeArray(param)) return true;
  const length = pairsIn(subject).find(([, array]) => array === param)?.[0];
  if (length) return !(length.to && pointee(to) && isReturnedArray(param));
  if (pairsIn(subject).some(([other, array]) => other === param && !isReturnedArray(array))) return true;
  const counts = subject.params.some((each) => !each.to && asLength(each)?.isCount);
  // `get_warnings(warning *warnings, int max_entries)`
  const isLimit = (each: Value): boolean => each.position > param.position && !each.to && LIMIT.test(each.name);
  if (isPlural(param) && !asLength(param) && subject.params.some(isLimit)) return true;
  if (!isRecord(bare(to)) && !asLength(param) && isAmongArrays(subject, param, to)) return true;
  if (pointee(to)) return counts && isPlural(param) && !isReturnedArray(param);
  if (asLength(param)) return false;
  if (!isRecord(bare(to)) && isNamedAsMany(subject, param, to)) return true;
  // `get_widths(…, int *widths)`
  const isAlone =
    subject.params.filter((each) => each.to && !isConst(each.to) && !isRecord(bare(each.to))).length === 1;
  if (
    isAlone &&
    isPlural(param) &&
    !isRecord(bare(to)) &&
    words.at(-1) === subject.words.at(-1) &&
    !subject.word(/^(?:n|num|count|max)$/)
  )
    return true;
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
    (!isRecord(bare(to)) && bare(to).kind !== 'enum' && /shape$/.test(words.at(-1) ?? '')) ||
    (isPlural(param) && counts)
  );
}

/** Whether C might read it before writing it: the size of the memory before it, or a position in a buffer. */
export function mayBeRead(subject: Subject, param: Value): boolean {
  const { to, words } = param;
  const before = subject.beside(param, -1);
  // What a callback is given under the same name is its user data.
  const isPassedOn = subject.params.some(({ type }) =>
    asFunction(type)?.params.some((each) => each.name === param.name && areCompatible(each.type, param.type)),
  );
  if (to && pointee(to)) return (isVoid(pointee(to)) && isPassedOn) || /^(?:src|source|input|in)$/.test(param.name);
  if (/(?:bytes|chars)_?left$/.test(param.name)) return true;
  if (/^(?:pos|offset|limit|memlimit|pi)$/.test(words.at(-1) ?? ''))
    return !subject.word(GETTER) && subject.params.some((each) => (each.to ? isBytes(each.to) : asLength(each)));
  const length = asLength(param, before);
  if (!length || length.isCount || !before?.to || pointee(before.to) || subject.isArray(before) || subject.result.to)
    return false;
  if (/read|written|used|consumed/.test(param.name) || subject.has('out', before)) return false;
  return isConst(before.to)
    ? length.stem.length > 0 && length.stem[0] === before.words[0]?.replace(/e$/, '')
    : isBytes(before.to) || (before.position > 1 && isRecord(bare(before.to)) && /len$/i.test(param.name));
}
