// A function definition as it was written before C89: `int f(a, b) char *a; { … }`.
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';
import type { Declaration, TypeName } from './syntax.js';

/** `head` has an empty parameter list. A name that `declarations` leave out is an `int`. */
export function withOldStyleParameters(
  head: Declaration,
  names: readonly Token[],
  declarations: readonly Declaration[],
): Declaration {
  const declared = declarations.flatMap(({ specifiers, declarators }) =>
    declarators.map((declarator): TypeName => ({ kind: 'type-name', specifiers, declarator })),
  );
  const params = names.map(
    (name): TypeName =>
      declared.find(({ declarator }) => declarator.name?.text === name.text) ?? {
        kind: 'type-name',
        specifiers: { typeWords: ['int'], words: [], attributes: [] },
        declarator: { name, derivations: [], attributes: [] },
      },
  );
  const [declarator] = head.declarators;
  if (declarator?.derivations.at(-1)?.kind !== 'function' || !declared.every((each) => params.includes(each)))
    refuse(skips.syntaxError(names[0].text));
  const derivations = declarator.derivations.with(-1, { kind: 'function', params, isVariadic: false });
  return { ...head, declarators: [{ ...declarator, derivations }] };
}
