// Struct and union definitions: the members' types and attributes are gathered here, and the target places them.
import { skips } from '../../model/catalogue/skips.js';
import type { Field, Layout, NamedField, RecordType } from '../../model/declaration.js';
import { refuse } from '../../model/refusal.js';
import {
  areCompatible,
  asInteger,
  bare,
  isConst,
  isRecord,
  isVariablyModified,
  pointerTo,
  qualified,
  type CType,
} from '../../model/type.js';
import type { Declaration, Expression, RecordSpecifier } from '../../parse/syntax.js';
import type { Switches } from '../../preprocess/preprocessed.js';
import { memberExtent, memberRequest } from '../../target/layout-extent.js';
import type { MemberRequest, RecordRequest } from '../../runtime/pure/layout-request.js';
import { placeMembers } from '../../runtime/pure/layout.js';
import { integerConstant } from '../expressions/expression.js';
import type { Draft, Scope } from '../unit.js';
import { checkByteOrder, deprecation, findAttribute, strictestAlignment, typeAlignment } from './attributes.js';
import { completeExtent, declare, MAX_OBJECT_SIZE } from './declarators.js';
import { inForceAt } from './in-force.js';
import { baseType } from './specifiers.js';
import { defineTagged, namesakes, nameUnnamed, taggedType, withEarlierAttributes } from './tags.js';

interface Member {
  readonly field: Omit<Field, 'offset'>;
  readonly request: MemberRequest;
}

function bitWidthOf(width: Expression, type: CType, isNamed: boolean, scope: Scope): number {
  const bits = Number(integerConstant(width, scope, "a bit-field's width"));
  const integer = asInteger(type);
  if (integer && bits >= (isNamed ? 1 : 0) && bits <= integer.bits) return bits;
  return refuse(skips.invalid(`a bit-field of width ${bits} that its type can't hold`));
}

/** C11 takes only an untagged definition as an anonymous member; Microsoft's compilers take any record. */
function isAnonymousMember({ specifiers: { type } }: Declaration, base: CType, scope: Scope): boolean {
  if (!isRecord(bare(base))) return false;
  const { os, embedsNamedRecords = os === 'windows' } = scope.unit.target;
  return embedsNamedRecords || ((type?.kind === 'struct' || type?.kind === 'union') && !type.tag);
}

function membersOf(declaration: Declaration, record: RecordType, isPacked: boolean, scope: Scope): Member[] {
  const { source, target } = scope.unit;
  const { specifiers } = declaration;
  const base = baseType(specifiers, scope);
  if (declaration.declarators.length === 0) {
    if (!isAnonymousMember(declaration, base, scope)) return [];
    const inner = bare(base) as RecordType;
    if (inner.name === '') namesakes.set(inner, { parent: record, name: '' });
    // GCC passes over attributes that stand before an anonymous member, but not `_Alignas`.
    const attributes = specifiers.attributes.filter(({ name }) => name === '_Alignas' || target.compiler !== 'gcc');
    const requestedAlign = strictestAlignment(attributes, scope);
    const request = memberRequest(base, completeExtent(base, scope), target, {
      isNamed: true,
      isPacked,
      requestedAlign,
    });
    return [{ field: { name: null, type: base }, request }];
  }

  const comment = source.commentFor(declaration.first, declaration.last);
  return declaration.declarators.map((declarator) => {
    const { type, attributes } = declare(base, specifiers, declarator, scope);
    const name = declarator.name?.text ?? null;
    if (scope.flow && isVariablyModified(type)) refuse(skips.unsupported('a member of variable length'));
    if (name) nameUnnamed(type, record, name);
    const request = memberRequest(type, memberExtent(type, target) ?? completeExtent(type, scope), target, {
      isNamed: name !== null,
      bitWidth: declarator.bitWidth && bitWidthOf(declarator.bitWidth, type, name !== null, scope),
      requestedAlign: strictestAlignment(attributes, scope),
      isPacked: isPacked || findAttribute(attributes, 'packed') !== undefined,
    });
    return { field: { name, type, comment, deprecated: deprecation(attributes, scope) }, request };
  });
}

function namedFields(members: readonly Field[]): NamedField[] {
  return members.flatMap((member) => {
    if (member.name !== null) return member as NamedField;
    const inner = bare(member.type);
    if (!isRecord(inner)) return [];
    const qualify = (type: CType): CType => (isConst(member.type) ? qualified(type, ['const']) : type);
    return inner.layout!.fields.map((field) => ({
      ...field,
      type: qualify(field.type),
      offset: member.offset + field.offset,
    }));
  });
}

function layOut(record: RecordType, { attributes, body }: RecordSpecifier, scope: Scope): Layout {
  const { unit } = scope;
  // GCC reads a pragma when it reaches the closing brace, Clang at the opening one.
  const brace = unit.target.compiler === 'gcc' ? body!.close : body!.open;
  const isOn = (name: keyof Switches): boolean | undefined => inForceAt(unit.source.switches[name], brace, scope)?.isOn;
  checkByteOrder(attributes, isOn('scalar_storage_order'));
  const styles = unit.target.compiler === 'gcc' ? ['ms_struct', 'gcc_struct'] : ['ms_struct'];
  const style = isOn('ms_struct')
    ? 'ms_struct'
    : (attributes.find(({ name }) => styles.includes(name))?.name ?? unit.target.recordStyle);

  const isPacked = findAttribute(attributes, 'packed') !== undefined || unit.target.packsRecords === true;
  const declared = body!.members.flatMap((declaration) => membersOf(declaration, record, isPacked, scope));
  const pack = inForceAt(unit.source.packChanges, brace, scope);
  const request = {
    isUnion: record.kind === 'union',
    members: declared.map((member) => member.request),
    requestedAlign: typeAlignment(attributes, scope),
    packLimit: (unit.target.packsRecords ? null : pack?.limit) ?? unit.target.packLimit ?? null,
    style: style as RecordRequest['style'],
  };
  const { bitOffsets, ...extent } = placeMembers(request, unit.target);
  if (extent.size > MAX_OBJECT_SIZE) refuse(skips.tooLarge());

  const members = declared.map(({ field, request: { bitWidth } }, index): Field => {
    const bits = bitWidth === undefined ? undefined : { bit: bitOffsets[index] % 8, width: bitWidth };
    const { name, type, comment, deprecated } = field;
    return { name, type, comment, deprecated, offset: Math.floor(bitOffsets[index] / 8), bits };
  });
  const fields = namedFields(members);
  if (new Set(fields.map((field) => field.name)).size < fields.length) refuse(skips.invalid('two members of one name'));
  return { members, fields, ...extent };
}

/** C23 lets a record be defined again, with the same members. */
function repeated(specifier: RecordSpecifier, scope: Scope): RecordType | undefined {
  const known = scope.unit.target.isC23 && specifier.body && specifier.tag && scope.findTag(specifier.tag.text);
  if (!known || known.kind !== specifier.kind || !isRecord(known) || !known.layout) return undefined;
  const { size, align, members } = known.layout;
  const again = layOut(known, specifier, scope);
  const isAlike = ({ name, type, offset, bits }: Field, index: number): boolean => {
    const other = members.at(index);
    const isSamePlace = offset === other?.offset && bits?.bit === other.bits?.bit && bits?.width === other.bits?.width;
    return isSamePlace && name === other.name && areCompatible(pointerTo(type), pointerTo(other.type));
  };
  const isSame = again.size === size && again.align === align && again.members.length === members.length;
  return isSame && again.members.every(isAlike) ? known : undefined;
}

export function recordType(written: RecordSpecifier, scope: Scope): RecordType {
  const known = repeated(written, scope);
  if (known) return known;
  const record = taggedType(written, written.body !== null, scope) as Draft<RecordType>;
  const specifier = withEarlierAttributes(written, record, scope);
  if (!specifier.body) return record;
  defineTagged(record, specifier, scope, () => (record.layout = layOut(record, specifier, scope)));
  if (findAttribute(specifier.attributes, 'transparent_union')) record.isTransparent = true;
  // After the types that it defines inside itself.
  return scope.unit.enter(record, specifier.keyword.file);
}
