// A C value or object whose type is known only at run time. A macro's parameter that nothing gives a type to is
// one, and so is everything computed from it; the methods are C's operators.
//
// An operand may have a type and no value: a type argument, the operand of `sizeof`, a quotient by zero. Operators
// then work out the type alone, and only asking for the value throws.
import { c_double } from '../declare/scalars.js';
import { fault, followsNull } from '../faults.js';
import { host } from '../host/platform.js';
import { narrowed, toBigInt } from '../host/words.js';
import { noteView } from '../memory/keep.js';
import { checkRange, NULL, NULL_RECORD, objectPlace, Place, placeWithRoom } from '../memory/place.js';
import { reveal } from '../memory/recent.js';
import type { ArithmeticOperator as Operator, ComparisonOperator } from '../pure/arithmetic.js';
import { VOID } from '../types/basic.js';
import { type CType, isType, PointerType, qualifiedOf, typeOf } from '../types/c-type.js';
import type { AnyType, Plain, TypeOf, Vararg } from '../typings.js';
import { addressWord, quickCast, targetAt } from '../values/addresses.js';
import { codecOf, read } from '../values/codec.js';
import { cell } from '../values/create.js';
import { liftInteger, wrapInteger } from '../values/numbers.js';
import { pointerLifter, wordAfter } from '../values/pointer.js';
import { recordCodec } from '../values/record.js';
import type { Datum } from '../values/shared-memory.js';
import { isRoutine, isScript } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { apply, checkOperator, converted, LONG } from './arithmetic.js';
import { type Facts, factsOf, PLAIN, type Storage } from './facts.js';
import { lend } from './loans.js';
import { operand, type Term } from './operands.js';
import { distanceOf, placeAfter } from './pointers.js';
import { Trace } from './trace.js';

/** The type of `null`, which gives way to that of any other pointer. */
export const NULL_POINTER: Facts = factsOf(new PointerType(VOID, false));

/** An operand holds an integer as a number wherever that is exact. */
export const exactly = (datum: Datum): Datum => (typeof datum === 'bigint' ? narrowed(datum) : datum);

const retyped = (place: Place, type: CType, isConst = place.isConst): Place =>
  place.type === type && place.isConst === isConst ? place : place.as(type, isConst);

export const outOfBounds = (index: number, array: CType) => (): never => {
  throw fault(RangeError, `index ${index} is out of bounds for ${array.spelling}`);
};

export function after(from: Place, elements: bigint | number, element: Facts): Place {
  if (elements === 0) return retyped(from, element.type);
  return placeAfter(from, addressWord(wordAfter(from.word, distanceOf(elements, element.stride))), element.type);
}

/** `&((T *) 0)->m` is an offset that is meant for C, and its zero has a block of its own. */
export const memberAt = ({ block, word }: Place, type: CType, offset: number, isConst: boolean): Place =>
  new Place(type, block === NULL.block ? NULL_RECORD : block, wordAfter(word, offset), isConst);

/** What is cast has to be there still, and a buffer that is cast to a record has to hold one. */
export function checkCast(place: Place, target: CType): void {
  const { block, address } = place;
  block.check();
  if (block.source && block.region && target.kind === 'record' && target.isComplete)
    checkRange(block, address, target.size);
  noteView(place, target);
}

/** A member's name, or the steps to one. A number is an index. */
export type Path = string | readonly (string | number)[];

const stepInto = (at: Operand, step: string | number): Operand =>
  typeof step === 'number' ? at.at(step) : at.member(step);

export class Operand {
  // These are only declared, since initialising them twice keeps the constructor from being inlined.
  declare readonly facts: Facts;
  /** The value; or for an object, which is what has a `storage`, its address. */
  declare readonly datum: Datum | undefined;
  declare protected readonly storage: Storage | undefined;
  /** The JavaScript value that it was made from. */
  declare readonly given: unknown;
  /** For a plain function, the parameter and the routine that it was given to. */
  declare private readonly where: string | undefined;

  constructor(facts: Facts, datum?: Datum, storage?: Storage, given?: unknown, where?: string) {
    this.facts = facts;
    this.datum = datum;
    this.storage = storage;
    this.given = given;
    this.where = where;
  }

  get type(): CType {
    return this.facts.type;
  }

  get hasValue(): boolean {
    return this.datum !== undefined;
  }

  get isObject(): boolean {
    return this.storage !== undefined;
  }

  /** Whether it is a `const` object, or such a type. */
  get isConst(): boolean {
    return this.storage ? (this.datum as Place).isConst : isType(this.given) && qualifiedOf(this.given).isConst;
  }

  /** The type of its value: an array is a pointer to its elements, which are as `const` as it is. */
  get decayed(): Facts {
    const { facts } = this;
    return facts.kind === 'array' ? facts.target.pointerTo(this.isConst) : facts.decayed;
  }

  /** The type that it has in an expression, which for a bit-field depends on its width. */
  protected get effective(): Facts {
    return this.storage?.bitField?.facts ?? this.facts;
  }

  private get promoted(): Facts {
    return this.effective.promoted;
  }

  private notAValue(): Error {
    return fault(TypeError, `expected a value, got the type ${this.type.spelling}`);
  }

  /** The address of an object, which has to be there. */
  private present({ absence }: Storage): Place {
    const at = this.datum as Place;
    absence?.();
    // What a traced body found in memory would become a constant.
    if (Trace.current) throw new TypeError('an address is no constant');
    return at.word === 0 ? followsNull() : at;
  }

  private load(): Datum {
    const { facts, datum, storage } = this;
    if (storage) return this.fetch(storage);
    if (datum !== undefined) return datum;
    throw facts.kind === 'integer' && !isType(this.given) ? fault(RangeError, 'division by zero') : this.notAValue();
  }

  private fetch(storage: Storage): Datum {
    const { facts } = this;
    if (facts.kind === 'array') return (this.datum as Place).as(facts.target.type);
    if (facts.kind === 'record') return this.place;
    if (storage.bitField) return narrowed(BigInt(storage.bitField.codec.load(this.place, 0) as number));
    const { block, address } = this.present(storage);
    const datum = facts.shared.load(block, address);
    if (typeof datum === 'object') datum.block.check();
    return exactly(datum);
  }

  /** For a pointer, its target; for a record, itself. */
  private located(): Place {
    const datum = this.load();
    if (typeof datum === 'object') return datum;
    throw fault(TypeError, `expected a pointer, got ${this.type.spelling}`);
  }

  /** A pointer is its address here. */
  private number(): bigint | number {
    const datum = this.load();
    if (typeof datum !== 'object') return datum;
    const { block, word } = datum;
    reveal(block);
    return word >= 0 && word <= Number.MAX_SAFE_INTEGER ? word : BigInt.asUintN(64, BigInt(word));
  }

  private get whole(): bigint | number {
    checkOperator('&', this.facts.arithmetic);
    return this.number();
  }

  get integer(): bigint {
    return toBigInt(this.whole);
  }

  get real(): number {
    void this.facts.arithmetic;
    return Number(this.number());
  }

  get isTrue(): boolean {
    if (typeof this.given === 'function' && !this.hasValue && !isType(this.given)) return true;
    return this.number() !== 0;
  }

  /** Where the object lies. */
  get place(): Place {
    const { type, storage } = this;
    if (!storage) return this.located();
    const at = this.present(storage);
    const { block, address, isConst } = at;
    if (storage.bitField) return objectPlace(type, block, address, storage.bitField.size, isConst);
    return at.isPointer ? placeWithRoom(type, block, address, isConst) : at;
  }

  get size(): number {
    return this.facts.size;
  }

  /** Only a type still knows of its typedef's `aligned` attribute. */
  get align(): number {
    return (isType(this.given) && qualifiedOf(this.given).align) || this.type.align;
  }

  /** The type alone, for what C does not evaluate. */
  get unevaluated(): Operand {
    return isType(this.given) ? this : typeAlone(this.effective, this.isConst);
  }

  /** `typeof_unqual`. */
  get unqualified(): Operand {
    return new Operand(this.effective);
  }

  /** The JavaScript value, as a C function would return it. */
  get value(): unknown {
    if (this.facts.kind === 'void' && this.given === undefined) return undefined;
    const { pointer, number } = this.decayed;
    const datum = this.load();
    if (typeof datum === 'object')
      return pointer ? pointerLifter(pointer)(datum.as(pointer.target, pointer.toConst)) : read(datum);
    return number?.original.kind === 'integer' ? liftInteger(number.original, datum) : datum;
  }

  /** The same value as C code passes it on, where a pointer is never a string. */
  get plain(): Operand {
    const facts = this.facts.decayed;
    return facts.plain === facts ? this : this.convertedTo(facts.plain);
  }

  /** For a variadic function, which tells a `double` from an `int` by a cell. */
  get vararg(): Vararg {
    if (this.given !== undefined) return this.given as Vararg;
    return this.facts.kind === 'float' ? cell(c_double, this.real) : (this.plain.value as Vararg);
  }

  /** The same object, for an atomic built-in. Only a traced body ever takes more than one step to read or change an object. */
  get atomic(): Operand {
    return this;
  }

  /** The same object, standing for its address. */
  address(): Operand {
    const { facts, datum, storage } = this;
    if (datum === undefined) return new Operand(facts.pointerTo(this.isConst));
    if (typeof datum !== 'object' || !storage || storage.bitField)
      throw fault(TypeError, `this ${this.type.spelling} has no address; put it in a cell()`);
    return new Operand(facts.pointerTo(datum.isConst), retyped(datum, facts.type));
  }

  /** `*p`, or `p[index]`. */
  at(index?: Term): Operand {
    const { facts, storage } = this;
    // `T[n]` is an array type, and no element. A type may still stand for an object in `sizeof x[0]`.
    if (index !== undefined && index !== 0 && isType(this.given)) throw this.notAValue();
    if (facts.kind === 'record') return this.address().at(index);
    const count = index === undefined ? undefined : operand(index);
    if (!facts.decayed.pointer) {
      if (count?.facts.decayed.pointer) return count.at(this);
      throw fault(TypeError, `expected a pointer, got ${this.type.spelling}`);
    }
    const { target } = facts;
    if (!this.hasValue || count?.hasValue === false) return typeAlone(target, this.decayed.pointer?.toConst === true);
    const base = this.located();
    const elements = count?.whole ?? 0;
    let absence = (facts.kind === 'array' && storage?.absence) || (base.word === 0 ? followsNull : undefined);
    if (storage?.length !== undefined && (elements < 0 || elements >= storage.length))
      absence ??= outOfBounds(Number(elements), facts.type);
    return new Operand(target, after(base, elements, target), absence ? { ...PLAIN, absence } : PLAIN);
  }

  /** `.name`, or several such steps. */
  member(name: Path): Operand {
    if (typeof name !== 'string') return name.reduce(stepInto, this);
    const { facts, offset, isConst, storage } = this.facts.member(name);
    const at = this.datum;
    if (typeof at !== 'object') return typeAlone(storage.bitField?.facts ?? facts, this.isConst || isConst);
    const absence = this.storage?.absence ?? (at.word === 0 ? followsNull : undefined);
    const place = memberAt(at, facts.type, offset, at.isConst || isConst);
    return new Operand(facts, place, absence ? { ...storage, absence } : storage);
  }

  /** `offsetof`. */
  offsetOf(...paths: Path[]): number {
    const [only] = paths;
    const known = paths.length === 1 && typeof only === 'string' && this.facts.member(only);
    if (known && !known.storage.bitField) return known.offset;
    const start = new Operand(this.facts, NULL, PLAIN);
    return Number(
      paths
        .reduce((at, path) => at.member(path), start)
        .address()
        .number(),
    );
  }

  protected moved(count: Operand, isBack = false): Operand {
    const facts = this.decayed;
    if (!this.hasValue || !count.hasValue) return new Operand(facts);
    const from = this.located();
    return new Operand(facts, after(from, isBack ? -count.whole : count.whole, facts.target));
  }

  /** `left` as it has to be to stand before this one. Operands that are traced need the other side traced too. */
  asLeft(left: Operand): Operand {
    return left;
  }

  private operate(operator: Operator, term: Term): Operand {
    const right = operand(term);
    return right.asLeft(this).apply(operator, right);
  }

  apply(operator: Operator, other: Operand): Operand {
    // `(T) -1` has been read as a subtraction, which must not go on to give a type of its own.
    if (isType(this.given)) throw this.notAValue();
    const a = this.facts.decayed;
    const b = other.facts.decayed;
    if (a.pointer && b.pointer && operator === '-') {
      const long = factsOf(LONG);
      return this.convertedTo(long).minus(other.convertedTo(long)).dividedBy(a.target.stride);
    }
    if (a.pointer && (operator === '+' || operator === '-')) return this.moved(other, operator === '-');
    if (b.pointer && operator === '+') return other.moved(this);
    const facts = operator === '<<' || operator === '>>' ? this.promoted : this.promoted.commonWith(other.promoted);
    const type = facts.arithmetic;
    checkOperator(operator, type);
    return new Operand(
      facts,
      this.hasValue && other.hasValue ? apply(operator, this.number(), other.number(), type) : undefined,
    );
  }

  plus(other: Term): Operand {
    return this.operate('+', other);
  }

  minus(other: Term): Operand {
    return this.operate('-', other);
  }

  times(other: Term): Operand {
    return this.operate('*', other);
  }

  dividedBy(other: Term): Operand {
    return this.operate('/', other);
  }

  modulo(other: Term): Operand {
    return this.operate('%', other);
  }

  and(other: Term): Operand {
    return this.operate('&', other);
  }

  or(other: Term): Operand {
    return this.operate('|', other);
  }

  xor(other: Term): Operand {
    return this.operate('^', other);
  }

  shiftLeft(count: Term): Operand {
    return this.operate('<<', count);
  }

  shiftRight(count: Term): Operand {
    return this.operate('>>', count);
  }

  negated(): Operand {
    return this.times(-1);
  }

  inverted(): Operand {
    return this.xor(-1);
  }

  /** The type that `?:` or a comparison gives the two. */
  commonType(other: Operand): Facts {
    const a = this.decayed;
    const b = other.decayed;
    if (a.number) return b.number ? this.promoted.commonWith(other.promoted) : b;
    if (a === b || b === NULL_POINTER || !a.pointer || !b.pointer) return a;
    if (a === NULL_POINTER) return b;
    const wider = b.target.kind === 'void' ? b : a;
    const isConst = a.pointer.toConst || b.pointer.toConst;
    return wider.pointer?.toConst === isConst ? wider : wider.target.pointerTo(isConst);
  }

  private compare(operator: ComparisonOperator, term: Term): boolean {
    const right = operand(term);
    return right.asLeft(this).test(operator, right);
  }

  test(operator: ComparisonOperator, other: Operand): boolean {
    const type = this.commonType(other);
    const a = this.convertedTo(type).number();
    const b = other.convertedTo(type).number();
    if (operator === '!=') return a !== b;
    return a === b ? operator.length > 1 : operator[0] === '<' ? a < b : operator[0] === '>' && a > b;
  }

  eq(other: Term): boolean {
    return this.compare('==', other);
  }

  ne(other: Term): boolean {
    return this.compare('!=', other);
  }

  lt(other: Term): boolean {
    return this.compare('<', other);
  }

  le(other: Term): boolean {
    return this.compare('<=', other);
  }

  gt(other: Term): boolean {
    return this.compare('>', other);
  }

  ge(other: Term): boolean {
    return this.compare('>=', other);
  }

  private pointedTo(type: PointerType): Place {
    const { given } = this;
    const { target } = type;
    if (!this.hasValue && isRoutine(given)) return acceptTarget(type, given);
    if (!this.hasValue && isScript(given) && this.type === VOID) {
      // `void (*)(void)` is C's pointer to any function, and says nothing of how to call this one.
      const isTyped = target.kind === 'function' && (target.prototype.params.length > 0 || given.length === 0);
      if (isTyped) return lend(target, given, this.where ?? 'an argument');
      throw fault(TypeError, "the C type of this function can't be told from the macro; wrap it in callback()");
    }
    if (this.facts.kind === 'float') throw fault(TypeError, `expected a pointer, got the fraction ${this.real}`);
    const datum = this.load();
    if (typeof datum !== 'object') return targetAt(datum, type);
    checkCast(datum, target);
    return datum;
  }

  /** C's cast. */
  convertedTo(facts: Facts): Operand {
    const { type, pointer } = facts;
    if (facts === this.facts && facts.number && this.hasValue && !this.storage) return this;
    if (!this.hasValue && this.given === undefined) return new Operand(facts);
    if (pointer) return new Operand(facts, retyped(this.pointedTo(pointer), pointer.target, pointer.toConst));
    if (!facts.number && type.kind === 'record') return new Operand(facts, recordCodec(type).accept(this.value));
    // C would cut the string's address short, where the caller has surely meant a character.
    if (
      typeof this.given === 'string' &&
      type.kind === 'integer' &&
      type.size < host.pointerSize &&
      type.traits.reads !== 'boolean'
    )
      throw fault(TypeError, `expected ${type.spelling}, got a string; for a character, pass its code`);
    return new Operand(facts, converted(this.number(), facts.arithmetic));
  }

  to<V>(type: TypeOf<V>): Plain<V>;
  to(type: AnyType): unknown {
    return this.convertedTo(factsOf(typeOf(type))).value;
  }

  /** A cast to a type or to that of another operand, or to a pointer to that. */
  as(like: Operand | AnyType, indirections = 0, isConst?: boolean): Operand {
    let facts = like instanceof Operand ? like.facts : factsOf(typeOf(like));
    isConst ??= indirections > 0 && (like instanceof Operand ? like.isConst : qualifiedOf(like).isConst);
    // No cast is to an array, so one that was given for a pointer stands for that.
    if (indirections === 0) facts = facts.decayed;
    for (let level = 0; level < indirections; level++) facts = facts.pointerTo(isConst && level === 0);
    return this.convertedTo(facts);
  }

  /** For a type argument: `(T *) pointer`, as the value that the macro gives. */
  pointerFrom(pointer: Term, isConst = this.isConst): unknown {
    const facts = this.facts.pointerTo(isConst);
    return quickCast(pointer, facts.pointer as PointerType, 0) ?? operand(pointer).convertedTo(facts);
  }

  /** `=`. The result is the value stored. */
  set(source: Term): Operand {
    const stored = operand(source).convertedTo(this.facts.plain);
    return this.update(() => stored);
  }

  /**
   * `+=`, `++` and their like. Nothing here says whether the object is `_Atomic`, so each is changed as if it were. With no
   * new value it is left alone.
   */
  update(change: (previous: Operand) => Term | undefined, options?: { yieldsPrevious?: boolean }): Operand {
    const { type, facts, storage } = this;
    if (!storage)
      throw fault(TypeError, `it assigns to its argument, so pass a cell() and not a plain ${type.spelling}`);
    const { bitField } = storage;
    const isScalar = !bitField && facts.kind !== 'record';
    const place = isScalar ? this.present(storage) : this.place;
    place.checkWritable();
    let next: Operand | undefined;
    const changed = (previous: Operand): Operand | undefined => {
      const term = change(previous);
      return (next = term === undefined ? undefined : operand(term).convertedTo(facts));
    };
    if (isScalar) {
      const changeDatum = (datum: Datum): Datum | undefined => changed(new Operand(facts, exactly(datum)))?.load();
      const previous = facts.shared.update(place.block, place.address, changeDatum, true);
      return (!options?.yieldsPrevious && next) || new Operand(facts, exactly(previous));
    }
    const previous = this.snapshot();
    const stored = changed(previous) ?? previous;
    if (bitField && type.kind === 'integer')
      bitField.codec.store(place, 0, wrapInteger(type, stored.integer, bitField.width));
    else codecOf(type).store(place, 0, stored.value);
    return options?.yieldsPrevious ? previous : this.snapshot();
  }

  /** The value now, which later stores do not change. */
  snapshot(): Operand {
    if (!this.hasValue) return this.facts.kind === 'array' || this.isConst ? new Operand(this.decayed) : this;
    return new Operand(this.facts.kind === 'array' ? this.decayed : this.effective, this.load());
  }
}

/** The type of a `const` object. Run-time types have that qualifier only as what a pointer points to. */
class ConstType extends Operand {
  override get isConst(): boolean {
    return true;
  }
}

const typeAlone = (facts: Facts, isConst: boolean): Operand => (isConst ? new ConstType(facts) : new Operand(facts));
