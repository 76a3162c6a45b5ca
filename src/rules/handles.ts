// Types that have a destructor, and the names that their functions have as methods.
import type { CallAdjustments, Handle } from '../model/adjustments.js';
import type { Api } from '../model/api.js';
import { misfits, rules } from '../model/catalogue/rules.js';
import type { Declaration, RecordType } from '../model/declaration.js';
import { HbindError } from '../model/diagnostic.js';
import { refuse } from '../model/refusal.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import { bare, isRecord, pointee, pointerTo, type CType } from '../model/type.js';
import { afterGlued, gluedPrefix, wordsIn } from '../model/words.js';
import { isInput, RESERVED_METHODS } from '../runtime/pure/plan.js';
import type { Matcher } from './matcher.js';
import type { Rules } from './rules.js';
import { frees, freesByAddress, isCallable } from './shapes.js';

export interface Destructor {
  readonly free: Declaration;
  /** The name that the rule gives the type. */
  readonly typeName: string;
}

/** The struct or union that a pointer points to. */
export const recordBehind = (type: CType): RecordType | undefined =>
  [bare(pointee(type) ?? { kind: 'void' })].find(isRecord);

/** `stated` are passed over where they do not fit. A type whose destructor the config turns down has null. */
export function destructorsOf(given: Rules, stated: Rules, matcher: Matcher): Map<CType, Destructor | null> {
  const found = new Map<CType, Destructor | null>();
  const take = (declaration: Declaration, name: string | false, typeName: string): void => {
    const isType = declaration.kind === 'typedef' || isRecord(declaration as CType);
    const record =
      (isType && ([bare(declaration as CType)].find(isRecord) ?? recordBehind(declaration as CType))) ||
      refuse(misfits.notARecord());
    const free = name === false ? undefined : matcher.named(name);
    if (!free) found.set(record, null);
    else if ([frees, freesByAddress].some((fits) => fits(free, pointerTo(record))))
      found.set(record, { free, typeName });
    else refuse(misfits.notADeallocator(free.name));
  };
  for (const [pattern, name] of Object.entries(stated.destructors ?? {}))
    matcher.tryOn(pattern, (declaration) => take(declaration, name, pattern));
  for (const [pattern, name] of Object.entries(given.destructors ?? {})) {
    const setting = ['destructors', pattern];
    if (name && !matcher.named(name))
      throw new HbindError({ ...rules.deallocatorNotFound(name, 'destructors'), setting });
    matcher.apply({ name: 'destructors', setting, pattern, seeks: 'type' }, (declaration) =>
      take(declaration, name, /[*?[{]/.test(pattern) ? declaration.name : pattern),
    );
  }
  return found;
}

/** The name less the longest start that it shares with the type's, word by word: all of that, or the library's prefix. */
export function methodName(name: string, typeName: string, destructor = ''): string {
  const type = wordsIn(typeName.replace(/^(?:struct|union)_|_(?:t|s|st|T|p|ptr)$|(?<=[a-z])(?:Ptr|Ref)$/g, '')).join(
    '',
  );
  // The functions of a `FooEncoderState` start with `FooEncoder`.
  const family = type.replace(/(?:state|context|ctx|handle|instance)$/, '');
  const ends = [...name.matchAll(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g)].map(
    ({ index, 0: word }) => index + word.length,
  );
  const starts = (end: number): string => name.slice(0, end).replaceAll('_', '').toLowerCase();
  // Past the first word, a part of the type's name is more likely the start of another type's.
  const end =
    ends.find((each) => starts(each) === type) ??
    ends.find((each) => starts(each) === family) ??
    ends.slice(0, 1).find((each) => type.startsWith(starts(each))) ??
    0;
  const rest = afterGlued(name, gluedPrefix(destructor)) ?? name.slice(end).replace(/^_+/, '');
  const method = /^[A-Za-z]/.test(rest) ? rest : name;
  return RESERVED_METHODS.includes(method) ? `${method}_` : method;
}

export function handlesOf(
  api: Api,
  destructors: ReadonlyMap<CType, Destructor>,
  calls: ReadonlyMap<Declaration, CallAdjustments>,
): Map<CType, Handle> {
  if (destructors.size === 0) return new Map();
  const taken = new Set([...api.bindings.values()].map(({ name }) => name));
  const methods = new Map([...destructors.keys()].map((record) => [record, new Map<string, Declaration>()]));
  for (const declaration of api.declarations) {
    const callable = declaration.kind === 'alias' ? declaration.target : declaration;
    if (!isCallable(callable) || !api.bindings.get(declaration)!.isExported) continue;
    const [type, plan] = [prototypeOf(callable), calls.get(callable)?.plan];
    const keys = parameterKeys(type);
    const first = type.params.findIndex(
      (_, index) => isInput(plan?.values[keys[index]]) && !calls.get(callable)?.out?.includes(index),
    );
    if (first < 0) continue;
    const given = type.params[first].type;
    const record = recordBehind(plan?.values[keys[first]]?.byAddress ? pointee(given)! : given);
    const own = record && methods.get(record);
    if (!own) continue;
    // Of two with one name, the one with the type's whole name has it, whatever their order, and the other its C name.
    const { typeName, free } = destructors.get(record)!;
    const name = methodName(declaration.name, typeName, free.name);
    const rival = own.get(name);
    const [winner, loser] =
      rival && rival.name.length >= declaration.name.length ? [rival, declaration] : [declaration, rival];
    own.set(name, winner);
    if (loser) own.set(loser.name, loser);
  }
  return new Map(
    [...destructors].map(([record, { free, typeName }]) => {
      let name = `${typeName.replace(/(?<=[a-z])Ptr$/, '')}${/[a-z][A-Z]|^[A-Z]+[a-z]+$/.test(typeName) ? 'Handle' : '_handle'}`;
      while (taken.has(name)) name += '_';
      taken.add(name);
      return [record, { name, destructor: free, methods: methods.get(record)! }];
    }),
  );
}
