import type { Declaration, Translation } from '../../model/declaration.js';
import type { Expression, Local } from '../../model/expression.js';
import { type Changes, changesIn, valuesIn } from '../../model/inspect.js';
import { asArithmetic, bare, isAggregate, isDynamic, isText, pointee, type CType } from '../../model/type.js';
import { visitReferences, visitTranslation } from '../../model/walk.js';
import { flat, huggingCall, type Doc } from '../doc.js';
import { LocalNames } from '../names.js';
import { withoutQualifiers, type Types } from '../types.js';
import { invoke, primary, single, type Code } from './code.js';
import { count } from './integers.js';

/** The state of translating one declaration. */
export class Context {
  readonly localNames: LocalNames;
  readonly changes: Changes;
  readonly params: readonly Local[];
  /** Whether the one text serves several kinds of record, so that a pointer may have another type than it has here. */
  readonly hasChoices: boolean;
  /** Whether its local objects end when it returns. A macro's result may lie in one, for the rest of its caller's expression. */
  readonly endsLocals: boolean;
  private readonly locals = new Map<Local, string>();
  private old?: string;
  private values?: ReadonlyMap<Local, readonly Expression[]>;
  /** What a `previous` node stands for, in the assignment that is being written. */
  previous: Code | undefined;
  /** Code that TypeScript knows to equal one literal here, and would refuse to compare with another. */
  readonly narrowed: string[] = [];
  /** The pointers whose records have been checked as a whole here, with the names of their fields. */
  readonly wholes = new Map<Local, string>();
  /** How many jumps and traps have been written. After a branch with one, TypeScript may know that the other was taken. */
  exits = 0;

  constructor(
    declaration: Declaration,
    readonly types: Types,
    readonly isTyped: boolean,
    private readonly code?: Translation,
  ) {
    this.changes = changesIn(code?.body ?? []);
    this.params = code?.params ?? [];
    this.hasChoices = this.params.some(({ accepts }) => accepts);
    const returns = declaration.kind === 'macro' ? declaration.translation.returns : undefined;
    this.endsLocals = returns
      ? bare(returns).kind === 'void' || Boolean(asArithmetic(returns))
      : declaration.kind === 'inline';
    const isNeeded = (name: string): boolean => {
      let isFound = false;
      const visit = (each: Declaration): boolean => (isFound ||= types.names.of(each) === name);
      visitReferences(declaration, visit);
      if (code) visitTranslation(code, visit);
      return isFound;
    };
    this.localNames = new LocalNames((name) => types.names.has(name) && isNeeded(name));
  }

  /** Whether the body has an operand for each of its parameters. */
  get isTraceable(): boolean {
    return this.code?.isTraceable === true;
  }

  /** For the parameter of a function that changes an object. One within another never needs the outer one's. */
  get oldName(): string {
    return (this.old ??= this.localNames.claim('old'));
  }

  nameOf(local: Local): string {
    if (!this.locals.has(local)) this.locals.set(local, this.localNames.claim(local.name));
    return this.locals.get(local)!;
  }

  /** All that a variable is initialised with or assigned. */
  valuesOf(local: Local): readonly Expression[] {
    return (this.values ??= valuesIn(this.code?.body ?? [])).get(local) ?? [];
  }

  /** Whether a local lives in a cell, because it needs an address. */
  isInCell(local: Local): boolean {
    return (local.role === 'object' || this.changes.addressed.has(local)) && !isAggregate(local.type);
  }

  private readonly length = (size: Expression): Doc => single(count(size, this));

  /** The run-time type of a value inside a translation, where no pointer reads as a string and no wide integer as a number. */
  runtime(type: CType): Code {
    const { types } = this;
    if (types.readsAsNumber(type)) return primary(types.runtime(bare(type)));
    const inner = bare(type);
    if (inner.kind === 'integer' && inner.name !== '_Bool' && inner.bits < 8 * types.target.scalars[inner.name]!.size) {
      // A bit-field's value is a number up to 32 bits, whatever its declared type.
      const holder = inner.bits > 32 ? types.runtime(inner) : inner.isSigned ? '$.c_int' : '$.c_uint';
      return inner.bits === 32 ? primary(holder) : invoke('$.withWidth', primary(holder), primary(String(inner.bits)));
    }
    return primary(
      isText(type)
        ? huggingCall('$.plainPointerTo', types.runtime(pointee(type)!))
        : types.runtime(withoutQualifiers(type), this.isTyped, this.length),
    );
  }

  /** The run-time type of an object, as it is declared. */
  declared(type: CType): Code {
    return primary(this.types.runtime(type, this.isTyped, this.length));
  }

  /** As `runtime`, for its TypeScript type. */
  annotation(type: CType): Doc {
    if (isDynamic(type)) return '$.Operand';
    if (this.types.readsAsNumber(type)) return 'bigint';
    return isText(type) ? [this.types.pointer(pointee(type)!), ' | null'] : this.types.plain(type);
  }

  withPrevious<T>(previous: Code | undefined, write: () => T): T {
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
    this.narrowed.splice(length, operands.length);
    return result;
  }
}

/** The operands that TypeScript narrows to a literal where `condition` has the given outcome. */
export function narrowedBy(condition: Code, outcome: boolean): string[] {
  const { operator, operands } = condition;
  if (!operands) return [];
  if (operator === 'unary') return narrowedBy(operands[0], !outcome);
  if (operator === (outcome ? '===' : '!==')) return operands.map(({ doc }) => flat(doc) ?? '');
  return operator === '&&' || operator === '||' ? operands.flatMap((operand) => narrowedBy(operand, outcome)) : [];
}
