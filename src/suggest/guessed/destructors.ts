// Which function frees each type, and which others end an object's life too.
import type { RecordType } from '../../model/declaration.js';
import { areCompatible, asInteger, bare, isConst, isRecord } from '../../model/type.js';
import { wordsIn } from '../../model/words.js';
import { recordBehind } from '../../rules/handles.js';
import { isObjectAddress, isVoid } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { isPlural } from './names.js';

/** The more certain first. Where a type has several, the later often leave the memory to be freed. */
const VERBS = [
  'unref',
  'decref',
  'free',
  'release',
  'destroy',
  'delete',
  'finalize',
  'dispose',
  'deinit',
  'close',
  'cleanup',
  'finish',
  'del',
];
/** These say too little alone. They count where the function is otherwise named as one that makes the object. */
const UNDOING = [...VERBS, 'done', 'exit', 'fini', 'terminate', 'term', 'end', 'disconnect'];
const MAKING = ['new', 'init', 'initialize', 'open', 'create', 'alloc', 'begin', 'connect'];
const FREEING = /^(?:unref|decref|free|destroy|delete|finalize)$/;

/** The words of a function's name that its first parameter's type does not account for. */
export function ownWords(subject: Subject): string[] {
  const type = wordsIn(typeNameOf(subject.params[0].type));
  const isOfType = (word: string): boolean =>
    type.some((each) => each.startsWith(word)) || (word.length > 2 && type.join('').includes(word));
  return subject.words.filter((word, index) => VERBS.includes(word) || (index > 0 && !isOfType(word)));
}

/** `zip_fclose` beside `zip_fopen`, or `FT_Done_Face` beside `FT_New_Face`. */
function undoesMaker({ name }: Subject, makerNames: ReadonlySet<string>): boolean {
  const own = name.toLowerCase();
  return UNDOING.some(
    (verb) => own.includes(verb) && MAKING.some((making) => makerNames.has(own.replace(verb, making))),
  );
}

function rankOf(subject: Subject, makerNames: ReadonlySet<string>): number {
  const { params, result, declaration } = subject;
  const returnsNothing =
    isVoid(result.type) || asInteger(result.type) || recordBehind(result.type) === recordBehind(params[0].type);
  if (params.length !== 1 || !returnsNothing) return -1;
  const own = ownWords(subject).filter((word) => !/^(?:instance|object|handle)$/.test(word));
  // `closedir`, `freeaddrinfo`
  const type = wordsIn(typeNameOf(params[0].type)).join('');
  const verb = own.length === 1 ? own[0] : subject.words.length === 1 ? subject.words[0].replace(type, '') : '';
  // A library that gives its plainest name to clearing an opaque object has little else to do with it.
  const isBareClear =
    subject.words.length === 2 && verb === 'clear' && isVoid(result.type) && !recordBehind(params[0].type)?.layout;
  const rank =
    VERBS.includes(verb) || !(isBareClear || undoesMaker(subject, makerNames)) ? VERBS.indexOf(verb) : VERBS.length;
  return rank < 0 || declaration.deprecated === undefined ? rank : rank + VERBS.length + 1;
}

/** An object that starts with its base class is freed as that is. */
function isDerived({ layout }: RecordType): boolean {
  const [first] = layout?.fields ?? [];
  return first !== undefined && isRecord(bare(first.type)) && /parent|super|instance/.test(first.name);
}

/** The record that its one parameter leads to, if that is the address of a pointer and no array that the library gives. */
function clearedBy({ name: own, params, words }: Subject, library: Library): RecordType | undefined {
  if (params.length !== 1 || !isObjectAddress(params[0].type) || isPlural(params[0])) return undefined;
  const [{ type, to, name }] = params;
  // A maker may have such a verb in the library's name.
  const asMaker = new Set([own.toLowerCase()]);
  if (library.methodsOf(recordBehind(to!)!).some((each) => undoesMaker(each, asMaker))) return undefined;
  if (/^self|_p$|^pp/.test(name) || /^(?:unref|decref)$/.test(words.at(-1)!)) return recordBehind(to!);
  const isList = library.subjects.some((each) =>
    [each.result.type, ...each.params.map((param) => param.to)].some((given) => given && areCompatible(given, type)),
  );
  return isList ? undefined : recordBehind(to!);
}

function takesAddress(name: string, library: Library): boolean {
  const subject = library.functions.get(name);
  return subject !== undefined && clearedBy(subject, library) !== undefined;
}

/** Beside `frame_free(&frame)`, `frame_unref(frame)` only empties the object. */
const onlyEmpties = ({ name }: Subject, library: Library): boolean =>
  name.includes('unref') && takesAddress(name.replace('unref', 'free'), library);

export function guessDestructors(library: Library): void {
  const cleared = new Map<RecordType, Subject[]>();
  for (const subject of library.subjects.filter((each) => each.words.some((word) => UNDOING.includes(word)))) {
    const record = clearedBy(subject, library);
    if (record) cleared.set(record, [...(cleared.get(record) ?? []), subject]);
  }
  const firsts = library.subjects.flatMap(({ params }) => (params[0] && recordBehind(params[0].type)) || []);
  const records = new Set([...firsts, ...cleared.keys()]);
  for (const record of records) {
    // What no function hands out is the caller's own memory, and only its contents are freed.
    const makers = library.makersOf(record).filter((maker) => !cleared.get(record)?.includes(maker));
    if (makers.length === 0 || isDerived(record)) continue;
    const makerNames = new Set(makers.map(({ name }) => name.toLowerCase()));
    const free = [...library.methodsOf(record), ...(cleared.get(record) ?? [])]
      .filter((method) => !onlyEmpties(method, library))
      .map((method) => ({ method, rank: rankOf(method, makerNames) }))
      .filter(({ rank }) => rank >= 0)
      .sort((a, b) => a.rank - b.rank || b.method.name.length - a.method.name.length)
      .at(0)?.method;
    if (free)
      library.setDestructor(
        cleared.get(record)?.includes(free) ? free.params[0].to! : free.params[0].type,
        free,
        'guessed',
        `it takes nothing else, and is named as what frees it`,
      );
  }
}

/** Whether one of these words is in the name of a parameter's type, and not in that of the first parameter's. */
export function singlesOut(words: readonly string[], param: Value, first: Value): boolean {
  const isIn = ({ type }: Value, word: string): boolean => typeNameOf(type).toLowerCase().includes(word);
  return words.some((word) => word.length > 2 && isIn(param, word) && !isIn(first, word));
}

/** `input_close(&input)`, `input_freep(&input)` */
function guessClearing(subject: Subject, library: Library): void {
  const [first] = subject.params;
  const isNamed =
    subject.word(/^(?:free|unref|destroy|delete|close)p?$/) && !/list|array|all/.test(subject.words.slice(1).join(' '));
  if (isNamed && clearedBy(subject, library))
    subject.say('endsByAddress', first, `it is named as a way to free what ${first.label} points to`);
}

/** `send(&message)`, where the library frees such objects by address. */
function guessConsuming(subject: Subject, param: Value, library: Library): void {
  if (!param.to || !library.destructorFor(param.to)?.free.has('endsByAddress')) return;
  const said = /\bnullif\w+|\b(?<!caller )takes ownership|\band destroys?\b/i.exec(`${param.doc} ${subject.comment}`);
  if (said) subject.say('endsByAddress', param, `its comment says "${said[0]}"`);
}

/** To miss one would free the object twice. */
export function guessEnding(subject: Subject, library: Library): void {
  for (const param of subject.inputs) guessConsuming(subject, param, library);
  const [first, second] = subject.params;
  // `point_destroy(context, point)`
  const isOfSecond =
    subject.params.length === 2 && library.destructorFor(second.type) && singlesOut(subject.words, second, first);
  if (
    isOfSecond &&
    subject.word(/^(?:free|destroy|unref)$/) &&
    !subject.has('takes', second) &&
    !isConst(second.to ?? second.type)
  )
    return void subject.say('ends', second, `it is named as another way to free ${second.label}`);
  if (first?.to && library.destructorFor(first.to)) return guessClearing(subject, library);
  const destructor = first && library.destructorFor(first.type)?.free;
  if (!destructor || onlyEmpties(subject, library) || destructor === subject || subject.has('takes', first)) return;
  const own = ownWords(subject).filter((word) => !/^v?\d+$|^(?:ex|full)$/.test(word));
  const isVerb = (word: string | undefined): boolean =>
    word !== undefined && (FREEING.test(word) || (VERBS.includes(word) && destructor.words.includes(word)));
  const isWhole =
    isVerb(own[0]) &&
    (own.length === 1 || /^(?:to|and)$/.test(own[1])) &&
    !(own[0] === 'delete' && !destructor.words.includes('delete'));
  // `free(session, pointer)` frees with the session's allocator.
  if (subject.params.length > 1 && isVoid(subject.params[1].to ?? first.type)) return;
  const isClosed = destructor.words.includes('close');
  // Where an object is closed, `hw_free` frees a part of it.
  const isVariant =
    subject.params.length === 1 && own.at(-1) !== 'delete' && FREEING.test(own.at(-1) ?? '') && !isClosed;
  // `discard` is `close` without the saving.
  const isHasty = subject.params.length === 1 && own.join() === 'discard' && isClosed;
  // `closep(&file)` is `close(file)`, and then clears the pointer.
  const hasTwin = takesAddress(`${subject.name}p`, library) && subject.words.some((word) => VERBS.includes(word));
  if (isWhole || isVariant || isHasty || hasTwin)
    subject.say('ends', first, `it is named as another way to free ${first.label}`);
}
