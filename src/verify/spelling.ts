// A lock's types as C that the probe can use. Each is built from the parsed type, never copied from the lock's text.
//
// An unnamed type has no spelling, so it is reached from a declaration that uses it: for
// `struct a { struct { … } *b; }` it is `__typeof__(*((struct a *)0)->b)`. Each gets a typedef, since one can lead
// to the next.
import { isNameable, nameIn, type LockedDeclaration } from '../lock/lock.js';
import type { LockTypes } from '../lock/resolve.js';
import type { LockedFunctionType, LockedType } from '../lock/type-text.js';
import { BLOCK_TAG } from '../target/macos.js';
import { OWN, type Line } from './probe.js';

export const typeOf = (c: string): string => `__typeof__(${c})`;

/** An expression of that type, which is never evaluated. */
export const objectOf = (type: string): string => `(*(${typeOf(type)} *)0)`;

/** The records behind `va_list`, whose tags only the compiler can use. */
const BUILT_IN = new Map([
  ['struct __va_list_tag', typeOf(`${objectOf('__builtin_va_list')}[0]`)],
  ['struct __va_list', '__builtin_va_list'],
]);

/** What a block points to. C has no way to write that. */
const BLOCK = `struct ${BLOCK_TAG}`;

export class Spelling {
  /** The typedefs of the unnamed types, by key, in the order in which they must be declared. */
  readonly typedefs = new Map<string, Line>();
  /** The scalar types that have been spelled. */
  readonly scalars = new Set<string>();
  /** Unnamed types that can be reached only with another alignment than their own. */
  readonly realigned = new Set<string>();
  private readonly names = new Map(BUILT_IN);

  constructor(private readonly types: LockTypes) {
    const pending = [...types.lock.declarations.keys()];
    for (const key of pending) {
      const declaration = types.lock.declarations.get(key)!;
      if (!declaration.local) pending.push(...this.reachFrom(key, declaration));
    }
  }

  /** Undefined where C code can't name the declaration. */
  name(key: string): string | undefined {
    if (this.types.lock.declarations.get(key)?.local || key === BLOCK) return undefined;
    return this.names.get(key) ?? (isNameable(key) ? key : key.includes(' ') ? undefined : nameIn(key));
  }

  /** A type name; undefined where a part of the type can't be named. */
  type(type: LockedType): string | undefined {
    if (type.kind === 'scalar') this.scalars.add(type.name);
    if (type.kind === 'scalar') return type.name === 'auto' ? undefined : type.name;
    if (type.kind === 'named') return this.name(type.key);
    if (type.kind === 'function') return this.functionType(type);
    const of = this.type(type.of);
    if (of === undefined) return undefined;
    switch (type.kind) {
      case 'complex':
        return `${of} _Complex`;
      case 'pointer':
        return `${typeOf(of)} *`;
      case 'array':
        return `${typeOf(of)} [${type.length ?? ''}]`;
      case 'vector':
        return `${typeOf(of)} __attribute__((__vector_size__(${type.length} * sizeof(${of}))))`;
      case 'aligned':
        return of;
      case 'qualified':
        return `${typeOf(of)} ${type.qualifiers.join(' ').replace('restrict', '__restrict')}`;
    }
  }

  private functionType(type: LockedFunctionType): string | undefined {
    const [returns, ...params] = [type.returns, ...type.params.map((param) => param.type)].map((each) =>
      this.type(each),
    );
    if (returns === undefined || params.includes(undefined)) return undefined;
    const list = [...params, ...(type.isVariadic ? ['...'] : [])].join(', ') || (type.hasPrototype ? 'void' : '');
    if (!type.convention) return `${typeOf(returns)} (${list})`;
    return typeOf(`*(${typeOf(returns)} (__attribute__((__${type.convention}__)) *)(${list}))0`);
  }

  /** Gives the keys of the unnamed types that are new. */
  private reachFrom(key: string, declaration: LockedDeclaration): string[] {
    const name = this.name(key);
    if (name === undefined) return [];
    if ('fields' in declaration) {
      const fields = declaration.fields?.filter(({ width }) => width === undefined) ?? [];
      return fields.flatMap((field) => this.reach(this.types.parse(field.type), `${objectOf(name)}.${field.name}`));
    }
    const isDeclared =
      declaration.kind === 'typedef'
        ? !declaration.macro
        : ['function', 'variable', 'inline'].includes(declaration.kind);
    const isStatic = declaration.kind === 'constant' && declaration.origin === 'static';
    return (isDeclared || isStatic) && 'type' in declaration
      ? this.reach(this.types.parse(declaration.type!), name)
      : [];
  }

  /** `c` is an expression of the type, or a name for it. */
  private reach(type: LockedType, c: string, isRealigned = false): string[] {
    switch (type.kind) {
      case 'named': {
        if (
          this.name(type.key) !== undefined ||
          this.types.lock.declarations.get(type.key)!.local ||
          type.key === BLOCK
        )
          return [];
        const name = `${OWN}type_${this.typedefs.size}`;
        this.names.set(type.key, name);
        this.typedefs.set(type.key, { late: `typedef ${typeOf(c)} ${name};` });
        if (isRealigned) this.realigned.add(type.key);
        return [type.key];
      }
      case 'aligned':
        return this.reach(type.of, c, true);
      case 'qualified':
        return this.reach(type.of, c, isRealigned || type.qualifiers.includes('_Atomic'));
      case 'pointer':
        return this.reach(type.of, `*${objectOf(c)}`);
      case 'array':
        return this.reach(type.of, `${objectOf(c)}[0]`, isRealigned);
      case 'function': {
        const params = type.params.map((param) => this.type(param.type));
        if (params.includes(undefined)) return [];
        return this.reach(type.returns, `${objectOf(c)}(${params.map((param) => objectOf(param!)).join(', ')})`);
      }
      default:
        return [];
    }
  }
}
