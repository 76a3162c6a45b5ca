// Finding the view that an address lies in costs three times as much as reading through it. So a pointer that is followed
// remembers its span: a view, where the pointer is in that, and how much of the view it may use.
import { isAddress, QUICK_WINDOWS, type Window, windowAt } from '../host/address-space.js';
import type { Place } from './place.js';

const { stride, span: WINDOW_SIZE } = QUICK_WINDOWS;

export class Span {
  declare readonly at: Place;
  declare window: Window | undefined;
  declare view: DataView;
  declare offset: number;
  declare low: number;
  declare high: number;
  /** Room for values/whole-fields.ts. */
  declare whole: object | undefined;

  constructor(at: Place) {
    this.at = at;
    this.window = this.whole = undefined;
    this.view = at.view;
    this.offset = this.low = this.high = 0;
    this.aim(0, 0);
  }

  /**
   * Turns to the view that has `size` bytes at `distance` from the pointer, and gives their index in it. It gives -1 if they are
   * out of bounds, or if anything is unusual. Whether the memory has been freed since is for the caller to test each time. A view of a buffer that has
   * been detached throws by itself.
   */
  aim(distance: number, size: number): number {
    const { word, block } = this.at;
    const { region, source, from, to } = block;
    if (typeof word !== 'number') return -1;
    const address = word + distance;
    if (
      region === undefined
        ? source !== undefined || address < stride || !isAddress(address)
        : to >= 2 ** 31 || region.isResizable || region.bytes.length < to
    )
      return -1;
    const window = region ?? windowAt(address, size);
    const offset = word - window.base;
    if ((offset | 0) !== offset) return -1;
    this.window = window;
    this.view = window.view;
    this.offset = offset | 0;
    this.low = from | 0;
    this.high = region === undefined ? WINDOW_SIZE : to | 0;
    const index = offset + distance;
    return index >= from && index + size <= this.high ? index | 0 : -1;
  }
}
