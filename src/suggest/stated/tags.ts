// What the tags of doc comments state: Doxygen's directions, and gtk-doc's annotations. A .gir file is made from the
// latter, and gir.ts gives it back in that form.
import { asFunction, bare, isConst, pointee, type CType } from '../../model/type.js';
import { recordBehind } from '../../rules/handles.js';
import { isCharacter } from '../../rules/shapes.js';
import { isScalar } from '../guessed/outputs.js';
import type { Deallocator, Library } from '../library.js';
import type { Subject, Value } from '../subject.js';
import { stateDirection, stateLength } from './attributes.js';

/** A function's tags, by position. A tag names a parameter, or gives its position. */
export type Tags = ReadonlyMap<number, readonly string[]>;

export class TagReader {
  /** `source` ends each piece of evidence. */
  constructor(
    private readonly subject: Subject,
    private readonly library: Library,
    private readonly tags: Tags,
    private readonly source: string,
  ) {}

  private find(value: Value, pattern: RegExp): RegExpExecArray | undefined {
    return this.tags
      .get(value.position)
      ?.flatMap((tag) => [pattern.exec(tag) ?? undefined])
      .find(Boolean);
  }

  private evidence(value: Value, { input }: RegExpExecArray): string {
    return `${value.label} is marked (${input}) in ${this.source}`;
  }

  private named(name: string | undefined): Value | undefined {
    return this.subject.params[Number(name) - 1] ?? this.subject.named(name);
  }

  private direction(param: Value): void {
    const { subject } = this;
    const [tag, array] = [this.find(param, /^(inout|in|out)\b/), this.find(param, /^array\b/)];
    if (!tag || !param.to) return;
    const evidence = this.evidence(param, tag);
    const size = tag[1] === 'out' && !pointee(param.to) && this.find(param, /^array\b.*\bfixed-size=(\d+)/);
    const declared = bare(param.declaredType);
    const isSized = size && !(declared.kind === 'array' && declared.length);
    if (isSized && subject.say('outSize', param, this.evidence(param, size), { value: size[1] }))
      return void subject.say('out', param, evidence);
    // Doxygen says `out` of a buffer too, where gtk-doc would add `array`.
    if (!subject.isDescribed && !array && !this.find(param, /^(?:transfer|optional|out call)/))
      stateDirection(subject, param, tag[1], evidence);
    else if (tag[1] === 'inout' && isScalar(param.to) && !array) subject.say('inout', param, evidence);
    else if (
      tag[1] === 'out' &&
      (!array ||
        (pointee(param.to) && !/caller/.test(tag.input)) ||
        (param.declaredType !== param.type && /fixed/.test(array.input)))
    )
      subject.say('out', param, evidence);
  }

  private extent(value: Value): void {
    const tag = this.find(value, /^array\b(?:.*\blength=(\w+))?/);
    if (!tag) return;
    const { subject } = this;
    stateLength(subject, value, this.named(tag[1]), false, this.evidence(value, tag));
    const isEnded = /zero-terminated(?!=0)/.test(tag.input) || !/length|fixed-size|zero-terminated/.test(tag.input);
    const element = pointee(subject.has('out', value) ? subject.objectOf(value) : value.type);
    // A string is an array that ends at a zero, too.
    if (isEnded && !tag[1] && element && !isCharacter(element) && !this.find(value, /^inout|caller/))
      subject.say('terminated', value, this.evidence(value, tag));
  }

  private closure(param: Value): void {
    const { subject } = this;
    const tag = this.find(param, /^closure(?: (\w+))?$/);
    if (!tag) return;
    // Either of the two may name the other, and the user data may name nothing.
    const other = this.named(tag[1]);
    const [callback, data] = asFunction(param.type)
      ? [param, other]
      : [other ?? subject.params.slice(0, param.position).findLast((each) => asFunction(each.type)), param];
    if (callback && data) subject.say('closure', data, this.evidence(param, tag), { of: callback });
  }

  private scope(param: Value): void {
    const { subject } = this;
    const [destroy, scope] = [this.find(param, /^destroy (\w+)$/), this.find(param, /^scope (\w+)$/)];
    const notify = this.named(destroy?.[1]);
    if (
      destroy &&
      notify &&
      notify.position > param.position &&
      subject.say('destroy', notify, this.evidence(param, destroy), { of: param })
    )
      return;
    if (!scope || subject.hasRole(param)) return;
    if (scope[1] === 'call') subject.settled.add(param);
    else if (scope[1] === 'forever') subject.say('keeps', param, this.evidence(param, scope), { value: true });
    else if (
      scope[1] === 'async' &&
      !subject.params.some((each) => this.named(this.find(each, /^destroy (\w+)$/)?.[1]) === param)
    )
      subject.say('once', param, this.evidence(param, scope));
  }

  /** These annotations come from GLib, where all that has no destructor is freed with its `free`. */
  private deallocatorOf(pointer: CType, isArray: boolean): Deallocator | undefined {
    if (recordBehind(pointer) && !isArray) return this.library.destructorFor(pointer);
    const free = this.library.functions.get('g_free');
    const own = this.library.freeFor(this.subject);
    return free ? { free, basis: 'stated' } : own && { free: own, basis: 'guessed' };
  }

  private ownership(value: Value): void {
    const { subject } = this;
    const tag = this.find(value, /^transfer (full|container|none)/);
    const isOutput = subject.outputs.includes(value);
    const pointer = isOutput ? subject.objectOf(value) : value.type;
    const to = asFunction(pointer) ? undefined : pointee(pointer);
    if (!tag || !to) return;
    const evidence = this.evidence(value, tag);
    if (!isOutput) {
      const isEnd = subject.has('destructor') || subject.has('ends', value);
      return void (
        tag[1] === 'full' &&
        !isEnd &&
        !subject.hasRole(value) &&
        recordBehind(pointer) &&
        subject.say('takes', value, evidence)
      );
    }
    subject.settled.add(value);
    const [isArray, isText] = [subject.isArray(value), isCharacter(to) && !this.find(value, /^array/)];
    if (isText && !isConst(to) && (subject.isDescribed || tag[1] === 'full')) subject.say('text', value, evidence);
    if (tag[1] === 'none' || !(isArray || isText || recordBehind(pointer))) return;
    const [own, items] = [
      this.deallocatorOf(pointer, isArray),
      isArray && tag[1] === 'full' && pointee(to) ? this.deallocatorOf(to, false) : undefined,
    ];
    if (own) subject.say('owns', value, evidence, { value: own.free.name, basis: own.basis });
    if (items) subject.say('ownsItems', value, evidence, { value: items.free.name, basis: items.basis });
  }

  /** The shape of the call, which needs no other function. */
  readShape(): void {
    const { subject } = this;
    const values = [...subject.params, subject.result];
    const error = subject.params.find((param) => this.find(param, /^throws$/));
    const free = error?.to && this.library.functions.get('g_error_free');
    if (error && subject.say('error', error, `it throws, in ${this.source}`) && free)
      subject.say('owns', error, "the error is the caller's", { value: free.name });
    const lengths = values.map((value) => this.named(this.find(value, /^array\b.*\blength=(\w+)/)?.[1]));
    for (const param of subject.params)
      if (!lengths.includes(param) || !this.find(param, /^inout/)) this.direction(param);
    for (const value of values) this.extent(value);
    for (const param of subject.params) this.closure(param);
    for (const param of subject.params) if (asFunction(param.type)) this.scope(param);
  }

  /** Who frees what, once the destructors are known. */
  readOwnership(): void {
    const { subject } = this;
    for (const value of [subject.result, ...subject.params]) this.ownership(value);
    for (const output of subject.has('error') ? subject.outputs : []) {
      const tag = this.find(output, /^nullable$/);
      if (tag && pointee(subject.objectOf(output)))
        subject.say('nullable', output, this.evidence(output, tag), { value: true });
    }
  }
}
