// Functions that a C program runs by itself, when it starts or ends. The bindings run none, so a `static` variable that a
// constructor may set would hold the wrong value. Names in the source text decide, since the body may not be translatable.
import { inputs } from '../../model/catalogue/inputs.js';
import type { Declaration } from '../../model/declaration.js';
import { visitReferences } from '../../model/walk.js';
import { linkages } from '../functions.js';
import { findAttribute } from '../types/attributes.js';
import type { Unit } from '../unit.js';

/** The variables, and the functions with `static` variables, that constructors reach; each with one's name. */
export function constructedState(unit: Unit): Map<Declaration, string> {
  const state = new Map<Declaration, string>();
  for (const start of unit.origins.keys()) {
    if (start.kind !== 'function' && start.kind !== 'inline') continue;
    const linkage = linkages.get(start);
    if (!linkage?.definition) continue;
    const { attributes } = linkage;
    const isConstructor = findAttribute(attributes, 'constructor') !== undefined;
    if (!isConstructor && !findAttribute(attributes, 'destructor')) continue;
    unit.warnings.push({ ...inputs.constructorNotRun(start.name), place: start.place });
    const reached = new Set<Declaration>(isConstructor ? [start] : []);
    for (const each of reached) {
      const body = (each.kind === 'function' || each.kind === 'inline') && linkages.get(each)?.definition?.body;
      if (each.kind === 'variable') visitReferences(each, (next) => reached.add(next));
      if (body ? body.some(({ text }) => text === 'static') : each.kind === 'variable' && each.symbol === null)
        state.set(each, start.name);
      for (const { text } of body || []) {
        const entity = unit.fileScope.find(text);
        if (entity && entity.kind !== 'local' && entity.kind !== 'skipped') reached.add(entity);
      }
    }
  }
  return state;
}
