// `#pragma pack`: a limit on the alignment of members, and a stack of saved limits with optional labels.
// Where GCC and Clang differ (on a pop with a number, or with an unknown label), the target's compiler decides.
import type { Target } from '../target/target.js';
import { integerValue } from './condition-literal.js';
import type { Token } from './token.js';

/** Zero stands for no limit. */
const LIMITS_ALLOWED = new Set([0, 1, 2, 4, 8, 16]);
/** The forms that each compiler takes, with `n` for a number and `l` for a label. */
const FORMS = {
  gcc: /^\((?:n?|push(?:,n|,l|,l,n|,n,l)?|pop(?:,l)?)\)/,
  clang: /^\((?:n?|(?:push|pop)(?:,l)?(?:,n)?)\)$/,
};

export class PackStack {
  limit: number | null = null;
  private readonly saved: { readonly label: string | undefined; readonly limit: number | null }[] = [];
  /** How many entries have each label, so that a pop need not search for one that is absent. */
  private readonly labelCounts = new Map<string | undefined, number>();

  constructor(private readonly compiler: Target['compiler']) {}

  /** Applies the tokens after `pack`, and returns the reason if the compiler would ignore them. */
  apply(tokens: readonly Token[]): string | undefined {
    const shape = tokens.map(({ kind, text }, index) => {
      if (kind === 'number') return 'n';
      return kind === 'identifier' && !(index === 1 && /^(?:push|pop)$/.test(text)) ? 'l' : text;
    });
    if (!FORMS[this.compiler].test(shape.join(''))) return 'it is malformed';
    const operands = tokens.slice(0, shape.indexOf(')'));
    const label = operands[shape.indexOf('l')]?.text;
    const number = operands[shape.indexOf('n')]?.text;
    const limit = number === undefined ? undefined : Number(integerValue(number)?.value);
    if (limit !== undefined && !LIMITS_ALLOWED.has(limit)) return 'the alignment must be 1, 2, 4, 8 or 16';

    let reason: string | undefined;
    if (shape[1] === 'push') this.push(label);
    else if (shape[1] === 'pop') reason = this.pop(label);
    else this.limit = null;
    if (limit !== undefined) this.limit = limit || null;
    return reason;
  }

  push(label?: string): void {
    this.saved.push({ label, limit: this.limit });
    this.labelCounts.set(label, (this.labelCounts.get(label) ?? 0) + 1);
  }

  pop(label?: string): string | undefined {
    if (this.saved.length === 0) return 'nothing was pushed';
    const isKnown = label !== undefined && Boolean(this.labelCounts.get(label));
    if (label !== undefined && !isKnown && this.compiler === 'clang') return `'${label}' was not pushed`;
    for (;;) {
      const entry = this.saved.pop()!;
      this.labelCounts.set(entry.label, this.labelCounts.get(entry.label)! - 1);
      this.limit = entry.limit;
      if (!isKnown || entry.label === label) return undefined;
    }
  }
}
