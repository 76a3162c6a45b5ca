// Gathers the details of one entry. What they are is in details-data.ts.
import { primitiveOf } from '../emit/types.js';
import { explore } from '../model/catalogue/explore.js';
import type { Declaration, Enum, Skipped, Typedef } from '../model/declaration.js';
import { spell } from '../model/spell.js';
import { asArithmetic, isRecord, pointerTo, qualified, type CType } from '../model/type.js';
import { visitNamesIn } from '../model/walk.js';
import { decodeBytes } from '../preprocess/encoding.js';
import { inFull } from './c-text.js';
import { callsOf } from './calls.js';
import type { Details, Enumerator, Usage } from './details-data.js';
import { behind, commentOf, isTagged, signatureOf, titleOf, type Entry } from './entry.js';
import { layoutTable } from './layout-table.js';
import type { Survey } from './survey.js';
import { typescriptOf } from './typescript-text.js';
import { valueOf } from './value.js';

/** The type with its outermost typedef replaced by what that stands for; undefined at the bottom. */
function unfolded(type: CType): CType | undefined {
  if (type.kind === 'typedef') return type.type;
  if (type.kind === 'aligned') return unfolded(type.type);
  const inner =
    type.kind === 'pointer' ? type.to : type.kind === 'array' ? type.of : type.kind === 'qualified' && type.type;
  const next = inner && unfolded(inner);
  if (!next) return undefined;
  if (type.kind === 'qualified') return qualified(next, type.qualifiers);
  return type.kind === 'array' ? { ...type, of: next } : pointerTo(next);
}

function chainOf(typedef: Typedef): string[] {
  const chain: string[] = [];
  for (let type: CType | undefined = typedef; type; type = unfolded(type)) chain.push(spell(type));
  return chain;
}

/** Typedefs that hide a number or a pointer. One that names a struct says enough by itself. */
function glossaryOf(declaration: Declaration | Skipped): Details['glossary'] {
  const signature = signatureOf(declaration);
  const meanings = new Map<string, string>();
  if (!signature) return undefined;
  visitNamesIn(signature, (type) => {
    if (type.kind !== 'typedef' || isRecord(type.bare) || meanings.has(type.name)) return;
    const arithmetic = asArithmetic(type);
    const bottom = type.bare.kind === 'enum' ? 'enum' : chainOf(type).findLast((step) => !step.includes('{…}'))!;
    meanings.set(type.name, arithmetic ? `${bottom}, read as a ${primitiveOf(arithmetic)}` : bottom);
  });
  return meanings.size > 0 ? [...meanings] : undefined;
}

const enumeratorsOf = ({ members }: Enum): Enumerator[] =>
  members.map((member) => ({ name: member.name, ...valueOf(member)!, comment: member.comment || undefined }));

/** What a type is made of, under any typedefs. */
function contentsOf(declaration: Declaration | Skipped, { reading }: Survey): Partial<Details> {
  const type = declaration.kind === 'typedef' ? declaration.bare : declaration;
  if (!isTagged(type)) return {};
  if (type.kind === 'enum') return { enumerators: enumeratorsOf(type) };
  return type.layout ? { layout: layoutTable(type, reading.target) } : { isOpaque: true };
}

function expansionOf({ name, definition }: Declaration | Skipped, { reading }: Survey): string | undefined {
  const expansion = definition && reading.expansionOf?.(name);
  const squeezed = (text: string): string => text.replace(/\s/g, '');
  if (!expansion) return undefined;
  return squeezed(definition.replace(/^#define [^\s(]+(\(.*?\))?/, '')) === squeezed(expansion) ? undefined : expansion;
}

/** One that a macro has put together has no text of its own. */
function bodyOf({ declaration, kind }: Entry, { reading }: Survey): string | undefined {
  const text = kind === 'inline' ? reading.bodies?.get(behind(declaration).name) : undefined;
  return text && /\{.*\}/s.exec(decodeBytes(text))?.[0].replaceAll('\r', '').replaceAll('\t', '    ');
}

const deprecationOf = ({ declaration, twin }: Entry): string | undefined =>
  declaration.deprecated ?? twin?.deprecated ?? behind(declaration).deprecated;

function notesOf(entry: Entry, survey: Survey): string[] {
  const { declaration, exported } = entry;
  const deprecated = deprecationOf(entry);
  const isNameTaken = survey.named(declaration.name).some((other) => other.declaration.definition);
  const notes = [
    deprecated !== undefined && explore.deprecated(deprecated),
    survey.hasLibrary && survey.isMissing(entry) && explore.notExported(survey.libraryNames),
    exported === undefined &&
      declaration.kind !== 'skipped' &&
      (isNameTaken ? explore.hiddenByMacro() : explore.local()),
    exported !== undefined && exported !== declaration.name && explore.renamed(exported),
  ];
  return notes.flatMap((note) => (note ? note.message : []));
}

/** Code is laid out for `width` columns. */
export function detailsOf(entry: Entry, survey: Survey, width: number): Details {
  const { declaration, kind, exported } = entry;
  const notes = notesOf(entry, survey);
  const parent = survey.enumOf(entry);
  return {
    name: declaration.name,
    title: titleOf(entry),
    kind,
    header: declaration.header,
    line: declaration.place.line,
    export: exported,
    notes: notes.length > 0 ? notes : undefined,
    isDeprecated:
      deprecationOf(entry) !== undefined ||
      /^\s*(?:[@\\]deprecated\b|Deprecated:)/m.test(commentOf(entry) ?? '') ||
      undefined,
    comment: commentOf(entry),
    c: inFull(entry, width),
    body: bodyOf(entry, survey),
    expansion: expansionOf(declaration, survey),
    ...(declaration.kind === 'skipped'
      ? { skipped: declaration.reason.message }
      : typescriptOf(declaration, survey.types, width)),
    ...callsOf(entry, survey, width),
    chain: declaration.kind === 'typedef' ? chainOf(declaration) : undefined,
    glossary: glossaryOf(declaration),
    value: declaration.kind === 'constant' ? valueOf(declaration) : undefined,
    memberOf: parent && titleOf(parent),
    ...contentsOf(declaration, survey),
  };
}

/** Undefined for what is not a type. */
export function usageOf<Reference>(
  { declaration }: Entry,
  survey: Survey,
  refer: (entry: Entry) => Reference,
): Usage<Reference> | undefined {
  if (declaration.kind !== 'typedef' && !isTagged(declaration)) return undefined;
  const { makes, takes, frees } = survey.uses.of(declaration);
  return { makes: makes.map(refer), takes: takes.map(refer), frees: frees.map(refer) };
}
