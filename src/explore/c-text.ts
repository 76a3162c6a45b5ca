// An entry written as C: on one line for a list, or in full.
import type { Constant, Enum, Field, RecordType } from '../model/declaration.js';
import { spell, spellField } from '../model/spell.js';
import { bare, isRecord, type FunctionType } from '../model/type.js';
import { isTagged, titleOf, type Entry } from './entry.js';
import { valueOf } from './value.js';

const INDENT = '    ';

/** A struct or union that is written out in the member's own declaration, and has no tag to be looked up by. */
export function nestedRecord({ name, type }: Field): RecordType | undefined {
  const inner = bare(type);
  const isInPlace = name === null || (type.kind === 'qualified' ? type.type : type) === inner;
  return isRecord(inner) && isInPlace && (name === null || inner.tag === null) ? inner : undefined;
}

function enumerator(constant: Constant): string {
  const value = valueOf(constant);
  return value ? `${constant.name} = ${value.text}` : constant.name;
}

function memberLines(field: Field): string[] {
  const inner = nestedRecord(field);
  if (!inner) return [`${spellField(field)};`];
  const [head, tail = ''] = spellField(field).split(' {…}');
  return [`${head} {`, ...bodyLines(inner), `}${tail};`];
}

function bodyLines(type: RecordType | Enum): string[] {
  const lines =
    type.kind === 'enum'
      ? type.members.map((member) => `${enumerator(member)},`)
      : (type.layout?.members.flatMap(memberLines) ?? []);
  return lines.map((line) => INDENT + line);
}

function tagged(type: RecordType | Enum, { twin }: Entry, body: (type: RecordType | Enum) => string): string {
  const isComplete = type.kind === 'enum' ? type.underlying !== null : type.layout !== null;
  const text = [type.kind, type.tag, isComplete && body(type)].filter(Boolean).join(' ');
  if (twin) return `typedef ${text} ${twin.name}`;
  return type.tag === null ? `${text} /* ${type.name} */` : text;
}

/** One parameter to a line, where they do not fit on one. */
function prototype(type: FunctionType, name: string, prefix: string, width: number): string {
  const whole = prefix + spell(type, name);
  if (whole.length < width || type.params.length === 0) return whole;
  const params = type.params.map((param) => spell(param.declaredType, param.name ?? ''));
  const lines = [...params, ...(type.isVariadic ? ['...'] : [])].map((param) => `\n${INDENT}${param}`);
  return prefix + spell(type.returns, `${name}(${lines.join(',')}\n)`);
}

function declared(entry: Entry, width: number, body: (type: RecordType | Enum) => string): string {
  const { declaration } = entry;
  const { name } = declaration;
  if (isTagged(declaration)) return tagged(declaration, entry, body);
  switch (declaration.kind) {
    case 'typedef':
      return `typedef ${spell(declaration.type, name)}`;
    case 'variable':
      return `${declaration.symbol === null ? 'static' : 'extern'} ${spell(declaration.type, name)}`;
    case 'constant': {
      const value = valueOf(declaration);
      if (declaration.origin === 'enumerator') return enumerator(declaration);
      return `static ${spell(declaration.type, name)}${value ? ` = ${value.text}` : ''}`;
    }
    case 'function':
    case 'inline':
    case 'skipped':
      if (!declaration.type) return titleOf(entry);
      return prototype(declaration.type, name, entry.kind === 'inline' ? 'inline ' : '', width);
    default:
      return name;
  }
}

export function oneLine(entry: Entry): string {
  return entry.declaration.definition ?? declared(entry, Infinity, () => '{…}');
}

/** Undefined for a declaration that could not be read. */
export function inFull(entry: Entry, width: number): string | undefined {
  const { declaration } = entry;
  if (declaration.definition) return declaration.definition;
  if (declaration.kind === 'skipped' && !declaration.type) return undefined;
  const text = declared(entry, width, (type) => ['{', ...bodyLines(type), '}'].join('\n'));
  return declaration.kind === 'constant' && declaration.origin === 'enumerator' ? text : `${text};`;
}
