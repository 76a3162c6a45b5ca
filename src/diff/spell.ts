// A locked declaration as lines of C, for the "before" and "after" of a change.
import { nameIn, type LockedCode, type LockedDeclaration, type LockedField } from '../lock/lock.js';
import { parseType } from '../lock/parse-type.js';
import { typeText } from '../lock/type-text.js';
import { valueText } from '../lock/values.js';

const KINDS: Partial<Record<LockedDeclaration['kind'], string>> = {
  inline: 'inline function',
  computed: 'macro',
  alias: 'macro',
};

export function kindOf(declaration: LockedDeclaration): string {
  if (declaration.kind === 'constant' && declaration.origin === 'enumerator') return 'enumerator';
  return KINDS[declaration.kind] ?? declaration.kind;
}

const declared = (type: string, name: string): string => typeText(parseType(type), name);

function fieldLine({ name, type, offset, bit, width }: LockedField): string {
  return `  ${declared(type, name)}${width ? ` : ${width}` : ''}; // at ${offset}${width ? `, bit ${bit}` : ''}`;
}

/** The lock writes `a += b` as `a = ($old + b)`, and `a++` as `a then = ($old + 1)`. */
const compounded = (line: string): string =>
  line.replace(/ then = \(\$old ([+-]) 1\)/g, '$1$1').replace(/= \(\$old (\S+) /g, '$1= (');

/** The lock numbers parameters, so that renaming one changes nothing; a reader wants the names back. */
function codeLines(name: string, { kind, type, body }: LockedCode): string[] {
  const parsed = parseType(type);
  const params = parsed.kind === 'function' ? parsed.params.map((param) => param.name) : [];
  const named = (line: string): string =>
    compounded(line).replace(
      /"(?:\\.|[^"\\])*"|\$(\d+)/g,
      (all, position?: string) => (position && params[Number(position) - 1]) || all,
    );
  const head =
    kind === 'inline'
      ? `inline ${typeText(parsed, name)}`
      : `#define ${name}${kind === 'macro' ? `(${params.join(', ')})` : ''}`;
  if (kind !== 'inline' && body.length === 1) return [`${head} ${named(body[0]).replace(/^return |;$/g, '')}`];
  return [`${head} {`, ...body.map((line) => `  ${named(line)}`), '}'];
}

export function linesOf(key: string, declaration: LockedDeclaration): string[] {
  const name = nameIn(key);
  switch (declaration.kind) {
    case 'typedef':
      return [`typedef ${declared(declaration.type, name)};`];
    case 'struct':
    case 'union': {
      const { fields, size, align } = declaration;
      return fields ? [`${key} { // size ${size}, align ${align}`, ...fields.map(fieldLine), '};'] : [`${key};`];
    }
    case 'enum':
      return [declaration.type ? `${key} : ${declaration.type};` : `${key};`];
    case 'constant':
      return [`${name} = ${declaration.value === undefined ? '__LINE__ or __FILE__' : valueText(declaration.value)}`];
    case 'function':
    case 'variable': {
      const { type, symbol, initializer } = declaration;
      return [`${declared(type, name)}${symbol ? ` asm("${symbol}")` : ''}${initializer ? ` = ${initializer}` : ''};`];
    }
    case 'alias':
      return [`#define ${name} ${nameIn(declaration.target)}`];
    default:
      return codeLines(name, declaration);
  }
}

/** What is left of each when the lines that both have are taken away; all of each, if only their order differs. */
export function differingLines(before: readonly string[], after: readonly string[]): [string[], string[]] {
  const [had, has] = [new Set(before), new Set(after)];
  const differing: [string[], string[]] = [
    before.filter((line) => !has.has(line)),
    after.filter((line) => !had.has(line)),
  ];
  return differing.flat().length > 0 || before.join() === after.join() ? differing : [[...before], [...after]];
}
