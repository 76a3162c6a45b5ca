// Rules come after analysis and before output. They leave the model as C sees it, which is what the lock records and
// what translated macros compute with, and give the emitter new names and a list of adjustments.
import type { Adjustments } from '../model/adjustments.js';
import type { Api } from '../model/api.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { CallRules } from './calls.js';
import { destructorsOf, handlesOf } from './handles.js';
import { Matcher } from './matcher.js';
import { renamedBindings } from './names.js';
import type { Rules } from './rules.js';
import { keptPointers, numberTypedefs } from './types.js';

export interface Ruled {
  /** With the new names. */
  readonly api: Api;
  readonly adjustments: Adjustments;
  readonly warnings: readonly Diagnostic[];
}

/** `stated` are the rules that the library itself gives, which the user's override. */
export function applyRules(api: Api, rules: Rules, stated: Rules = {}): Ruled {
  const matcher = new Matcher(api);
  const said = [...destructorsOf(rules, stated, matcher)];
  const destructors = new Map(said.flatMap(([type, destructor]) => (destructor ? [[type, destructor]] : [])));
  const callRules = new CallRules(api, matcher, destructors, new Set(said.map(([type]) => type)));
  callRules.addStated(stated);
  callRules.addGiven(rules);
  const calls = callRules.adjustments(rules.friendly ?? false);
  const [types, numbers] = [keptPointers(rules, matcher), numberTypedefs(rules, matcher)];
  const renamed = { ...api, bindings: renamedBindings(api, rules, matcher) };
  const handles = handlesOf(renamed, destructors, calls);
  return { api: renamed, adjustments: { calls, handles, types, numbers }, warnings: matcher.warnings };
}
