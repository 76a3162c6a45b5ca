// What a lock's types come to, once the typedefs are followed.
import type { ScalarName } from '../runtime/pure/scalars.js';
import type { FloatType, IntegerType } from '../model/type.js';
import { BasicTypes } from '../target/basic-types.js';
import type { Target } from '../target/target.js';
import type { Lock, LockedRecord, TypeText } from './lock.js';
import { parseType } from './parse-type.js';
import type { LockedType } from './type-text.js';

const passesAlignment = (type: LockedType): boolean =>
  type.kind === 'qualified' ? !type.qualifiers.includes('_Atomic') : type.kind === 'array' || type.kind === 'complex';

export class LockTypes {
  private readonly parsed = new Map<TypeText, LockedType>();
  private readonly bottoms = new Map<string, LockedType>();
  private readonly aligners = new Map<string, LockedType>();
  private readonly basic: BasicTypes;

  constructor(
    readonly lock: Lock,
    readonly target: Target,
  ) {
    this.basic = new BasicTypes(target);
  }

  parse(text: TypeText): LockedType {
    if (!this.parsed.has(text)) this.parsed.set(text, parseType(text));
    return this.parsed.get(text)!;
  }

  /** Goes through typedefs, enums and whatever `passes`. `ends` has where each typedef has led before. */
  private follow(type: LockedType, passes: (type: LockedType) => boolean, ends: Map<string, LockedType>): LockedType {
    // A typedef that leads to itself can only be a damaged lock's.
    const passed = new Set<string>();
    for (;;) {
      while ('of' in type && passes(type)) type = type.of;
      if (type.kind !== 'named' || passed.has(type.key)) break;
      const declaration = this.lock.declarations.get(type.key);
      if ((declaration?.kind !== 'typedef' && declaration?.kind !== 'enum') || !declaration.type) break;
      passed.add(type.key);
      type = ends.get(type.key) ?? this.parse(declaration.type);
    }
    for (const key of passed) ends.set(key, type);
    return type;
  }

  /** Without typedefs, qualifiers or alignment around it. An enum becomes its underlying type. */
  bare(type: LockedType): LockedType {
    return this.follow(type, ({ kind }) => kind === 'qualified' || kind === 'aligned', this.bottoms);
  }

  arithmeticOf(type: LockedType): IntegerType | FloatType | undefined {
    const inner = this.bare(type);
    return inner.kind === 'scalar' ? this.basic.find(inner.name) : undefined;
  }

  recordOf(type: LockedType): LockedRecord | undefined {
    const inner = this.bare(type);
    const declaration = inner.kind === 'named' ? this.lock.declarations.get(inner.key) : undefined;
    return declaration?.kind === 'struct' || declaration?.kind === 'union' ? declaration : undefined;
  }

  /** What `__alignof__` gives. Undefined for an incomplete type, and where the lock alone does not say. */
  alignOf(whole: LockedType): number | undefined {
    const type = this.follow(whole, passesAlignment, this.aligners);
    if (type.kind === 'aligned') return type.align;
    if (type.kind === 'pointer') return this.target.pointer.align;
    if (type.kind !== 'scalar') return type.kind === 'named' ? this.recordOf(type)?.align : undefined;
    const extent = this.target.scalars[type.name as ScalarName];
    return extent?.preferredAlign ?? extent?.align;
  }

  /** Undefined for an incomplete type, a function and `void`. */
  sizeOf(type: LockedType): number | undefined {
    let count = 1;
    // A type that contains itself can only be a damaged lock's.
    const passed = new Set<LockedType>();
    for (type = this.bare(type); 'of' in type && type.kind !== 'pointer'; type = this.bare(type.of)) {
      const length = 'length' in type ? type.length : 2;
      if (length === null || passed.has(type)) return undefined;
      passed.add(type);
      count *= length;
    }
    if (type.kind === 'pointer') return count * this.target.pointer.size;
    const size =
      type.kind === 'scalar' ? this.target.scalars[type.name as ScalarName]?.size : this.recordOf(type)?.size;
    return size === undefined ? undefined : count * size;
  }
}
