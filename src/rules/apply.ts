// Rules come after analysis and before output. They leave the model as C sees it, which is what the lock records and
// what translated macros compute with, and give the emitter new names and a list of adjustments.
import type { Adjustments } from '../model/adjustments.js';
import type { Api } from '../model/api.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { adjustedCalls } from './calls.js';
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

export function applyRules(api: Api, rules: Rules): Ruled {
  const matcher = new Matcher(api);
  const adjustments = {
    calls: adjustedCalls(api, rules, matcher),
    types: keptPointers(rules, matcher),
    numbers: numberTypedefs(rules, matcher),
  };
  const bindings = renamedBindings(api, rules, matcher);
  return { api: { ...api, bindings }, adjustments, warnings: matcher.warnings };
}
