// Where a library keeps its own words for a failure: with a handle, with the code, or with the thread.
import { asInteger, bare, pointee, type CType } from '../../model/type.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';

export interface Message {
  /** A C expression. */
  readonly text: string;
  readonly source: Subject;
}

const DESCRIBES =
  /(?:err(?:or)?|status|result)(?:code)?(?:to|2)?(?:msg|message|str|string|name|text|desc|description)$|strerror$|geterr(?:or)?$|lasterror$/;

const isNarrowText = (type: CType): boolean =>
  [pointee(type)].some((to) => to && isCharacter(to) && asInteger(to)?.bits === 8);

const describes = ({ words, result }: Subject): boolean => isNarrowText(result.type) && DESCRIBES.test(words.join(''));

export function handleMessageOf(pointer: CType, library: Library): Subject | undefined {
  const record = recordBehind(pointer);
  return record && library.methodsOf(record).find((each) => each.params.length === 1 && describes(each));
}

/** The function that gives the status which an object has been left in. */
export function statusGetterOf(pointer: CType, library: Library): Subject | undefined {
  const record = recordBehind(pointer);
  const isStatus = ({ params, words, result }: Subject): boolean => {
    const type = bare(result.type);
    return (
      params.length === 1 &&
      words.at(-1) === 'status' &&
      type.kind === 'enum' &&
      /SUCCESS|OK$/.test(type.members[0]?.name ?? '')
    );
  };
  return record && library.methodsOf(record).find(isStatus);
}

function codeMessageOf(code: CType, subject: Subject, library: Library): Subject | undefined {
  return library.memo(`message ${typeNameOf(code)}`, subject, () => {
    const fitting = library
      .siblingsOf(subject)
      .filter(
        (each) =>
          each.params.length === 1 &&
          describes(each) &&
          typeNameOf(each.params[0].type) === typeNameOf(code) &&
          !each.params[0].to,
      );
    return fitting.find(({ words }) => words.at(-1) !== 'name') ?? fitting[0];
  });
}

function threadMessageOf(subject: Subject, library: Library): Message | undefined {
  return library.memo('thread message', subject, () => {
    const messages = library.siblingsOf(subject).flatMap((source) => {
      if (source.params.length > 0 || !source.word(/^(?:err|error)$/)) return [];
      if (describes(source)) return { text: `${source.name}()`, source };
      const field = recordBehind(source.result.type)?.layout?.fields.find(
        ({ name, type }) => /^(?:message|msg|text)$/.test(name) && isNarrowText(type),
      );
      return field ? { text: `${source.name}()->${field.name}`, source } : [];
    });
    return messages[0];
  });
}

/** It is going to be called after each failure, so it must do nothing but answer. */
const isAccessor = (step: Subject): boolean =>
  step.word(/^(?:get|owner|parent|handle)$/) !== undefined ||
  typeNameOf(step.result.type).toLowerCase().includes(step.words.at(-1)!);

function handleMessage(subject: Subject, value: Value, library: Library): Message | undefined {
  const name = value.name && value.name !== 'result' ? value.name : `arg${value.position}`;
  const [pointer, text] = subject.has('out', value) ? [subject.objectOf(value), `*${name}`] : [value.type, name];
  const [source, record] = [handleMessageOf(pointer, library), recordBehind(pointer)];
  if (source || !record || subject.has('out', value)) return source && { text: `${source.name}(${text})`, source };
  // A statement has no message of its own, but knows its connection.
  for (const step of library.methodsOf(record)) {
    const owner =
      step.params.length === 1 &&
      !step.has('owns') &&
      isAccessor(step) &&
      !step.word(/new|open|create|dup|copy|clone/) &&
      handleMessageOf(step.result.type, library);
    if (owner) return { text: `${owner.name}(${step.name}(${text}))`, source: owner };
  }
  return undefined;
}

export function messageFor(subject: Subject, library: Library): Message | undefined {
  const { result } = subject;
  const getter = subject.has('failsIf') ? statusGetterOf(result.type, library) : undefined;
  const byCode = getter || !result.to ? codeMessageOf((getter ?? subject).result.type, subject, library) : undefined;
  const fromCode = byCode && {
    text: `${byCode.name}(${getter ? `${getter.name}(result)` : 'result'})`,
    source: byCode,
  };
  const fromHandle = [...subject.inputs, ...subject.outputs.slice(1)]
    .map((value) => handleMessage(subject, value, library))
    .find(Boolean);
  const own = getter && handleMessageOf(result.type, library);
  const fromResult = own && { text: `result ? ${own.name}(result) : 0`, source: own };
  return (getter && fromCode) ?? fromResult ?? fromHandle ?? fromCode ?? threadMessageOf(subject, library);
}
