// Reads the types that `typeText` writes, and nothing else: this is what keeps a lock's text out of the probe.
// As in C, a declarator applies from the outside in, so each rule returns a function from the type so far.
import { FLOAT_NAMES, INTEGER_NAMES } from '../runtime/pure/scalars.js';
import type { Qualifier } from '../model/type.js';
import type { TypeText } from './lock.js';
import { qualify, type LockedParameter, type LockedType } from './type-text.js';

const NAME = String.raw`[A-Za-z_$\P{ASCII}][\w$\P{ASCII}]*`;
const KEY = `(?:(?:struct|union|enum) )?(?:${NAME}|<${NAME}>)`;
const WORD_END = String.raw`(?![\w$\P{ASCII}])`;
const SCALAR_NAMES = [...INTEGER_NAMES, ...FLOAT_NAMES, 'void', 'auto'].sort((a, b) => b.length - a.length);

export const IDENTIFIER = new RegExp(`^${NAME}$`, 'u');
export const DECLARATION_KEY = new RegExp(`^${KEY}$`, 'u');

const token = (pattern: string): RegExp => new RegExp(` ?(?:${pattern})`, 'uy');
const TOKENS = {
  scalar: token(`(${SCALAR_NAMES.join('|')})${WORD_END}`),
  key: token(`(${KEY})`),
  name: token(`(${NAME})`),
  qualifier: token(`(const|volatile|restrict|_Atomic)${WORD_END}`),
  complex: token(`_Complex${WORD_END}`),
  vector: token(String.raw`\[\[vector\((\d{1,9})\)\]\]`),
  aligned: token(String.raw`\[\[aligned\((\d{1,10})\)\]\]`),
  mark: token(String.raw`\[\[(elements\(\d{1,16}\)|[a-z_]\w*)\]\]`),
  pointer: token(String.raw`\*`),
  array: token(String.raw`\[(\d{0,16})\]`),
  group: token(String.raw`\((?=\*|\[\[aligned\()`),
  noParameters: token(String.raw`\((void|)\)`),
  open: token(String.raw`\(`),
  close: token(String.raw`\)`),
  comma: token(','),
  ellipsis: token(String.raw`\.\.\.`),
};

/** Far above what the generator writes, and far below what would exhaust the stack. */
const MAX_DEPTH = 1024;

type Derivation = (type: LockedType) => LockedType;

class TypeReader {
  private at = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  whole(): LockedType {
    const { name, type } = this.declaration();
    return name === undefined && this.at === this.text.length ? type : this.fail();
  }

  private fail(): never {
    throw new SyntaxError(`'${this.text.slice(0, 200)}' is not a type`);
  }

  /** What the token captures, or undefined if it is not next. */
  private take(kind: keyof typeof TOKENS): string | undefined {
    const pattern = TOKENS[kind];
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match ? (match[1] ?? '') : undefined;
  }

  private has(kind: keyof typeof TOKENS): boolean {
    return this.take(kind) !== undefined;
  }

  private all(kind: 'qualifier' | 'mark'): string[] {
    const found: string[] = [];
    for (let word; (word = this.take(kind));) found.push(word);
    return found;
  }

  private descend(): void {
    if (++this.depth > MAX_DEPTH) this.fail();
  }

  private declaration(): LockedParameter {
    const { depth } = this;
    const marks = this.all('mark');
    const qualifiers = this.all('qualifier') as Qualifier[];
    const scalar = this.take('scalar');
    const base = scalar ? { kind: 'scalar', name: scalar } : { kind: 'named', key: this.take('key') ?? this.fail() };
    const { name, derive } = this.declarator();
    this.depth = depth;
    return { name, type: derive(qualify(base as LockedType, qualifiers)), marks };
  }

  private declarator(): { name?: string; derive: Derivation } {
    const steps: Derivation[] = [];
    for (let step; (step = this.prefix());) steps.push(step);
    const inner = this.has('group') ? this.declarator() : undefined;
    if (inner && !this.has('close')) this.fail();
    const name = inner ? inner.name : this.take('name');
    const suffixes: Derivation[] = [];
    for (let step; (step = this.suffix());) suffixes.unshift(step);
    steps.push(...suffixes, ...(inner ? [inner.derive] : []));
    return { name, derive: (base) => steps.reduce((type, step) => step(type), base) };
  }

  private prefix(): Derivation | undefined {
    this.descend();
    if (this.has('pointer')) return (of) => ({ kind: 'pointer', of });
    if (this.has('complex')) return (of) => ({ kind: 'complex', of });
    const qualifier = this.take('qualifier');
    if (qualifier) return (of) => qualify(of, [qualifier as Qualifier]);
    const length = this.take('vector');
    if (length) return (of) => ({ kind: 'vector', of, length: Number(length) });
    const align = this.take('aligned');
    return align ? (of) => ({ kind: 'aligned', of, align: Number(align) }) : undefined;
  }

  private suffix(): Derivation | undefined {
    this.descend();
    const length = this.take('array');
    if (length !== undefined) return (of) => ({ kind: 'array', of, length: length === '' ? null : Number(length) });
    const empty = this.take('noParameters');
    const params: LockedParameter[] = [];
    let isVariadic = false;
    if (empty === undefined) {
      if (!this.has('open')) return undefined;
      do {
        isVariadic = this.has('ellipsis');
        if (!isVariadic) params.push(this.declaration());
      } while (!isVariadic && this.has('comma'));
      if (!this.has('close')) this.fail();
    }
    const convention = this.take('mark');
    return (returns) => ({ kind: 'function', returns, params, isVariadic, hasPrototype: empty !== '', convention });
  }
}

/** Throws a `SyntaxError` for anything else. The types of a lock from `readLock` or `lockOf` all parse. */
export const parseType = (text: TypeText): LockedType => new TypeReader(text).whole();
