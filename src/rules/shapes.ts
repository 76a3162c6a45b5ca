// What rules ask of a function's types.
import { misfits } from '../model/catalogue/rules.js';
import type { CFunction, Declaration, Routine } from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { parameterKeys, plainName, prototypeOf } from '../model/signature.js';
import {
  areCompatible,
  asFunction,
  asInteger,
  bare,
  isConst,
  isDynamic,
  isRecord,
  isWideCharacter,
  pointee,
  unqualified,
  type CType,
  type FunctionType,
} from '../model/type.js';
import { RESULT } from '../runtime/pure/plan.js';
import type { Parameter } from './rules.js';

export type Callable = CFunction | Routine;

export const isCallable = (declaration: Declaration): declaration is Callable =>
  declaration.kind === 'function' || declaration.kind === 'macro' || declaration.kind === 'inline';

export const isDataPointer = (type: CType): boolean => pointee(type) !== undefined && !asFunction(type);
export const isCharacter = (type: CType): boolean => asInteger(type)?.name === 'char' || isWideCharacter(type);
/** What the rule `text` reads as characters, such as `xmlChar`. */
export const isTextUnit = (type: CType): boolean => isCharacter(type) || asInteger(type)?.bits === 8;
/** Whether an array of these can end at a NULL or a zero. */
export const canTerminate = (type: CType): boolean => pointee(type) !== undefined || asInteger(type) !== undefined;
export const isVoid = (type: CType | undefined): boolean => type !== undefined && bare(type).kind === 'void';

const NAMED_AS_MEMORY = /ptr|pointer|void|buf|data|mem|addr|byte|blob|raw/i;

/** A `void *` under a name such as `node_t` stands for one of the library's objects. */
export function isVoidHandle(type: CType): boolean {
  const named = unqualified(type);
  return named.kind === 'typedef' && isVoid(pointee(named)) && !NAMED_AS_MEMORY.test(named.name);
}

export function hasKnownSize(type: CType): boolean {
  const inner = bare(type);
  if (isRecord(inner)) return inner.layout !== null;
  if (inner.kind === 'enum') return inner.underlying !== null;
  if (inner.kind === 'array') return Boolean(inner.length);
  return inner.kind !== 'void' && inner.kind !== 'function';
}

/** Whether it ends in an array that may go on beyond its size: `items[]`, or the older `items[0]` and `items[1]`. */
export function isOpenEnded(type: CType): boolean {
  const inner = bare(type);
  const fields = (isRecord(inner) && inner.layout?.fields) || [];
  return (inner.kind === 'union' ? fields : fields.slice(-1)).some((field) => {
    const last = bare(field.type);
    return last.kind === 'array' ? (last.length ?? 0) <= 1 : isOpenEnded(last);
  });
}

export function holdsDataPointers(type: CType): boolean {
  const inner = bare(type);
  if (isRecord(inner)) return inner.layout?.fields.some((field) => holdsDataPointers(field.type)) ?? false;
  return inner.kind === 'array' ? holdsDataPointers(inner.of) : isDataPointer(type);
}

/** What a function, or a variable that points to one, takes as its one argument. */
export function freedBy(deallocator: Declaration): CType | undefined {
  const type = isCallable(deallocator)
    ? prototypeOf(deallocator)
    : deallocator.kind === 'variable' && asFunction(deallocator.type);
  return type && type.params.length === 1 ? type.params[0].type : undefined;
}

export function frees(deallocator: Declaration, pointer: CType): boolean {
  const param = freedBy(deallocator);
  if (!param || isDynamic(param)) return param !== undefined;
  const [given, taken] = [pointee(pointer), pointee(param)];
  if (!given || !taken) return false;
  const areText = [given, taken].every(
    (each) => isCharacter(pointee(each) ?? each) && !pointee(each) === !pointee(given),
  );
  return isVoid(given) || isVoid(taken) || areText || areCompatible(given, taken);
}

/** Whether it is the address of a writable pointer to a struct or a union. */
export const isObjectAddress = (type: CType, pointer = pointee(type)): boolean =>
  pointer !== undefined && !isConst(pointer) && isRecord(bare(pointee(pointer) ?? { kind: 'void' }));

/** Whether it takes the address of such a pointer, as `frame_free(&frame)` does. */
export function freesByAddress(deallocator: Declaration, pointer: CType): boolean {
  const [param, given] = [freedBy(deallocator), pointee(pointer)];
  return Boolean(
    param && given && isObjectAddress(param) && areCompatible(bare(pointee(pointee(param)!)!), bare(given)),
  );
}

/** A function's parameters and its result, by key. */
export class Slots {
  readonly keys: readonly string[];

  constructor(readonly type: FunctionType) {
    this.keys = parameterKeys(type);
  }

  /** `RESULT` is only found with `orResult`. */
  find(wanted: Parameter, orResult = false): string {
    if (wanted === RESULT && orResult) return RESULT;
    const key = /^\d+$/.test(String(wanted))
      ? this.keys[Number(wanted) - 1]
      : (this.keys.find((each) => each === wanted) ?? this.keys.find((each) => plainName(each) === wanted));
    return key ?? refuse(misfits.noSuchParameter(wanted));
  }

  typeOf(key: string): CType {
    return key === RESULT ? this.type.returns : this.type.params[this.keys.indexOf(key)].type;
  }

  /** The same as `find`, for one whose type must pass a test. `wanted` names that type. */
  findAs(param: Parameter, wanted: string, test: (type: CType) => unknown, orResult = false): string {
    const key = this.find(param, orResult);
    return test(this.typeOf(key)) ? key : refuse(misfits.wrongKind(key, wanted));
  }

  /** What C writes through a parameter: one object, or a whole array where it is declared as one. For the result, itself. */
  objectOf(key: string): CType | undefined {
    if (key === RESULT) return this.type.returns;
    const { type, declaredType } = this.type.params[this.keys.indexOf(key)];
    return bare(declaredType).kind === 'array' ? declaredType : pointee(type);
  }

  findOutput(wanted: Parameter): string {
    const key = this.find(wanted);
    this.checkTyped();
    const [to, object] = [pointee(this.typeOf(key)), this.objectOf(key)];
    if (!to || isConst(to) || !hasKnownSize(object!)) refuse(misfits.notAnOutput(key));
    return isCharacter(object!) ? refuse(misfits.likelyABuffer(key)) : key;
  }

  checkTyped(): void {
    if ([this.type.returns, ...this.type.params.map((each) => each.type)].some(isDynamic))
      refuse(misfits.untypedMacro());
  }
}
