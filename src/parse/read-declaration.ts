// Declarations: each shape is read together with what was lifted out around it.
import { skips } from '../model/catalogue/skips.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';
import { readExpression, readInitializer } from './read-expression.js';
import { unexpected, type Reader } from './reader.js';
import type { Shape } from './shape.js';
import type { Lifted } from './skeleton.js';
import type * as syntax from './syntax.js';

type Draft<T> = { -readonly [K in keyof T]: T[K] };

function attributesAmong(items: readonly Lifted[], found: syntax.Attribute[] = []): syntax.Attribute[] {
  for (const item of items) if (item.kind === 'attributes') found.push(...item.attributes);
  return found;
}

function wordsAmong(items: readonly Lifted[]): string[] {
  const words: string[] = [];
  for (const item of items) {
    if (item.kind === 'word') words.push(item.name);
    else if (item.kind === 'type-word' || item.kind === 'type-name') refuse(skips.syntaxError(item.name));
    else if (item.kind === 'omitted-type') refuse(skips.syntaxError('int'));
  }
  return words;
}

function readEnumerator(reader: Reader, shape: Shape): syntax.Enumerator {
  const { skeleton } = reader;
  const [name, value] = shape.children;
  return {
    name: skeleton.token(name.first),
    last: skeleton.token(skeleton.spellings[shape.last + 1] === ',' ? shape.last + 1 : shape.last),
    attributes: attributesAmong(skeleton.take(name.last + 1)),
    value: value && readExpression(reader, value),
  };
}

const isDeclspec = (item: Lifted | undefined): boolean =>
  item?.kind === 'attributes' && item.attributes.some((attribute) => attribute.isDeclspec);

/** Takes out each `__declspec(align(n))`, which before a definition belongs to the type and not to what is declared. */
function takeAlignments(leading: Lifted[]): syntax.Attribute[] {
  const isAlignment = ({ name, isDeclspec }: syntax.Attribute): boolean => isDeclspec === true && name === 'aligned';
  const taken = attributesAmong(leading).filter(isAlignment);
  leading.forEach((item, index) => {
    if (item.kind === 'attributes' && taken.length > 0)
      leading[index] = { ...item, attributes: item.attributes.filter((attribute) => !isAlignment(attribute)) };
  });
  return taken;
}

/** Takes what is the type's own from what was lifted around it, such as GNU attributes that touch a closing brace. */
function readTagged(
  reader: Reader,
  shape: Shape,
  leading: Lifted[],
  trailing: Lifted[],
): syntax.RecordSpecifier | syntax.EnumSpecifier {
  const { skeleton } = reader;
  const keyword = skeleton.token(shape.first);
  const tag = shape.children[0].type === 'leaf' ? skeleton.token(shape.children[0].first) : null;
  const body = shape.children.find((child) => child.type !== 'leaf');
  const own = [...skeleton.take(shape.first + 1), ...(body ? skeleton.take(body.first) : [])];
  while (trailing[0]?.kind === 'enum-base' || (body && trailing[0]?.kind === 'attributes' && !isDeclspec(trailing[0])))
    own.push(trailing.shift()!);
  const isAlone = skeleton.spellings[shape.last + 1] === ';';
  const attributes = attributesAmong(own, body || isAlone ? takeAlignments(leading) : []);

  if (keyword.text === 'enum') {
    const base = own.find((item) => item.kind === 'enum-base');
    const enumerators = body?.children.map((child) => readEnumerator(reader, child)) ?? null;
    return {
      kind: 'enum',
      keyword,
      tag,
      attributes,
      enumerators,
      base: base && 'scope' in base ? reader.typeName(base) : undefined,
    };
  }
  const kind = keyword.text === 'union' ? 'union' : 'struct';
  if (!body) return { kind, keyword, tag, attributes, body: null };
  const members = body.children.map((child) => readDeclaration(reader, child));
  const [open, close] = [skeleton.token(body.first), skeleton.token(body.last)];
  return { kind, keyword, tag, attributes, body: { members, open, close } };
}

function readSpecifiers(reader: Reader, shape: Shape): syntax.Specifiers {
  const leading = reader.skeleton.take(shape.first).slice();
  const trailing = reader.skeleton.take(shape.last + 1).slice();
  const typeWords: string[] = [];
  const words: string[] = [];
  const attributes: syntax.Attribute[] = [];
  let type: syntax.TypeSpecifier | undefined;
  let isTypeOmitted = false;
  if (shape.type !== 'leaf' && /^(struct|union|enum)_specifier$/.test(shape.type))
    type = readTagged(reader, shape, leading, trailing);
  else if (reader.skeleton.spellings[shape.first] !== 'int') unexpected(reader, shape);

  for (const item of trailing.length === 0 ? leading : leading.concat(trailing)) {
    switch (item.kind) {
      case 'word':
        words.push(item.name);
        break;
      case 'type-word':
        typeWords.push(item.name);
        break;
      case 'omitted-type':
        typeWords.push('int');
        isTypeOmitted = true;
        break;
      case 'attributes':
        attributes.push(...item.attributes);
        break;
      case 'type-name':
        type = { kind: 'name', name: item.name };
        break;
      case 'typeof':
      case 'typeof_unqual':
        type = { kind: 'typeof', operand: reader.typeOrExpression(item), isUnqualified: item.kind !== 'typeof' };
        break;
      case 'atomic':
        type = { kind: 'atomic', operand: reader.typeName(item) };
        break;
      default:
        unexpected(reader, shape);
    }
  }
  return { typeWords, words, attributes, type, isTypeOmitted };
}

function readParameters(reader: Reader, list: Shape): syntax.Derivation {
  const isVariadic = list.children.at(-1)?.type === 'variadic_parameter';
  const params = (isVariadic ? list.children.slice(0, -1) : list.children).map((child) => readTypeName(reader, child));
  return { kind: 'function', params, isVariadic };
}

/** tree-sitter nests a declarator from the base type inward to the name, which is the order in which it derives. */
function readDeclarator(reader: Reader, outermost: Shape | undefined): Draft<syntax.Declarator> {
  const { skeleton } = reader;
  const derivations: syntax.Derivation[] = [];
  const attributes: syntax.Attribute[] = [];
  let name: Token | null = null;
  if (!outermost) return { name, derivations, attributes };

  const inside = (items: readonly Lifted[]): void => {
    if (items.length === 0) return;
    const found = attributesAmong(items);
    if (found.length > 0) derivations.push({ kind: 'attributes', attributes: found });
  };
  attributesAmong(skeleton.take(outermost.first), attributes);
  for (let shape: Shape | undefined = outermost; shape;) {
    const { type, first, last, children }: Shape = shape;
    let inner: Shape | undefined = children[0];
    if (type === 'leaf') name = skeleton.tokens[first];
    else if (type === 'pointer_declarator' || type === 'abstract_pointer_declarator') {
      const items = skeleton.take(first + 1);
      derivations.push({ kind: 'pointer', words: wordsAmong(items), isBlock: skeleton.token(first).text === '^' });
      inside(items);
    } else if (type.endsWith('parenthesized_declarator')) {
      inside(skeleton.take(first + 1));
      attributesAmong(skeleton.take(last), attributes);
    } else if (type.endsWith('array_declarator')) {
      if (inner?.first !== first) inner = undefined;
      const open = inner ? inner.last + 1 : first;
      attributesAmong(skeleton.take(open), attributes);
      const words = wordsAmong(skeleton.take(open + 1));
      const size = children[inner ? 1 : 0];
      derivations.push({ kind: 'array', words, size: size && readExpression(reader, size) });
    } else if (type.endsWith('function_declarator')) {
      const list = children.find((child) => child.type === 'parameter_list')!;
      if (list !== children.at(-1)) unexpected(reader, children.at(-1)!);
      if (inner === list) inner = undefined;
      attributesAmong(skeleton.take(list.first), attributes);
      derivations.push(readParameters(reader, list));
    } else unexpected(reader, shape);
    shape = inner;
  }
  const trailing = skeleton.take(outermost.last + 1);
  if (trailing.length === 0) return { name, derivations, attributes };
  for (const word of wordsAmong(trailing)) refuse(skips.syntaxError(word));
  const asmLabel = trailing.find((item) => item.kind === 'asm-label')?.tokens;
  return { name, derivations, attributes: attributesAmong(trailing, attributes), asmLabel };
}

export function readTypeName(reader: Reader, shape: Shape): syntax.TypeName {
  if (shape.children.length === 0 || shape.children.length > 2) unexpected(reader, shape);
  const specifiers = readSpecifiers(reader, shape.children[0]);
  return { kind: 'type-name', specifiers, declarator: readDeclarator(reader, shape.children[1]) };
}

/** A declaration or a member. One without declarators is, to the grammar, a bare specifier. */
export function readDeclaration(reader: Reader, shape: Shape): syntax.Declaration {
  const { skeleton } = reader;
  const [type, ...rest] = shape.type.endsWith('declaration') ? shape.children : [shape];
  const specifiers = readSpecifiers(reader, type);
  const declarators: Draft<syntax.Declarator>[] = [];
  for (const child of rest) {
    if (child.type === 'init_declarator') {
      const declarator = readDeclarator(reader, child.children[0]);
      declarator.initializer = readInitializer(reader, child.children[1]);
      declarators.push(declarator);
    } else if (child.type === 'bitfield_clause') {
      const declarator = declarators[declarators.length - 1];
      declarator.bitWidth = readExpression(reader, child.children[0]);
      declarator.attributes = attributesAmong(skeleton.take(child.last + 1), [...declarator.attributes]);
    } else declarators.push(readDeclarator(reader, child));
  }
  const last = skeleton.tokens[shape.last] ?? skeleton.tokens[shape.last - 1] ?? skeleton.token(shape.first);
  return { kind: 'declaration', specifiers, declarators, first: skeleton.token(shape.first), last };
}
