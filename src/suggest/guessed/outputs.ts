// Which pointers C writes one object through.
import type { RecordType } from '../../model/declaration.js';
import { asArithmetic, bare, isConst, isRecord, pointee, qualifiersOf, type CType } from '../../model/type.js';
import { wordsIn } from '../../model/words.js';
import { recordBehind } from '../../rules/handles.js';
import { hasKnownSize, isCharacter } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { GETTER, isArrayElsewhere, mayBeArray, mayBeRead } from './arrays.js';
import { ownWords } from './destructors.js';
import { isPlural } from './names.js';

export const isScalar = (type: CType): boolean => asArithmetic(type) !== undefined || pointee(type) !== undefined;

const NAMED_OUT = /^(?:out|output|result|res|ret|retval|return|dest|dst)$/;
const SAID_OUT =
  /^\W*out\b(?! of)|\b(?:return location|location (?:to|for|in which to) (?:store|return|put|write)|(?:pointer|place|where) (?:to|in which to|where to) (?:store|put|write|receive)|receives|will (?:be (?:set|filled|stored|written|populated)|contain|hold|receive)|(?<!used )to (?:be filled|populate|fill))\b/i;
const SAID_IN_OUT = /^\W*in\W{0,3}out\b|\bon (?:input|entry)\b.*\bon (?:output|return|exit)\b/i;
/** These work on the variable that they are given, or keep its address. */
const IN_PLACE =
  /^(?:atomic|lock|unlock|trylock|clear|cleanup|(?:free|unref|decref|close)p?|destroy|swap|steal|exchange|once|weak|nullify|release|replace|take|bind|register|reset|inc|dec)$/;

const CHANGES = /^(?:set|add|append|prepend|insert|remove|update|transform|adjust|apply|sort|write|push|put)v?$/;

/** Whether the function's name starts with that of the type. */
const startsWithType = ({ words }: Subject, type: CType): boolean =>
  words.join('').startsWith(
    wordsIn(typeNameOf(type))
      .join('')
      .replace(/(?:t|ptr)$/, ''),
  );

/** A variable that a family of functions works on, as a list's head or a dictionary of options is. */
function isSubjectOfFamily(subject: Subject, { position, to }: Value, library: Library): boolean {
  const record = to && recordBehind(to);
  if (!to || (position > 1 && (!record || subject.word(GETTER) || subject.word(/^get/)))) return false;
  if (!record) {
    const isLonger = subject.words.length > 1 && !subject.word(/^(?:create|new)$/);
    return to.kind === 'typedef' && isLonger && startsWithType(subject, to);
  }
  if (isConst(pointee(to) ?? to)) return false;
  const isFirst = ({ params: [first] }: Subject): boolean =>
    first?.to !== undefined && recordBehind(first.to) === record;
  return library.makersOf(record).some((each) => isFirst(each) && each.word(/^(?:set|push|pop|insert|append|remove)$/));
}

/** Whether the function's name says that it works on the value that is there. */
function isChangedInPlace(subject: Subject, param: Value, inner: CType | undefined): boolean {
  const isFirst = param.position === 1;
  const verb = subject.words.find((word) => word === 'init' || IN_PLACE.test(word));
  const isOwnVerb = verb !== undefined && verb !== 'init' && !subject.word(/^(?:get|new|create)$/);
  if (subject.word(/^atomic$/) || (isOwnVerb && (isFirst || subject.word(/^(?:weak|bind|register|destroy)$/))))
    return true;
  if (subject.word(GETTER)) return false;
  const isNewValue = !/old|prev/.test(param.name) && (!inner || isCharacter(inner));
  if (isNewValue && subject.word(/^(?:set|reorder|reordered|subtract)$/)) return true;
  if (subject.word(/^(?:transform|adjust|sort|edit)$/)) return true;
  return (isPlural(param) || isFirst) && subject.word(CHANGES) !== undefined;
}

/** Whether the parameter's name says that it carries something in, or from call to call. */
function isNamedAsState(subject: Subject, { words }: Value): boolean {
  const state = subject.word(GETTER)
    ? /^(?:inout|argc|argv)$/
    : /^(?:inout|argc|argv|state|save|saveptr|seed|seedp|iter|cursor|cache|location)\d?$/;
  return words.some((word) => state.test(word));
}

/** A list of strings or of objects is often declared without `const`. */
function isInputList(subject: Subject, param: Value, inner: CType): boolean {
  const [isGetter, isFirst] = [subject.word(GETTER) !== undefined, param.position === 1];
  if (!isCharacter(inner))
    return isPlural(param) && !isGetter && Boolean(recordBehind(param.to!)) && !subject.word(/^(?:new|create|open)$/);
  const isList = isPlural(param) || /v$|list|array|env|strv|vector/.test(param.name) || subject.name.endsWith('v');
  return isList ? !isGetter || isFirst : !isGetter && isFirst && param.name !== '';
}

function scalarEvidence(subject: Subject, param: Value, to: CType): string | undefined {
  const inner = pointee(to);
  if (isChangedInPlace(subject, param, inner) || isNamedAsState(subject, param)) return undefined;
  if (inner && isInputList(subject, param, inner)) return undefined;
  return `${param.label} points to a writable ${inner ? 'pointer' : typeNameOf(to)}`;
}

/** A struct that callers make themselves, and that functions otherwise only read. */
function recordEvidence(subject: Subject, param: Value, library: Library): string | undefined {
  const record = recordBehind(param.type);
  if (!record?.layout || library.destructors.get(record)?.free.word(/^(?:unref|release|destroy|close)$/))
    return undefined;
  const [first] = record.layout.fields;
  const isObject = first && isRecord(bare(first.type)) && /parent|base|super|object|instance/.test(first.name);
  if (
    isObject ||
    library
      .makersOf(record)
      .some((maker) => maker.word(/^(?:ref|create|open)$/) && recordBehind(maker.result.type) === record)
  )
    return undefined;
  const getter = subject.word(GETTER);
  const own = wordsIn(typeNameOf(param.type)).join('');
  const isSelf = param.position === 1 && startsWithType(subject, param.type);
  const isLikeFirst =
    param.position > 1 &&
    recordBehind(subject.params[0].type) === record &&
    !isConst(subject.params[0].to!) &&
    !subject.has('out', subject.params[0]);
  if (
    !getter ||
    /^prev/.test(param.name) ||
    isSelf ||
    isLikeFirst ||
    (param.position === 1 && subject.params.length > 1)
  )
    return undefined;
  const later = subject.params.slice(param.position);
  const isLast = later.every(({ to }) => to && !isConst(to));
  // Something that comes back as the result was more likely looked up by this.
  const givesValue =
    subject.result.to !== undefined ||
    (asArithmetic(subject.result.type) &&
      !/bool|result|status|err/i.test(typeNameOf(subject.result.type)) &&
      library.readersOf(record).length === 0 &&
      library.methodsOf(record).length > 0);
  const isNamedInFunction = subject.words
    .slice(subject.words.indexOf(getter))
    .some((word) => word === param.words.at(-1) || own.includes(word));
  const isOnlyWritten = library.readersOf(record).length > 0 || library.methodsOf(record).length === 0;
  if (givesValue || !(isLast || isNamedInFunction) || !(isOnlyWritten || isNamedInFunction)) return undefined;
  return `'${getter}', and ${param.label} points to a writable ${typeNameOf(param.type)}`;
}

export const holdsPointers = ({ layout }: RecordType): boolean =>
  layout?.fields.some(({ type }) => pointee(type)) ?? false;

/** Whether the function expects a struct that has been set up, since the library has a way to undo that. */
function needsSetUp(subject: Subject, record: RecordType, library: Library): boolean {
  const methods = library.methodsOf(record);
  if (methods.some((each) => each.params.length === 1 && each.words.at(-1) === 'unset')) return true;
  const has = (verb: RegExp): boolean => methods.some((each) => verb.test(ownWords(each).join(' ')));
  return holdsPointers(record) && !subject.word(/^init$/) && has(/^init$/) && has(/^(?:destroy|free|clear)$/);
}

/** Whether the library allocates such an object, and the caller passes it in to be filled. A struct of zeros would be none. */
function isLibrarysObject(subject: Subject, param: Value, record: RecordType, library: Library): boolean {
  const destructor = library.destructors.get(record);
  if (destructor?.free.has('endsByAddress')) return true;
  if (!destructor || !holdsPointers(record) || subject.word(/^init$/)) return false;
  const creates = (maker: Subject): boolean => recordBehind(maker.result.type) === record && !!maker.word(/^create$/);
  return (param.position === 1 && startsWithType(subject, param.type)) || library.makersOf(record).some(creates);
}

/** `result` says nothing in `query_result *result`, where a family of functions takes one first. */
function isNamedAsOutput(param: Value, record: RecordType | undefined, library: Library): boolean {
  const isOfFamily = record !== undefined && param.position === 1 && library.methodsOf(record).length > 1;
  const typeWords = isOfFamily ? wordsIn(typeNameOf(param.type)) : [];
  return [param.words[0], param.words.at(-1)].some((word = '') => NAMED_OUT.test(word) && !typeWords.includes(word));
}

function evidenceOf(subject: Subject, param: Value, to: CType, library: Library): string | undefined {
  const record = isScalar(to) ? undefined : recordBehind(param.type);
  if (record && isLibrarysObject(subject, param, record, library)) return undefined;
  const isFreed =
    subject.word(/^(?:free|destroy|release)$/) &&
    !subject.word(GETTER) &&
    !subject.word(/^(?:new|create|init|to|and)$/);
  if (isFreed && !asArithmetic(to)) return undefined;
  // Its comment first says what it holds before the call.
  if (/\. on (?:return|exit)\b/i.test(param.doc) && isSubjectOfFamily(subject, param, library)) return undefined;
  const said = SAID_OUT.exec(param.doc);
  if (said) return `the comment on ${param.label} says "${said[0].trim()}"`;
  if (record && needsSetUp(subject, record, library)) return undefined;
  const isNamed = isNamedAsOutput(param, record, library);
  const isAllocated =
    record &&
    library.makersOf(record).some((maker) => maker.word(/^(?:ref|create|open|new)$/)) &&
    library.readersOf(record).length < 3;
  const isObject =
    record?.layout?.fields[0] &&
    isRecord(bare(record.layout.fields[0].type)) &&
    /parent|base|object/.test(record.layout.fields[0].name);
  if (isNamed && !isAllocated && !isObject && !(record && /^(?:dest|dst)/.test(param.name) && param.position === 1))
    return `${param.label} is named as an output`;
  if (isSubjectOfFamily(subject, param, library)) return undefined;
  if (bare(param.declaredType).kind === 'array')
    return subject.word(GETTER) && `${param.label} is a writable array of a fixed length`;
  return isScalar(to) ? scalarEvidence(subject, param, to) : recordEvidence(subject, param, library);
}

/** A struct that says in its first field what it is, where an enumerator is named after it, must say so as an output too. */
function guessTag(subject: Subject, param: Value, library: Library): void {
  const [field] = recordBehind(param.type)?.layout?.fields ?? [];
  const tags = field && bare(field.type);
  if (tags?.kind !== 'enum' || !/type|kind|tag/i.test(field.name)) return;
  const plain = (name: string): string => wordsIn(name).slice(1).join('');
  const byName = library.memo(`tags ${tags.name}`, subject, () => {
    const prefix = plain(typeNameOf(field.type));
    return new Map(tags.members.map(({ name }) => [plain(name).replace(prefix, ''), name]));
  });
  const value = byName.get(plain(recordBehind(param.type)?.name ?? ''));
  if (value) subject.say('initial', param, `${value} is named after its type`, { field: field.name, value });
}

/** Whether it offers a second way to get the object that is the result, or one to fill in. Both would have an owner. */
export function repeatsResult({ result }: Subject, { to }: Value): boolean {
  const record = recordBehind(result.type);
  return record !== undefined && to !== undefined && pointee(to) !== undefined && recordBehind(to) === record;
}

/** Whether the type is that of one object which C could fill in. Lists of arguments and streams are C's own. */
function isFillable({ declaredType, words }: Value, to: CType): boolean {
  const isOwn =
    /va_list/.test(typeNameOf(declaredType) + typeNameOf(to)) || (typeNameOf(to) === 'FILE' && !pointee(to));
  return !isConst(to) && (qualifiersOf(to).length === 0 || words[0] === 'out') && hasKnownSize(to) && !isOwn;
}

export function guessOutputs(subject: Subject, library: Library): void {
  const keepsMemory = subject.has('keeps') && subject.params.some((each) => each.to && subject.has('keeps', each));
  for (const param of subject.isDescribed ? [] : subject.inputs) {
    const { to } = param;
    // C may write to the others later, but it hands out an object at once.
    if (keepsMemory && !(to && library.destructorFor(to))) continue;
    if (!to || !isFillable(param, to) || repeatsResult(subject, param) || subject.settled.has(param)) continue;
    if (subject.isArray(param) || mayBeArray(subject, param) || isArrayElsewhere(subject, param, library)) continue;
    const both = SAID_IN_OUT.exec(param.doc);
    if (both && isScalar(to)) subject.say('inout', param, `the comment on ${param.label} says "${both[0].trim()}"`);
    if (!both && mayBeRead(subject, param)) continue;
    const evidence = !both && !/^\W*in\b(?! )/i.test(param.doc) && evidenceOf(subject, param, to, library);
    if (evidence) subject.say('out', param, evidence);
  }
  for (const param of subject.params)
    if (subject.has('out', param) || subject.has('askTwice', param)) guessTag(subject, param, library);
}
