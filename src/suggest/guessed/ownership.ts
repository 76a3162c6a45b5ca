// Who frees what. To free what is only borrowed is a crash, and the opposite only a leak, so an output is the caller's
// only on positive evidence, and an argument that C may take over is given up.
import type { RecordType } from '../../model/declaration.js';
import { asArithmetic, bare, isConst, pointee, type CType } from '../../model/type.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { ownWords, singlesOut } from './destructors.js';
import { holdsPointers, repeatsResult } from './outputs.js';

const MAKES =
  /^(?:new|newv|create|alloc|(?!re)[a-z]{0,2}open|dup|duplicate|copy|clone|ref|reference|incref|retain|make|compile)\d?$/;
const BUILDS = /^(?:init|read|parse|load[a-z]?|from|decode|deserialize|connect(?:db)?)$/;
const ANSWERS = /^(?:exec|execute|query|eval|prepare|init|recv)$/;
const MAKES_TEXT = /^(?:\w*dup\w*|new|alloc|[vm]*printf|concat|join|escape|unescape|encode)$/;
const BORROWS = /^(?:get0?|peek|next|prev|current|first|last|find|searchv?|owner|parent|borrow)$/;
const SAID_OWNED =
  /\b(?:(?:must|should|needs? to|has to|have to) (?:be )?(?:explicitly |manually )?(?:free|release|destroy|unref|dispose|delete)\w*|free (?:it|this|the result) (?:with|using|by)|caller (?:owns|is responsible|takes ownership|must free)|newly[ -]allocated|to be freed)/i;
const SAID_TAKEN =
  /\b(?:(?<!caller )(?:takes?|assumes?)|taking) (?:over )?(?:the )?ownership|\bsteals?\b|ownership (?:[\w-]+ ){0,5}(?:transferred|passe[sd])(?! to the (?:caller|user))/i;
const SAID_COPIED = /\bnot\b[^.]{0,20}ownership|\bcop(?:y|ies|ied)\b|duplicat/i;
const SAID_FREED =
  /\b(\w+?)\W? (?:object |pointer |handle )?(?:is|will be) (?:freed|destroyed|consumed) by this (?:function|call)/g;
const SAID_HOW = /\b(?:must|should) be (?:freed|closed|destroyed|released) (?:with|using|by calling) (\w+)/;
const SAID_BORROWED =
  /\b(?:(?:not|never|n't) (?:need to |have to )?(?:be )?(?:\w+ or )?(?:free|release|destroy|unref)\w*|owned by(?! the (?:caller|user))|belongs to|static(?:ally)? (?:buffer|string|alloc\w+)|borrowed|internal (?:buffer|pointer))/i;
/** This counts only where nothing says that the caller frees it, since a child that is owned lasts no longer either. */
const SAID_TIED = /\b(?:must not be used after|(?:only valid|valid only) (?:until|while|as long as|for the life))/i;

/** Why the caller must free an output, if it must. */
function whyOwned(subject: Subject, output: Value, isObject: boolean): string | undefined {
  const isAlone = subject.outputs.filter((each) => pointee(subject.objectOf(each))).length === 1;
  // What is said of an argument that the function frees is not said of its output.
  const sentences = isAlone ? subject.comment.split('. ').filter((each) => each.search(SAID_FREED) < 0) : [];
  const own = `${output.doc} ${sentences.join('. ')}`;
  if (SAID_BORROWED.test(own)) return undefined;
  const said = SAID_OWNED.exec(own);
  if (said && own.length < 1500) return `its comment says "${said[0]}"`;
  if (SAID_TIED.test(own)) return undefined;
  if (output.position === 0 && output.marks.some(({ name }) => name === 'malloc')) return 'it has the malloc attribute';
  // A verb that is part of the type's name says nothing.
  const words = subject.params[0] && recordBehind(subject.params[0].type) ? ownWords(subject) : subject.words;
  const [verb, borrows] = [
    words.find((word) => (isObject ? MAKES : MAKES_TEXT).test(word)),
    words.some((word) => BORROWS.test(word)) || /\bfrom (?:\w+ )?(?:id|index)$/.test(words.join(' ')),
  ];
  if (verb && !borrows) return `'${verb}' in the name`;
  const builds = isObject && !borrows && words.find((word) => BUILDS.test(word));
  if (builds && !subject.inputs.some(({ type, name }) => recordBehind(type) && !/^err(?:or)?$/.test(name)))
    return `'${builds}' in the name, and no object that it could belong to`;
  const isApart =
    isObject &&
    !borrows &&
    !subject.inputs.some(({ type }) => pointee(type) && recordBehind(type) === recordBehind(output.type));
  const answers = isApart && output.position === 0 && words.find((word) => ANSWERS.test(word));
  if (answers) return `'${answers}' in the name`;
  const twin =
    isApart &&
    !subject.word(/^set$/) &&
    subject.inputs.find((each) => each.position <= 2 && repeatsResult(subject, each));
  if (twin && output.position === 0 && subject.params.length > 2)
    return `it is made where ${twin.label} has none to fill in`;
  if (isObject) return output.position > 0 && !borrows ? `${output.label} is how it hands out an object` : undefined;
  return subject.found.some(
    ({ kind, parameter = 0 }) => kind === 'error' && recordBehind(subject.params[parameter - 1].to!),
  )
    ? 'it gives writable text, or an error'
    : undefined;
}

/** Where getters are all that hands out an object, its destructor can only be meant for what they give. */
function whyOnlySource(output: Value, makers: readonly Subject[], free: Subject): string | undefined {
  const isOnly = output.position > 0 && makers.every((maker) => maker.word(/^get$/)) && free.word(/^(?:free|destroy)$/);
  return isOnly && !SAID_BORROWED.test(output.doc) ? `nothing else gives what ${free.name} frees` : undefined;
}

/** The function that a comment tells the caller to free it with, or else the library's own. */
function textFree(subject: Subject, output: Value, library: Library, isList: boolean): Subject | undefined {
  const [named] = [...`${output.doc} ${subject.comment}`.matchAll(/\b\w*free\w*(?=\]?\()/gi)].flatMap(
    ([name]) => library.functions.get(name) ?? [],
  );
  return (!isList && named) || library.freeFor(subject, isList);
}

function guessText(subject: Subject, output: Value, to: CType, library: Library): void {
  const isList = !isCharacter(to);
  // The result may point into what the caller gave.
  const hasBuffer = subject.inputs.some(
    (each) =>
      each.to && !isConst(each.to) && isCharacter(pointee(each.to) ?? each.to) && !isConst(pointee(each.to) ?? each.to),
  );
  if (
    isConst(pointee(to) ?? to) ||
    (hasBuffer && !subject.word(/dup/)) ||
    output.marks.some(({ name }) => name === 'alloc_size') ||
    /end|rest|tail|next|pos/.test(output.name)
  )
    return;
  const [why, free] = [whyOwned(subject, output, false), textFree(subject, output, library, isList)];
  if (!why || !free || !subject.say('owns', output, why, { value: free.name })) return;
  if (!subject.isArray(output))
    subject.say(isList ? 'terminated' : 'text', output, isList ? `${free.name} needs no length to free it` : why);
  else if (!isList && output.position === 0) subject.say('text', output, why);
}

/** A struct that C fills with pointers, where one function does nothing but release those. */
function guessContents(subject: Subject, output: Value, library: Library): void {
  const record = output.position > 0 ? recordBehind(output.type) : undefined;
  if (!record || !holdsPointers(record) || SAID_BORROWED.test(output.doc)) return;
  const verbs =
    library.makersOf(record).length > 0
      ? /^(?:dispose|unset|fini)$/
      : /^(?:dispose|unset|fini|cleanup|release|destroy|free\w*|\w*free)$/;
  const free = library
    .methodsOf(record)
    .find((each) => each.params.length === 1 && each.declaration.deprecated === undefined && each.word(verbs));
  if (free) subject.say('owns', output, `${free.name} is named as what frees its contents`, { value: free.name });
}

/** Whether a function that seems to make an object gives it to a container, which then owns it. */
function goesToContainer(subject: Subject, record: RecordType): boolean {
  if (subject.word(/^(?:add|append|insert|child|prepend)$/) && subject.inputs.some(({ type }) => recordBehind(type)))
    return true;
  // So does one whose object can be linked with its first argument both ways, unless the library says otherwise.
  const holder = subject.inputs[0] && recordBehind(subject.inputs[0].type);
  if (!holder || holder === record || !subject.word(/^(?:new|create)$/)) return false;
  return pointsTo(holder, record) && pointsTo(record, holder) && !SAID_OWNED.test(subject.comment);
}

const pointsTo = (from: RecordType, to: RecordType): boolean =>
  from.layout?.fields.some(({ type }) => pointee(type) && recordBehind(type) === to) ?? false;

function guessOwnedObject(subject: Subject, output: Value, record: RecordType, library: Library): void {
  const destructor = library.destructorFor(subject.objectOf(output));
  if (!destructor || goesToContainer(subject, record)) return;
  const why = whyOwned(subject, output, true) ?? whyOnlySource(output, library.makersOf(record), destructor.free);
  // The type's destructor may leave open what this function has opened.
  const [said, name] = SAID_HOW.exec(`${output.doc} ${subject.comment}`) ?? [];
  const named = library.functions.get(name ?? '');
  const isOther =
    named !== destructor.free &&
    named?.params.length === 1 &&
    [named.params[0].type, named.params[0].to].some((type) => type && recordBehind(type) === record);
  if (why && isOther) subject.say('owns', output, `its comment says "${said}"`, { value: name });
  else if (why) subject.say('owns', output, why, { value: true });
}

/** The first handle among the arguments may have to outlive the output. */
function guessParent(subject: Subject, output: Value, record: RecordType, library: Library): void {
  const parent = subject.inputs.find(({ type }) => library.destructorFor(type));
  if (!parent || subject.isDescribed || subject.has('takes', parent)) return;
  if (!subject.has('owns', output)) {
    if (parent.position === 1) subject.say('parent', output, `it may point into ${parent.label}`, { of: parent });
  } else if (parent === subject.inputs[0] && recordBehind(parent.type) !== record)
    subject.say('parent', output, `it is made from ${parent.label}`, { of: parent });
}

function guessOutput(subject: Subject, output: Value, library: Library): void {
  const pointer = subject.objectOf(output);
  const to = pointee(pointer);
  if (!to) return guessContents(subject, output, library);
  const isOpen =
    !subject.isDescribed && !subject.has('owns', output) && !output.tags.some((tag) => tag.startsWith('transfer'));
  if (isCharacter(pointee(to) ?? to)) return void (isOpen && guessText(subject, output, to, library));
  const record = recordBehind(pointer);
  if (!record || subject.isArray(output) || subject.has('destructor') || subject.has('ends')) return;
  if (isOpen && !isConst(to)) guessOwnedObject(subject, output, record, library);
  guessParent(subject, output, record, library);
}

/** What such a function takes over goes to its result. */
const isMaker = (subject: Subject): boolean =>
  subject.word(/^(?:new|create)$/) !== undefined && recordBehind(subject.result.type) !== undefined;

function guessTakenItems(subject: Subject, param: Value, library: Library): void {
  const element = param.to && pointee(param.to);
  if (!element || isConst(element) || !library.destructorFor(param.to!) || SAID_COPIED.test(subject.comment)) return;
  const said = SAID_TAKEN.exec(`${param.doc} ${subject.comment}`);
  if (said) subject.say('takesItems', param, `its comment says "${said[0]}"`);
}

function guessTaking(subject: Subject, param: Value, library: Library): void {
  if (subject.isArray(param)) guessTakenItems(subject, param, library);
  const record = recordBehind(param.type);
  if (!record || !library.destructors.has(record)) return;
  const freed = [...subject.comment.matchAll(SAID_FREED)].find(([, name]) => name === param.name);
  if (freed && !subject.has('destructor') && !subject.has('ends', param))
    return void subject.say('takes', param, `its comment says "${freed[0]}"`);
  if (!param.to || isConst(param.to) || subject.isArray(param) || bare(param.to) !== record) return;
  if (SAID_COPIED.test(subject.comment)) return;
  const said = SAID_TAKEN.exec(`${param.doc} ${subject.comment}`);
  const isCounted = library
    .methodsOf(record)
    .some((each) => /^(?:ref|reference|retain|incref)$/.test(ownWords(each).join(' ')));
  const verbs = isCounted
    ? /^(?:take|adopt)$/
    : /^(?:(?:add|set|push)0?|append|prepend|insert|attach|replace|take|adopt|assign)$/;
  const [first] = subject.params;
  const named = (recordBehind(first.type) ? ownWords(subject) : subject.words).find((word) => verbs.test(word));
  // `add(sum, a, b)` and `set(to, from)` compute with values of one type.
  const alike = subject.params.filter(({ type }) => recordBehind(type) === record);
  const isArithmetic = alike[0] === first && (named === 'set' || (named === 'add' && alike.length > 2));
  // `geo_point_set_x(context, point, x)` works on its second argument.
  const followsContext =
    param.position === 2 && subject.params.length > 2 && /ctx|context/i.test(typeNameOf(first.type));
  const isSelf =
    named !== undefined &&
    (named === 'set' || followsContext) &&
    singlesOut(subject.words.slice(0, subject.words.indexOf(named)), param, first);
  const hasHolder = subject.params
    .slice(0, param.position - 1)
    .some(({ to }) => to && !isConst(to) && !asArithmetic(to));
  const verb = isArithmetic || isSelf || !hasHolder ? undefined : named;
  // A function that makes an object is no method of its first argument.
  const isPart = isMaker(subject) && recordBehind(subject.result.type) === record;
  const isFirst = param === subject.inputs[0] && !isPart;
  if (isFirst ? said && param.doc.includes(said[0]) : (said ?? verb))
    subject.say(
      'takes',
      param,
      said
        ? `its comment says "${said[0]}"`
        : `'${verb}' may put ${param.label} in the care of another ${typeNameOf(subject.inputs[0].type) || 'object'}`,
    );
}

/** What a method takes over goes to the object that it is called on, and otherwise to the object that the function makes. */
function takerOf(subject: Subject, library: Library): Value | undefined {
  const [first] = subject.inputs;
  const isKept = !subject.has('takes', first) && !subject.has('ends', first) && library.destructorFor(first.type);
  if (isKept && !isMaker(subject)) return first;
  const made = subject.outputs.filter((each) => subject.has('owns', each) && recordBehind(subject.objectOf(each)));
  return made.length === 1 && !subject.isArray(made[0]) ? made[0] : undefined;
}

function guessTaker(subject: Subject, param: Value, library: Library): void {
  const isTaken = subject.has('takesItems', param) || (subject.has('takes', param) && recordBehind(param.type));
  const taker = isTaken && takerOf(subject, library);
  if (taker) subject.say('parent', param, `it may be freed with ${taker.label}, which takes it over`, { of: taker });
}

export function guessOwnership(subject: Subject, library: Library): void {
  for (const param of subject.isDescribed ? [] : subject.inputs) guessTaking(subject, param, library);
  for (const output of subject.outputs) guessOutput(subject, output, library);
  for (const param of subject.inputs) guessTaker(subject, param, library);
}

export const makesObject = (subject: Subject): boolean =>
  subject.has('owns', subject.result) &&
  recordBehind(subject.result.type) !== undefined &&
  !subject.word(/^(?:ref|reference|retain|incref)$/);
