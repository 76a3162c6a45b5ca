// Classification, from section 3.2.3 of the System V x86-64 ABI, as gcc reads it. An object of up to 16
// bytes is cut into eightbytes, and each gets the class that results from merging those of the scalars
// in it. Anything larger, or with a misaligned scalar, is passed in memory.
import type { CType, RecordType } from '../types/c-type.js';

export type Class = 'none' | 'integer' | 'sse' | 'sseup' | 'x87' | 'x87up' | 'memory';

const MEMORY: Class[] = ['memory'];

function merge(a: Class, b: Class): Class {
  if (a === b || b === 'none') return a;
  if (a === 'none') return b;
  if (a === 'memory' || b === 'memory') return 'memory';
  if (a === 'integer' || b === 'integer') return 'integer';
  return a.startsWith('x87') || b.startsWith('x87') ? 'memory' : 'sse';
}

/** The rules that apply once the members of an aggregate are merged. */
function cleanUp(classes: Class[]): Class[] {
  if (classes.some((each, i) => each === 'memory' || (each === 'x87up' && classes[i - 1] !== 'x87'))) return MEMORY;
  return classes.map((each, i) => (each === 'sseup' && classes[i - 1] !== 'sse' ? 'sse' : each));
}

function eightbytes(offset: number, size: number): number {
  return Math.ceil(((offset % 8) + size) / 8);
}

function classifyRecord({ layout, keyword }: RecordType, offset: number): Class[] {
  const classes = new Array<Class>(eightbytes(offset, layout.size)).fill('none');
  const add = (first: number, added: readonly Class[]): void => {
    for (let i = 0; i < added.length && first + i < classes.length; i++) {
      classes[first + i] = merge(classes[first + i], added[i]);
    }
  };
  const addBits = (bit: number, width: number): void => {
    const start = (offset % 8) * 8 + bit;
    // In a union, gcc takes a bit-field, even of no width, for the smallest integer that holds it.
    if (keyword === 'union' && bit === 0) {
      add(0, [offset % 2 ** Math.ceil(Math.log2(Math.max(width, 8) / 8)) ? 'memory' : 'integer']);
    }
    for (let i = Math.floor(start / 64); width > 0 && i * 64 < start + width; i++) add(i, ['integer']);
  };
  for (const field of layout.fields) {
    if (field.bits) addBits(field.offset * 8 + field.bits.bit, field.bits.width);
    else if (field.type.kind !== 'array' || field.type.length !== null) {
      const inner = classify(field.type, offset + field.offset);
      if (inner === MEMORY) return MEMORY;
      add(Math.floor(((offset % 8) + field.offset) / 8), inner);
    }
  }
  for (const [bit, width] of layout.unnamedBits ?? []) addBits(bit, width);
  return cleanUp(classes);
}

/** The classes of the eightbytes that an object at `offset` overlaps, or just 'memory'. */
export function classify(type: CType, offset = 0): Class[] {
  const count = eightbytes(offset, type.size);
  if (count === 0) return [];
  if (type.kind === 'array' && type.isVector) return offset % type.size ? MEMORY : ['sse', 'sseup'];
  if (count > 2) return MEMORY;
  switch (type.kind) {
    case 'record':
      return classifyRecord(type, offset);
    case 'array': {
      // gcc classifies the first element only, and repeats the answer.
      const first = classify(type.element, offset);
      return cleanUp(Array.from({ length: count }, (_, i) => first[i % first.length] ?? 'none'));
    }
    case 'complex':
      return offset % type.part.size ? MEMORY : new Array<Class>(count).fill('sse');
    case 'float':
      if (offset % type.size) return MEMORY;
      return type.format === 'x87' ? ['x87', 'x87up'] : count === 2 ? ['sse', 'sseup'] : ['sse'];
    default:
      return offset % type.size ? MEMORY : new Array<Class>(count).fill('integer');
  }
}
