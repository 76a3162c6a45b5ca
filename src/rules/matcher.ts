// From the patterns in rules to declarations, with one policy for all rules. A glob takes what it matches and fits,
// and passes over the rest. A plain name that is there but does not fit is an error, since carrying on would change
// how that function is called. A pattern that takes nothing is a warning, since upstream may have removed it.
import picomatch from 'picomatch';
import type { Api } from '../model/api.js';
import { rules } from '../model/catalogue/rules.js';
import type { Declaration } from '../model/declaration.js';
import { HbindError, type Diagnostic, type Setting } from '../model/diagnostic.js';
import { attempt, Refusal } from '../model/refusal.js';
import { spell, spellCallable } from '../model/spell.js';
import { nearest } from '../support/nearest.js';

export interface Rule {
  /** Its key in the config. */
  readonly name: string;
  readonly setting: Setting;
  readonly pattern: string;
  /** What it looks for, as in "matches no …". */
  readonly seeks: string;
}

const isGlob = (pattern: string): boolean => /[*?[{]/.test(pattern);

function spelling(declaration: Declaration): string | undefined {
  if (declaration.kind === 'typedef') return `typedef ${spell(declaration.type, declaration.name)}`;
  const isCallable = declaration.kind === 'function' || declaration.kind === 'inline' || declaration.kind === 'macro';
  return isCallable ? spellCallable(declaration) : undefined;
}

export class Matcher {
  readonly warnings: Diagnostic[] = [];
  private byName: Map<string, Declaration> | undefined;

  constructor(private readonly api: Api) {}

  /** A typedef that repeats its tag is here as the tag. */
  private get exports(): ReadonlyMap<string, Declaration> {
    if (this.byName) return this.byName;
    const exports = new Map<string, Declaration>();
    for (const [declaration, { name, isExported }] of this.api.bindings) {
      if (isExported && !exports.has(name)) exports.set(name, declaration);
    }
    return (this.byName = exports);
  }

  /** What a name stands for, through any alias. */
  named(name: string): Declaration | undefined {
    const found = this.exports.get(name);
    return found?.kind === 'alias' ? found.target : found;
  }

  matches(pattern: string): Declaration[] {
    const test = isGlob(pattern) ? picomatch(pattern) : undefined;
    const names = test ? [...this.exports.keys()].filter((name) => test(name)) : [pattern];
    return [...new Set(names.flatMap((name) => this.named(name) ?? []))];
  }

  /** Gives `take` each match. It refuses one that the rule does not fit. */
  apply(rule: Rule, take: (declaration: Declaration) => void): void {
    const { pattern, setting } = rule;
    let isUsed = false;
    for (const declaration of this.matches(pattern)) {
      const outcome = attempt(() => take(declaration));
      if (!(outcome instanceof Refusal)) isUsed = true;
      else if (!isGlob(pattern)) {
        const problem = rules.unfitRule(rule.name, pattern, outcome.problem.message, spelling(declaration));
        throw new HbindError({ ...problem, setting });
      }
    }
    if (!isUsed) this.reportUnmatched(rule);
  }

  /** For a rule that the user did not write, and so can't be blamed for. */
  tryOn(name: string, take: (declaration: Declaration) => void): void {
    const declaration = this.named(name);
    if (declaration) attempt(() => take(declaration));
  }

  reportUnmatched({ name, pattern, seeks, setting }: Rule): void {
    const mayBeASlip = !isGlob(pattern) && !this.exports.has(pattern);
    const suggestion = mayBeASlip ? nearest(pattern, this.exports.keys()) : undefined;
    this.warnings.push({ ...rules.unmatchedRule(name, pattern, seeks, suggestion), setting });
  }
}
