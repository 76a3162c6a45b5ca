// The rules for functions, variables, macros and inline functions. Old bindings hold a symbol, or a copy of a body.
import { symbolOf, type LockedCode, type LockedExternal } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { changes } from '../model/catalogue/changes.js';
import { breaking, compatible, isBreaking, type Finding } from './change.js';
import type { Releases } from './pairing.js';
import { kindOf } from './spell.js';
import { compareObjects, compareSignatures } from './types.js';
import { withNewVersions } from './versions.js';

type Callable = LockedExternal | LockedCode;

const isCalled = ({ kind }: Callable): boolean => kind !== 'variable' && kind !== 'computed';

function compareUse(old: Callable, next: Callable, releases: Releases): Finding[] {
  const [oldType, newType] = [parseType(old.type), parseType(next.type)];
  if (!isCalled(old)) return compareObjects('its type', oldType, newType, releases);
  const [a, b] = [releases.before.unfold(oldType).bare, releases.after.unfold(newType).bare];
  const outputs = old.rules
    ?.find((rule) => rule.startsWith('out '))
    ?.match(/\d+/g)
    ?.map(Number);
  return a.kind === 'function' && b.kind === 'function' ? compareSignatures(a, b, releases, 'in', outputs) : [];
}

function compareInPlace(old: LockedExternal, next: LockedExternal, { before, after }: Releases): Finding[] {
  if (old.initializer !== next.initializer) return [breaking(changes.initializer())];
  if (old.threadLocal !== next.threadLocal) return [breaking(changes.threadLocal(next.threadLocal ?? false))];
  if (!before.lock.symbolsChecked || !after.lock.symbolsChecked || old.missing === next.missing) return [];
  return [next.missing ? breaking(changes.symbolMissing(true)) : compatible(changes.symbolMissing(false))];
}

/** The old bindings go on using the old symbol, so the new release has to declare it still, and alike. */
function compareSymbols(oldKey: string, newKey: string, releases: Releases): Finding[] {
  const { before, after } = releases;
  const [old, next] = [before.get(oldKey) as LockedExternal, after.get(newKey) as Callable];
  const [was, is] = [symbolOf(oldKey, old), 'body' in next ? null : symbolOf(newKey, next)];
  if (was === is && !('body' in next)) return compareInPlace(old, next, releases);
  if (was === null) return [breaking(changes.notStatic())];
  const heir = after.declarationOf(was);
  const survives = heir !== undefined && !compareUse(old, after.get(heir) as Callable, releases).some(isBreaking);
  if (is === null) return survives ? [] : [breaking(changes.symbolGone(was))];
  return [(survives ? compatible : breaking)(changes.symbol(was, is))];
}

/** A body names a function that a macro hides in angle brackets, and hiding it changes nothing in the body. */
const bodyOf = ({ body }: LockedCode): string =>
  body.join('\n').replace(/"(?:\\.|[^"\\])*"|<([\w$]+)>/g, (all, name?: string) => name ?? all);

function arityOf({ type }: LockedCode): number {
  const parsed = parseType(type);
  return parsed.kind === 'function' ? parsed.params.length : 0;
}

function compareCode(old: LockedCode, next: LockedCode, releases: Releases): Finding[] {
  const [was, is] = [bodyOf(old), bodyOf(next)];
  if (was !== is && withNewVersions(was, releases) !== is)
    return [...compareUse(old, next, releases), breaking(changes.body())];
  // A macro's types are inferred from what it uses, so with the same body they only echo a change that is elsewhere.
  const isEcho = old.kind !== 'inline' && old.kind === next.kind && arityOf(old) === arityOf(next);
  return isEcho ? [] : compareUse(old, next, releases);
}

/** Neither key is an alias's. */
export function compareCallables(oldKey: string, newKey: string, releases: Releases): Finding[] {
  const [old, next] = [releases.before.get(oldKey), releases.after.get(newKey)] as Callable[];
  const became = changes.became(kindOf(next));
  if (isCalled(old) !== isCalled(next) || !('type' in old && 'type' in next)) return [breaking(became)];
  const findings = old.kind === next.kind ? [] : [compatible(became)];
  if (!('body' in old))
    return [...findings, ...compareUse(old, next, releases), ...compareSymbols(oldKey, newKey, releases)];
  // Where a body moves into the library, programs that were compiled with it go on working, and so do old bindings.
  return [...findings, ...('body' in next ? compareCode(old, next, releases) : compareUse(old, next, releases))];
}
