// An allocation's table of what its pointers point to. Most have one or two pointers, for which a Map is slow to make and to walk.
import type { Place } from './place.js';

const FEW = 8;

/** A class, since the engine would go on making an object literal in its old generation once many had lived long. */
class Link {
  declare readonly slot: number;
  declare target: Place;
  declare next: Link | undefined;

  constructor(slot: number, target: Place, next: Link | undefined) {
    this.slot = slot;
    this.target = target;
    this.next = next;
  }
}

/** A slot is a pointer's offset in the allocation. */
export class Kept {
  declare size: number;
  declare private few: Link | undefined;
  declare private many: Map<number, Place> | undefined;

  constructor() {
    this.size = 0;
    this.few = this.many = undefined;
  }

  get(slot: number): Place | undefined {
    for (let link = this.few; link !== undefined; link = link.next) if (link.slot === slot) return link.target;
    return this.many?.get(slot);
  }

  set(slot: number, target: Place): void {
    let count = 0;
    for (let link = this.few; link !== undefined; link = link.next, count++)
      if (link.slot === slot) return void (link.target = target);
    if (count < FEW && this.many === undefined) {
      this.few = new Link(slot, target, this.few);
      count++;
    } else (this.many ??= new Map()).set(slot, target);
    this.size = count + (this.many?.size ?? 0);
  }

  delete(slot: number): void {
    let before: Link | undefined;
    for (let link = this.few; link !== undefined; before = link, link = link.next) {
      if (link.slot !== slot) continue;
      if (before) before.next = link.next;
      else this.few = link.next;
      return void this.size--;
    }
    if (this.many?.delete(slot)) this.size--;
  }

  /** `visit` may change or delete the slot that it is given. */
  forEach(visit: (target: Place, slot: number) => void): void {
    for (let link = this.few; link !== undefined; link = link.next) visit(link.target, link.slot);
    this.many?.forEach(visit);
  }

  slots(): number[] {
    const slots: number[] = [];
    this.forEach((_, slot) => slots.push(slot));
    return slots;
  }
}
