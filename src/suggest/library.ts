// All that the headers declare, indexed for the questions that one function can't answer about itself.
import type { Api } from '../model/api.js';
import { misfits } from '../model/catalogue/rules.js';
import type { Constant, Declaration, RecordType } from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { areCompatible, asFunction, bare, isConst, pointee, type CType, type FunctionType } from '../model/type.js';
import { afterGlued, gluedPrefix, wordsIn } from '../model/words.js';
import { recordBehind } from '../rules/handles.js';
import { frees, freesByAddress, isCharacter, isVoid, isVoidHandle } from '../rules/shapes.js';
import { isSubject, Subject, type Lookup } from './subject.js';
import type { Basis } from './suggestion.js';

export interface Deallocator {
  readonly free: Subject;
  readonly basis: Basis;
}

/** The name that a declaration gives a type: its typedef's, or else its tag. */
export function typeNameOf(type: CType): string {
  while (type.kind === 'qualified' || type.kind === 'aligned') type = type.type;
  return type.kind === 'pointer' ? typeNameOf(type.to) : 'name' in type ? type.name : '';
}

function groupBy<K>(subjects: readonly Subject[], keys: (subject: Subject) => (K | undefined)[]): Map<K, Subject[]> {
  const groups = new Map<K, Subject[]>();
  for (const subject of subjects)
    for (const key of new Set(keys(subject))) if (key) (groups.get(key) ?? groups.set(key, []).get(key))?.push(subject);
  return groups;
}

/** A comment that only refers to another function stands for that one's words. Its tags are not stated of this one. */
function followed(comment: string | undefined, comments: ReadonlyMap<string, string | undefined>): string | undefined {
  const [, name] = /^\s*[@\\]?(?:see|sa|copydoc)\s+(\w+)(?:\(\))?\.?\s*$/i.exec(comment ?? '') ?? [];
  return comments.get(name)?.replace(/\[(?:in|out|[, /])+\]|\([^)]*\)(?=\s*[:(])/g, '') ?? comment;
}

export class Library implements Lookup {
  /** The functions within the headers' reach. */
  readonly subjects: readonly Subject[];
  /** Those, and the possible deallocators from beyond it. */
  readonly functions = new Map<string, Subject>();
  readonly constants: readonly Constant[];
  readonly destructors = new Map<RecordType, Deallocator>();
  private readonly types = new Map<string, Declaration>();
  private callbacks: readonly FunctionType[] | undefined;
  private readonly byPrefix: Map<string, Subject[]>;
  private readonly byFirst: Map<RecordType, Subject[]>;
  private readonly byProduct: Map<RecordType, Subject[]>;
  private readonly byConstUse: Map<RecordType, Subject[]>;

  constructor(readonly api: Api) {
    const lookup: Lookup = { named: (name) => this.named(name), destructorOf: (pointer) => this.destructorOf(pointer) };
    const prefixes = [...new Set([...api.bindings.values()].flatMap(({ name }) => gluedPrefix(name) ?? []))];
    const wordsOf = (name: string): string[] => {
      const prefix = prefixes.find((each) => afterGlued(name, each));
      return wordsIn(prefix ? `${prefix}_${name.slice(prefix.length)}` : name);
    };
    const comments = new Map(api.declarations.map(({ name, comment }) => [name, comment]));
    for (const [declaration, { name, isExported, hides }] of api.bindings) {
      if (!isExported) continue;
      const annotations = api.annotations?.functions.get(declaration.name);
      if (isSubject(declaration, hides))
        this.functions.set(
          name,
          new Subject(
            name,
            wordsOf(name),
            declaration,
            followed(hides?.comment ?? declaration.comment, comments),
            annotations,
            lookup,
          ),
        );
      else if (/^(?:typedef|struct|union)$/.test(declaration.kind)) this.types.set(name, declaration);
    }
    const all = [...this.functions.values()];
    this.subjects = all.filter(({ declaration }) => !api.bindings.get(declaration)?.isBorrowed);
    this.constants = api.declarations.filter((each) => each.kind === 'constant');
    const writable = (type: CType | undefined): RecordType | undefined =>
      type && !isConst(pointee(type) ?? type) ? recordBehind(type) : undefined;
    this.byPrefix = groupBy(all, ({ words }) => [words[0]]);
    this.byFirst = groupBy(all, ({ params }) => [params[0] && recordBehind(params[0].type)]);
    this.byProduct = groupBy(all, ({ result, params }) => [result.type, ...params.map(({ to }) => to)].map(writable));
    this.byConstUse = groupBy(all, ({ params }) =>
      params.map(({ type, to }) => (to && isConst(to) ? recordBehind(type) : undefined)),
    );
  }

  named(name: string): Declaration {
    return this.functions.get(name)?.declaration ?? refuse(misfits.notADeallocator(name));
  }

  destructorOf(pointer: CType): Declaration | undefined {
    return this.destructorFor(pointer)?.free.declaration;
  }

  destructorFor(pointer: CType): Deallocator | undefined {
    const record = recordBehind(pointer);
    return record && this.destructors.get(record);
  }

  typeNamed(name: string): CType | undefined {
    return this.types.get(name) as CType | undefined;
  }

  /** The first that is named for a type stays. */
  setDestructor(pointer: CType, free: Subject, basis: Basis, evidence: string): void {
    const record = recordBehind(pointer);
    const isFit = [frees, freesByAddress].some((fits) => fits(free.declaration, pointer));
    if (!record || this.destructors.has(record) || !isFit) return;
    const spelled = this.typeNamed(typeNameOf(pointer));
    const fits = spelled && (bare(spelled) === record || recordBehind(spelled) === record);
    const binding = this.api.bindings.get(record);
    const value = fits ? typeNameOf(pointer) : binding?.isExported && binding.name;
    if (!value) return;
    this.destructors.set(record, { free, basis });
    free.say('destructor', undefined, evidence, { value, basis });
    if (freesByAddress(free.declaration, pointer))
      free.say('endsByAddress', free.params[0], 'it is the destructor', { basis });
  }

  /** The functions whose names start with the same word. */
  siblingsOf({ words }: Subject): readonly Subject[] {
    return this.byPrefix.get(words[0]) ?? [];
  }

  /** The functions that take a pointer to it first. */
  methodsOf(record: RecordType): readonly Subject[] {
    return this.byFirst.get(record) ?? [];
  }

  /** The functions that hand out a writable pointer to it. */
  makersOf(record: RecordType): readonly Subject[] {
    return this.byProduct.get(record) ?? [];
  }

  /** The functions that take a constant pointer to it. */
  readersOf(record: RecordType): readonly Subject[] {
    return this.byConstUse.get(record) ?? [];
  }

  /** Whether it repeats a callback type that has user data, down to most of its parameters' names: it is there to be passed. */
  isStockCallback({ type, params }: Subject): boolean {
    if (params.length < 3 || !isVoid(params.at(-1)?.to ?? type)) return false;
    this.callbacks ??= [...this.types.values()].flatMap((each) => asFunction(each as CType) ?? []);
    const namesakes = (callback: FunctionType): number =>
      callback.params.filter(({ name }, i) => name !== null && name === type.params[i]?.name).length;
    return this.callbacks.some((each) => 2 * namesakes(each) > params.length && areCompatible(each, type));
  }

  private readonly memos = new Map<string, unknown>();

  /** What is the same for all functions of a prefix. */
  memo<T>(question: string, { words }: Subject, answer: () => T): T {
    const key = `${question} ${words[0]}`;
    if (!this.memos.has(key)) this.memos.set(key, answer());
    return this.memos.get(key) as T;
  }

  /** The library's own `free` for plain memory, or with `isList` for a list of strings. */
  freeFor(subject: Subject, isList = false): Subject | undefined {
    return this.memo(`free ${isList}`, subject, () =>
      this.siblingsOf(subject).find(({ words, params, result }) => {
        const to = params.length === 1 && isVoid(result.type) ? params[0].to : undefined;
        if (!to || isVoidHandle(params[0].type)) return false;
        if (isList) return isCharacter(pointee(to) ?? to) && pointee(to) && /free/.test(words.slice(1).join(''));
        return (
          (isVoid(to) || isCharacter(to)) && /^(?:mem)?free(?:mem(?:ory)?|str(?:ing)?)?$/.test(words.slice(1).join(''))
        );
      }),
    );
  }
}
