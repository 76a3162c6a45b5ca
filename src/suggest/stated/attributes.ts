// What attributes state: gcc's access, malloc and cleanup, Clang's counted_by and sized_by, and nullability.
import type { Declaration } from '../../model/declaration.js';
import { pointee } from '../../model/type.js';
import { visitReferences } from '../../model/walk.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import { mayBeArray } from '../guessed/arrays.js';
import { isBytes } from '../guessed/names.js';
import type { Library } from '../library.js';
import { isScalar } from '../guessed/outputs.js';
import type { Subject, Value } from '../subject.js';

/** `length` measures `array`. In bytes, that is only a rule where the elements are bytes. */
export function stateLength(
  subject: Subject,
  array: Value,
  length: Value | undefined,
  inBytes: boolean,
  evidence: string,
): void {
  subject.settled.add(array);
  const element = subject.has('out', array) ? array.to && pointee(array.to) : array.to;
  if (!length || !element) return;
  if (inBytes && !isBytes(element)) subject.settled.add(length);
  else subject.say(array.position ? 'length' : 'resultLength', length, evidence, { of: array });
}

/** For a source that gives a direction, and does not say whether there is one object or many. */
export function stateDirection(subject: Subject, param: Value, direction: string, evidence: string): void {
  if (direction === 'in') subject.settled.add(param);
  else if (!param.to || subject.settled.has(param) || mayBeArray(subject, param)) return;
  else if (direction === 'out') subject.say('out', param, evidence);
  else if (isScalar(param.to)) subject.say('inout', param, evidence);
}

function stateAccess(subject: Subject): void {
  const marks = subject.result.marks
    .filter(({ name }) => name === 'access')
    .sort((a, b) => b.args.length - a.args.length);
  for (const { args } of marks) {
    const [mode, array, length] = [
      args[0]?.replace(/^__|__$/g, ''),
      subject.params[Number(args[1]) - 1],
      subject.params[Number(args[2]) - 1],
    ];
    const evidence = `access(${[mode, ...args.slice(1)].join(', ')})`;
    if (array && length) stateLength(subject, array, length, false, evidence);
    else if (array)
      stateDirection(subject, array, mode === 'write_only' ? 'out' : mode === 'read_write' ? 'inout' : 'in', evidence);
  }
}

function stateBounds(subject: Subject, value: Value): void {
  for (const { name, args, depth } of value.marks) {
    const [, unit] = /^_*(counted|sized)_by(?:_or_null)?_*$/.exec(name) ?? [];
    const evidence = name === 'bound' ? `it is declared as ${value.label}[${args[0]}]` : `${name}(${args[0]})`;
    // `T *__counted_by(*count) *items` is an array that C gives.
    if (unit && depth === 1 && value.position > 0 && pointee(value.to ?? value.type))
      subject.say('out', value, evidence);
    if (unit || (name === 'bound' && subject.named(args[0])))
      stateLength(subject, value, subject.named(args[0]), unit === 'sized', evidence);
  }
}

function stateOwnership(subject: Subject, library: Library): void {
  const { result, declaration } = subject;
  const free = declaration.kind === 'function' && library.functions.get(declaration.deallocator ?? '');
  if (!free || !result.to) return;
  const evidence = `malloc(${free.name})`;
  if (!subject.say('owns', result, evidence, { value: free.name })) return;
  if (isCharacter(result.to) && !result.marks.some(({ name }) => name === 'alloc_size'))
    subject.say('text', result, evidence);
  if (!recordBehind(free.params[0].type)) return;
  library.setDestructor(result.type, free, 'stated', `${subject.name} has ${evidence}`);
  free.say('ends', free.params[0], `${subject.name} has ${evidence}`);
}

export function stateAttributes(subject: Subject, library: Library): void {
  for (const value of [subject.result, ...subject.params]) stateBounds(subject, value);
  stateAccess(subject);
  stateOwnership(subject, library);
}

/** It comes last, since it is only of use for what is returned. */
export function stateNullability(subject: Subject): void {
  for (const output of subject.outputs) {
    const depth = output.position > 0 ? 1 : 0;
    const mark = output.marks.find(
      (each) => /^(?:_+[Nn](?:onnull|ullable)|returns_nonnull)$/.test(each.name) && each.depth === depth,
    );
    const basis =
      subject.found.find((each) => each.kind === 'out' && each.parameter === output.position)?.basis ?? 'stated';
    if (mark) subject.say('nullable', output, mark.name, { value: mark.name.endsWith('ullable'), basis });
  }
}

/** The functions of a library that a cleanup function comes down to. */
function calledBy(declaration: Declaration, found = new Set<Declaration>()): Set<Declaration> {
  if (declaration.kind !== 'inline' || found.has(declaration)) return found.add(declaration);
  found.add(declaration);
  visitReferences(declaration, (used) => (used.kind === 'inline' || used.kind === 'function') && calledBy(used, found));
  return found;
}

/** A cleanup function takes the address of a variable. Where that holds a pointer, and one function is called, that is a destructor. */
export function stateCleanups(library: Library): void {
  for (const name of library.api.annotations?.cleanups ?? []) {
    const cleanup = library.functions.get(name);
    const pointer = cleanup?.params[0]?.to;
    if (!cleanup || !pointer || !recordBehind(pointer)) continue;
    const reached = [...calledBy(cleanup.declaration)].filter((each) => each !== cleanup.declaration);
    const called = reached.filter(({ kind }) => kind === 'function');
    // An inline destructor may count references before it calls the function that frees.
    const inline = reached.find((each) => each.kind === 'inline' && /ref\b|release/i.test(each.name));
    const free = inline ?? (called.length === 1 ? called[0] : undefined);
    const subject = free && library.functions.get(free.name);
    if (subject) library.setDestructor(pointer, subject, 'stated', `the cleanup function ${name} calls it`);
  }
}
