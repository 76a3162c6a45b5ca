// Gathers a function's annotations from its attributes, and from its declaration as it is written, where those that
// expand to nothing can still be seen.
import type { Annotations, FunctionAnnotations, Mark, ParameterAnnotations } from '../model/annotations.js';
import { attempt, Refusal } from '../model/refusal.js';
import type { Attribute, Declarator, TypeName } from '../parse/syntax.js';
import type { Macro } from '../preprocess/preprocessed.js';
import { tokenize } from '../preprocess/tokenize.js';
import type { Macros } from './macros.js';
import type { Unit } from './unit.js';

const COMMENT = /\/\*[^]*?\*\/|\/\/.*/g;
const blank = (text: string): string => ' '.repeat(text.length);

/** The ranges between the commas of the list that opens at `open`. */
function listAt(code: string, open: number): [start: number, end: number][] {
  const ranges: [number, number][] = [];
  for (let [at, start, depth] = [open + 1, open + 1, 0]; at < code.length; at++) {
    if (depth === 0 && ',)'.includes(code[at])) {
      ranges.push([start, at]);
      if (code[at] === ')') return ranges;
      start = at + 1;
    } else depth += Number('(['.includes(code[at])) - Number(')]'.includes(code[at]));
  }
  return [];
}

function marksWritten(code: string): Mark[] {
  const marks: Mark[] = [];
  for (const { 0: name, index } of code.matchAll(/\b_\w+/g)) {
    const open = index + name.length + (/^\s*/.exec(code.slice(index + name.length))?.[0].length ?? 0);
    const ranges = code[open] === '(' ? listAt(code, open) : [];
    const rest = code.slice(ranges.at(-1)?.[1] ?? open).replace(/\([^)]*\)/g, '');
    marks.push({ name, args: ranges.map((range) => code.slice(...range).trim()), depth: rest.split('*').length - 1 });
  }
  return marks;
}

/** C's own way to give a length: `int values[count]`, or `[*count]`. */
function boundOf({ declarator }: TypeName): Mark[] {
  const array = declarator.derivations.findLast(({ kind }) => kind !== 'attributes');
  const size = array?.kind === 'array' ? array.size : undefined;
  const named = size?.kind === 'prefix' && size.operator === '*' ? size.operand : size;
  return named?.kind === 'name' ? [{ name: 'bound', args: [named.token.text], depth: 0 }] : [];
}

const markOf = ({ name, args }: Attribute): Mark => ({
  name,
  args: args.map((tokens) => tokens.map(({ text }) => text).join('')),
  depth: 0,
});

/** Nullability belongs to one `*` of several, which only the written text tells. */
const marksAmong = (attributes: readonly Attribute[]): Mark[] =>
  attributes.filter(({ name }) => !name.startsWith('_N')).map(markOf);

const attributesOf = ({ specifiers, declarator }: TypeName): Attribute[] => [
  ...specifiers.attributes,
  ...declarator.attributes,
  ...declarator.derivations.flatMap((each) => (each.kind === 'attributes' ? each.attributes : [])),
];

/** A comment that ends the line of a comma is about the parameter before it. */
function commentsOf(text: string, code: string, ranges: readonly [number, number][]): string[] {
  const ends = ranges.map(([, end]) => end + (/^[,)];?[ \t]*(?=\r?\n|$)/.exec(code.slice(end))?.[0].length ?? 0));
  const comments = [...text.matchAll(COMMENT)];
  return ends.map((end, i) =>
    comments
      .filter(({ index }) => index < end && index >= (ends[i - 1] ?? ranges[0][0]))
      .map(([comment]) => comment.replace(/^\/[*/]+[!<]*|\*+\/$/g, '').trim())
      .join(' '),
  );
}

/** `text` is the declaration as it is written, and `earlier` what other declarations of the function have said. */
export function annotationsOf(
  declarator: Declarator,
  attributes: readonly Attribute[],
  text: string,
  earlier: FunctionAnnotations | undefined,
): FunctionAnnotations {
  const declared = declarator.derivations.findLast((each) => each.kind === 'function')?.params ?? [];
  const code = text.replace(COMMENT, blank).replace(/^[ \t]*#.*/gm, blank);
  // The list may stand in a macro's parentheses, as in `f OF((int a))`.
  const name = declarator.name?.text.replaceAll('$', '\\$');
  const opening = new RegExp(`\\b${name}\\b[\\s)]*(?:(?:\\w+\\s*)?\\(\\s*(?=\\()|,\\s*)?\\(`).exec(code);
  const found = opening ? listAt(code, opening.index + opening[0].length - 1) : [];
  const ranges =
    found.length === declared.length || code.slice(...(found.at(-1) ?? [0, 0])).includes('...') ? found : [];
  const comments = commentsOf(text, code, ranges);
  const params = declared.map((param, i): ParameterAnnotations => {
    const written = ranges[i] ? marksWritten(code.slice(...ranges[i])) : [];
    const { marks = [], comment = '' } = earlier?.params[i] ?? {};
    return {
      marks: [...marks, ...marksAmong(attributesOf(param)), ...written, ...boundOf(param)],
      comment: comment || (comments[i] ?? ''),
    };
  });
  const written = marksWritten(code.slice(0, opening?.index ?? 0));
  return { marks: [...(earlier?.marks ?? []), ...marksAmong(attributes), ...written], params };
}

const PLACEHOLDER = 'hbindAnyName';

/** Such a macro often pastes the function's name together from its argument, as in `cleanup(free_##type)`. */
export function cleanupsIn(unit: Unit, macros: Macros): Annotations['cleanups'] {
  const leading = new Set(['cleanup', '__cleanup__']);
  const users: Macro[] = [];
  for (let count = -1; count < users.length;) {
    count = users.length;
    for (const macro of unit.source.macros.values()) {
      if (leading.has(macro.name) || !macro.body.some(({ text }) => leading.has(text))) continue;
      leading.add(macro.name);
      users.push(macro);
    }
  }
  const patterns = users.flatMap(({ name, params }) => {
    const tokens = attempt(() => macros.expand(tokenize(params ? `${name}(${params.map(() => PLACEHOLDER)})` : name)));
    const text = tokens instanceof Refusal ? '' : tokens.map((token) => token.text).join(' ');
    return [...text.matchAll(/\b_*cleanup_* \( (\w+) \)/g)].flatMap(([, each]) =>
      each === PLACEHOLDER ? [] : each.replaceAll(PLACEHOLDER, '\\w+'),
    );
  });
  const pattern = new RegExp(`^(?:${patterns.join('|')})$`);
  return [...(unit.annotations?.keys() ?? [])].filter((name) => pattern.test(name));
}

export function possibleDeallocators({ functions, cleanups }: Annotations, { fileScope }: Unit): string[] {
  const unary = [...functions].filter(
    ([name, { params }]) => params.length === 1 && fileScope.find(name)?.kind === 'function',
  );
  return [...unary.map(([name]) => name), ...cleanups];
}
