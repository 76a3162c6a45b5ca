/** A list that keeps nothing alive. It sweeps out the dead as it grows. */
export class WeakList<T extends object> {
  private references: WeakRef<T>[] = [];
  private sweepAt = 1024;

  add(item: T): void {
    if (this.references.push(new WeakRef(item)) < this.sweepAt) return;
    this.references = this.references.filter((each) => each.deref() !== undefined);
    this.sweepAt = Math.max(this.sweepAt, 2 * this.references.length);
  }

  living(): T[] {
    return this.references.flatMap((each) => each.deref() ?? []);
  }
}
