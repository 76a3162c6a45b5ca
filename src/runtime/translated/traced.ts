// Operands that have a type and stand for a value. Their operators write source text into a trace. In that text an integer is a
// number up to 32 bits and a bigint beyond, and a pointer or a record is a place. What is rare is left to ordinary operands at each call.
import { followsNull } from '../faults.js';
import { host } from '../host/platform.js';
import { lowHalf, toBigInt } from '../host/words.js';
import { NULL, Place, placeOf } from '../memory/place.js';
import type { ArithmeticOperator, ComparisonOperator } from '../pure/arithmetic.js';
import { INT, VOID } from '../types/basic.js';
import { type CType, holdsPointers, type IntegerType, typeOf } from '../types/c-type.js';
import type { AnyType, Plain, TypeOf, Vararg } from '../typings.js';
import { liftInteger } from '../values/numbers.js';
import { pointerLifter, wordAfter, wrapperOf } from '../values/pointer.js';
import type { SharedAccessors } from '../values/quick-fields.js';
import type { Datum } from '../values/shared-memory.js';
import { checkOperator, ULONG } from './arithmetic.js';
import { type Facts, factsOf, PLAIN, type Storage } from './facts.js';
import { divisor } from './numbers.js';
import { after, checkCast, exactly, memberAt, Operand, outOfBounds, type Path } from './operand.js';
import { operand, type Term } from './operands.js';
import { distanceOf } from './pointers.js';
import { accessorsOf } from './scalars.js';
import { Trace } from './trace.js';

const isDouble = (type: CType): boolean => type.kind === 'float' && type.format === 'binary64';
const isWhole = (type: CType): type is IntegerType => type.kind === 'integer' && type.traits.reads !== 'boolean';
const isWide = (type: CType): boolean => type.kind === 'integer' && type.size > 4;

function wrapped(source: string, isBigint: boolean, { size, signed, traits }: IntegerType): string {
  const { width = 8 * size } = traits;
  if (width > 32) return `BigInt.as${signed ? 'Int' : 'Uint'}N(${width}, ${isBigint ? source : `toBigInt(${source})`})`;
  const narrow = `(${isBigint ? 'lowHalf' : ''}(${source}) << ${32 - width} ${signed ? '>>' : '>>>'} ${32 - width})`;
  return size > 4 ? `toBigInt${narrow}` : narrow;
}

/** From an operand to its value in the text, and back. */
export const plainOf = (given: Operand): Datum =>
  !given.facts.number ? given.snapshot().place : isWide(given.type) ? given.integer : given.real;
const operandOf = (facts: Facts, value: Datum, storage?: Storage): Operand =>
  new Operand(facts, exactly(value), storage);

/** Whether it is only a type, as in what C does not evaluate. */
const isBare = (given: Operand): boolean => !given.hasValue && !(given instanceof Traced);

/** What the text refers to, besides what it has given a name. */
export const TRACED = {
  divisor,
  followsNull,
  outOfBounds,
  after,
  memberAt,
  checkCast,
  NULL,
  Place,
  wordAfter,
  distanceOf,
  toBigInt,
  lowHalf,
};

/** The text of a place that is moved by `count` elements. Where the usual case is written out, the engine need not make its place. */
function movedSource(source: string, count: string, element: Facts, isConst: boolean, trace: Trace): string {
  const general = `after(${source}, ${count}, ${trace.nameOf(element)})`;
  const word = `wordAfter(${source}.word, distanceOf(${count}, ${element.stride}))`;
  const usual = `new Place(${trace.nameOf(element.type)}, ${source}.block, ${word}, ${isConst})`;
  return host.pointerSize === 8 ? `(${source}.word !== 0 ? ${usual} : ${general})` : general;
}

/** What is known of an object, or of a pointer's target. */
interface Site {
  readonly isConst: boolean;
  /** The statements that throw if it is not there. */
  readonly checks: string;
  /** For an element, or a member of one: the type of the elements, and the text of how many lie between the place and that one. */
  readonly index?: { readonly element: Facts; readonly count: string };
  /** For a member: how far it lies from the place, or from the start of its element. */
  readonly offset?: number;
  /**
   * What is known to be neither `_Atomic` nor `volatile`: the object and all that it points to, or nothing. Where this is absent, it is
   * those members for which their record says so. Run-time types have neither qualifier, so that is all that an argument tells.
   */
  readonly ordinary?: 'all' | 'nothing';
  /** For a cell that is kept in a variable of the text: that variable, which is undefined until the cell is read. */
  readonly variable?: string;
}

export class Traced extends Operand {
  constructor(
    facts: Facts,
    readonly source: string,
    protected readonly trace: Trace,
    private site: Site = { isConst: facts.pointer?.toConst ?? false, checks: '' },
    storage?: Storage,
  ) {
    super(facts, undefined, storage);
  }

  /** A constant has to be a number or NULL, since any other address may mean something else at a later call. */
  static of(given: Operand, trace: Trace): Traced {
    if (given instanceof Traced) return given;
    const value = plainOf(given);
    if (typeof value === 'object' && value.word !== 0) throw new TypeError('an address is no constant');
    return new Traced(given.facts, trace.nameOf(value), trace);
  }

  private with(facts: Facts, source: string, site?: Site, storage?: Storage): Traced {
    return new Traced(facts, source, this.trace, site, storage);
  }

  override get isConst(): boolean {
    return this.storage !== undefined && this.site.isConst;
  }

  /** The text of an object's own place. */
  private get own(): string {
    const { trace, type } = this;
    const { isConst, offset, index, variable } = this.site;
    if (variable) throw new TypeError('it needs memory');
    const source = index ? movedSource(this.source, index.count, index.element, isConst, trace) : this.source;
    if (offset !== undefined) return `memberAt(${source}, ${trace.nameOf(type)}, ${offset}, ${isConst})`;
    return index ? source : `${source}.as(${trace.nameOf(type)}, ${isConst})`;
  }

  /** The text that makes an ordinary operand of it. */
  get revived(): string {
    const { facts, storage, trace } = this;
    const make = trace.nameOf((value: Datum) => operandOf(facts, value, storage));
    if (storage) trace.write(this.site.checks);
    return `${make}(${storage ? this.own : this.source})`;
  }

  /** The text that takes a step with ordinary operands. */
  private deferred(step: (a: Operand, b: Operand) => Operand, ...others: string[]): string {
    return `${this.trace.nameOf((a: Operand, b: Operand) => plainOf(step(a, b)))}(${[this.revived, ...others]})`;
  }

  override get atomic(): Traced {
    return this.with(this.facts, this.source, { ...this.site, ordinary: 'nothing' }, this.storage);
  }

  protected get isOrdinary(): boolean {
    return this.site.variable !== undefined || (this.site.ordinary === 'all' && !this.trace.isShared);
  }

  /** The text that uses one of the accessors of a scalar object. */
  private access(use: keyof SharedAccessors, ...values: string[]): string {
    const { facts, source, trace, site } = this;
    const accessors = accessorsOf({ facts, offset: site.offset ?? 0, element: site.index?.element }, this.isOrdinary);
    // A cast leaves a place as it is, and what is stored is watched by its type.
    const target = facts.pointer && trace.nameOf(facts.pointer.target);
    const stored = values.map((value) =>
      target ? `${value}.word === 0 || ${value}.type === ${target} ? ${value} : ${value}.as(${target})` : value,
    );
    const text = `${trace.nameOf(accessors[use])}(${[source, ...stored, site.index?.count ?? 0]})`;
    const { variable } = site;
    if (!variable) return text;
    return use === 'get' ? `(${variable} ??= ${text})` : `${variable} = ${stored}, ${variable}Changed = true`;
  }

  /** Keeps a cell that nothing else can reach in a variable, and gives the statement that puts its value back. */
  keepIn(variable: string): string {
    const { site } = this;
    this.site = { ...site, ordinary: 'all' };
    const store = this.access('set', variable);
    this.site = { ...site, variable };
    this.trace.keepsCells = true;
    return `if (${variable}Changed) ${store};`;
  }

  override snapshot(): Traced {
    const { facts, storage, trace, site } = this;
    if (!storage) return this;
    if (facts.kind === 'array') {
      const start = site.offset === undefined && !site.index ? this.source : trace.define(this.own);
      return this.with(this.decayed, start, { ...site, offset: undefined, index: undefined });
    }
    if (facts.kind === 'record' || storage.bitField)
      return this.with(this.effective, trace.define(this.deferred((a) => a.snapshot())), {
        isConst: site.isConst,
        checks: '',
      });
    trace.write(site.checks);
    const value = trace.define(this.access('get'));
    if (facts.pointer)
      trace.write(
        `if (${value}.block.ended !== undefined || ${value}.block.source !== undefined) ${value}.block.check();`,
      );
    return this.with(facts, value, { isConst: facts.pointer?.toConst ?? false, checks: '', ordinary: site.ordinary });
  }

  /** The text of the value that the caller gets. */
  get published(): string {
    const { type, facts, trace } = this;
    if (facts.kind === 'void' && !this.storage) return this.source;
    if (facts.kind === 'record') return `${this.revived}.value`;
    const { source } = this.storage?.bitField ? this.convertedTo(facts) : this.snapshot();
    const { pointer } = this.decayed;
    if (pointer) {
      const lift = pointer.readsString ? pointerLifter(pointer) : wrapperOf(pointer.target);
      return `${source}.word === 0 ? null : ${trace.nameOf(lift)}(${source}.as(${trace.nameOf(pointer.target)}, ${pointer.toConst}))`;
    }
    const isLifted = type.kind === 'integer' && (!isWhole(type) || type.exact !== type);
    return isLifted ? `${trace.nameOf(liftInteger)}(${trace.nameOf(type)}, ${source})` : source;
  }

  /** The text of what a plain function is given for it. */
  get asGiven(): string {
    return this.published;
  }

  /** Only a traced call takes this, and writes its text as it is. */
  override get vararg(): Vararg {
    return this.verbatim(this.trace.define(`${this.snapshot().revived}.vararg`));
  }

  protected verbatim(source: string): Vararg {
    return this.with(factsOf(VOID), source) as never;
  }

  override address(): Operand {
    const [{ facts, storage }, { isConst, ordinary }] = [this, this.site];
    if (!storage || storage.bitField) throw new TypeError('it has no address');
    return this.with(facts.pointerTo(isConst), this.trace.define(this.own), { isConst, checks: '', ordinary });
  }

  override at(index?: Term): Operand {
    const { facts, storage, trace } = this;
    if (!facts.decayed.pointer) return super.at(index);
    const count = index === undefined ? undefined : Traced.of(operand(index), trace).snapshot();
    const { source, site } = this.snapshot();
    if (count) checkOperator('&', count.facts.arithmetic);
    const step = count && { element: facts.target, count: trace.define(count.source) };
    let checks = `${facts.kind === 'array' ? this.site.checks : ''} if (${source}.word === 0) followsNull();`;
    const [elements, length] = [step?.count ?? 0, storage?.length];
    if (length !== undefined)
      checks += `if (${elements} < 0 || ${elements} >= ${length}) outOfBounds(Number(${elements}), ${trace.nameOf(facts.type)})();`;
    const { isConst, ordinary } = site;
    return this.with(facts.target, source, { isConst, checks, ordinary, index: step }, PLAIN);
  }

  override member(name: Path): Operand {
    if (typeof name !== 'string') return super.member(name);
    const { facts, offset, isConst, storage } = this.facts.member(name);
    const { site, source } = this;
    const checks =
      site.checks + (site.offset === undefined ? `if (${source}.block === NULL.block) followsNull();` : '');
    const ordinary =
      site.ordinary !== 'nothing' && this.type.kind === 'record' && !this.type.layout.shared ? 'all' : 'nothing';
    const inner: Site = {
      ...site,
      checks,
      isConst: site.isConst || isConst,
      offset: (site.offset ?? 0) + offset,
      ordinary,
    };
    return this.with(facts, source, inner, storage);
  }

  protected override moved(count: Operand, isBack = false): Traced {
    const { trace } = this;
    const [{ facts, source, site }, elements] = [this.snapshot(), Traced.of(count, trace).snapshot()];
    checkOperator('&', elements.facts.arithmetic);
    const steps = `${isBack ? '-' : ''}${elements.source}`;
    return this.with(facts, trace.define(movedSource(source, steps, facts.target, site.isConst, trace)), site);
  }

  override convertedTo(facts: Facts): Traced {
    const value = this.snapshot();
    const [{ type, source, trace }, to] = [value, facts.type];
    if (facts.pointer && type.kind === 'pointer') {
      const { target } = facts.pointer;
      const needsCheck = holdsPointers(target) ? 'region' : 'source';
      trace.write(`if (${source}.block.${needsCheck}) checkCast(${source}, ${trace.nameOf(target)});`);
      return this.with(facts, source);
    }
    if (facts.number && (to === type || (isDouble(to) && isDouble(type)))) return this.with(facts, source);
    if (type.kind === 'integer' && isWhole(to)) return this.with(facts, wrapped(source, isWide(type), to));
    if (type.kind === 'integer' && isDouble(to)) return this.with(facts, `Number(${source})`);
    const converted = value.deferred((a) => a.convertedTo(facts));
    return this.with(facts, facts.number && value.facts.number ? converted : trace.define(converted));
  }

  /** A type that the macro itself names has no qualifier unseen. */
  override as(like: Operand | AnyType, indirections?: number, isConst?: boolean): Operand {
    const cast = super.as(like, indirections, isConst) as Traced;
    return like instanceof Operand ? cast : cast.with(cast.facts, cast.source, { ...cast.site, ordinary: 'all' });
  }

  override apply(operator: ArithmeticOperator, other: Operand): Operand {
    // That does all that there is to do for pointers, and for numbers it finds the type.
    const typed = super.apply(operator, other);
    if (typed instanceof Traced || isBare(other)) return typed;
    const [{ type, facts }, left, right] = [typed, this.snapshot(), Traced.of(other, this.trace).snapshot()];
    if (!isDouble(type) && !isWhole(type))
      return this.with(
        facts,
        left.deferred((a, b) => a.apply(operator, b), right.revived),
      );
    // A constant is converted now.
    const rightAs = (to: Facts): string =>
      Traced.of((other instanceof Traced ? right : other).convertedTo(to), this.trace).source;
    const [a, b] = [left.convertedTo(facts).source, rightAs(facts)];
    if (!isWhole(type)) return this.with(facts, `(${a} ${operator} ${b})`);
    let source = `${a} ${operator} ${operator === '/' || operator === '%' ? `divisor(${b})` : b}`;
    if (operator === '*' && type.size <= 4) source = `Math.imul(${a}, ${b})`;
    if (operator === '<<' || operator === '>>') {
      const count = `(${rightAs(factsOf(INT))} & ${8 * type.size - 1})`;
      source =
        type.size > 4
          ? `${a} ${operator} toBigInt${count}`
          : `${a} ${operator === '>>' && !type.signed ? '>>>' : operator} ${count}`;
    }
    return this.with(facts, wrapped(source, type.size > 4, type));
  }

  override test(operator: ComparisonOperator, other: Operand): boolean {
    const common = this.commonType(other);
    const isEquality = operator === '==' || operator === '!=';
    const [a, b] = [this, other].map((side) => {
      const value = Traced.of(side.convertedTo(common), this.trace);
      if (common.number) return value.source;
      return isEquality && common.pointer ? `${value.source}.word` : value.convertedTo(factsOf(ULONG)).source;
    });
    return this.trace.ask(`${a} ${operator}${isEquality ? '=' : ''} ${b}`);
  }

  override asLeft(left: Operand): Operand {
    return isBare(left) ? left : Traced.of(left, this.trace);
  }

  override get isTrue(): boolean {
    return this.ne(0);
  }

  /** Only the whole result of such a macro is ever made a plain value, so no code goes on to use it as one. */
  override to<V>(type: TypeOf<V>): Plain<V>;
  override to(type: AnyType): unknown {
    return this.convertedTo(factsOf(typeOf(type)));
  }

  override set(term: Term): Operand {
    const { facts, storage, trace, site } = this;
    if (!storage || storage.bitField || site.isConst || facts.kind === 'record') return super.set(term);
    const value = trace.define(Traced.of(operand(term).convertedTo(facts.plain), trace).source);
    trace.write(`${site.checks} ${this.access('set', value)};`);
    return this.with(facts, value);
  }

  override update(change: (previous: Operand) => Term | undefined, options?: { yieldsPrevious?: boolean }): Operand {
    const { facts, effective, storage, trace, site } = this;
    if (!storage || site.isConst) throw new TypeError('it cannot be assigned to');
    const isPlain = !storage.bitField && facts.kind !== 'record';
    if (isPlain && this.isOrdinary) {
      const previous = this.snapshot();
      const next = this.set(change(previous) as Term);
      return options?.yieldsPrevious ? previous : next;
    }
    trace.write(site.checks);
    const changed = trace.closure(
      (old) => Traced.of(operand(change(this.with(effective, old)) as Term).convertedTo(facts), trace).source,
    );
    if (isPlain) {
      const [old, next] = [`${changed}_old`, `${changed}_next`];
      trace.write(`let ${old}, ${next};
        do ${next} = ${changed}(${old} = ${this.access('get')}); while (!${this.access('swap', old, next)});`);
      return this.with(facts, options?.yieldsPrevious ? old : next);
    }
    const update = (object: Operand, next: (old: Datum) => Datum): Datum =>
      plainOf(object.update((old) => operandOf(facts, next(plainOf(old))), options));
    return this.with(effective, trace.define(`${trace.nameOf(update)}(${this.revived}, ${changed})`));
  }

  /** Stores `desired` in an integer or a pointer that holds `wanted`, in one step, and gives what it held. */
  exchange(wanted: Operand, desired: Operand): Operand {
    const { facts, storage, site, trace } = this;
    if (!storage || site.isConst || !(facts.pointer || facts.kind === 'integer'))
      throw new TypeError('it is left as it is');
    const [expected, next] = [wanted, desired].map((each) => trace.define(Traced.of(each, trace).source));
    const [old, bits] = [`${next}_old`, facts.pointer ? '.word' : ''];
    trace.write(`${site.checks} let ${old};
      do ${old} = ${this.access('get')}; while (${old}${bits} === ${expected}${bits} && !${this.access('swap', old, next)});`);
    return this.with(facts, old);
  }

  [Symbol.toPrimitive](): never {
    throw new TypeError('it stands for a value, and has none');
  }
}

/** An object or an address that is the same in each call: a variable of the library's, a string literal or a function. */
export function fixed(value: Term): Operand {
  const [given, trace] = [operand(value), Trace.current];
  if (!trace) return given;
  const [{ facts, isObject }, place] = [given, placeOf(value) as Place];
  const site: Site = { isConst: place.isConst, checks: '', ordinary: 'all' };
  trace.blocks.add(place.block);
  return new Traced(facts, trace.nameOf(place), trace, site, isObject ? PLAIN : undefined);
}
