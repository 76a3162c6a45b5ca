// Braced initialisers (C11 6.7.9). Each value goes to the next subobject in order; a designator moves that cursor, and a
// value that does not suit an aggregate descends into it, as if its braces had been left out.
//
// `T` is a type and `V` a value, of the generator or of the runtime.

export type Designator = string | number;

export interface Item<V> {
  readonly designators: readonly Designator[];
  readonly value: V;
}

/** An array, or a record without its unnamed bit-fields. An anonymous member has a null name. */
export type Aggregate<T> =
  | { readonly element: T; readonly length: number | null }
  | { readonly members: readonly { readonly name: string | null; readonly type: T }[]; readonly isUnion: boolean };

export interface Language<T, V> {
  /** Nothing for a scalar. */
  aggregateOf(type: T): Aggregate<T> | undefined;
  /** The items of a value in braces, where those are for the parts of `type`. */
  itemsOf(value: V, type: T): readonly Item<V>[] | undefined;
  /** Whether a value is for this aggregate as a whole, as a string is for an array of characters. */
  suits(value: V, type: T): boolean;
  /** The parts of such a value that remain when a later designator replaces one of them. */
  partsOf?(value: V): readonly V[] | undefined;
  fail(problem: string): never;
}

/** An aggregate being filled. A part is keyed by its index among the elements or the members. */
export class Filling<T, V> {
  readonly parts = new Map<number, Filling<T, V> | V>();
  /** The part that the next value goes to. */
  private cursor = 0;

  constructor(
    readonly type: T,
    private readonly shape: Aggregate<T>,
    private readonly language: Language<T, V>,
  ) {}

  typeAt(index: number): T {
    return 'members' in this.shape ? this.shape.members[index].type : this.shape.element;
  }

  private get isFull(): boolean {
    const { shape, parts, cursor } = this;
    if (!('members' in shape)) return cursor >= (shape.length ?? Infinity);
    return cursor >= shape.members.length || (shape.isUnion && parts.size > 0 && !parts.has(cursor));
  }

  private open(type: T): Filling<T, V> {
    const shape = this.language.aggregateOf(type) ?? this.language.fail('names a part of a scalar');
    return new Filling(type, shape, this.language);
  }

  private descend(): Filling<T, V> {
    const existing = this.parts.get(this.cursor);
    const inner = existing instanceof Filling ? existing : this.open(this.typeAt(this.cursor));
    if (existing !== undefined && !(existing instanceof Filling))
      this.language.partsOf?.(existing)?.forEach((part, index) => inner.parts.set(index, part));
    this.parts.set(this.cursor, inner);
    inner.cursor = 0;
    return inner;
  }

  private indexOf(designator: Designator): number {
    if (!('members' in this.shape)) return typeof designator === 'number' ? designator : -1;
    return this.shape.members.findIndex(({ name, type }) =>
      name === null ? this.open(type).indexOf(designator) >= 0 : name === designator,
    );
  }

  /** The aggregates from this one down to the one whose cursor is at the designated part, anonymous ones too. */
  private designate([first, ...rest]: readonly Designator[]): Filling<T, V>[] {
    const { shape, parts } = this;
    const index = (this.cursor = this.indexOf(first));
    if ('members' in shape && shape.isUnion && !parts.has(index)) parts.clear();
    if (index < 0 || this.isFull) this.language.fail(`names '${first}', which is not there`);
    const further = 'members' in shape && shape.members[index].name === null ? [first, ...rest] : rest;
    return further.length > 0 ? [this, ...this.descend().designate(further)] : [this];
  }

  /** Says whether it has taken the value. If not, the value is for the first scalar of the next part. */
  private take(value: V): boolean {
    const { language } = this;
    const type = this.typeAt(this.cursor);
    const isAggregate = language.aggregateOf(type) !== undefined;
    const items = isAggregate ? language.itemsOf(value, type) : undefined;
    if (isAggregate && !items && !language.suits(value, type)) return false;
    this.parts.set(this.cursor++, items ? this.open(type).fill(items) : value);
    return true;
  }

  fill(items: readonly Item<V>[]): this {
    let path: Filling<T, V>[] = [this];
    for (const { designators, value } of items) {
      if (designators.length > 0) path = this.designate(designators);
      for (;;) {
        const current = path[path.length - 1];
        if (current.isFull) {
          if (path.pop() === this) this.language.fail('has too many values');
          path[path.length - 1].cursor++;
          continue;
        }
        if (current.take(value)) break;
        const inner = current.descend();
        path.push(inner);
        // GCC drops a value that meets an aggregate with no parts, and Clang refuses it.
        if (inner.isFull) break;
      }
    }
    return this;
  }
}
