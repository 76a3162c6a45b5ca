// What operands need to know of a type. The engine is slow to read anything of a value that may be of eight classes, as a
// `CType` may. So each type has one object of this class, which also keeps what has been worked out about it.
import { plainPointer } from '../declare/derived.js';
import { fault } from '../faults.js';
import { cached } from '../shared.js';
import { type CType, type PointerType, typeOf } from '../types/c-type.js';
import type { Access } from '../values/numbers.js';
import { strideOf } from '../values/pointer.js';
import { boundOf, sizeOf } from '../values/quick-fields.js';
import { accessOf } from '../values/record.js';
import { type Shared, sharedAccess } from '../values/shared-memory.js';
import { bitFieldType, common, described, type Described, promoted } from './arithmetic.js';

interface BitField {
  readonly codec: Access;
  readonly width: number;
  /** The bytes that it overlaps. */
  readonly size: number;
  /** The type of its value. */
  readonly facts: Facts;
}

/**
 * How an object is stored. C names objects that are not there all the time, as in `&p[n]` and `offsetof`. So `*p` and `p->m` only
 * work out an address, which is checked when the object is read or written.
 */
export interface Storage {
  /** Throws why the object is not there, if something on the way to it has shown that. */
  readonly absence: (() => never) | undefined;
  readonly bitField: BitField | undefined;
  /** For a member that is an array, unless that may run on beyond its declared length. */
  readonly length: number | undefined;
}

export const PLAIN: Storage = { absence: undefined, bitField: undefined, length: undefined };

export interface MemberFacts {
  readonly facts: Facts;
  readonly offset: number;
  readonly isConst: boolean;
  readonly storage: Storage;
}

export class Facts {
  readonly kind: CType['kind'];
  /** The type, if it is of that kind. */
  readonly pointer: PointerType | undefined;
  readonly number: Described | undefined;
  /** Of a pointer or an array. */
  readonly target: Facts;
  private bytes = 0;
  private step = 0;
  private access: Shared | undefined;
  private promotion: Facts | undefined;
  private readonly pointers: Facts[] = [];
  private commons: Map<Facts, Facts> | undefined;
  private members: Map<string, MemberFacts> | undefined;

  constructor(readonly type: CType) {
    this.kind = type.kind;
    this.pointer = type.kind === 'pointer' ? type : undefined;
    this.number = type.kind === 'integer' || type.kind === 'float' ? described(type) : undefined;
    this.target = type.kind === 'pointer' ? factsOf(type.target) : type.kind === 'array' ? factsOf(type.element) : this;
  }

  get size(): number {
    return (this.bytes ||= this.type.size);
  }

  get stride(): number {
    return (this.step ||= strideOf(this.type));
  }

  /** The type as a value has it: an array has decayed. */
  get decayed(): Facts {
    return this.kind === 'array' ? this.target.pointerTo(false) : this;
  }

  /** The same type, where a pointer never reads as a string, nor a wide integer as a number. */
  get plain(): Facts {
    if (this.type.kind === 'integer') return factsOf(this.type.exact);
    return this.pointer?.readsString ? this.target.pointerTo(this.pointer.toConst) : this;
  }

  get arithmetic(): Described {
    if (this.number) return this.number;
    throw fault(TypeError, `expected a number, got ${this.type.spelling}`);
  }

  /** How a number or a pointer of this type is read and changed. */
  get shared(): Shared {
    return (this.access ??= sharedAccess(this.pointer ?? this.arithmetic.original));
  }

  get promoted(): Facts {
    return (this.promotion ??= factsOf(promoted(this.arithmetic)));
  }

  pointerTo(isConst: boolean): Facts {
    return (this.pointers[isConst ? 1 : 0] ??= factsOf(typeOf(plainPointer(this.type, isConst))));
  }

  /** The usual arithmetic conversions, on promoted types. */
  commonWith(other: Facts): Facts {
    if (other === this) return this;
    const known = (this.commons ??= new Map<Facts, Facts>());
    return known.get(other) ?? cached(known, other, () => factsOf(common(this.arithmetic, other.arithmetic)));
  }

  member(name: string): MemberFacts {
    const known = (this.members ??= new Map<string, MemberFacts>());
    return known.get(name) ?? cached(known, name, () => memberOf(this.type, name));
  }
}

export const factsOf = (type: CType): Facts => (type.facts ??= new Facts(type)) as Facts;

function memberOf(record: CType, name: string): MemberFacts {
  if (record.kind !== 'record') {
    const advice = record.kind === 'pointer' ? '; for a cell that holds a pointer, pass its .value' : '';
    throw fault(TypeError, `${record.spelling} has no field ${name}${advice}`);
  }
  const member = record.member(name);
  const { type, offset, bits, isConst } = member;
  const facts = factsOf(type);
  const bitField = bits && {
    codec: accessOf(record, member),
    width: bits.width,
    size: sizeOf(member),
    facts: factsOf(bitFieldType(facts.arithmetic, bits.width)),
  };
  const length = type.kind === 'array' ? boundOf(member) : undefined;
  return { facts, offset, isConst, storage: { absence: undefined, bitField, length } };
}
