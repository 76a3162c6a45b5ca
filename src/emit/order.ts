// The order of a module. It is the header's, except that JavaScript can't use a `const` before its line: fields and
// signatures are behind functions and can refer to anything, but a typedef or an alias has to wait for its target.
import type { Declaration } from '../model/declaration.js';
import type { CType } from '../model/type.js';
import { repeatsItsTag, visitNamesIn, visitReferences } from '../model/walk.js';

function eagerPart(type: CType): CType | undefined {
  if (type.kind === 'pointer') return eagerPart(type.to);
  if (type.kind === 'array' || type.kind === 'vector') return eagerPart(type.of);
  if (type.kind === 'qualified' || type.kind === 'aligned') return eagerPart(type.type);
  return type.kind === 'function' ? undefined : type;
}

/** What must have been evaluated before this declaration's own line. */
function prerequisites(declaration: Declaration): Declaration[] {
  const found: Declaration[] = [];
  if (declaration.kind === 'alias') found.push(declaration.target);
  if (declaration.kind === 'typedef') {
    const part = eagerPart(declaration.type);
    if (part) visitNamesIn(part, (each) => found.push(each));
  }
  if (declaration.kind === 'constant' && declaration.type.kind !== 'integer') {
    // Building a record evaluates its fields' types, and theirs.
    const needed = new Set<Declaration>([declaration]);
    for (const each of needed) visitReferences(each, (next) => needed.add(next));
    found.push(...[...needed].slice(1));
  }
  return found;
}

/** An include guard or a feature macro, which nobody opens a module to read. These go to its end. */
const isHousekeeping = (declaration: Declaration): boolean =>
  declaration.kind === 'constant' &&
  declaration.origin === 'macro' &&
  declaration.type.kind === 'integer' &&
  (/^_\w+_SOURCE(?:_EXTENDED)?$/.test(declaration.name) ||
    (declaration.expression.value === 1n && /^__|_[Hh]_*$|_INCLUDED_*$|_defined$/.test(declaration.name)));

/** Typedefs that only repeat their tag are left out. */
export function moduleOrder(declarations: readonly Declaration[]): Declaration[] {
  const done = new Set<Declaration>();
  const waiting = new Map<Declaration, Declaration[]>();
  const isMissing = (each: Declaration): boolean => !done.has(each);
  const ready: Declaration[] = [];
  for (const next of declarations) {
    let index = ready.push(next) - 1;
    for (; index < ready.length; index++) {
      const declaration = ready[index];
      const missing = prerequisites(declaration).findLast(isMissing);
      if (missing) (waiting.get(missing) ?? waiting.set(missing, []).get(missing)!).push(declaration);
      else {
        done.add(declaration);
        waiting.get(declaration)?.forEach((dependent) => ready.push(dependent));
      }
    }
  }
  const all = [...done].filter((declaration) => declaration.kind !== 'typedef' || !repeatsItsTag(declaration));
  const last = new Set(all.filter((each) => isHousekeeping(each) && !waiting.has(each)));
  for (const each of last.size > 0 ? all : [])
    if (!last.has(each) && each.kind === 'constant') prerequisites(each).forEach((used) => last.delete(used));
  return [...all.filter((each) => !last.has(each)), ...last];
}
