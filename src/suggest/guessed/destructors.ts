// Which function frees each type, and which others end an object's life too.
import type { RecordType } from '../../model/declaration.js';
import { asInteger, bare, isRecord } from '../../model/type.js';
import { wordsIn } from '../../model/words.js';
import { recordBehind } from '../../rules/handles.js';
import { isVoid } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject } from '../subject.js';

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
];
const FREEING = /^(?:unref|decref|free|destroy|delete|finalize)$/;

/** The words of a function's name that its first parameter's type does not account for. */
export function ownWords(subject: Subject): string[] {
  const type = wordsIn(typeNameOf(subject.params[0].type));
  const isOfType = (word: string): boolean =>
    type.some((each) => each.startsWith(word)) || (word.length > 2 && type.join('').includes(word));
  return subject.words.filter((word, index) => VERBS.includes(word) || (index > 0 && !isOfType(word)));
}

function rankOf(subject: Subject): number {
  const { params, result, declaration } = subject;
  const returnsNothing =
    isVoid(result.type) || asInteger(result.type) || recordBehind(result.type) === recordBehind(params[0].type);
  if (params.length !== 1 || !returnsNothing) return -1;
  const own = ownWords(subject).filter((word) => !/^(?:instance|object|handle)$/.test(word));
  // `closedir`, `freeaddrinfo`
  const type = wordsIn(typeNameOf(params[0].type)).join('');
  const verb = own.length === 1 ? own[0] : subject.words.length === 1 ? subject.words[0].replace(type, '') : '';
  const rank = VERBS.indexOf(verb);
  return rank < 0 ? rank : rank + (declaration.deprecated === undefined ? 0 : VERBS.length);
}

/** An object that starts with its base class is freed as that is. */
function isDerived({ layout }: RecordType): boolean {
  const [first] = layout?.fields ?? [];
  return first !== undefined && isRecord(bare(first.type)) && /parent|super|instance/.test(first.name);
}

export function guessDestructors(library: Library): void {
  const records = new Set(library.subjects.flatMap(({ params }) => (params[0] && recordBehind(params[0].type)) || []));
  for (const record of records) {
    // What no function hands out is the caller's own memory, and only its contents are freed.
    if (library.makersOf(record).length === 0 || isDerived(record)) continue;
    const [free] = library
      .methodsOf(record)
      .filter((each) => rankOf(each) >= 0)
      .sort((a, b) => rankOf(a) - rankOf(b) || b.name.length - a.name.length);
    if (free)
      library.setDestructor(
        free.params[0].type,
        free,
        'guessed',
        `it takes nothing else, and is named as what frees it`,
      );
  }
}

/** To miss one would free the object twice. */
export function guessEnding(subject: Subject, library: Library): void {
  const [first] = subject.params;
  const destructor = first && library.destructorFor(first.type)?.free;
  if (!destructor || destructor === subject || subject.has('takes', first)) return;
  const own = ownWords(subject).filter((word) => !/^v?\d+$|^(?:ex|full)$/.test(word));
  const isVerb = (word: string | undefined): boolean =>
    word !== undefined && (FREEING.test(word) || (VERBS.includes(word) && destructor.words.includes(word)));
  const isWhole =
    isVerb(own[0]) &&
    (own.length === 1 || /^(?:to|and)$/.test(own[1])) &&
    !(own[0] === 'delete' && !destructor.words.includes('delete'));
  // `free(session, pointer)` frees with the session's allocator.
  if (subject.params.length === 2 && isVoid(subject.params[1].to ?? first.type)) return;
  const isVariant = subject.params.length === 1 && own.at(-1) !== 'delete' && FREEING.test(own.at(-1) ?? '');
  if (isWhole || isVariant) subject.say('ends', first, `it is named as another way to free ${first.label}`);
}
