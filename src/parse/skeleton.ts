// tree-sitter has no table of typedef names and stumbles on extensions, so it is handed a skeleton:
// standard C in which every type is spelled `int`, every declared name `x` and every operand `1`.
//
//     extern size_t __attribute__((pure)) strlen (const char *s);    →    int x ( int * x ) ;
//
// A skeleton has one reading only, its leaves match the real tokens one to one, and declarations of the same
// shape share one parse. What was lifted out is kept with the position of the piece that followed it.
import type { Token } from '../preprocess/token.js';
import type { Attribute } from './syntax.js';
import type { TypeScope } from './type-names.js';

/** Tokens that are parsed on their own, with the typedef names of the place that they came from. */
export interface Fragment {
  readonly tokens: readonly Token[];
  readonly scope: TypeScope;
}

export type Lifted =
  | { readonly kind: 'word' | 'type-word' | 'type-name'; readonly name: string }
  | { readonly kind: 'omitted-type' }
  | { readonly kind: 'attributes'; readonly attributes: readonly Attribute[] }
  | { readonly kind: 'asm-label'; readonly tokens: readonly Token[] }
  | ({ readonly kind: 'typeof' | 'typeof_unqual' | 'atomic' | 'enum-base' } & Fragment);

/** An operand of several tokens: joined strings, an assembly statement, or a keyword with a type in parentheses. */
export interface CompoundOperand extends Fragment {
  readonly name: string;
}

export class Skeleton {
  readonly spellings: string[] = [];
  /** Null for a piece that the source does not have. */
  readonly tokens: (Token | null)[] = [];
  readonly lifted: (Lifted[] | undefined)[] = [];
  readonly operands: (CompoundOperand | undefined)[] = [];
  /** How many positions hold something lifted that nothing has read yet. */
  unread = 0;
  private pending: Lifted[] | undefined;

  get last(): string | undefined {
    return this.spellings[this.spellings.length - 1];
  }

  get pendingLifted(): readonly Lifted[] {
    return this.pending ?? NOTHING;
  }

  lift(item: Lifted): void {
    (this.pending ??= []).push(item);
  }

  add(spelling: string, token: Token | null = null, operand?: CompoundOperand): void {
    this.spellings.push(spelling);
    this.tokens.push(token);
    this.lifted.push(this.pending);
    this.operands.push(operand);
    if (this.pending) this.unread++;
    this.pending = undefined;
  }

  /** Hands over, once, what was lifted out just before a piece. */
  take(position: number): readonly Lifted[] {
    const items = this.lifted[position];
    if (!items) return NOTHING;
    this.lifted[position] = undefined;
    this.unread--;
    return items;
  }

  token(position: number): Token {
    return this.tokens[position]!;
  }
}

const NOTHING: readonly Lifted[] = [];
