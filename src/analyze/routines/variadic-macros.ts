// A macro's variable arguments are read as one placeholder. That stands for any number of them only if the macro does the same
// with each number, and many count them: by `__VA_OPT__`, by shifting them through another macro, or by the size of an array.
// Such a macro is translated once for each number.
import { skips } from '../../model/catalogue/skips.js';
import type { Translation } from '../../model/declaration.js';
import { attempt, Refusal } from '../../model/refusal.js';
import type { Token } from '../../preprocess/token.js';
import { RestIsCounted, RestIsNamed } from '../expressions/calls.js';
import type { Scope } from '../unit.js';
import { type MacroSource, translate } from './macro-body.js';
import { placeholder } from './placeholders.js';

/** Whether the expansion is the same for none, one and more of them. `fixed` is the number of arguments before them. */
function ignoresCount(expand: (count: number) => readonly Token[], fixed: number): boolean {
  const textFor = (count: number): string | Refusal =>
    attempt(() =>
      expand(fixed + count)
        .map(({ text }) => text)
        .join(' '),
    );
  const [none, one, ...more] = [0, 1, 2, 3].map(textFor);
  if (one instanceof Refusal) return true;
  const rest = placeholder(fixed);
  const bare = (text: string): string => text.replaceAll(rest, '').replace(/[, ]/g, '');
  const listOf = (length: number): string => Array.from({ length }, (_, i) => placeholder(fixed + i)).join(' , ');
  // A number that C refuses can't come out wrong.
  return (
    (none instanceof Refusal || bare(none) === bare(one)) &&
    more.every((text, index) => text instanceof Refusal || text === one.replaceAll(rest, listOf(index + 2)))
  );
}

/** A macro that chooses a function by shifting its arguments, and is given one too many, calls that argument instead. */
function outrunsChoices(expand: (count: number) => readonly Token[], fixed: number, count: number): boolean {
  const callsLast = (given: number): boolean =>
    attempt(() =>
      expand(fixed + given).some(
        ({ text }, index, all) => text === placeholder(fixed + given - 1) && all[index + 1]?.text === '(',
      ),
    ) === true;
  return count > 1 && callsLast(count) && !callsLast(count - 1);
}

/** The macro with its first variable arguments as parameters of their own. */
function withNamed(macro: MacroSource, params: readonly { name: string | null }[], hasMore: boolean): MacroSource {
  const { names } = macro;
  const named = params.map(({ name }, index) => name ?? `arg${names.length + index}`);
  return {
    ...macro,
    names: [...names.slice(0, -1), ...named, ...(hasMore ? names.slice(-1) : [])],
    isVariadic: hasMore,
  };
}

/** How many variable arguments a macro that counts them is translated for. */
const MOST_COUNTED = 8;

function forAnyCount(macro: MacroSource, scope: Scope): Translation {
  const translation = translate(macro, scope);
  if (macro.isVariadic && !ignoresCount(macro.expand, macro.names.length - 1)) throw new RestIsCounted();
  return translation;
}

/** Cases are left out, since so many translations would each have their own. */
function forCount(macro: MacroSource, count: number, scope: Scope): Translation[] {
  const unnamed = Array.from({ length: count }, () => ({ name: null }));
  const translation = attempt(() => translate(withNamed(macro, unnamed, false), scope));
  return translation instanceof Refusal ? [] : [{ ...translation, cases: undefined }];
}

function translateVariadic(macro: MacroSource, scope: Scope): Translation {
  const whole = attempt(() => forAnyCount(macro, scope));
  if (!(whole instanceof Refusal)) return whole;
  const isCounted =
    whole instanceof RestIsCounted ||
    (whole instanceof RestIsNamed && !ignoresCount(macro.expand, macro.names.length - 1));
  if (whole instanceof RestIsNamed && !isCounted) throw whole;
  const atLeastOne = isCounted && attempt(() => forAnyCount(withNamed(macro, [{ name: null }], true), scope));
  if (atLeastOne && !(atLeastOne instanceof Refusal)) return { ...atLeastOne, overloads: forCount(macro, 0, scope) };
  const each: Translation[] = [];
  // Most macros that get here are no code at all, which the first few numbers show. Some take their arguments in pairs.
  for (let count = 1; count <= (each.length > 0 ? MOST_COUNTED + 2 : 3); count++) {
    if (outrunsChoices(macro.expand, macro.names.length - 1, count)) break;
    const found = forCount(macro, count, scope);
    if (count <= MOST_COUNTED) each.push(...found);
    else if (found.length > 0) {
      macro.onNarrowed?.(MOST_COUNTED);
      break;
    }
  }
  if (each.length === 0)
    throw whole instanceof RestIsCounted
      ? new Refusal(skips.needsSignature('it depends on the number of its variable arguments'))
      : whole;
  const [first, ...others] = each;
  return { ...first, overloads: [...others, ...forCount(macro, 0, scope)] };
}

export function translateMacro(macro: MacroSource, scope: Scope): Translation {
  const { signature, names, isVariadic } = macro;
  if (!isVariadic) return translate(macro, scope);
  const stated = signature?.params.slice(names.length - 1) ?? [];
  if (stated.length > 0) return translateMacro(withNamed(macro, stated, signature!.isVariadic), scope);
  try {
    return translateVariadic(macro, scope);
  } catch (error) {
    if (!(error instanceof RestIsNamed)) throw error;
    const named = withNamed(macro, error.params, error.hasMore);
    return error.hasMore ? translateVariadic(named, scope) : translate(named, scope);
  }
}
