// C's types as data: size, alignment, members and spelling. How their values are read and written is in values/.
// Records and functions are defined on first use, so that declaring one costs next to nothing.
import { mismatch } from '../errors.js';
import { host } from '../host/platform.js';
import type { FloatFormat } from '../pure/scalars.js';
import { DECLARED } from '../shared.js';
import type { AnyType } from '../typings.js';
import type { Layout, Member } from './layout.js';
import type { Prototype } from './prototype.js';

export type CType =
  VoidType | IntegerType | FloatType | ComplexType | PointerType | ArrayType | RecordType | FunctionType;

/** A type with what a declaration can add to it. */
export interface Qualified {
  readonly type: CType;
  readonly isConst: boolean;
  /** From an aligned typedef. */
  readonly align?: number;
  /** From `adapt`: applied to each argument before it is converted. */
  readonly adapter?: (value: unknown) => unknown;
}

export function isType(value: unknown): value is AnyType {
  return typeof value === 'function' && DECLARED in value;
}

/** What is behind a type as users hold it. */
export function qualifiedOf(declared: unknown): Qualified {
  const qualified: Qualified | undefined = (declared as { [DECLARED]?: Qualified } | undefined)?.[DECLARED];
  if (qualified === undefined) throw mismatch('a C type', declared);
  return qualified;
}

export const typeOf = (declared: unknown): CType => qualifiedOf(declared).type;

export const NO_POINTERS: readonly number[] = [];
const ITSELF: readonly number[] = [0];

abstract class Described {
  /** Room for what later layers work out about the type, which a WeakMap would be too slow to find. */
  declare codec: unknown;
  declare pointerClass: unknown;
  declare cellClass: unknown;
  declare facts: unknown;
  declare derivatives: AnyType[] | undefined;
  declare arrays: ArrayType[] | undefined;

  /** As C writes it. */
  abstract readonly spelling: string;

  constructor() {
    // As class fields, which so many classes share, these would each cost a call into the engine.
    this.codec = this.pointerClass = this.cellClass = this.facts = this.derivatives = this.arrays = undefined;
  }

  /** The offsets of the pointers in an object of this type. */
  get pointers(): readonly number[] {
    return NO_POINTERS;
  }
}

/** The types that no object has: void and functions. */
abstract class Objectless extends Described {
  get size(): never {
    throw new TypeError(`${this.spelling} has no size and no value; cast to a pointer to another type`);
  }

  get align(): never {
    return this.size;
  }
}

export class VoidType extends Objectless {
  readonly kind = 'void';
  readonly spelling = 'void';
}

export interface IntegerTraits {
  readonly spelling: string;
  readonly size: number;
  readonly align: number;
  readonly signed: boolean;
  readonly reads: 'boolean' | 'number' | 'bigint';
  /** Set on the two types that make up strings. */
  readonly character?: 'narrow' | 'wide';
  readonly littleEndian: boolean;
  /** Set on the type of a bit-field's value: how many bits it has. */
  readonly width?: number;
}

export class IntegerType extends Described {
  readonly kind = 'integer';
  readonly spelling: string;
  readonly size: number;
  readonly align: number;
  readonly signed: boolean;
  #exact: IntegerType | undefined;

  constructor(readonly traits: IntegerTraits) {
    super();
    ({ spelling: this.spelling, size: this.size, align: this.align, signed: this.signed } = traits);
  }

  /** The same type without `asNumber`. */
  get exact(): IntegerType {
    return this.size > 4 && this.traits.reads === 'number'
      ? (this.#exact ??= new IntegerType({ ...this.traits, reads: 'bigint' }))
      : this;
  }
}

export class FloatType extends Described {
  readonly kind = 'float';

  constructor(
    readonly spelling: string,
    readonly format: FloatFormat,
    readonly size: number,
    readonly align: number,
    readonly littleEndian = true,
  ) {
    super();
  }
}

export class ComplexType extends Described {
  readonly kind = 'complex';
  readonly spelling: string;
  readonly size: number;
  readonly align: number;

  constructor(readonly part: FloatType) {
    super();
    this.spelling = `${part.spelling} _Complex`;
    this.size = 2 * part.size;
    this.align = part.align;
  }
}

export class PointerType extends Described {
  readonly kind = 'pointer';
  readonly size: number = host.pointerSize;
  readonly align: number = host.pointerSize;
  /** Room for values/ too. */
  lifter: unknown;
  caster: unknown;

  constructor(
    readonly target: CType,
    readonly toConst: boolean,
    readonly readsString = false,
  ) {
    super();
  }

  override get pointers(): readonly number[] {
    return ITSELF;
  }

  /** The same type, where it never reads as a string. */
  get plain(): PointerType {
    return this.readsString ? new PointerType(this.target, this.toConst) : this;
  }

  get spelling(): string {
    const { target } = this;
    if (target.kind === 'function') return target.spell('(*)');
    if (target.kind === 'pointer') return `${target.spelling}${this.toConst ? 'const *' : '*'}`;
    return `${this.toConst ? 'const ' : ''}${target.kind === 'array' ? target.spell(' (*)') : `${target.spelling} *`}`;
  }
}

export class ArrayType extends Described {
  readonly kind = 'array';
  private offsets: readonly number[] | undefined;

  constructor(
    readonly element: CType,
    /** Null when the declaration gives none. */
    readonly length: number | null,
    readonly isVector = false,
  ) {
    super();
  }

  get spelling(): string {
    return this.isVector ? `vector of ${this.length} ${this.element.spelling}` : this.spell('');
  }

  spell(declarator: string): string {
    const inner = `${declarator}[${this.length ?? ''}]`;
    return this.element.kind === 'array' ? this.element.spell(inner) : this.element.spelling + inner;
  }

  /** An array of unknown length adds nothing to the record that it ends. */
  get size(): number {
    return (this.length ?? 0) * this.element.size;
  }

  get align(): number {
    return this.isVector ? this.size : this.element.align;
  }

  override get pointers(): readonly number[] {
    const { pointers } = this.element;
    if (pointers.length === 0) return NO_POINTERS;
    const inElement = (_: unknown, i: number): number[] => pointers.map((at) => i * this.element.size + at);
    return (this.offsets ??= Array.from({ length: this.length ?? 0 }, inElement).flat());
  }
}

const MOST_ARRAYS = 61;

/** The type of an array that is made as the program runs. It is mostly the one from last time, about which much is known already. */
export function arrayType(element: CType, length: number | null): ArrayType {
  const arrays = (element.arrays ??= new Array<ArrayType>(MOST_ARRAYS + 1));
  const at = length === null ? MOST_ARRAYS : length % MOST_ARRAYS;
  return arrays[at]?.length === length ? arrays[at] : (arrays[at] = new ArrayType(element, length));
}

export class RecordType extends Described {
  readonly kind = 'record';
  private laidOut: Layout | undefined;

  constructor(
    readonly keyword: 'struct' | 'union',
    readonly name: string,
    private readonly define?: () => Layout,
  ) {
    super();
  }

  get spelling(): string {
    return `${this.keyword} ${this.name}`;
  }

  get isComplete(): boolean {
    return this.define !== undefined;
  }

  get layout(): Layout {
    if (this.laidOut) return this.laidOut;
    if (!this.define) throw new TypeError(`${this.spelling} is incomplete: it can only be used through pointers`);
    return (this.laidOut = this.define());
  }

  get size(): number {
    return this.layout.size;
  }

  get align(): number {
    return this.layout.align;
  }

  override get pointers(): readonly number[] {
    return this.isComplete ? this.layout.pointers : NO_POINTERS;
  }

  member(name: string): Member {
    const { byName } = this.layout;
    const member = byName.get(name);
    if (member) return member;
    throw new TypeError(`${this.spelling} has no field ${name}; it has ${[...byName.keys()].join(', ')}`);
  }
}

export class FunctionType extends Objectless {
  readonly kind = 'function';
  private resolved: Prototype | undefined;

  constructor(
    private readonly define: () => Prototype,
    /** Set when this is the type of one named function. */
    readonly name?: string,
  ) {
    super();
  }

  get prototype(): Prototype {
    return (this.resolved ??= this.define());
  }

  get spelling(): string {
    return this.spell('');
  }

  /** For the start of a message. */
  get title(): string {
    return this.name ?? this.spell('(*)');
  }

  spell(declarator: string): string {
    const { returns, params, variadic } = this.prototype;
    const list = [...params.map(({ type }) => type.spelling), ...(variadic ? ['...'] : [])].join(', ') || 'void';
    return `${returns.spelling}${returns.kind === 'pointer' ? '' : ' '}${declarator}(${list})`;
  }
}

/** The least that an object takes: zero for void, functions and what is incomplete. */
export function leastSize(type: CType): number {
  if (type.kind === 'array') return (type.length ?? 0) * leastSize(type.element);
  return type.kind === 'void' || type.kind === 'function' || (type.kind === 'record' && !type.isComplete)
    ? 0
    : type.size;
}

/** Whether an object may have pointers in it, which includes those in a trailing array. */
export function holdsPointers(type: CType): boolean {
  if (type.kind === 'array') return holdsPointers(type.element);
  return type.kind === 'record' ? type.isComplete && type.layout.holdsPointers : type.kind === 'pointer';
}

export const isCharacter = (type: CType): boolean => type.kind === 'integer' && type.traits.character !== undefined;
