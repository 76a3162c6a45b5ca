// One reading of the headers, indexed for the questions that `list`, `show`, `repl` and `docs` ask of it.
import { ModuleNames } from '../emit/names.js';
import { Types } from '../emit/types.js';
import type { Declaration, Skipped } from '../model/declaration.js';
import type { Diagnostic } from '../model/diagnostic.js';
import { read, type Inputs, type Reading } from '../pipeline/read.js';
import { byFunction, type Findings, type Suggestion } from '../suggest/suggestion.js';
import { behind, entriesOf, type Entry } from './entry.js';
import { Uses } from './uses.js';

export class Survey {
  readonly reading: Reading;
  readonly entries: readonly Entry[];
  /** The emitter's, so that what is shown is what `generate` writes. */
  readonly types: Types;
  /** False where the user has only a header so far: then all is missing, and it is not worth saying. */
  readonly hasLibrary: boolean;
  /** Those of the reading, but for the one that asks for a library where none was named. */
  readonly warnings: readonly Diagnostic[];

  readonly #enums = new Map<Declaration | Skipped, Entry>();
  readonly #byName = new Map<string, Entry[]>();
  #uses: Uses | undefined;
  #rules: [Findings, Map<string, Suggestion[]>] | undefined;

  constructor(readonly inputs: Inputs) {
    this.reading = read(inputs, { withExpansions: true });
    const { api, ruled, target, warnings } = this.reading;
    this.entries = entriesOf(api);
    this.types = new Types(new ModuleNames(api.bindings), target, ruled.adjustments);

    const isNamed = Boolean(inputs.libraries?.length || inputs.packages?.length);
    this.warnings = warnings.filter(({ code }) => isNamed || code !== 'symbols-missing');
    this.hasLibrary = this.warnings.length === warnings.length;

    for (const entry of this.entries) {
      const { declaration, exported = declaration.name } = entry;
      if (declaration.kind === 'enum') for (const member of declaration.members) this.#enums.set(member, entry);
      for (const name of new Set([declaration.name, exported])) this.#byName.set(name, [...this.named(name), entry]);
    }
  }

  get uses(): Uses {
    return (this.#uses ??= new Uses(this.entries));
  }

  /** The rules are looked for when the first function is asked about. */
  suggestionsFor(name: string): { readonly found: Findings; readonly own: readonly Suggestion[] } {
    if (!this.#rules) {
      const found = this.reading.survey!();
      this.#rules = [found, byFunction(found.suggestions)];
    }
    return { found: this.#rules[0], own: this.#rules[1].get(name) ?? [] };
  }

  get libraryNames(): string {
    return this.reading.libraries.map(({ name }) => name).join(' or ');
  }

  /** The enum of an enumerator. */
  enumOf({ declaration }: Entry): Entry | undefined {
    return this.#enums.get(declaration);
  }

  /** By C name or by exported name. */
  named(name: string): readonly Entry[] {
    return this.#byName.get(name) ?? [];
  }

  /** Whether it needs a symbol that none of the libraries exports. */
  isMissing({ declaration }: Entry): boolean {
    const subject = behind(declaration);
    return (subject.kind === 'function' || subject.kind === 'variable') && this.reading.missing?.has(subject) === true;
  }
}
