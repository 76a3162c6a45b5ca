import type { Dialect } from '../../grammars/dialect.js';
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Shape } from './shape.js';
import type { Fragment, Skeleton } from './skeleton.js';
import type { Expression, TypeName } from './syntax.js';

/** What turning a shape back into syntax needs: the real tokens, and a way to parse what was lifted out. */
export interface Reader {
  readonly skeleton: Skeleton;
  readonly dialect: Dialect;
  expression(fragment: Fragment): Expression;
  typeName(fragment: Fragment): TypeName;
  typeOrExpression(fragment: Fragment): TypeName | Expression;
}

/** For something that the grammar allows and C does not. */
export function unexpected({ skeleton }: Reader, shape: Shape): never {
  return refuse(skips.syntaxError(skeleton.tokens[shape.first]?.text ?? ''));
}
