// Memory that an object is opened on, and goes on using. To keep it for too long costs little, and the opposite is a crash.
import { asArithmetic, isConst } from '../../model/type.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import type { Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { holderOf } from './closures.js';
import { isBytes } from './names.js';

const NAMED_KEEPING =
  /(?:^| )((?:open|attach) (?:mem|memory|buf|buffer)|(?:for|with|init) data|(?:new|create|for) mem(?:ory)?|set (?:input|output) (?:string|buffer)|set input$|set (?:\w+ ){1,2}buffer$|set io memory|static|(?:new|set) (?:mem )?buf(?:fer)?|(?:no|without) ?copy)(?: |\d|$)/;
const SAID_KEEPING =
  /\b(?:must|should|needs? to|has to) (?:remain|stay|be kept) (?:valid|alive|available)|\b(?:data|memory|buffer) (?:is|are) not copied|\bno copy is made|\bmust outlive|\b(?:must|should) not (?:be )?(?:free|deallocate|release)d? (?:\w+ ){0,3}(?:before|until|while)/i;

/** The object that the function hands out, or else the one that it works on. */
function keeperOf(subject: Subject, library: Library): Value | undefined {
  if (library.destructorFor(subject.result.type)) return subject.result;
  return subject.params.find(({ to }) => to && !isConst(to) && library.destructorFor(to)) ?? holderOf(subject, library);
}

/** Text that is only read is more often a name than contents. */
function isMemory({ to, name }: Value, phrase: string | undefined): boolean {
  if (!to || /user/i.test(name)) return false;
  if (isCharacter(to) && isConst(to))
    return phrase === 'static' || (/mem/.test(phrase ?? '') && /^(?:buf|mem|data)/.test(name));
  return isBytes(to) || (name === 'buffer' && asArithmetic(to) !== undefined);
}

/** Whatever else such a call is given to write to stays in use too. */
export function guessKeptMemory(subject: Subject, library: Library): void {
  const [, phrase] = NAMED_KEEPING.exec(subject.words.join(' ')) ?? [];
  const [said] = (subject.comment.length < 2500 && SAID_KEEPING.exec(subject.comment)) || [];
  const holder = (phrase ?? said) && keeperOf(subject, library);
  if (!holder || !subject.inputs.some((each) => isMemory(each, phrase))) return;
  const evidence = phrase ? `'${phrase}' in the name` : `its comment says "${said}"`;
  for (const param of subject.inputs) {
    const isWritten =
      param.to && !isBytes(param.to) && !isConst(param.to) && !recordBehind(param.type) && !recordBehind(param.to);
    if (param !== holder && (isMemory(param, phrase) || (phrase && isWritten)))
      subject.say('keeps', param, evidence, { of: holder });
  }
}

const COPIES = /^(?:from|copy|dup|parse|read|load|decode|deserialize|import)$/;

/**
 * Once it is known what a function hands out: an object that is made on a buffer may go on using it. Bytes that are only read are
 * more often copied, unless the function is named after the buffer.
 */
export function guessKeptByOutput(subject: Subject, library: Library): void {
  const isLimited = (each: Value): boolean => subject.has('owns', each) || subject.has('parent', each);
  const holder = subject.outputs.find((each) => library.destructorFor(subject.objectOf(each)) && isLimited(each));
  const word = subject.word(/^buffer$/) ?? subject.word(/^(?:new|create|open)$/);
  if (!holder || !word || subject.isDescribed || subject.word(COPIES) || /\bcop(?:y|ies|ied)\b/i.test(subject.comment))
    return;
  for (const param of subject.inputs) {
    const isBuffer = isMemory(param, undefined) && subject.isArray(param) && !/err/i.test(param.name);
    if (isBuffer && (word === 'buffer' || !isConst(param.to!)))
      subject.say('keeps', param, `'${word}' in the name, and nothing says that ${param.label} is copied`, {
        of: holder,
      });
  }
}
