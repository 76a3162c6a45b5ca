// What a run bound and what it left, in plain data.
import { hasNothingToBind } from '../model/catalogue/skips.js';
import type { Declaration, Skipped } from '../model/declaration.js';
import type { Diagnostic, Place } from '../model/diagnostic.js';
import { repeatsItsTag } from '../model/walk.js';
import type { Reading } from './read.js';

export type Category = 'functions' | 'macros' | 'inlineFunctions' | 'types' | 'constants' | 'variables';

/** A declaration that has no binding, and why. */
export interface SkippedDeclaration {
  readonly name: string;
  readonly kind: Skipped['what'];
  readonly place: Place;
  readonly code: string;
  readonly reason: string;
  /** An include guard, an attribute macro and their like. */
  readonly hasNothingToBind: boolean;
}

/** How many declarations of each kind were bound, and which were not. */
export interface Summary {
  readonly bound: Readonly<Record<Category, number>>;
  readonly skipped: readonly SkippedDeclaration[];
  readonly warnings: readonly Diagnostic[];
}

const CATEGORIES: Record<Exclude<Declaration['kind'], 'alias'>, Category> = {
  function: 'functions',
  macro: 'macros',
  inline: 'inlineFunctions',
  typedef: 'types',
  struct: 'types',
  union: 'types',
  enum: 'types',
  constant: 'constants',
  variable: 'variables',
  computed: 'variables',
};

export function summarize({ api, warnings }: Reading): Summary {
  const bound = { functions: 0, macros: 0, inlineFunctions: 0, types: 0, constants: 0, variables: 0 };
  api.bindings.forEach(({ isExported }, declaration) => {
    if (isExported && (declaration.kind !== 'typedef' || !repeatsItsTag(declaration)))
      bound[CATEGORIES[declaration.kind === 'alias' ? declaration.target.kind : declaration.kind]]++;
  });
  const skipped = api.skipped.map(({ name, what, place, reason }) => ({
    name,
    kind: what,
    place,
    code: reason.code,
    reason: reason.message,
    hasNothingToBind: hasNothingToBind(reason.code),
  }));
  return { bound, skipped, warnings };
}
