import { problems } from '../model/catalogue/preprocess.js';
import { errorAt, type Position } from './source.js';

/** A running total that may not pass a limit. */
export class Meter {
  private total = 0;

  constructor(
    private readonly what: string,
    private readonly limit: number,
  ) {}

  add(amount: number, at: Position | null): void {
    if ((this.total += amount) > this.limit) throw errorAt(at, problems.sizeLimit(this.what, this.limit));
  }
}
