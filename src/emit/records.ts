// A struct or union: an interface of its fields, and a run-time type with the offsets that the generator computed.
import type { Documented, Field, Layout, NamedField, RecordType } from '../model/declaration.js';
import { spellField } from '../model/spell.js';
import { asArithmetic, bare, isConst, isRecord, leadsToShared } from '../model/type.js';
import { standardAlign } from '../target/layout-extent.js';
import {
  array,
  concat,
  group,
  huggingCall,
  indent,
  join,
  line,
  list,
  object,
  print,
  propertyName,
  quoted,
  thunk,
  type Doc,
} from './doc.js';
import type { Item } from './item.js';
import { primitiveOf, type Types } from './types.js';

export type Describe = (subject: Documented, code: string | undefined, margin?: string) => string;

const MARGIN = '  ';

/** A field takes more than it gives, except for a plain number. */
function memberText(field: NamedField, types: Types, describe: Describe, code = spellField(field)): string {
  const name = field.name === '__proto__' ? field.name : propertyName(field.name);
  const read = types.plain(types.adjusted(field, field.type));
  const arithmetic = asArithmetic(field.type);
  const comment = describe(field, code, MARGIN);
  if (isConst(field.type) || (arithmetic && primitiveOf(arithmetic) !== 'bigint')) {
    return `${comment}${print([isConst(field.type) ? 'readonly ' : '', name, ': ', read, ';'], MARGIN)}\n`;
  }
  const getter = print(concat('get ', name, '(): ', read, ';'), MARGIN);
  return `${comment}${getter}\n${print(concat('set ', name, '(value: $.In<', read, '>);'), MARGIN)}\n`;
}

function placed(field: Field, types: Types): Doc {
  const { offset, type, bits } = field;
  return huggingCall(
    '$.at',
    String(offset),
    types.runtime(types.adjusted(field, type)),
    ...(bits ? [`{ bit: ${bits.bit}, width: ${bits.width} }`] : []),
  );
}

const anonymousLayout = ({ name, type }: Field): Layout | undefined => {
  const inner = bare(type);
  return name === null && isRecord(inner) ? inner.layout! : undefined;
};

/** They hold nothing, yet they count when the record is passed by value. */
function unnamedBits({ members }: Layout, base: number, isUnion: boolean): Doc[] {
  return members.flatMap((member): Doc[] => {
    const { name, offset, bits } = member;
    // In a union, gcc counts even one of no width.
    const width = bits && (bits.width || Number(isUnion));
    if (name === null && bits && width) return [`[${(base + offset) * 8 + bits.bit}, ${width}]`];
    const inner = anonymousLayout(member);
    return inner ? unnamedBits(inner, base + offset, bare(member.type).kind === 'union') : [];
  });
}

/** How many members each anonymous record has, nested as declared, so that an initialiser can follow C's order. */
function nesting({ members }: Layout): Doc {
  const parts = members.flatMap((member): Doc[] => {
    const inner = anonymousLayout(member);
    if (inner) return [object([[bare(member.type).kind, nesting(inner)]])];
    return member.name === null ? [] : [quoted(member.name)];
  });
  return list('[', parts, ']');
}

export function recordItem(record: RecordType, types: Types, describe: Describe): Pick<Item, 'members' | 'value'> {
  const { kind, name, layout } = record;
  const heritage = `$.${kind === 'struct' ? 'Struct' : 'Union'}<${quoted(name)}>`;
  if (!layout) return { members: { extends: heritage, text: '' }, value: `$.${kind}(${quoted(name)})` };

  const dimensions: [string, Doc][] = [
    ['size', String(layout.size)],
    ['align', String(standardAlign(layout, types.target))],
  ];
  const unnamed = unnamedBits(layout, 0, kind === 'union');
  if (layout.memberAlign) dimensions.push(['memberAlign', String(layout.memberAlign)]);
  if (record.isTransparent) dimensions.push(['transparent', 'true']);
  if ([...layout.members, ...layout.fields].some(({ type }) => leadsToShared(type)))
    dimensions.push(['shared', 'true']);
  if (unnamed.length > 0) dimensions.push(['unnamedBits', array(unnamed)]);
  if (layout.members.some(anonymousLayout)) dimensions.push(['nesting', nesting(layout)]);
  const { aliases = [] } = types.names.bindingOf(record) ?? {};
  const members = layout.fields.map((field) => memberText(field, types, describe));
  if (aliases.length > 0) {
    dimensions.push(['aliases', object(aliases.map(({ name, path }) => [name, quoted(path)]))]);
    members.push(
      ...aliases.map(({ name, path, type }) =>
        memberText({ name, type, offset: 0 }, types, describe, `#define ${name} ${path}`),
      ),
    );
    members.push(
      `${print(
        [
          "readonly '@aliases': ",
          group(
            indent(
              join(
                [line, '| '],
                aliases.map(({ name }) => quoted(name)),
              ),
            ),
          ),
          ';',
        ],
        MARGIN,
      )}\n`,
    );
  }
  const fields = object(
    layout.fields.map((field) => [field.name, placed(field, types)]),
    true,
  );
  return {
    members: { extends: heritage, text: members.join('') },
    value: huggingCall(`$.${kind}`, quoted(name), object(dimensions), thunk(fields, true)),
  };
}
