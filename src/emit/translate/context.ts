import type { Declaration } from '../../model/declaration.js';
import type { Local } from '../../model/expression.js';
import { bare, isText, pointee, type CType } from '../../model/type.js';
import { visitReferences } from '../../model/walk.js';
import { flat, huggingCall, type Doc } from '../doc.js';
import { LocalNames } from '../names.js';
import { withoutQualifiers, type Types } from '../types.js';
import { primary, type Code } from './code.js';

/** The state of translating one declaration. */
export class Context {
  readonly localNames: LocalNames;
  private readonly locals = new Map<Local, string>();
  /** What a `previous` node stands for, in the assignment that is being written. */
  previous: Code | undefined;
  /** Code that TypeScript knows to equal one literal here, and would refuse to compare with another. */
  readonly narrowed: string[] = [];

  constructor(
    declaration: Declaration,
    readonly types: Types,
    readonly isTyped: boolean,
  ) {
    const needed = new Set<string>();
    visitReferences(declaration, (each) => needed.add(types.names.of(each)));
    this.localNames = new LocalNames((name) => needed.has(name));
  }

  nameOf(local: Local): string {
    if (!this.locals.has(local)) this.locals.set(local, this.localNames.claim(local.name));
    return this.locals.get(local)!;
  }

  /** The run-time type of a value inside a translation, where no pointer reads as a string and no wide integer as a number. */
  runtime(type: CType): Code {
    const { types } = this;
    if (types.readsAsNumber(type)) return primary(types.runtime(bare(type)));
    return primary(
      isText(type)
        ? huggingCall('$.plainPointerTo', types.runtime(pointee(type)!))
        : types.runtime(withoutQualifiers(type), this.isTyped),
    );
  }

  /** The run-time type of an object, as it is declared. */
  declared(type: CType): Code {
    return primary(this.types.runtime(type, this.isTyped));
  }

  /** As `runtime`, for its TypeScript type. */
  annotation(type: CType): Doc {
    if (this.types.readsAsNumber(type)) return 'bigint';
    return isText(type) ? [this.types.pointer(pointee(type)!), ' | null'] : this.types.plain(type);
  }

  withPrevious<T>(previous: Code, write: () => T): T {
    const outer = this.previous;
    this.previous = previous;
    const result = write();
    this.previous = outer;
    return result;
  }

  withNarrowed<T>(operands: readonly string[], write: () => T): T {
    const { length } = this.narrowed;
    this.narrowed.push(...operands);
    const result = write();
    this.narrowed.length = length;
    return result;
  }
}

/** Records and arrays are objects in JavaScript too; all else is a value. */
export const isObjectType = (type: CType): boolean => ['struct', 'union', 'array', 'vector'].includes(bare(type).kind);

/** Whether a local lives in a cell, because it needs an address. */
export const isInCell = (local: Local): boolean =>
  (local.role === 'object' || local.isAddressTaken === true) && !isObjectType(local.type);

/** The operands that TypeScript narrows to a literal where `condition` has the given outcome. */
export function narrowedBy(condition: Code, outcome: boolean): string[] {
  const { operator, operands } = condition;
  if (!operands) return [];
  if (operator === (outcome ? '===' : '!==')) return operands.map(({ doc }) => flat(doc) ?? '');
  return operator === '&&' || operator === '||' ? operands.flatMap((operand) => narrowedBy(operand, outcome)) : [];
}
