// A C value or object whose type is known only at run time. A macro's parameter that nothing gives a type to is
// one, and so is everything computed from it; the methods are C's operators.
//
// An operand may have a type and no value: a type argument, the operand of `sizeof`, a quotient by zero. Operators
// then work out the type alone, and only asking for the value throws.
import { plainPointer } from '../declare/derived.js';
import { c_double } from '../declare/scalars.js';
import { host } from '../host/platform.js';
import { checkRange, type Place } from '../memory/place.js';
import { placeAt, reveal } from '../memory/recent.js';
import type { ArithmeticOperator as Operator, ComparisonOperator } from '../pure/arithmetic.js';
import { VOID } from '../types/basic.js';
import { type CType, isType, PointerType, qualifiedOf, typeOf } from '../types/c-type.js';
import type { AnyType, Plain, TypeOf, Vararg } from '../typings.js';
import { addressWord } from '../values/addresses.js';
import { codecOf, read } from '../values/codec.js';
import { cell } from '../values/create.js';
import { liftInteger, wrapInteger } from '../values/numbers.js';
import { pointerLifter, strideOf, wordAfter } from '../values/pointer.js';
import { recordCodec } from '../values/record.js';
import { changeShared, type Datum } from '../values/shared-memory.js';
import { isRoutine, isScript } from '../values/stand-in.js';
import { acceptTarget } from '../values/targets.js';
import { apply, arithmetic, type Arithmetic, checkOperator, common, converted, LONG, promoted } from './arithmetic.js';
import { fault, followsNull } from '../faults.js';
import { distanceOf, placeAfter } from './pointers.js';
import { lend } from './loans.js';
import { operand, type Term } from './operands.js';
import { Storage } from './storage.js';

/** The type of `null`, which gives way to that of any other pointer. */
export const NULL_POINTER: PointerType = new PointerType(VOID, false);

export const pointerType = (target: CType, isConst = false): PointerType =>
  typeOf(plainPointer(target, isConst)) as PointerType;

export class Operand {
  // These are only declared, since initialising them twice keeps the constructor from being inlined.
  declare readonly type: CType;
  declare private readonly datum: Datum | undefined;
  declare private readonly storage: Storage | undefined;
  /** The JavaScript value that it was made from. */
  declare readonly given: unknown;
  /** For a plain function, the parameter and the routine that it was given to. */
  declare private readonly where: string | undefined;

  constructor(type: CType, datum?: Datum, storage?: Storage, given?: unknown, where?: string) {
    this.type = type;
    this.datum = datum;
    this.storage = storage;
    this.given = given;
    this.where = where;
  }

  get hasValue(): boolean {
    return this.datum !== undefined || this.storage !== undefined;
  }

  private get isNumber(): boolean {
    return typeof this.datum === 'number' || typeof this.datum === 'bigint';
  }

  /** The type as a value has it: an array has decayed. */
  private get valueType(): CType {
    return this.type.kind === 'array' ? pointerType(this.type.element) : this.type;
  }

  private get promotedType(): Arithmetic {
    return promoted(arithmetic(this.type), this.storage?.bitField?.width);
  }

  private notAValue(): Error {
    return fault(TypeError, `expected a value, got the type ${this.type.spelling}`);
  }

  private load(): Datum {
    const { type, storage } = this;
    if (!storage) {
      if (this.datum !== undefined) return this.datum;
      throw type.kind === 'integer' && !isType(this.given) ? fault(RangeError, 'division by zero') : this.notAValue();
    }
    if (type.kind === 'array') return storage.at.as(type.element);
    const { place, bitField } = storage;
    if (type.kind === 'record') return place;
    if (bitField) return BigInt(bitField.codec.load(place, 0) as number);
    const datum = changeShared(place);
    if (typeof datum === 'object') datum.block.check();
    else arithmetic(type);
    return datum;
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
    reveal(datum.block);
    return BigInt.asUintN(64, BigInt(datum.word));
  }

  get integer(): bigint {
    checkOperator('&', arithmetic(this.type));
    return BigInt(this.number());
  }

  get real(): number {
    arithmetic(this.type);
    return Number(this.number());
  }

  get isTrue(): boolean {
    if (typeof this.given === 'function' && !this.hasValue && !isType(this.given)) return true;
    const number = this.number();
    return number !== 0 && number !== 0n;
  }

  /** Where the object lies. */
  get place(): Place {
    return this.storage?.place ?? this.located();
  }

  get size(): number {
    return this.type.size;
  }

  get align(): number {
    return this.type.align;
  }

  /** The type alone, for what C does not evaluate. */
  get unevaluated(): Operand {
    return isType(this.given) ? this : new Operand(this.storage?.bitField ? this.promotedType : this.type);
  }

  /** The JavaScript value, as a C function would return it. */
  get value(): unknown {
    if (this.type === VOID && this.given === undefined) return undefined;
    const type = this.valueType;
    const datum = this.load();
    if (typeof datum !== 'object') return type.kind === 'integer' ? liftInteger(type, datum) : datum;
    return type.kind === 'pointer' ? pointerLifter(type)(datum.as(type.target, type.toConst)) : read(datum);
  }

  /** For a variadic function, which tells a `double` from an `int` by a cell. */
  get vararg(): Vararg {
    if (this.given !== undefined) return this.given as Vararg;
    const type = this.valueType;
    if (type.kind === 'float') return cell(c_double, this.real);
    return (type.kind === 'pointer' ? this.convertedTo(type.plain) : this).value as Vararg;
  }

  /** The same object, standing for its address. */
  address(): Operand {
    const { storage } = this;
    const type = pointerType(this.type, storage?.at.isConst ?? false);
    if (!this.hasValue) return new Operand(type);
    if (!storage || storage.bitField)
      throw fault(TypeError, `this ${this.type.spelling} has no address; put it in a cell()`);
    return new Operand(type, storage.at.as(this.type));
  }

  /** `*p`, or `p[index]`. */
  at(index?: Term): Operand {
    // `T[n]` is an array type, and no element. A type may still stand for an object in `sizeof x[0]`.
    if (isType(this.given) && index !== undefined && index !== 0) throw this.notAValue();
    if (this.type.kind === 'record') return this.address().at(index);
    const [start, count] =
      index === undefined || this.valueType.kind === 'pointer' ? [this, index] : [operand(index), this];
    const base = start.snapshot();
    if (base.type.kind !== 'pointer') throw fault(TypeError, `expected a pointer, got ${this.type.spelling}`);
    const moved = count === undefined ? base : base.moved(base.type, operand(count), 1n);
    const { target } = base.type;
    if (!moved.hasValue) return new Operand(target);
    const inArray =
      start.type.kind === 'array' && start.storage?.absenceAt(count === undefined ? 0 : operand(count).real);
    const absence = inArray || (base.located().word === 0 ? followsNull : undefined);
    return new Operand(target, undefined, new Storage(moved.located().as(target), absence));
  }

  /** `.name`, or several such steps. A number is an index. */
  member(name: string | readonly (string | number)[]): Operand {
    if (typeof name !== 'string')
      return name.reduce<Operand>((at, step) => (typeof step === 'number' ? at.at(step) : at.member(step)), this);
    const { type } = this;
    if (type.kind !== 'record') {
      const advice = type.kind === 'pointer' ? '; for a cell that holds a pointer, pass its .value' : '';
      throw fault(TypeError, `${type.spelling} has no field ${name}${advice}`);
    }
    const member = type.member(name);
    if (!this.hasValue)
      return new Operand(member.bits ? promoted(arithmetic(member.type), member.bits.width) : member.type);
    return new Operand(member.type, undefined, (this.storage ?? new Storage(this.located())).member(type, member));
  }

  private moved(type: PointerType, count: Operand, sign: bigint): Operand {
    if (!this.hasValue || !count.hasValue) return new Operand(type);
    const from = this.located();
    const elements = sign * count.integer;
    const distance = elements === 0n ? 0 : distanceOf(elements, strideOf(type.target));
    return new Operand(type, placeAfter(from, addressWord(wordAfter(from.word, distance)), type.target));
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
    const a = this.valueType;
    const b = other.valueType;
    if (operator === '-' && a.kind === 'pointer' && b.kind === 'pointer') {
      return this.convertedTo(LONG)
        .minus(other.convertedTo(LONG))
        .dividedBy(a.target.kind === 'void' ? 1 : a.target.size);
    }
    if (a.kind === 'pointer' && (operator === '+' || operator === '-'))
      return this.moved(a, other, operator === '+' ? 1n : -1n);
    if (b.kind === 'pointer' && operator === '+') return other.moved(b, this, 1n);
    const type =
      operator === '<<' || operator === '>>' ? this.promotedType : common(this.promotedType, other.promotedType);
    checkOperator(operator, type);
    return new Operand(
      type,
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
  commonType(other: Operand): CType {
    if (this.type === NULL_POINTER && other.valueType.kind === 'pointer') return other.valueType;
    if (this.type.kind !== 'integer' && this.type.kind !== 'float') return this.valueType;
    return other.type.kind !== 'integer' && other.type.kind !== 'float'
      ? other.valueType
      : common(this.promotedType, other.promotedType);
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
    return a === b ? operator.endsWith('=') : operator[0] === '<' ? a < b : operator[0] === '>' && a > b;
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
    const [{ given }, { target }] = [this, type];
    if (isRoutine(given) && !this.hasValue) return acceptTarget(type, given);
    if (isScript(given) && !this.hasValue && this.type === VOID) {
      // `void (*)(void)` is C's pointer to any function, and says nothing of how to call this one.
      const isTyped = target.kind === 'function' && (target.prototype.params.length > 0 || given.length === 0);
      if (isTyped) return lend(target, given, this.where ?? 'an argument');
      throw fault(TypeError, "the C type of this function can't be told from the macro; wrap it in callback()");
    }
    if (this.type.kind === 'float') throw fault(TypeError, `expected a pointer, got the fraction ${this.real}`);
    const datum = this.load();
    if (typeof datum !== 'object') return placeAt(target, addressWord(datum), false);
    if (target.kind === 'record' && target.isComplete && datum.block.source && datum.block.region)
      checkRange(datum.block, datum.address, target.size);
    return datum;
  }

  /** C's cast. */
  convertedTo(type: CType): Operand {
    if (type === this.type && this.isNumber) return this;
    if (!this.hasValue && this.given === undefined) return new Operand(type);
    if (type.kind === 'record') return new Operand(type, recordCodec(type).accept(this.value));
    // C would cut the string's address short, where the caller has surely meant a character.
    if (
      typeof this.given === 'string' &&
      type.kind === 'integer' &&
      type.size < host.pointerSize &&
      type.traits.reads !== 'boolean'
    )
      throw fault(TypeError, `expected ${type.spelling}, got a string; for a character, pass its code`);
    if (type.kind !== 'pointer') return new Operand(type, converted(this.number(), arithmetic(type)));
    return new Operand(type, this.pointedTo(type).as(type.target, type.toConst));
  }

  to<V>(type: TypeOf<V>): Plain<V>;
  to(type: AnyType): unknown {
    return this.convertedTo(typeOf(type)).value;
  }

  /** A cast to the type of another operand, or to a pointer to that. */
  as({ type, given }: Operand, indirections = 0, isConst = isType(given) && qualifiedOf(given).isConst): Operand {
    // No cast is to an array, so one that was given for a pointer stands for that.
    if (indirections === 0 && type.kind === 'array') type = pointerType(type.element);
    for (let level = 0; level < indirections; level++) type = pointerType(type, isConst && level === 0);
    return this.convertedTo(type);
  }

  /** `=`. The result is the value stored. */
  set(source: Term): Operand {
    const stored = operand(source).convertedTo(this.type.kind === 'pointer' ? this.type.plain : this.type);
    return this.update(() => stored);
  }

  storeInteger(value: bigint): Operand {
    return this.set(new Operand(this.type, converted(value, arithmetic(this.type))));
  }

  /**
   * `+=`, `++` and their like. Nothing here says whether the object is `_Atomic`, so each is changed as if it were. With no
   * new value it is left alone.
   */
  update(change: (previous: Operand) => Term | undefined, { yieldsPrevious = false } = {}): Operand {
    const { type, storage } = this;
    if (!storage)
      throw fault(TypeError, `it assigns to its argument, so pass a cell() and not a plain ${type.spelling}`);
    const { place, bitField } = storage;
    place.checkWritable();
    let next: Operand | undefined;
    const changed = (previous: Operand): Operand | undefined => {
      const term = change(previous);
      return (next = term === undefined ? undefined : operand(term).convertedTo(type));
    };
    if (!bitField && type.kind !== 'record') {
      const previous = changeShared(place, (datum) => changed(new Operand(type, datum))?.load());
      return (!yieldsPrevious && next) || new Operand(type, previous);
    }
    const previous = this.snapshot();
    const stored = changed(previous) ?? previous;
    if (bitField && type.kind === 'integer')
      bitField.codec.store(place, 0, wrapInteger(type, stored.integer, bitField.width));
    else codecOf(type).store(place, 0, stored.value);
    return yieldsPrevious ? previous : this.snapshot();
  }

  /** The value now, which later stores do not change. */
  snapshot(): Operand {
    if (!this.hasValue) return this.type.kind === 'array' ? new Operand(this.valueType) : this;
    return new Operand(this.storage?.bitField ? this.promotedType : this.valueType, this.load());
  }
}
