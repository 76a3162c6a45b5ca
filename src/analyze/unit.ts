import { skips } from '../model/catalogue/skips.js';
import { problems } from '../model/catalogue/preprocess.js';
import type { FunctionAnnotations } from '../model/annotations.js';
import type {
  Constant,
  CFunction,
  Declaration,
  Enum,
  Named,
  RecordType,
  Routine,
  Skipped,
  Typedef,
  Variable,
} from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import type { Local } from '../model/expression.js';
import type { Statement } from '../model/statement.js';
import { fragment, Parser } from '../parse/parser.js';
import type { Fragment } from '../parse/skeleton.js';
import type { Preprocessed } from '../preprocess/preprocessed.js';
import type { SourceFile, Token } from '../preprocess/token.js';
import { BasicTypes } from '../target/basic-types.js';
import type { Target } from '../target/target.js';
import type { Flow } from './routines/flow.js';

/** C adds to a declaration after others have referred to it, so one is a draft until the last declaration has been read. */
export type Draft<T> = { -readonly [K in keyof T]: T[K] };

/** What an ordinary identifier can name (C11 6.2.3). */
export type Entity = Typedef | Constant | CFunction | Variable | Routine | Local | Skipped;

export interface Origin {
  readonly file: SourceFile;
  /** Its place in header order. */
  readonly position: number;
  /** The function or macro inside which it is declared, where no other C code can name it. */
  readonly owner: string | null;
}

/** Some four times windows.h, and about what fits in 1 GiB. */
const MAX_DECLARATIONS = 200_000;

/** The state of analysing one translation unit. */
export class Unit {
  readonly types: BasicTypes;
  readonly parser: Parser;
  readonly fileScope: Scope = new Scope(this, null);
  readonly origins = new Map<Declaration | Skipped, Origin>();
  /** The further files in which a name is declared, any of which brings it within reach. */
  readonly redeclarations: { readonly declaration: Declaration | Skipped; readonly file: SourceFile }[] = [];
  readonly warnings: Diagnostic[] = [];
  /** The macros that are translated as expressions, though they look like lists of values. */
  readonly likelyLists = new Set<string>();
  /** By the function's name, if they are wanted. */
  annotations: Map<string, FunctionAnnotations> | undefined;
  /** Inline functions' bodies as they are written, where that is asked for. */
  bodies: Map<string, string> | undefined;
  /** The index of the first token of what is being analysed. */
  position = 0;
  /** The name of the function or macro whose body is being analysed. */
  owner: string | null = null;

  constructor(
    readonly source: Preprocessed,
    readonly target: Target,
  ) {
    this.types = new BasicTypes(target);
    this.parser = new Parser(target);
  }

  locate(token: Token, { name = token.text, comment, deprecated, definition }: Partial<Named> = {}): Named {
    return { name, place: this.source.placeOf(token), header: token.file.name, comment, deprecated, definition };
  }

  /** The symbol of an external name that has no asm label. */
  symbolOf(name: string): string {
    return this.source.externalNames.get(name) ?? name;
  }

  /** An asm label is the assembler's name. The loader's lacks the target's prefix, and stdcall's `@n`. */
  symbolOfLabel(label: string): string {
    const { symbolPrefix, os } = this.target;
    if (!label.startsWith(symbolPrefix)) refuse(skips.unsupported(`an asm label that lacks '${symbolPrefix}'`));
    const symbol = label.slice(symbolPrefix.length);
    return os === 'windows' ? symbol.replace(/@\d+$/, '') : symbol;
  }

  /** Enters a declaration into header order, or moves a tag there from where it was first mentioned. */
  enter<T extends Declaration | Skipped>(declaration: T, file: SourceFile): T {
    if ('tag' in declaration) this.origins.delete(declaration);
    this.origins.set(declaration, { file, position: this.position, owner: this.owner });
    if (this.origins.size <= MAX_DECLARATIONS) return declaration;
    const problem = problems.sizeLimit('declarations and macros', MAX_DECLARATIONS);
    throw new HbindError({ ...problem, place: declaration.place, includedFrom: this.source.includeChain(file) });
  }

  /** Runs `action` as if at another place in the translation unit. */
  within<T>(owner: string | null, position: number, action: () => T): T {
    const { owner: outerOwner, position: outerPosition } = this;
    this.owner = owner;
    this.position = position;
    try {
      return action();
    } finally {
      this.owner = outerOwner;
      this.position = outerPosition;
    }
  }
}

export class Scope {
  private entities: Map<string, Entity> | undefined;
  private tags: Map<string, RecordType | Enum> | undefined;
  /** Inside a function or a macro with parameters: that of the statement which is being typed. */
  flow: Flow | undefined;
  /** While a declarator is read: takes the declarations that fix the lengths of its arrays. */
  lengths: Statement[] | undefined;

  constructor(
    readonly unit: Unit,
    readonly parent: Scope | null,
  ) {
    this.flow = parent?.flow;
  }

  child(): Scope {
    return new Scope(this.unit, this);
  }

  find(name: string): Entity | undefined {
    return this.entities?.get(name) ?? this.parent?.find(name);
  }

  define(name: string, entity: Entity): void {
    (this.entities ??= new Map()).set(name, entity);
  }

  findTag(tag: string, { here = false } = {}): RecordType | Enum | undefined {
    return this.tags?.get(tag) ?? (here ? undefined : this.parent?.findTag(tag));
  }

  defineTag(tag: string, type: RecordType | Enum): void {
    (this.tags ??= new Map()).set(tag, type);
  }

  /** Tokens to be parsed with this scope's typedef names. */
  fragment(tokens: readonly Token[]): Fragment {
    return fragment(tokens, (name) => {
      const entity = this.find(name);
      if (entity?.kind === 'local') return entity.role === 'type';
      return (entity?.kind === 'skipped' ? entity.what : entity?.kind) === 'typedef';
    });
  }
}
