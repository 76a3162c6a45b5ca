// Which suggestions a config has no word on. Whatever it says stands: of a function's rule, nothing is added to, and what
// would contradict it, or depends on something that it has turned down, is left out.
import picomatch from 'picomatch';
import type { FunctionRules, Rules } from '../rules/rules.js';
import type { Library } from './library.js';
import { byFunction, functionRulesOf, ruleNameOf, type Suggestion } from './suggestion.js';

/** Ways to say the same thing. */
const RIVALS: readonly (readonly (keyof FunctionRules)[])[] = [
  ['errors', 'failsIf', 'succeeds'],
  ['free', 'owns'],
  ['keeps', 'replaces', 'once', 'destroy'],
  ['takes', 'ends', 'endsByAddress'],
];

const FAILURES = RIVALS[0];

function speaksOf(entry: FunctionRules, name: keyof FunctionRules): boolean {
  // The guess that a result is a mere status goes with the guess at what a failure is.
  const rivals = name === 'status' ? [name, ...FAILURES] : (RIVALS.find((each) => each.includes(name)) ?? [name]);
  return rivals.some((each) => each in entry);
}

export function lackingIn(
  { functions = {}, destructors = {} }: Rules,
  suggestions: readonly Suggestion[],
  isApplied: (suggestion: Suggestion) => boolean,
  library: Library,
): Suggestion[] {
  const globs = Object.keys(functions).filter((pattern) => /[*?[{]/.test(pattern));
  const tests = new Map(globs.map((pattern) => [pattern, picomatch(pattern)]));
  const order = new Map(Object.keys(functions).map((pattern, index) => [pattern, index]));
  const hasDestructor = picomatch(Object.keys(destructors));
  return [...byFunction(suggestions)].flatMap(([name, own]) => {
    const patterns = [...globs.filter((glob) => tests.get(glob)!(name)), ...(order.has(name) ? [name] : [])];
    const entries = patterns.sort((a, b) => order.get(a)! - order.get(b)!).map((pattern) => functions[pattern]);
    const kept: Suggestion[] = [];
    for (const each of own.filter(({ kind }) => kind !== 'destructor')) {
      if (entries.some((entry) => speaksOf(entry, ruleNameOf(each.kind)))) continue;
      if (entries.length === 0 || library.functions.get(name)!.planFor(functionRulesOf([...kept, each]), entries))
        kept.push(each);
    }
    // A config's rule takes the place of the stated one with the same key, so it has to repeat that.
    const written = new Set(kept.filter((each) => !isApplied(each)).map(({ kind }) => ruleNameOf(kind)));
    return [
      ...own.filter((each) => each.kind === 'destructor' && !isApplied(each) && !hasDestructor(String(each.value))),
      ...kept.filter(({ kind }) => written.has(ruleNameOf(kind))),
    ];
  });
}
