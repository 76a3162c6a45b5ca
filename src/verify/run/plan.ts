// What a trial is made of before it is run: C for the probe, and JavaScript for the module that calls it.
import { list, object, quoted, thunk, type Doc } from '../../emit/doc.js';
import type { Types } from '../../emit/types.js';
import { lockedType, type KeyOf } from '../../lock/type-text.js';
import { unchecked } from '../../model/catalogue/verify.js';
import { refuse } from '../../model/refusal.js';
import { bare, isRecord, type CType } from '../../model/type.js';
import { OWN, type Line } from '../probe.js';
import { typeOf, type Spelling } from '../spelling.js';
import type { Trial } from './trial.js';

export interface Planned {
  /** The declarations that it speaks for. */
  readonly keys: string[];
  readonly trial: Trial;
  /** The first defines the trial's function, and the rest what that needs. */
  readonly lines: readonly Line[];
  /** Gives `{ name, signature }`, and for a routine `translated`. */
  readonly code: Doc;
}

export const EXPORTED = '__attribute__((__visibility__("default")))';

export const decline = (why: string): never => refuse(unchecked.notSampled(why));

export class Planner {
  private count = 0;

  constructor(
    readonly types: Types,
    private readonly spelling: Spelling,
    private readonly keyOf: KeyOf,
  ) {}

  newName(): string {
    return `${OWN}trial_${this.count++}`;
  }

  /** In a form that a name can follow. */
  spell(type: CType): string {
    const inner = bare(type);
    if (isRecord(inner) && !inner.layout) decline('it uses an incomplete type by value');
    const own = inner.kind === 'enum' ? inner.underlying! : type;
    return typeOf(this.spelling.type(lockedType(own, this.keyOf)) ?? refuse(unchecked.unnameable()));
  }

  /** `more` are further entries of the object. */
  code(name: string, returns: CType, params: readonly CType[], isVariadic: boolean, more: [string, Doc][] = []): Doc {
    const signature = object([
      ['returns', this.types.runtime(returns)],
      [
        'params',
        list(
          '[',
          params.map((each) => this.types.runtime(each)),
          ']',
        ),
      ],
      ['variadic', String(isVariadic)],
    ]);
    return thunk(object([['name', quoted(name)], ['signature', signature], ...more]), true);
  }
}
