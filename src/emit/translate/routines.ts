import type { Computed, Routine, Variable } from '../../model/declaration.js';
import type { Doc } from '../doc.js';
import type { Item } from '../item.js';
import type { Types } from '../types.js';

type Write<Subject, Result> = (subject: Subject, types: Types, isTyped: boolean) => Result;

export const routineItem: Write<Routine | Computed, Pick<Item, 'annotation' | 'value'>> = () => ({
  annotation: 'undefined',
  value: 'undefined',
});
export const computedItem = routineItem;
export const staticItem: Write<Variable, Doc> = () => 'undefined';
