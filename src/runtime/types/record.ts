// Structs and unions. An instance is a handle whose class has one accessor for each field. The layout
// and the class are both made on first use, so that declaring a record costs next to nothing.
import { isPlainObject, mismatch, within } from '../errors.js';
import { copyMemory } from '../memory/keep.js';
import { Handle, newPlace, type Place, placeIn, placeOf } from '../memory/place.js';
import { INITIALIZE, INSPECT } from '../shared.js';
import { asParameter } from '../typings.js';
import { inspectObject } from '../values/inspect.js';
import { isInitializer, isStandIn } from '../values/stand-in.js';
import { BitField, type Bits } from './bit-field.js';
import type { Codec, CType } from './c-type.js';
import { isCompatible } from './compatible.js';

export interface Field {
  readonly name: string;
  readonly type: CType;
  readonly isConst: boolean;
  readonly offset: number;
  readonly bits?: Bits;
}

/** The members' names in order, with those of each anonymous member nested. */
export type Nesting = readonly (string | { readonly struct?: Nesting; readonly union?: Nesting })[];

export interface Layout {
  readonly size: number;
  readonly align: number;
  /** With the members of anonymous records among them. */
  readonly fields: readonly Field[];
  /** What the members alone ask for, where it is less than `align`. Arm passes a record by this. */
  readonly memberAlign?: number;
  /** By MSVC's rules, the alignment that `pack` can't lower. Only records declared by hand have it. */
  readonly requiredAlign?: number;
  readonly transparent?: boolean;
  readonly nesting?: Nesting;
  readonly unnamedBits?: readonly (readonly [bitOffset: number, width: number])[];
}

interface Member extends Field {
  readonly codec: Pick<Codec, 'load' | 'store'>;
  /** Whether it may run past the end of the record. */
  readonly isTrailing: boolean;
}

/** A flexible array, its older spellings `[0]` and `[1]`, or a record that ends in one of these. */
function isOpenEnded(type: CType): boolean {
  if (type.kind === 'array') return !type.isVector && (type.length ?? 0) <= 1;
  return type.kind === 'record' && type.trailing !== undefined;
}

function toMember(field: Field, { fields }: Layout): Member {
  const { name, type, isConst, offset, bits } = field;
  if (bits && type.kind !== 'integer') throw new TypeError(`the bit-field ${name} must have an integer type`);
  const codec = bits && type.kind === 'integer' ? new BitField(type, bits) : type;
  const isTrailing = isOpenEnded(type) && fields.every((other) => other.offset <= offset);
  return { name, type, isConst, offset, bits, codec, isTrailing };
}

export class RecordType implements Codec {
  readonly kind = 'record';
  declare readonly carrier: undefined;
  private laidOut: Layout | undefined;
  private byName: Map<string, Member> | undefined;
  private memberList: readonly Member[] | undefined;
  private pointerOffsets: readonly number[] | undefined;
  private openEnd: Member | null | undefined;
  private Instance: typeof Handle | undefined;

  constructor(
    readonly keyword: 'struct' | 'union',
    readonly name: string,
    private readonly define?: () => Layout,
  ) {}

  get spelling(): string {
    return `${this.keyword} ${this.name}`;
  }

  get isComplete(): boolean {
    return this.define !== undefined;
  }

  get layout(): Layout {
    if (!this.define) throw new TypeError(`${this.spelling} is incomplete: it can only be used through pointers`);
    return (this.laidOut ??= this.define());
  }

  get size(): number {
    return (this.laidOut ?? this.layout).size;
  }

  get align(): number {
    return (this.laidOut ?? this.layout).align;
  }

  get pointers(): readonly number[] {
    if (!this.isComplete) return [];
    return (this.pointerOffsets ??= [
      ...new Set(this.layout.fields.flatMap(({ type, offset }) => type.pointers.map((at) => offset + at))),
    ]);
  }

  get members(): ReadonlyMap<string, Member> {
    return (this.byName ??= new Map(this.layout.fields.map((field) => [field.name, toMember(field, this.layout)])));
  }

  get trailing(): Member | undefined {
    if (this.openEnd === undefined) this.openEnd = [...this.members.values()].find((each) => each.isTrailing) ?? null;
    return this.openEnd ?? undefined;
  }

  member(name: string): Member {
    const member = this.members.get(name);
    if (member) return member;
    throw new TypeError(`${this.spelling} has no field ${name}; it has ${[...this.members.keys()].join(', ')}`);
  }

  /**
   * The place of a member of the record at `at`. A trailing array may be indexed as far as there is memory.
   * Its length grows to match only if it declares none, or if the record was enlarged for it.
   */
  placeOfMember(at: Place, { type, offset, isConst, isTrailing }: Member): Place {
    const place = at.member(type, offset, type.size, isConst);
    if (!isTrailing || (at.extent <= this.size && type.size > 0)) return place;
    place.extent = at.extent - offset;
    if (place.extent < Infinity && (type.size === 0 || at.size > this.size)) {
      place.size = place.extent - (type.kind === 'array' ? place.extent % (type.element.size || 1) : 0);
    }
    return place;
  }

  view(place: Place): object {
    return new (this.Instance ??= this.defineClass())(place);
  }

  load(at: Place, offset: number): object {
    return this.view(at.member(this, offset, this.size, false));
  }

  store(at: Place, offset: number, value: unknown): void {
    copyMemory(at.member(this, offset, this.size, false), this.accept(value), this.size, this.pointers);
  }

  /** An object of this type that holds `value`: the instance itself, or a new one. */
  accept(value: unknown): Place {
    const source = placeOf(value);
    if (source !== undefined && !source.isPointer && (source.type === this || isCompatible(this, source.type))) {
      source.block.check();
      return source;
    }
    if (isStandIn(value)) return this.accept(value[asParameter]);
    if (isInitializer(value)) return value[INITIALIZE](this);
    if (!isPlainObject(value)) throw mismatch(this.spelling, value);
    const place = newPlace(this);
    this.initialize(place, value);
    return place;
  }

  /** Fills new memory, const members too. */
  initialize(place: Place, values: Record<string, unknown>): void {
    const inOrder = (this.memberList ??= [...this.members.values()]);
    let next = 0;
    for (const name in values) {
      // Initialisers mostly follow the declaration, which saves looking the name up.
      const member = next < inOrder.length && inOrder[next].name === name ? inOrder[next++] : this.member(name);
      const value = values[name];
      if (value !== undefined) this.write(place, member, value);
    }
  }

  private write(at: Place, member: Member, value: unknown): void {
    try {
      if (member.type.kind === 'array') member.type.assign(this.placeOfMember(at, member), value);
      else member.codec.store(at, member.offset, value);
    } catch (error) {
      throw within(`${this.name}.${member.name}`, error);
    }
  }

  private accessors(member: Member): PropertyDescriptor {
    const { type, codec, offset, name } = member;
    const view = (at: Place): unknown => (type as RecordType).view(this.placeOfMember(at, member));
    const write = (at: Place, value: unknown): void => {
      if (member.isConst || at.isConst) {
        throw new TypeError(`cannot write to ${this.name}.${name}: ${member.isConst ? 'it' : 'the object'} is const`);
      }
      this.write(at, member, value);
    };
    return {
      enumerable: true,
      get:
        type.kind === 'record' || type.kind === 'array'
          ? function (this: object) {
              return view(placeIn(this));
            }
          : function (this: object) {
              return codec.load(placeIn(this), offset);
            },
      set(this: object, value: unknown) {
        write(placeIn(this), value);
      },
    };
  }

  private defineClass(): typeof Handle {
    const Instance = class extends Handle {};
    Object.defineProperty(Instance, 'name', { value: this.name });
    Object.defineProperty(Instance.prototype, INSPECT, { value: inspectObject });
    for (const member of this.members.values()) {
      Object.defineProperty(Instance.prototype, member.name, this.accessors(member));
    }
    return Instance;
  }
}
