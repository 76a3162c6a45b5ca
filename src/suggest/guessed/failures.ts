// How a function tells of a failure: from its parameters, its comment, its result's type, or the habits of its library.
import type { Constant } from '../../model/declaration.js';
import { asInteger, bare, isConst, pointee, type CType } from '../../model/type.js';
import { wordsIn } from '../../model/words.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { handleMessageOf, messageFor, statusGetterOf } from './messages.js';
import { makesObject } from './ownership.js';
import { pairsIn } from './pairs.js';

/** A function with one of these in its name answers a question, so its result is no mere status. */
const ASKS =
  /^(?:is|has|can|count|index|get|peek|contains|exists|equal|equals|cmp|compare|match|matches|check|test|lookup|find|next|iter|type|size|length|len|bytes|id|version|errno|err|error|errcode|code|status|state|column|value|fileno|fd|pending|busy|wait|poll|step|try|trylock|changes|limit|complete)\d*$/;
const ACTS =
  /^(?:open|close|exec|execute|prepare|bind|create|reset|set|init|initialize|config|register|unregister|load|save|write|enable|add|remove|delete|begin|commit|rollback|flush|clear|start|stop|shutdown|connect|put)\d*$/;

/** The library's macros and enumerators with the function's own prefix. */
function constantsOf(subject: Subject, library: Library): Constant[] {
  return library.memo('constants', subject, () => {
    const prefix = subject.words[0].replace(/\d+$/, '');
    return library.constants.filter(({ name }) => wordsIn(name)[0]?.replace(/\d+$/, '') === prefix);
  });
}

const valueOf = ({ expression }: Constant): number => Number(expression.value);

const isNamedAsError = ({ to, name, type }: Value): boolean =>
  to !== undefined &&
  !isConst(to) &&
  /err(?:or)?(?:_t)?$|^(?:pz?)?_?err/i.test(recordBehind(to) ? typeNameOf(type) : name);

/** Whether a function is about an error that has happened, so that `param` does not report one of its own. */
function handlesErrors(subject: Subject, param: Value | undefined): boolean {
  const isLast = param === subject.params.at(-1);
  const passesOn = isLast && subject.params.length > 1 && subject.word(/^(?:propagate|set)$/);
  const handsOut = !isLast && param?.to && recordBehind(param.to) && subject.word(/^(?:get|parse)$/);
  return Boolean(handsOut || (subject.word(/^(?:error|err|errors)$/) && !passesOn));
}

/** Room for a message, whose size is a constant of the library's. */
function guessErrorBuffer(subject: Subject, buffer: Value | undefined, library: Library): void {
  const size = library.memo('error size', subject, () =>
    constantsOf(subject, library).find(({ name }) =>
      /ERR(?:OR)?_?(?:BUF|BUFFER|MSG)_?(?:SIZE|LEN|LENGTH)(?:_MAX)?$/.test(name),
    ),
  );
  if (!size || !buffer?.to || !isCharacter(buffer.to) || isConst(buffer.to) || subject.isArray(buffer)) return;
  // The caller could say that it is larger.
  if (pairsIn(subject).some(([, array]) => array === buffer)) return;
  const evidence = `${buffer.label} is writable text, and there is a ${size.name}`;
  subject.say('errorSize', undefined, evidence, { value: size.name });
  subject.say('error', buffer, evidence);
}

/** A pointer that C sets to a message, or to an object that describes the error. */
function guessErrorOutput(subject: Subject, param: Value, library: Library): void {
  const inner = param.to && pointee(param.to);
  if (!param.to || !inner || subject.isArray(param) || !(isCharacter(inner) || recordBehind(param.to))) return;
  const free = isCharacter(inner) ? library.freeFor(subject) : library.destructorFor(param.to)?.free;
  // Without a way to free it, each failure would leak.
  if (!free && !isConst(inner)) return;
  if (subject.say('error', param, `${param.label} is named as an error, and C can set it`) && free && !isConst(inner))
    subject.say('owns', param, "the error is the caller's", { value: free.name });
}

export function guessErrorParameter(subject: Subject, library: Library): void {
  const [param, last] = [subject.inputs.findLast(isNamedAsError), subject.params.at(-1)];
  if (subject.has('error') || subject.isDescribed || handlesErrors(subject, param)) return;
  guessErrorBuffer(subject, param ?? (last?.name === '' ? last : undefined), library);
  if (param) guessErrorOutput(subject, param, library);
}

const SUCCESS = /(?:^|_)(?:OK|SUCCESS|SUCCEEDED|NO_?ERR(?:OR)?|ERR(?:OR)?_NONE)$/i;

/** An enum whose zero is named as a success. */
function statusMembers(type: CType): readonly Constant[] | undefined {
  const inner = bare(type);
  return inner.kind === 'enum' && inner.members.some((each) => valueOf(each) === 0 && SUCCESS.test(each.name))
    ? inner.members
    : undefined;
}

/** Where the result is a plain integer that the library calls its error or status: the constant that names zero a success. */
function successOfTypedef(subject: Subject, library: Library): Constant | undefined {
  const { type } = subject.result;
  const [prefix, ...words] = wordsIn(typeNameOf(type).replace(/_t$/, ''));
  if (bare(type).kind !== 'integer' || prefix !== subject.words[0] || !/^(?:err|error|status)$/.test(words.join()))
    return undefined;
  return library.memo('success', subject, () =>
    constantsOf(subject, library).find((each) => valueOf(each) === 0 && SUCCESS.test(each.name)),
  );
}

/** Which side of zero the library's error codes are on, if it has any. */
function signOfCodes(subject: Subject, library: Library): { sign: number; example: string } | undefined {
  return library.memo('codes', subject, () => {
    const all = constantsOf(subject, library);
    const plain = all.find(({ name }) => /^[^_]+_(?:ERROR|ERR|FATAL|FAIL|FAILED|FAILURE)$/.test(name));
    const hasZero = all.some((each) => valueOf(each) === 0 && /^[^_]+_(?:OK|SUCCESS)$/.test(each.name));
    const sign = plain ? Math.sign(valueOf(plain)) : 0;
    const negative = all.filter((each) => valueOf(each) < 0);
    if (!plain && negative.length >= 8 && all.some((each) => valueOf(each) === 0 && SUCCESS.test(each.name)))
      return { sign: -1, example: negative[0].name };
    return plain && (sign < 0 || (sign > 0 && hasZero)) ? { sign, example: plain.name } : undefined;
  });
}

const SAID_NEGATIVE =
  /(?:<\s*0|\bnegative|less than (?:0|zero)|(?<![\w-])-1\b)[^.;,]{0,40}\b(?:error|fail)|\b(?:error|fail\w*)\b[^.;,]{0,25}(?:<\s*0|\bnegative|(?<![\w-])-1\b)/i;
const SAID_ZERO_SUCCEEDS =
  /\b(?:0|zero)\b(?: is returned)?,? (?:on|if|for|upon|when|in case of|indicates) success\w*|^\W*(?:0|zero),? or (?:an? )?(?:\w+ )?error/i;
const SAID_ANY_SUCCEEDS = /(?:>= ?0|\bnon-?negative(?: \w+)?) (?:on|if|for|upon|when|in case of) success\w*/i;
const SAID_NONZERO = /\bnon-? ?zero\b[^.;,]{0,40}\b(?:error|fail)/i;
const SAID_CODE = /\b(?:an?|or) error(?: code| value|\b)|error code/i;
/** A result that means more than success or failure. */
const SAID_OTHERS = /\b(?:1|number|count|positive|length|size|true|false|callback|index of)\b|>\s*0/i;

/** What is said of the result. In a long comment, a "return" may be about anything. */
const resultText = ({ result, comment }: Subject): string =>
  result.doc || (comment.length < 600 ? (/\breturns?\b.*/i.exec(comment)?.[0] ?? '') : '');

function guessFromComment(subject: Subject, library: Library): boolean {
  const text = resultText(subject);
  const any = SAID_ANY_SUCCEEDS.exec(text);
  if (any) return subject.say('errors', undefined, `its comment says "${any[0]}"`, { value: 'negative' });
  const zero = SAID_ZERO_SUCCEEDS.exec(text);
  // A library whose own codes are negative may also return errno.
  const code = SAID_NONZERO.test(text) ? null : (zero ?? SAID_CODE.exec(text));
  const isNegative = SAID_NEGATIVE.exec(text) ?? (code && signOfCodes(subject, library)?.sign === -1 ? code : null);
  const hasOthers = SAID_OTHERS.test(text.replace(/-1/g, ''));
  const said = isNegative ?? (hasOthers ? null : zero);
  // The end of the input is no failure.
  if (!said || /\bend of\b|\bEOF\b/.test(said[0])) return false;
  const evidence = `its comment says "${said[0].trim()}"`;
  if (!subject.say('errors', undefined, evidence, { value: isNegative ? 'negative' : 'nonzero' })) return false;
  if (isNegative && !hasOthers && (zero ?? /^\W*(?:0|zero)\b/i.exec(text)))
    subject.say('status', undefined, 'its comment names no success but 0', { value: true });
  return true;
}

const ADVANCES = /^(?:process|code|step|next|feed|iterate)$/;
const PROGRESS = /NEEDS?_(?:MORE|INPUT|OUTPUT)|STREAM_END|CONTINUE/;

function guessFromType(subject: Subject, library: Library): boolean {
  const { type } = subject.result;
  const [members, name] = [statusMembers(type), typeNameOf(type)];
  const success = members ? undefined : successOfTypedef(subject, library);
  // This one reads a state that is kept in the object.
  const isGetter =
    /^(?:status|error|err|result|code|errno)$/.test(subject.words.at(-1) ?? '') && subject.params.length <= 1;
  if ((members ?? success) && isGetter) return true;
  if (success)
    return subject.say('errors', undefined, `${name} is named as a status, and ${success.name} is 0`, {
      value: signOfCodes(subject, library)?.sign === -1 ? 'negative' : 'nonzero',
    });
  if (members) {
    const hasNegative = members.some((each) => valueOf(each) < 0);
    const tellsProgress = subject.word(ADVANCES) && members.some((each) => PROGRESS.test(each.name));
    // No sign tells a failure from the news that a stream has ended.
    if (tellsProgress && !hasNegative) return true;
    const hasOthers =
      hasNegative &&
      (tellsProgress || subject.word(/^(?:wait|status|acquire|poll|next|step|read|present|results|try|join)\d?$/));
    return subject.say('errors', undefined, `${name} has a success that is 0`, {
      value: hasOthers ? 'negative' : 'nonzero',
    });
  }
  if (name === 'HRESULT') return subject.say('errors', undefined, 'it returns an HRESULT', { value: 'hresult' });
  const test = library.memo(`test ${name}`, subject, () =>
    library
      .siblingsOf(subject)
      .find(
        ({ words, params }) =>
          /^is ?err(?:or)?$/.test(words.slice(1).join(' ')) &&
          params.length === 1 &&
          typeNameOf(params[0].type) === name,
      ),
  );
  return (
    test !== undefined &&
    test !== subject &&
    subject.say('failsIf', undefined, `${test.name} tests a ${name}`, { value: `${test.name}(result)` })
  );
}

function guessFromHabit(subject: Subject, library: Library): void {
  const codes = signOfCodes(subject, library);
  const { type } = subject.result;
  if (!codes || subject.result.doc || bare(type).kind !== 'integer' || !/^int$|ssize/.test(typeNameOf(type))) return;
  const evidence = `its library has codes such as ${codes.example}`;
  if (codes.sign < 0) {
    const isAction = subject.outputs.length > 1 || (subject.word(ACTS) && !subject.word(ASKS));
    const hasMessage =
      subject.has('error') ||
      subject.inputs.some((each) => handleMessageOf(each.type, library)) ||
      (isAction && library.siblingsOf(subject).some(({ words }) => words.slice(1).join('') === 'strerror'));
    if (!hasMessage || subject.word(/^(?:errno|error|err|code|cmp|compare|fd|fileno)$/)) return;
    const verb = subject.word(/^(?:init|new|create|open|allocate)$/);
    const made = verb && subject.params.find((each) => subject.has('owns', each) && subject.has('out', each));
    if (subject.say('errors', undefined, evidence, { value: 'negative' }) && made)
      subject.say('status', undefined, `'${verb}' gives its object through ${made.label}`, { value: true });
  } else if (subject.word(ACTS) && !subject.word(ASKS))
    subject.say('errors', undefined, `${evidence}, and '${subject.word(ACTS)}' is an action`, { value: 'nonzero' });
}

function guessForPointer(subject: Subject, library: Library): void {
  const { result } = subject;
  const getter = makesObject(subject) ? statusGetterOf(result.type, library) : undefined;
  const said = /\bNULL\b[^.;]{0,30}\b(?:error|fail)|\b(?:error|fail\w*)\b[^.;]{0,20}\bNULL\b/i.exec(result.doc);
  if (getter) {
    subject.say('failsIf', undefined, `${getter.name} tells whether the new object is sound`, {
      value: `!result || ${getter.name}(result)`,
    });
    subject.say('nullable', result, 'NULL is a failure', { value: false });
  } else if (said && !/\bnot? (?:found|exist|such|more)|\bend\b/i.test(result.doc))
    subject.say('errors', undefined, `its comment says "${said[0]}"`, { value: 'null' });
  else if (
    makesObject(subject) &&
    (!subject.has('error') || subject.has('errorSize')) &&
    !subject.has('nullable', result)
  )
    subject.say('errors', undefined, 'it makes an object', { value: 'null' });
}

export function guessFailures(subject: Subject, library: Library): void {
  const { type, to } = subject.result;
  if (subject.has('failsIf') || subject.has('destructor') || subject.has('ends') || subject.has('endsByAddress'))
    return;
  if (to) guessForPointer(subject, library);
  else if (subject.has('error') && /bool/i.test(typeNameOf(type))) {
    const isValue =
      subject.word(/^bool/) ??
      subject.word(/^(?:is|has|can|contains|match|matches|next|iterate|check|lookup|exists|pending)$/);
    if (!isValue && (!subject.word(ASKS) || subject.outputs.length > 1))
      subject.say('status', undefined, 'it is a boolean beside an error', { value: true });
  } else if (asInteger(type) && !guessFromType(subject, library) && !guessFromComment(subject, library))
    guessFromHabit(subject, library);
}

/** An `int` beside an output is a status, and of the kind that the library's comments describe for nearly all others. */
export function guessFromSiblings(subject: Subject, library: Library): void {
  const isInt = ({ result }: Subject): boolean => typeNameOf(result.type) === 'int' && !result.to;
  if (
    !isInt(subject) ||
    subject.result.doc ||
    subject.outputs.length < 2 ||
    subject.has('errors') ||
    subject.has('failsIf')
  )
    return;
  const usual = library.memo('usual check', subject, () => {
    const checks = library
      .siblingsOf(subject)
      .filter(isInt)
      .flatMap(({ found }) =>
        found.filter(({ kind, evidence }) => kind === 'errors' && evidence.startsWith('its comment')),
      );
    return ['negative', 'nonzero'].find(
      (check) => checks.filter(({ value }) => value === check).length >= Math.max(5, checks.length * 0.9),
    );
  });
  if (usual && !subject.word(/^(?:is|has|next|iter|find|count|step|error|errno)$/))
    subject.say('errors', undefined, 'the comments of its siblings say so', { value: usual });
}

export function guessMessage(subject: Subject, library: Library): void {
  const message =
    (subject.has('errors') || subject.has('failsIf')) && !subject.has('error') && messageFor(subject, library);
  if (message)
    subject.say('message', undefined, `${message.source.name} is named as what describes an error`, {
      value: message.text,
    });
}
