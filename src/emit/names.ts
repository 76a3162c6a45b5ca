// JavaScript identifiers for C names. One that JavaScript or TypeScript reserves gets another spelling inside the
// module, and is exported under its C name all the same.
import type { Binding, Snippet } from '../model/api.js';
import type { Declaration } from '../model/declaration.js';
import { isIdentifier } from './doc.js';

const words = (text: string): string[] => text.trim().split(/\s+/);

const KEYWORDS = words(`
  arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public
  return static super switch this throw true try typeof var void while with yield`);

export const isKeyword = (name: string): boolean => KEYWORDS.includes(name);

/** What the generated code itself relies on. */
const GLOBALS = words('$ $bindings $lib $shim BigInt Infinity Math NaN NonNullable Number Uint8Array undefined');

/** Fine for a variable, but not for a type or at the top of a module. */
const TYPE_WORDS = words(`
  abstract any as asserts async bigint boolean exports globalThis infer intrinsic keyof never number object Object
  __dirname __filename module readonly require string symbol type unique unknown`);

const NOT_FOR_VARIABLES = new Set([...KEYWORDS, ...GLOBALS]);
const NOT_FOR_MODULES = new Set([...NOT_FOR_VARIABLES, ...TYPE_WORDS]);

function identifierFor(name: string, isTaken: (name: string) => boolean): string {
  let identifier = isIdentifier(name)
    ? name
    : `_${name.replace(/[^\w$]/gu, (character) => `_${character.codePointAt(0)!.toString(16)}`)}`;
  while (isTaken(identifier)) identifier += '_';
  return identifier;
}

/** Hands out names for one list of parameters or one function's variables. */
export class LocalNames {
  private readonly used = new Set<string>();

  /** `isOuter` tells the names that must stay visible. */
  constructor(private readonly isOuter: (name: string) => boolean = () => false) {}

  claim(name: string): string {
    const identifier = identifierFor(
      name,
      (each) => NOT_FOR_VARIABLES.has(each) || this.used.has(each) || this.isOuter(each),
    );
    this.used.add(identifier);
    return identifier;
  }
}

export class ModuleNames {
  private readonly renamed = new Map<string, string>();
  private readonly snippets = new Map<Snippet, string>();
  private readonly taken = new Set<string>();

  constructor(private readonly bindings: ReadonlyMap<Declaration, Binding>) {
    bindings.forEach(({ name }) => this.taken.add(name));
    for (const name of [...this.taken]) {
      if (!NOT_FOR_MODULES.has(name) && isIdentifier(name)) continue;
      const identifier = identifierFor(name, (each) => NOT_FOR_MODULES.has(each) || this.taken.has(each));
      this.renamed.set(name, identifier);
      this.taken.add(identifier);
    }
  }

  has(identifier: string): boolean {
    return this.taken.has(identifier);
  }

  isBound(declaration: Declaration): boolean {
    return this.bindings.has(declaration);
  }

  bindingOf(declaration: Declaration): Binding {
    return this.bindings.get(declaration)!;
  }

  /** A new identifier that is made of the first words of `text`, so that a change to one thing renames no other. */
  claim(prefix: string, text: string, most = 8): string {
    const words = text.match(/\w+/g)?.slice(0, most).join('_');
    const identifier = identifierFor(`${prefix}${words ?? ''}`, (each) => this.taken.has(each));
    this.taken.add(identifier);
    return identifier;
  }

  ofSnippet(snippet: Snippet): string {
    if (!this.snippets.has(snippet)) this.snippets.set(snippet, this.claim('$rule_', snippet.text, 4));
    return this.snippets.get(snippet)!;
  }

  /** The identifier by which the module refers to it. */
  of(declaration: Declaration): string {
    return this.identifierOf(this.bindingOf(declaration));
  }

  identifierOf({ name }: Binding): string {
    return this.renamed.size === 0 ? name : (this.renamed.get(name) ?? name);
  }
}
