// A function that has a plan: the plan as data for the runtime, and the TypeScript signature that follows from it.
import type { Plan, ValueRules } from '../model/adjustments.js';
import type { Snippet } from '../model/api.js';
import { parameterKeys } from '../model/signature.js';
import {
  asArithmetic,
  asFunction,
  asInteger,
  bare,
  isConst,
  isText,
  isWideCharacter,
  pointee,
  type CType,
  type FunctionType,
} from '../model/type.js';
import { canFail, isFilledArray, isInput, isOutput, RESULT } from '../runtime/pure/plan.js';
import { CHECKS, deallocatorValue } from './conveniences.js';
import { call, concat, group, indent, line, list, object, quoted, softline, thunk, type Doc } from './doc.js';
import type { Item } from './item.js';
import type { Types } from './types.js';

type Entries = [string, Doc][];

const isCharacter = (type: CType): boolean => asInteger(type)?.name === 'char' || isWideCharacter(type);

function codeValue(snippet: Snippet, types: Types): Doc {
  const entries: Entries = [['run', types.names.ofSnippet(snippet)]];
  if (snippet.uses?.length) entries.push(['uses', list('[', snippet.uses.map(quoted), ']')]);
  if (snippet.state) entries.push(['state', types.names.of(snippet.state)]);
  return object(entries);
}

function rulesValue({ free, freeItems, value, initial, ...plain }: ValueRules, types: Types): Doc {
  const literal = (each: unknown): Doc =>
    Array.isArray(each) ? list('[', each.map(literal), ']') : typeof each === 'string' ? quoted(each) : String(each);
  const entries = Object.entries(plain).flatMap(([key, each]): Entries =>
    each === undefined ? [] : [[key, literal(each)]],
  );
  if (free) entries.push(['free', deallocatorValue(free, types)]);
  if (freeItems) entries.push(['freeItems', deallocatorValue(freeItems, types)]);
  if (value) entries.push(['value', codeValue(value, types)]);
  if (initial)
    entries.push(['initial', object(Object.entries(initial).map(([field, each]) => [field, codeValue(each, types)]))]);
  return object(entries);
}

function planValue({ values, errcheck, failsIf, message }: Plan, types: Types): Doc {
  const entries: Entries = [
    ['values', object(Object.entries(values).map(([key, rules]) => [key, rulesValue(rules, types)]))],
  ];
  if (errcheck) entries.push(['errcheck', CHECKS[errcheck]]);
  if (failsIf) entries.push(['failsIf', codeValue(failsIf, types)]);
  if (message) entries.push(['message', codeValue(message, types)]);
  return thunk(object(entries), true);
}

class Signature {
  private readonly keys: string[];
  private readonly labels: string[];

  constructor(
    private readonly type: FunctionType,
    private readonly plan: Plan,
    private readonly types: Types,
  ) {
    this.keys = parameterKeys(type);
    this.labels = types.parameterLabels(type);
  }

  private rulesOf(key: string): ValueRules {
    return Object.hasOwn(this.plan.values, key) ? this.plan.values[key] : {};
  }

  /** A value as it comes from C, with a handle in place of a pointer that has one. */
  private received(type: CType, isNonnull = false): Doc {
    const handle = this.types.adjustments.handles.get(bare(pointee(type) ?? type));
    if (!handle || !pointee(type))
      return asArithmetic(type) ? this.types.plain(type) : this.types.value(type, isNonnull);
    return isNonnull ? handle.name : `${handle.name} | null`;
  }

  private callback(type: FunctionType, dataAt: number | undefined): Doc {
    const labels = this.types.parameterLabels(type);
    const params = type.params.flatMap((param, index) =>
      index === dataAt ? [] : [concat(labels[index], ': ', this.received(param.type, param.isNonnull))],
    );
    if (type.isVariadic && type.params.length > 0) params.push(`${labels.at(-1)}: $.VaList`);
    return concat(
      '(',
      list('(', params, ')'),
      ' => ',
      bare(type.returns).kind === 'void' ? 'void' : this.types.accepted(type.returns),
      ')',
    );
  }

  private input(key: string, index: number): Doc {
    const { type, isNonnull } = this.type.params[index];
    const [rules, to, callback] = [this.rulesOf(key), pointee(type), asFunction(type)];
    const orNull = isNonnull ? '' : ' | null';
    if (rules.mode === 'inout' || rules.byAddress) return this.types.accepted(this.objectAt(index));
    if (callback?.hasPrototype) return concat(this.callback(callback, rules.dataAt), ' | $.FunctionAddress', orNull);
    const isCounted = Object.values(this.plan.values).some(
      ({ mode, of }) => (mode === 'length' || mode === 'used') && of?.includes(key),
    );
    if (!to || !(isCounted || rules.terminated) || !(isConst(to) || pointee(to)) || isText(type))
      return this.types.accepted(type, isNonnull);
    const orText = isCounted && !rules.terminated && asInteger(to)?.bits === 8 ? ' | string' : '';
    return bare(to).kind === 'void'
      ? `$.MemoryArg | readonly number[]${orNull}`
      : concat('$.ItemsArg<', this.types.value(to), '>', orText, orNull);
  }

  private objectAt(index: number): CType {
    const { type, declaredType } = this.type.params[index];
    const declared = bare(declaredType);
    return declared.kind === 'array' && declared.length !== null ? declaredType : pointee(type)!;
  }

  private items(element: CType, { text, freeItems }: ValueRules): Doc {
    if (text && asInteger(element)) return 'string';
    if (bare(element).kind === 'void' || asInteger(element)?.bits === 8) return '$.ByteBuffer';
    const to = pointee(element);
    if (to && (text ?? isCharacter(to))) return 'string[]';
    return concat((freeItems && this.owned(to!)) ?? this.received(element, true), '[]');
  }

  /** Nothing where the pointer is a handle, which can be disposed of in any case. */
  private owned(to: CType): Doc | undefined {
    return this.types.adjustments.handles.has(bare(to)) ? undefined : concat('$.Owned<', this.types.value(to), '>');
  }

  private output(type: CType, rules: ValueRules, isResult: boolean): Doc {
    const to = pointee(type);
    if (!to && rules.free) return concat(this.received(type), ' & Disposable');
    if (!to) return rules.text && bare(type).kind === 'array' ? 'string' : this.received(type);
    // Where the result is how a failure shows, or is all that a call gives beside its error, it is not NULL after a success.
    const isChecked =
      rules.mode !== 'inout' &&
      canFail(this.plan) &&
      (!isResult || this.plan.errcheck !== undefined || !this.plan.failsIf);
    const isNonnull = rules.nullable === undefined ? isChecked : !rules.nullable;
    const orNull = (doc: Doc): Doc => (isNonnull ? doc : concat(doc, ' | null'));
    if (rules.length ?? rules.terminated)
      return orNull(rules.lendsItems ? concat('(', this.items(to, rules), ' & Disposable)') : this.items(to, rules));
    if (rules.text || this.types.readsAsString(type)) return orNull('string');
    const owned = rules.free && this.owned(to);
    return owned ? orNull(owned) : this.received(type, isNonnull);
  }

  private result(): Doc {
    const { type, keys, labels } = this;
    const values = keys.flatMap((key, index): Entries => {
      const rules = this.rulesOf(key);
      if (!isOutput(rules)) return [];
      return [
        [
          labels[index],
          isFilledArray(rules)
            ? this.items(pointee(type.params[index].type)!, rules)
            : this.output(this.objectAt(index), rules, false),
        ],
      ];
    });
    if (bare(type.returns).kind !== 'void' && !this.rulesOf(RESULT).mode)
      values.unshift([
        labels.includes('result') ? 'returned' : 'result',
        this.output(type.returns, this.rulesOf(RESULT), true),
      ]);
    if (values.length < 2) return values[0]?.[1] ?? 'void';
    return list(
      '[',
      values.map(([label, value]) => [label, ': ', value]),
      ']',
    );
  }

  /** A method lacks the first of the parameters. */
  text(notes: readonly (string | undefined)[], isMethod = false): Doc {
    const { type, keys, labels } = this;
    const params = keys.flatMap((key, index) =>
      isInput(this.rulesOf(key)) ? [concat(notes[index] ?? '', labels[index], ': ', this.input(key, index))] : [],
    );
    if (type.isVariadic || !type.hasPrototype) params.push(['...', labels.at(-1)!, ': $.Vararg[]']);
    return concat(list('(', params.slice(Number(isMethod)), ')'), isMethod ? ': ' : ' => ', this.result());
  }
}

/** `raw` is the function as it would be without rules. `notes` are its parameters' comments. */
export function friendlyItem(
  raw: Pick<Item, 'annotation' | 'value'>,
  type: FunctionType,
  plan: Plan,
  types: Types,
  notes: readonly (string | undefined)[],
): Pick<Item, 'annotation' | 'value'> {
  const signature = new Signature(type, plan, types).text(notes);
  return {
    annotation: ['$.Friendly', group(['<', indent([softline, signature, ',', line, raw.annotation!]), softline, '>'])],
    value: call('$.friendly', raw.value, planValue(plan, types)),
  };
}

export const methodSignature = (
  type: FunctionType,
  plan: Plan,
  types: Types,
  notes: readonly (string | undefined)[],
): Doc => new Signature(type, plan, types).text(notes, true);

/** The expressions that some plans use, each once. */
export function snippetsIn(plans: Iterable<{ readonly plan?: Plan }>): Snippet[] {
  const all = [...plans].flatMap(({ plan }) => [
    plan?.failsIf,
    plan?.message,
    ...Object.values(plan?.values ?? {}).flatMap(({ value, initial = {} }) => [value, ...Object.values(initial)]),
  ]);
  return [...new Set(all.filter((each) => each !== undefined))];
}
