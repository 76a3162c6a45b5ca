// One side of a comparison: a lock, and the questions that the rules ask of it.
import { isNameable, nameIn, symbolOf, targetOf, type Lock, type LockedDeclaration } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { referencesOf } from '../lock/references.js';
import { LockTypes } from '../lock/resolve.js';
import { qualify, typeText, type LockedType } from '../lock/type-text.js';
import { INTEGER_NAMES, type ScalarName } from '../runtime/pure/scalars.js';
import type { Qualifier } from '../model/type.js';
import type { Target } from '../target/target.js';

export interface Unfolded {
  /** No typedef, qualifier or alignment. */
  readonly bare: LockedType;
  /** The keys of the typedefs on the way there. */
  readonly typedefs: ReadonlySet<string>;
  readonly qualifiers: readonly Qualifier[];
  readonly align?: number;
}

export interface Arithmetic {
  readonly kind: 'bool' | 'signed' | 'unsigned' | 'float';
  readonly size: number;
}

const DEEPEST_SPELLED = 4;

export const isTag = (key: string): boolean => key.includes(' ');

export class Release {
  readonly target: Target;
  private users: Map<string, string[]> | undefined;
  private symbols: Map<string, string> | undefined;

  constructor(readonly lock: Lock) {
    this.target = targetOf(lock);
  }

  get(key: string): LockedDeclaration {
    return this.lock.declarations.get(key)!;
  }

  /** Undefined for what a macro hides, and for what is local to one. */
  exportName(key: string): string | undefined {
    const { as, local } = this.get(key);
    return as ?? (local || (!isNameable(key) && !isTag(key)) ? undefined : nameIn(key));
  }

  /** The key that an alias stands for. */
  resolved(key: string): string {
    const chain = new Set([key]);
    for (const each of chain) {
      const declaration = this.get(each);
      if (declaration.kind === 'alias') chain.add(declaration.target);
    }
    return [...chain].at(-1)!;
  }

  unfold(type: LockedType): Unfolded {
    const typedefs = new Set<string>();
    const qualifiers: Qualifier[] = [];
    let align: number | undefined;
    for (;;) {
      const declaration = type.kind === 'named' ? this.get(type.key) : undefined;
      if (type.kind === 'qualified') qualifiers.push(...type.qualifiers);
      if (type.kind === 'aligned') align ??= type.align;
      if (type.kind === 'qualified' || type.kind === 'aligned') type = type.of;
      else if (type.kind === 'named' && declaration?.kind === 'typedef' && !typedefs.has(type.key)) {
        typedefs.add(type.key);
        type = parseType(declaration.type);
      } else return { bare: type.kind === 'array' ? qualify(type, qualifiers) : type, typedefs, qualifiers, align };
    }
  }

  /** The type without its typedefs, for a change that their names hide. */
  spelledOut(type: LockedType): string {
    const plain = (part: LockedType, depth: number): LockedType => {
      const { bare, qualifiers } = this.unfold(part);
      if (depth > DEEPEST_SPELLED) return part;
      if (bare.kind !== 'function')
        return qualify('of' in bare ? { ...bare, of: plain(bare.of, depth + 1) } : bare, qualifiers);
      const params = bare.params.map((param) => ({ ...param, type: plain(param.type, depth + 1) }));
      return { ...bare, returns: plain(bare.returns, depth + 1), params };
    };
    return typeText(plain(type, 0));
  }

  /** Whether it is the key of a record that has a field away from its natural place. */
  isPacked(key: string): boolean {
    const record = this.lock.declarations.get(key);
    const types = new LockTypes(this.lock, this.target);
    const fields = (record && 'fields' in record && record.fields) || [];
    return fields.some(({ type, offset, width }) => !width && offset % (types.alignOf(types.parse(type)) ?? 1) !== 0);
  }

  /** How a scalar or an enum is stored. */
  arithmetic(bare: LockedType): Arithmetic | undefined {
    const declaration = bare.kind === 'named' ? this.get(bare.key) : undefined;
    const name = bare.kind === 'scalar' ? bare.name : declaration?.kind === 'enum' ? declaration.type : undefined;
    const size = name && this.target.scalars[name as ScalarName]?.size;
    if (!name || !size) return undefined;
    if (!(INTEGER_NAMES as readonly string[]).includes(name)) return { kind: 'float', size };
    const isSigned = name === 'char' ? this.target.charIsSigned : !name.startsWith('unsigned');
    return { kind: name === '_Bool' ? 'bool' : isSigned ? 'signed' : 'unsigned', size };
  }

  /** The key of the function or variable that has this symbol. */
  declarationOf(symbol: string): string | undefined {
    this.symbols ??= new Map(
      [...this.lock.declarations].flatMap(([key, each]) =>
        each.kind === 'function' || each.kind === 'variable' ? [[symbolOf(key, each) ?? '', key] as const] : [],
      ),
    );
    return this.symbols.get(symbol);
  }

  /** The keys of all that refers to a declaration, at any depth. */
  dependents(key: string): string[] {
    if (!this.users) {
      this.users = new Map([...this.lock.declarations.keys()].map((each) => [each, []]));
      for (const [user, each] of this.lock.declarations)
        for (const used of referencesOf(each)) this.users.get(used)?.push(user);
    }
    const found = new Set([key]);
    for (const each of found) for (const user of this.users.get(each)!) found.add(user);
    return [...found].slice(1);
  }

  /** The typedefs, records and enums that an object of this type holds in itself, and its scalars by name. */
  partsOf(type: LockedType, found = new Set<string>()): Set<string> {
    if (type.kind === 'scalar') found.add(type.name);
    else if (type.kind === 'named' && !found.has(type.key)) {
      found.add(type.key);
      const declaration = this.get(type.key);
      if (declaration.kind === 'typedef') this.partsOf(parseType(declaration.type), found);
      if ('fields' in declaration) declaration.fields?.forEach((field) => this.partsOf(parseType(field.type), found));
    } else if ('of' in type && type.kind !== 'pointer') this.partsOf(type.of, found);
    return found;
  }
}
