// A suggestion is one fact about one function. This file has them as data, and turns them into a config's rules.
import type { Plan } from '../model/adjustments.js';
import type { FunctionRules, Parameter, Rules } from '../rules/rules.js';
import { RESULT } from '../runtime/pure/plan.js';

/** Each kind, by the form that its rule has in a config. */
const LISTS = ['out', 'inout', 'terminated', 'text', 'takes', 'takesItems', 'ends', 'endsByAddress', 'once'] as const;
const LINKS = ['length', 'textLength', 'resultLength', 'closure'] as const;
const PAIRS = ['parent', 'destroy', 'keeps'] as const;
const TABLES = ['outSize', 'owns', 'ownsItems', 'nullable', 'initial'] as const;
const SINGLES = ['askTwice', 'error'] as const;
type Setting = 'errors' | 'failsIf' | 'errorSize' | 'message' | 'status';

export type Kind =
  (typeof LISTS | typeof LINKS | typeof PAIRS | typeof TABLES | typeof SINGLES)[number] | Setting | 'destructor';

export type Basis = 'stated' | 'guessed';

/** One rule that a function seems to follow, with the evidence for it. */
export interface Suggestion {
  readonly function: string;
  readonly kind: Kind;
  /** From 1. It is absent where the suggestion is about the result, or about the function as a whole. */
  readonly parameter?: number;
  /** The parameter that this one is related to. Where that is absent, it is the result. */
  readonly of?: number;
  /** A deallocator, a C expression, or the rule's own setting. For `destructor`, the type. */
  readonly value?: string | boolean;
  /** For `initial`. */
  readonly field?: string;
  readonly basis: Basis;
  readonly evidence: string;
}

/** What has been found for one library. */
export interface Findings {
  readonly suggestions: readonly Suggestion[];
  /** A function's parameters' names. One that has none is empty. */
  parametersOf(name: string): readonly string[];
  /** What a function's calls would be with these suggestions. */
  planOf(name: string, own: readonly Suggestion[]): Plan | undefined;
  /** Those that can be added to a config's rules. `isApplied` tells which act without being written. */
  lackingIn(rules: Rules, isApplied: (suggestion: Suggestion) => boolean): Suggestion[];
}

export const isStated = ({ basis }: Suggestion): boolean => basis === 'stated';

const among = (kinds: readonly Kind[], kind: Kind): boolean => kinds.includes(kind);

/** The key in a config. The three kinds of length differ only for programs that read the suggestions. */
export const ruleNameOf = (kind: Kind): keyof FunctionRules =>
  (kind.endsWith('Length') ? 'length' : kind) as keyof FunctionRules;

/** `names` are the parameters' own, where they have one. Rules go by position for the others. */
export function functionRulesOf(suggestions: readonly Suggestion[], names: readonly string[] = []): FunctionRules {
  const named = (position: number | undefined): Parameter => (position ? names[position - 1] || position : RESULT);
  const rules: Record<string, unknown> = {};
  for (const { kind, parameter, of, value, field } of suggestions) {
    if (kind === 'destructor') continue;
    const [key, at] = [ruleNameOf(kind), named(parameter)];
    const table = Object(rules[key]);
    if (among(LISTS, kind)) rules[key] = [...((rules[key] ?? []) as Parameter[]), at];
    else if (among(LINKS, kind))
      rules[key] = { ...table, [at]: Object.hasOwn(table, at) ? [table[at], named(of)].flat() : named(of) };
    else if (among(PAIRS, kind)) rules[key] = { ...table, [at]: value ?? named(of) };
    else if (among(TABLES, kind)) rules[key] = { ...table, [field ? `${at}.${field}` : at]: value };
    else rules[key] = among(SINGLES, kind) ? at : value;
  }
  return rules;
}

/** As it would stand in a config. */
export function describe(suggestion: Suggestion, names: readonly string[]): string {
  const { kind, value, function: name } = suggestion;
  const rule =
    kind === 'destructor' ? { destructors: { [String(value)]: name } } : functionRulesOf([suggestion], names);
  return JSON.stringify(rule, null, 1)
    .replace(/\[\n *|\n *\]/g, (bracket) => bracket.trim())
    .replace(/\n */g, ' ')
    .slice(2, -2);
}

export function byFunction(suggestions: readonly Suggestion[]): Map<string, Suggestion[]> {
  const groups = new Map<string, Suggestion[]>();
  for (const each of suggestions) groups.set(each.function, [...(groups.get(each.function) ?? []), each]);
  return groups;
}

export function rulesOf(suggestions: readonly Suggestion[]): Rules {
  const destructors = suggestions.filter(({ kind }) => kind === 'destructor');
  return {
    destructors: Object.fromEntries(destructors.map((each) => [each.value, each.function])),
    functions: Object.fromEntries([...byFunction(suggestions)].map(([name, own]) => [name, functionRulesOf(own)])),
  };
}
