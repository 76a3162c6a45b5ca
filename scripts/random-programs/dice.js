import fc from 'fast-check';

/** Seeded choices. */
export class Dice {
  constructor(seed) {
    [this.numbers] = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 });
  }

  below = (limit) => this.numbers.next().value % limit;
  between = (low, high) => low + this.below(high - low + 1);
  chance = (percent) => this.below(100) < percent;
  pick = (items) => items[this.below(items.length)];
  several = (low, high, make) => Array.from({ length: this.between(low, high) }, (_, index) => make(index));

  /** Calls one of `[weight, make]`, and another for as long as the result is undefined. */
  weighted(...choices) {
    for (;;) {
      let left = this.below(choices.reduce((sum, [weight]) => sum + Number(weight), 0));
      const result = choices.find(([weight]) => (left -= Number(weight)) < 0)[1]();
      if (result !== undefined) return result;
    }
  }
}
