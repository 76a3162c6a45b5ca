import type { Declaration } from '../model/declaration.js';
import type { Reading } from '../pipeline.js';

/** What the rules made of a declaration, a phrase for each effect. Parameters go by position, since names may change. */
export function rulesOn(declaration: Declaration, { api, ruled }: Reading): string[] | undefined {
  const { calls, numbers, types } = ruled.adjustments;
  const { name, isExported } = ruled.api.bindings.get(declaration)!;
  const { out, errors, free } = calls.get(declaration) ?? {};
  const fields = 'layout' in declaration ? (declaration.layout?.fields ?? []) : [];
  const effects = [
    isExported && name !== api.bindings.get(declaration)!.name && `rename ${name}`,
    out?.length && `out ${out.map((index) => index + 1).join(', ')}`,
    errors && `errors ${errors}`,
    free && `free ${free.name}`,
    declaration.kind === 'typedef' && numbers.has(declaration) && 'asNumber',
    types.has(declaration) && 'keepPointers',
    ...fields.map((field) => types.has(field) && `keepPointers ${field.name}`),
  ].filter((effect) => typeof effect === 'string');
  return effects.length > 0 ? effects : undefined;
}
