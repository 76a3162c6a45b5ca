// Rules for how values come from C: strings that stay pointers, and wide integers that become numbers.
import type { Adjustments, TypeHolder } from '../model/adjustments.js';
import { misfits } from '../model/catalogue/rules.js';
import type { Declaration, Typedef } from '../model/declaration.js';
import { refuse } from '../model/refusal.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import { asInteger, bare, isText, type CType, type FunctionType } from '../model/type.js';
import type { Matcher } from './matcher.js';
import type { Rules } from './rules.js';

function plainFunction(type: FunctionType, member?: string): FunctionType | undefined {
  const keys = parameterKeys(type);
  const marked = (key: string, part: CType): CType | undefined =>
    member === undefined || member === key ? plain(part) : undefined;
  const returns = marked('return', type.returns);
  const types = type.params.map((param, index) => marked(keys[index], param.type));
  if (!returns && !types.some(Boolean)) return undefined;
  const params = type.params.map((param, index) => ({ ...param, type: types[index] ?? param.type }));
  return { ...type, returns: returns ?? type.returns, params };
}

/**
 * The type with its strings marked as plain pointers, or undefined if it has none. With `member`, only those in that
 * part of a function. A typedef is looked into only if it is itself a string: any other has a name to be asked for by.
 */
function plain(type: CType, member?: string): CType | undefined {
  const wrapped = <T>(inner: CType, rebuild: (marked: CType) => T): T | undefined => {
    const marked = plain(inner, member);
    return marked && rebuild(marked);
  };
  switch (type.kind) {
    case 'pointer':
      if (isText(type)) return member === undefined ? { ...type, isPlain: true } : undefined;
      return wrapped(type.to, (to) => ({ ...type, to }));
    case 'array':
      return wrapped(type.of, (of) => ({ ...type, of }));
    case 'qualified':
    case 'aligned':
      return wrapped(type.type, (inner) => ({ ...type, type: inner }));
    case 'typedef':
      return isText(type) ? plain(type.type, member) : undefined;
    case 'function':
      return plainFunction(type, member);
    default:
      return undefined;
  }
}

/** What holds a type in this declaration, that type, and which part of it is meant. */
function holdersIn(declaration: Declaration, member?: string): [TypeHolder, CType, string?][] {
  const record = declaration.kind === 'typedef' ? bare(declaration) : declaration;
  if (record.kind === 'struct' || record.kind === 'union') {
    const fields = record.layout?.fields.filter(({ name }) => member === undefined || name === member) ?? [];
    return fields.map((field) => [field, field.type]);
  }
  switch (declaration.kind) {
    case 'typedef':
    case 'function':
    case 'variable':
      return [[declaration, declaration.type, member]];
    case 'macro':
    case 'inline':
      return member === undefined || member === 'return' ? [[declaration, prototypeOf(declaration), 'return']] : [];
    default:
      return [];
  }
}

export function keptPointers({ keepPointers = [] }: Rules, matcher: Matcher): Adjustments['types'] {
  const types = new Map<TypeHolder, CType>();
  keepPointers.forEach((text, index) => {
    const [pattern, member] = text.split(/\.(.*)/);
    const rule = { name: 'keepPointers', setting: ['keepPointers', index], pattern, seeks: '`const char *`' };
    matcher.apply(rule, (declaration) => {
      let isFound = false;
      for (const [holder, declared, part] of holdersIn(declaration, member)) {
        const marked = plain(types.get(holder) ?? declared, part);
        if (marked) types.set(holder, marked);
        isFound ||= marked !== undefined;
      }
      if (!isFound) refuse(misfits.noText(member));
    });
  });
  return types;
}

/** One that is narrow on this target is a number already, so that the same rule serves every target. */
export function numberTypedefs({ asNumber = [] }: Rules, matcher: Matcher): Set<Typedef> {
  const typedefs = new Set<Typedef>();
  asNumber.forEach((pattern, index) => {
    matcher.apply(
      { name: 'asNumber', setting: ['asNumber', index], pattern, seeks: 'integer typedef' },
      (declaration) => {
        if (declaration.kind !== 'typedef' || !asInteger(declaration)) refuse(misfits.notAnInteger());
        if (asInteger(declaration)!.bits > 32) typedefs.add(declaration);
      },
    );
  });
  return typedefs;
}
