import { skips } from '../../model/catalogue/skips.js';
import type { Routine, Translation } from '../../model/declaration.js';
import type { Local } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { linkages } from '../functions.js';
import type { Unit } from '../unit.js';
import { typedBody } from './statements.js';

export function translateInline(routine: Routine, unit: Unit): Translation {
  const { type, body } = linkages.get(routine)!.definition!;
  if (type.isVariadic) refuse(skips.untranslatable('variable arguments'));
  const scope = unit.fileScope.child();
  const params = type.params.map(({ name, type: paramType }, index): Local => {
    const local = {
      kind: 'local',
      name: name ?? `arg${index + 1}`,
      type: paramType,
      isNonnull: routine.type!.params[index].isNonnull,
    } as const;
    scope.define(local.name, local);
    return local;
  });
  const statements = unit.within(routine.name, unit.origins.get(routine)!.position, () =>
    typedBody(unit.parser.statements(scope.fragment(body)), type.returns, scope),
  );
  return { params, returns: type.returns, body: statements };
}
