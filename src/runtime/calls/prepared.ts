// What the calls of one function type have in common, worked out on first use.
import { within } from '../errors.js';
import type { CType } from '../types/c-type.js';
import type { FunctionType } from '../types/function.js';
import { isScript, PointerType } from '../types/pointer.js';
import { type Argument, Lowering } from './lowering.js';
import { type Accept, acceptorOf, argumentError, countError } from './parameters.js';
import { Lender } from './trampolines.js';
import { extraArguments } from './variadic.js';

/** A call that has been checked, and is ready to be made. */
export interface Checked {
  readonly lowering: Lowering;
  readonly args: Argument[];
  /** To be run when the call is over. */
  readonly cleanUps: (() => void)[];
}

const typeIds = new WeakMap<CType, number>();
let nextTypeId = 0;

/** Types with the same key travel the same way. */
function keyOf(type: CType): string | number {
  if (type.carrier) return `${type.kind} ${type.carrier.koffi as string}`;
  if (!typeIds.has(type)) typeIds.set(type, nextTypeId++);
  return typeIds.get(type)!;
}

export class Prepared {
  readonly lowering: Lowering;
  readonly acceptors: readonly Accept[];
  readonly lenders: readonly (Lender | undefined)[];
  private readonly variants = new Map<string, Lowering>();

  constructor(readonly type: FunctionType) {
    const { params } = type.prototype;
    this.lowering = this.lower([]);
    this.acceptors = params.map(acceptorOf);
    this.lenders = params.map(({ name, type: param }) =>
      param.kind === 'pointer' && param.target.kind === 'function'
        ? new Lender(param.target, `parameter ${name} of ${type.title}`)
        : undefined,
    );
  }

  private lower(extra: readonly CType[]): Lowering {
    const { returns, params, variadic, signature } = this.type.prototype;
    try {
      return new Lowering({
        // A string that has to be freed is needed as a pointer first.
        returns:
          signature.free && returns.kind === 'pointer' ? new PointerType(returns.target, returns.toConst) : returns,
        params: [...params.map(({ type }) => type), ...extra],
        fixed: variadic ? params.length : undefined,
        convention: signature.convention,
      });
    } catch (error) {
      throw within(`${this.type.title} cannot be called`, error);
    }
  }

  private variant(extra: readonly CType[]): Lowering {
    const key = extra.map(keyOf).join();
    if (!this.variants.has(key)) this.variants.set(key, this.lower(extra));
    return this.variants.get(key)!;
  }

  check(values: readonly unknown[]): Checked {
    const { type, acceptors, lenders } = this;
    const { params, variadic } = type.prototype;
    if (variadic ? values.length < params.length : values.length !== params.length) {
      throw countError(type, params, values.length);
    }
    const args: Argument[] = [];
    const cleanUps: (() => void)[] = [];
    const accept = (value: unknown, i: number): Argument => {
      if (!lenders[i] || params[i].adapter || !isScript(value)) return acceptors[i](value);
      const [place, takeBack] = lenders[i].lend(value);
      cleanUps.push(takeBack);
      return place;
    };
    try {
      try {
        while (args.length < params.length) args.push(accept(values[args.length], args.length));
      } catch (error) {
        throw argumentError(type, args.length, error);
      }
      if (!variadic) return { lowering: this.lowering, args, cleanUps };
      const extra = extraArguments(type, args, values);
      args.push(...extra.map(({ argument }) => argument));
      return { lowering: this.variant(extra.map((each) => each.type)), args, cleanUps };
    } catch (error) {
      for (const cleanUp of cleanUps) cleanUp();
      throw error;
    }
  }
}

const prepared = new WeakMap<FunctionType, Prepared>();

export function prepare(type: FunctionType): Prepared {
  if (!prepared.has(type)) prepared.set(type, new Prepared(type));
  return prepared.get(type)!;
}

export function loweringOf(type: FunctionType): Lowering {
  return prepare(type).lowering;
}
