// Which parameter is the user data of which callback, and for how long C keeps what it is given. To keep something too
// long is a leak, and too short a crash, so what is not clearly used only during the call is kept.
import { areCompatible, asFunction, isConst, pointee, type FunctionType } from '../../model/type.js';
import { recordBehind } from '../../rules/handles.js';
import { isVoid } from '../../rules/shapes.js';
import { typeNameOf, type Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { isBytes } from './names.js';

const DATA = /user|data|ctx|context|arg|payload|closure|opaque|cookie|baton|priv|client|param|extra|state|ptr|^p?$/i;
const DURING_CALL =
  /^(?:for|each|foreach|forall|sort|qsort|bsearch|search|find|lookup|walk|traverse|exec|loop|dispatch|iterate|visit|enumerate|compare|sorted|custom|map|fold|scan|print|dump|copy)$/;

const takesData = ({ params }: FunctionType, { type, to }: Value): boolean =>
  params.some((each) => areCompatible(each.type, type)) && to !== undefined;

function isAllocator({ name, type }: Value): boolean {
  const returns = asFunction(type)?.returns;
  return returns !== undefined && isVoid(pointee(returns)) && /alloc/i.test(`${typeNameOf(type)} ${name}`);
}

/** `void (*)(void *)`, where its name or its type's says that it frees. */
function isDestroy(subject: Subject, value: Value): boolean {
  const type = asFunction(value.type);
  if (!type || !isVoid(type.returns) || type.params.length === 0 || type.params.length > 2) return false;
  // Beside an allocator it frees each block that the other gives.
  if (/free/i.test(value.name) && subject.params.some(isAllocator)) return false;
  if (/destr|notify$|free|dtor|finali[sz]|release|cleanup|delete/i.test(`${typeNameOf(value.type)} ${value.name}`))
    return !/weak|toggle/i.test(typeNameOf(value.type));
  return (
    value.name === '' &&
    type.params.length === 1 &&
    subject.params.some((each) => each.position < value.position && asFunction(each.type))
  );
}

function isData(subject: Subject, value: Value, callback: Value): boolean {
  const type = asFunction(callback.type);
  if (!type || !value.to || isConst(value.to) || subject.isArray(value)) return false;
  const [follows, next] = [value.position === callback.position + 1, subject.beside(value, 1)];
  // One that is not given its data has to ask an object for it.
  if (!takesData(type, value)) return follows && isVoid(value.to) && next !== undefined && isDestroy(subject, next);
  if (isVoid(value.to)) return DATA.test(value.name) || follows;
  return isBytes(value.to) && follows && /^$|user|arg/.test(value.name);
}

function guessData(subject: Subject, callback: Value): void {
  const candidates = subject.params.filter((each) => isData(subject, each, callback));
  const later = candidates.filter(({ position }) => position > callback.position);
  // Data that comes first is more often what the callback is applied to.
  const earlier = candidates.findLast(
    ({ name, position }) =>
      position < callback.position && (/user|ctx|context|arg|opaque|cookie|client|closure/i.test(name) || name === ''),
  );
  const named = later.find(({ words }) => words.length > 1 && words[0] === callback.words[0]);
  const data =
    named ??
    later.find(({ name }) => /user/i.test(name) && later[0].position !== callback.position + 1) ??
    later[0] ??
    earlier;
  if (data)
    subject.say('closure', data, `${callback.label} takes a pointer of the same type as ${data.label}`, {
      of: callback,
    });
}

function guessDestroy(subject: Subject, destroy: Value): void {
  const closure = subject.found.findLast(
    ({ kind, parameter = 0, of = 0 }) => kind === 'closure' && Math.max(parameter, of) < destroy.position,
  );
  const data = subject.params[(closure?.parameter ?? 0) - 1];
  if (!closure?.of || !data || subject.found.some(({ kind, of }) => kind === 'destroy' && of === closure.of)) return;
  if (Math.max(data.position, closure.of) === destroy.position - 1 || destroy === subject.params.at(-1))
    subject.say('destroy', destroy, `${destroy.label} follows ${data.label}, and is shaped to free it`, {
      of: subject.params[closure.of - 1],
    });
}

/** The handle that a function works on, or else the one that it makes. */
export function holderOf(subject: Subject, library: Library): Value | undefined {
  const [first] = subject.params;
  if (first && recordBehind(first.type)) return first;
  return library.destructorFor(subject.result.type) ? subject.result : undefined;
}

function guessLifetime(subject: Subject, callback: Value, library: Library): void {
  const sharing = subject.found
    .filter(({ kind, of }) => kind === 'closure' && of === callback.position)
    .map(({ parameter }) => parameter);
  const group = subject.found
    .filter(({ kind, parameter }) => kind === 'closure' && sharing.includes(parameter))
    .map(({ of }) => of);
  const isDestroyed = subject.found.some(({ kind, of }) => kind === 'destroy' && group.includes(of));
  if (isDestroyed || subject.hasRole(callback) || subject.settled.has(callback) || subject.has('once', callback))
    return;
  const name = `${typeNameOf(callback.type)} ${callback.name}`;
  // A handler that is set is called at the end of each operation.
  const isHandler =
    subject.word(/^(?:[a-z]?set|[a-z]{0,2}register|subscribe|init)$/) &&
    !/async(?:_?(?:full|ex))?$/i.test(subject.name) &&
    !/async_?(?:ready|result)/i.test(name);
  if (/async|ready|complet|done|finish/i.test(name) && !/progress/i.test(name) && !isHandler)
    return void subject.say('once', callback, `${callback.label} is named as the end of an operation`);
  if (subject.word(DURING_CALL) && !subject.word(/^(?:[a-z]?set|new|create|add|register|async)$/)) return;
  const holder = holderOf(subject, library);
  subject.say(
    'keeps',
    callback,
    `nothing says that ${callback.label} is only used during the call`,
    holder ? { of: holder } : { value: true },
  );
}

export function guessClosures(subject: Subject, library: Library): void {
  const all = subject.params.filter(({ type }) => asFunction(type));
  if (!subject.isDescribed) {
    for (const callback of all)
      if (
        !isDestroy(subject, callback) &&
        !subject.found.some(({ kind, of }) => kind === 'closure' && of === callback.position)
      )
        guessData(subject, callback);
  }
  for (const callback of all) if (isDestroy(subject, callback)) guessDestroy(subject, callback);
  for (const callback of all) guessLifetime(subject, callback, library);
}
