// The rules for a length and its array, and for the length of a result.
import { asInteger, bare, isConst, isRecord, pointee } from '../../model/type.js';
import { hasKnownSize, isCharacter, isVoid } from '../../rules/shapes.js';
import { typeNameOf } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { asLength, isBytes } from './names.js';
import { pairsIn } from './pairs.js';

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

const isInputText = (length: Value, array: Value): boolean =>
  !length.to && isConst(array.to!) && (isCharacter(array.to!) || /^(?:str|string)$/.test(array.name));

/** Whether the library has said what there is to say of these. A description says nothing of a string's length. */
function isSettled(subject: Subject, length: Value, array: Value): boolean {
  const isStated = subject.found.some(
    ({ basis, parameter, kind }) => basis === 'stated' && parameter === length.position && kind !== 'out',
  );
  if (isStated || subject.isArray(array)) return true;
  return subject.settled.has(length) || (subject.isDescribed && !isInputText(length, array));
}

/** Whether the library thinks of a string, and not of an array. */
function isText(subject: Subject, length: Value, array: Value): boolean {
  if (length.to)
    return isCharacter(pointee(array.to!) ?? length.to) && /^(?:str|string|text|line|path|name)$/.test(array.words[0]);
  const isBuffer = /^(?:buf|buffer|data|bytes|contents?)$/.test(array.words.at(-1) ?? '');
  // There -1 stands for "up to the NUL".
  const mayBeNegative = asInteger(length.type)?.isSigned && (/ssize/i.test(typeNameOf(length.type)) || !isBuffer);
  const parsesText = /\bfrom (?:str|string|text)\b/.test(subject.words.join(' '));
  return isInputText(length, array) && (subject.isDescribed || mayBeNegative || parsesText);
}

export function guessLengths(subject: Subject): void {
  const pairs = pairsIn(subject);
  for (const [length, array, evidence] of pairs) {
    if (isSettled(subject, length, array) || (length.to && /^arg[cv]$/.test(length.name))) continue;
    if (length.to && isReturnedArray(array))
      for (const each of [array, length]) subject.say('out', each, `${each.label} gives a part of an array`);
    const isSaid = subject.say(isText(subject, length, array) ? 'textLength' : 'length', length, evidence, {
      of: array,
    });
    if (isSaid && length.name === 'argc' && array.name === 'argv' && isCharacter(pointee(array.to!) ?? length.type))
      subject.say('terminated', array, 'the argv of main() ends at a NULL');
    const isFilled = isSaid && length.to && !isConst(array.to!) && !subject.has('out', array);
    const why =
      isFilled && pairs.filter(([other]) => other === length).length === 1 && isAskedTwice(subject, length, array);
    if (why) subject.say('askTwice', array, why);
  }
  if (!subject.isDescribed) guessResultLength(subject);
}
