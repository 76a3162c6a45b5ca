import type { Lock, LockedDeclaration } from '../lock/lock.js';
import type { Unchecked } from './findings.js';

type Asked = Record<'types' | 'fields' | 'constants' | 'functions' | 'variables', number>;

export interface Ran {
  /** The functions whose kind of signature was called. */
  readonly calls: number;
  /** The macros and inline functions that ran beside their originals. */
  readonly routines: number;
}

/** How many of each the compiler was asked about. */
export interface Checked extends Readonly<Asked>, Ran {
  /** Those found in the libraries. */
  readonly symbols: number;
  /** The records and enums that were compared with the libraries' debug information. */
  readonly debugTypes: number;
  /** The functions and variables that were. */
  readonly debugSignatures: number;
  /** The generated files that were held against the lock. */
  readonly modules: number;
}

const CATEGORIES: Partial<Record<LockedDeclaration['kind'], keyof Asked>> = {
  typedef: 'types',
  struct: 'types',
  union: 'types',
  enum: 'types',
  constant: 'constants',
  function: 'functions',
  inline: 'functions',
  variable: 'variables',
  computed: 'variables',
};

export function tally(lock: Lock, unchecked: readonly Unchecked[]): Asked {
  const counts = { types: 0, fields: 0, constants: 0, functions: 0, variables: 0 };
  const left = new Set(unchecked.flatMap(({ key, name, aspect }) => (name.includes('.') || aspect ? [] : key)));
  for (const [key, declaration] of lock.declarations) {
    const category = CATEGORIES[declaration.kind];
    if (!category || left.has(key)) continue;
    counts[category]++;
    if ('fields' in declaration) counts.fields += declaration.fields?.length ?? 0;
  }
  return counts;
}
