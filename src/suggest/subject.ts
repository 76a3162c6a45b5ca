// One function, with all that is known of it, and the suggestions that have been made for it so far.
import type { Plan } from '../model/adjustments.js';
import type { FunctionAnnotations, Mark } from '../model/annotations.js';
import type { Snippet } from '../model/api.js';
import { describedParameters } from '../model/comments.js';
import type { Declaration } from '../model/declaration.js';
import { attempt, Refusal } from '../model/refusal.js';
import { plainName, prototypeOf } from '../model/signature.js';
import { areCompatible, asFunction, pointee, type CType, type FunctionType } from '../model/type.js';
import { wordsIn } from '../model/words.js';
import { PARTS, RULE_NAMES, type Context, type Part } from '../rules/parts.js';
import { planOf } from '../rules/plan.js';
import type { FunctionRules } from '../rules/rules.js';
import { isOpenEnded, Slots, type Callable } from '../rules/shapes.js';
import { RESULT } from '../runtime/pure/plan.js';
import { functionRulesOf, type Basis, type Kind, type Suggestion } from './suggestion.js';

/** A parameter, or the result. */
export interface Value {
  /** From 1, and 0 for the result. */
  readonly position: number;
  /** Without leading underscores, and empty if it has none. */
  readonly name: string;
  readonly words: readonly string[];
  /** How evidence names it. */
  readonly label: string;
  readonly type: CType;
  readonly declaredType: CType;
  /** What it points to, if that is data. */
  readonly to: CType | undefined;
  /** What comments say of it. */
  readonly doc: string;
  readonly tags: readonly string[];
  readonly marks: readonly Mark[];
}

export interface Details {
  readonly of?: Value;
  readonly value?: string | boolean;
  readonly field?: string;
  readonly basis?: Basis;
}

/** What a deallocator is looked up in. */
export type Lookup = Pick<Context, 'named' | 'destructorOf'>;

/** The kinds after which a parameter is no longer the caller's to give. */
const ROLES: readonly Kind[] = [
  'out',
  'outSize',
  'inout',
  'length',
  'textLength',
  'resultLength',
  'askTwice',
  'error',
  'closure',
  'destroy',
];

export class Subject {
  readonly type: FunctionType;
  readonly comment: string;
  readonly params: readonly Value[];
  readonly result: Value;
  readonly found: Suggestion[] = [];
  /** That of what is said next. */
  basis: Basis = 'stated';
  /** The values whose direction and extent the library has stated, which no guess may change. */
  readonly settled = new Set<Value>();
  /** Whether a metadata file describes it. */
  isDescribed = false;

  constructor(
    readonly name: string,
    readonly words: readonly string[],
    readonly declaration: Callable,
    comment: string | undefined,
    annotations: FunctionAnnotations | undefined,
    private readonly lookup: Lookup,
  ) {
    this.type = prototypeOf(declaration);
    this.comment = comment?.replace(/\s+/g, ' ') ?? '';
    const described = describedParameters(comment);
    const value = (
      position: number,
      name: string,
      type: CType,
      declaredType: CType,
      marks: readonly Mark[] = [],
      beside = '',
    ): Value => {
      const { text = '', tags = [] } = described.get(position ? name : RESULT) ?? {};
      const label = position === 0 ? 'the result' : name || `parameter ${position}`;
      const to = asFunction(type) ? undefined : pointee(type);
      return {
        position,
        name,
        words: wordsIn(name),
        label,
        type,
        declaredType,
        to,
        doc: `${beside} ${text}`.trim(),
        tags,
        marks,
      };
    };
    this.params = this.type.params.map(({ name, type, declaredType }, index) => {
      const { marks, comment } = annotations?.params[index] ?? {};
      return value(index + 1, plainName(name ?? ''), type, declaredType, marks, comment);
    });
    this.result = value(0, '', this.type.returns, this.type.returns, annotations?.marks);
  }

  /** The parameter that an annotation names, also as `*name`. */
  named(name: string | undefined): Value | undefined {
    const plain = plainName(name?.replace(/^[\s*(]+|[\s)]+$/g, '') ?? '');
    return plain ? this.params.find((each) => each.name === plain) : undefined;
  }

  /** `step` places after a parameter. */
  beside({ position }: Value, step: number): Value | undefined {
    return this.params[position - 1 + step];
  }

  /** The first word of the function's name that a pattern matches. */
  word(pattern: RegExp): string | undefined {
    return this.words.find((word) => pattern.test(word));
  }

  has(kind: Kind, value?: Value): boolean {
    return this.found.some((each) => each.kind === kind && (!value || (each.parameter ?? 0) === value.position));
  }

  hasRole(value: Value): boolean {
    return ROLES.some((kind) => this.has(kind, value));
  }

  isArray(value: Value): boolean {
    return (
      this.has('terminated', value) ||
      this.found.some(({ kind, of = 0 }) => /length/i.test(kind) && of === value.position)
    );
  }

  /** The result, and the parameters that are returned. */
  get outputs(): Value[] {
    return [this.result, ...this.params.filter((each) => this.has('out', each))];
  }

  get inputs(): Value[] {
    return this.params.filter((each) => !this.hasRole(each));
  }

  /** The object that an output gives. */
  objectOf(output: Value): CType {
    return (output.position > 0 && output.to) || output.type;
  }

  /**
   * Undefined unless the rules would be accepted in a config. Their C expressions are taken on trust. Those of `beside` that do
   * not suit this function's types are passed over, as a glob's are.
   */
  planFor(rules: FunctionRules, beside: readonly FunctionRules[] = []): Plan | undefined {
    const slots = new Slots(this.type);
    const cx: Context = { ...this.lookup, slots, snippet: (text) => ({ text }) as Snippet };
    const partsOf = (entry: FunctionRules): [string, Part | Refusal][] =>
      RULE_NAMES.filter((name) => name in entry).map((name) => [
        name,
        attempt(() => PARTS[name](entry[name] as never, cx)),
      ]);
    const isPart = (part: Part | Refusal): part is Part => !(part instanceof Refusal);
    const parts = [
      ...new Map([...beside.flatMap(partsOf).filter(([, part]) => isPart(part)), ...partsOf(rules)]).values(),
    ];
    const plan = parts.every(isPart) ? attempt(() => planOf(parts, slots)) : undefined;
    return plan instanceof Refusal ? undefined : plan;
  }

  /** Adds a suggestion about a value, or about the function. False if it does not fit, or has been made already. */
  say(
    kind: Kind,
    about: Value | undefined,
    evidence: string,
    { of, value, field, basis = this.basis }: Details = {},
  ): boolean {
    const [parameter, other] = [about?.position || undefined, of?.position || undefined];
    // hbind would make it with no room for the elements.
    if (kind === 'out' && about?.to && isOpenEnded(about.to)) return false;
    const mayRepeat = /length|closure/i.test(kind);
    if (
      kind !== 'destructor' &&
      this.found.some(
        (each) =>
          each.kind === kind &&
          each.parameter === parameter &&
          each.field === field &&
          (!mayRepeat || each.of === other),
      )
    )
      return false;
    const suggestion = { function: this.name, kind, parameter, of: other, value, field, basis, evidence };
    if (kind !== 'destructor' && !this.planFor(functionRulesOf([...this.found, suggestion]))) return false;
    this.found.push(suggestion);
    return true;
  }
}

/** A macro counts where it stands for the function that it `hides`, and takes the same parameters. */
export function isSubject(declaration: Declaration, hides: Callable | undefined): declaration is Callable {
  if (declaration.kind !== 'macro' || !hides) return declaration.kind === 'function' || declaration.kind === 'inline';
  const [own, hidden] = [declaration, hides].map((each) => prototypeOf(each).params);
  return own.length === hidden.length && own.every(({ type }, i) => areCompatible(type, hidden[i].type));
}
