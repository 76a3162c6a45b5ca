import type { LockTypes } from '../../lock/resolve.js';
import { typeText, type LockedType } from '../../lock/type-text.js';
import { unchecked } from '../../model/catalogue/verify.js';
import type { Problem } from '../../model/diagnostic.js';
import type { Assembly, Data } from '../assembly.js';
import { differences, type Difference, type Subject, type Unchecked } from '../findings.js';
import { OWN, type Line } from '../probe.js';
import { typeOf, type Spelling } from '../spelling.js';

/** Two types that the compiler holds to be different, as C. It is asked afterwards what the first one is. */
export interface TypeDifference extends Difference {
  readonly types: readonly [actual: string, expected: string];
}

export interface Question extends Line {
  readonly subject: Subject;
  readonly label: string;
  /** What it asks for, if a compiler may fail to say even where all is well. */
  readonly optional?: string;
  judge(data: Data, assembly: Assembly): (Difference | TypeDifference)[];
}

/** An integer constant expression, and what to make of its value. */
export interface Fact {
  readonly c: string;
  judge(value: bigint): (Difference | TypeDifference)[];
}

export const equals = (what: string, c: string, expected: number): Fact => ({
  c,
  judge: (value) => differences(what, expected, value),
});

export const signedness = (type: string, isSigned: boolean, what = 'signedness'): Fact => ({
  c: `(${type})-1 < 0`,
  judge: (value) => differences(what, isSigned ? 'signed' : 'unsigned', value ? 'signed' : 'unsigned'),
});

export const numbersLine = (label: string, expressions: readonly string[]): string =>
  `const unsigned long long ${label}[] = { ${expressions.join(', ')} };`;

export class Questions {
  readonly all: Question[] = [];
  readonly unchecked: Unchecked[] = [];
  private count = 0;

  constructor(
    readonly types: LockTypes,
    readonly spelling: Spelling,
  ) {}

  newName(): string {
    return `${OWN}${this.count++}`;
  }

  /**
   * Keeps the type of a name for after the macros are gone. A typedef would do, but GCC slows down with the square of
   * the number of typedefs for one type.
   */
  keepType(name: string): { readonly early: string; readonly type: string } {
    const pointer = this.newName();
    return { early: `extern ${typeOf(name)} *${pointer};`, type: typeOf(`*${pointer}`) };
  }

  /** `write` gets the name of the object that it must define. */
  ask(subject: Subject, write: (label: string) => Omit<Question, 'subject' | 'label'>): void {
    const label = this.newName();
    this.all.push({ subject, label, ...write(label) });
  }

  askFacts(subject: Subject, facts: readonly Fact[], more: Pick<Question, 'early' | 'optional'> = {}): void {
    if (facts.length === 0) return;
    this.ask(subject, (label) => ({
      ...more,
      late: numbersLine(
        label,
        facts.map(({ c }) => c),
      ),
      judge: (data) => facts.flatMap((fact, index) => fact.judge(data.unsigned(index * 8, 8))),
    }));
  }

  skip(subject: Subject, reason: Problem): void {
    this.unchecked.push({ ...subject, ...reason });
  }

  /** That `c`, an expression or a type name, has the type. C holds `T[]` and `T[3]` compatible, so size is asked too. */
  typeFacts(subject: Subject, c: string, type: LockedType, role?: 'member'): Fact[] {
    const expected = this.spelling.type(type);
    if (expected === undefined) this.skip(subject, unchecked.unnameable());
    const size = this.types.bare(type).kind === 'array' ? this.types.sizeOf(type) : undefined;
    const facts = size === undefined ? [] : [equals('size', `sizeof(${c})`, size)];
    if (expected === undefined) return facts;

    // Through pointers, the outer qualifiers count. But GCC keeps a function's `noreturn` as a qualifier, and compilers
    // differ on which of them a member takes from the records around it.
    const isFunction = this.types.bare(type).kind === 'function';
    const star = isFunction || role === 'member' ? '' : ' *';
    const what = isFunction ? 'signature' : 'type';
    const test = `__builtin_types_compatible_p(${typeOf(c)}${star}, ${typeOf(expected)}${star})`;
    const difference = { what, expected: typeText(type), actual: 'another', types: [c, expected] as const };
    return [{ c: test, judge: (value) => (value ? [] : [difference]) }, ...facts];
  }
}
