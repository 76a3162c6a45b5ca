// What several conventions ask about a type or a call.
import type { CType } from '../types/c-type.js';
import type { CallShape, Result, Slot } from './abi.js';
import { carrierOf } from './carriers.js';

/** Compilers ignore the conventions of 32-bit x86 everywhere else. */
const X86_CONVENTIONS = ['cdecl', 'stdcall', 'fastcall', 'thiscall'];

/** Every scalar in a small object, with its offset. */
export function scalarsIn(type: CType, offset = 0): [offset: number, type: CType][] {
  if (type.kind === 'record')
    return type.layout.fields.flatMap((field) => scalarsIn(field.type, offset + field.offset));
  if (type.kind === 'complex') return [0, type.part.size].map((at) => [offset + at, type.part]);
  if (type.kind !== 'array' || type.isVector) return [[offset, type]];
  return Array.from({ length: type.length ?? 0 }, (_, i) =>
    scalarsIn(type.element, offset + i * type.element.size),
  ).flat();
}

/** Whether a type holds only padding, or nothing at all. */
export function isEmpty(type: CType): boolean {
  if (type.kind === 'array') return !type.length || isEmpty(type.element);
  return type.kind === 'record' && type.layout.fields.every((field) => isEmpty(field.type));
}

/** Whether the type, or a member or element of it at any depth, passes the test. */
export function holds(type: CType, test: (part: CType) => boolean): boolean {
  if (test(type)) return true;
  if (type.kind === 'array') return holds(type.element, test);
  if (type.kind === 'complex') return test(type.part);
  return type.kind === 'record' && type.layout.fields.some((field) => holds(field.type, test));
}

export const isVector = (type: CType): boolean => type.kind === 'array' && type.isVector;

/** The number of parameters before `...`. A variadic function with none has no prototype, and is called plainly. */
export const fixedCount = ({ params, fixed }: CallShape): number => fixed || params.length;

/** The slot of a parameter whose type has a carrier. */
export function scalarSlot(type: CType, param: number): Slot | undefined {
  const carrier = carrierOf(type);
  return carrier && { kind: 'scalar', param, carrier };
}

export function scalarResult(type: CType): Result | undefined {
  const carrier = carrierOf(type);
  return carrier && { kind: 'scalar', carrier };
}

/** `own` is the attribute that names the platform's convention, if there is one. */
export function checkConvention({ convention }: CallShape, own?: string): void {
  if (convention === undefined || convention === own || X86_CONVENTIONS.includes(convention)) return;
  throw new TypeError(`the ${convention} calling convention is not supported on this platform`);
}

export const inVectorRegister = (type: CType): TypeError =>
  new TypeError(`${type.spelling} travels in a vector register, which koffi cannot fill or read`);

export const inX87Register = (type: CType): TypeError =>
  new TypeError(`${type.spelling} is returned in an x87 register, which koffi cannot read`);

export const disputed = (type: CType): TypeError =>
  new TypeError(`compilers disagree on how ${type.spelling} is passed by value`);
