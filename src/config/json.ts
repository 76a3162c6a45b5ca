// JSON as people write it by hand: with comments and trailing commas, in whichever Unicode encoding their editor chose.
import { isUtf8 } from 'node:buffer';
import jsonc, { type Node, type ParseError } from 'jsonc-parser';
import { config } from '../model/catalogue/config.js';
import { HbindError, type Place, type Setting } from '../model/diagnostic.js';
import { sourceText } from '../preprocess/encoding.js';

export interface JsonDocument {
  readonly value: unknown;
  /** The place of a setting's key; for one that is absent, of what should hold it. */
  placeOf(setting: Setting): Place;
}

export function decode(content: Buffer, file: string): string {
  const bytes = sourceText(content);
  const utf8 = Buffer.from(bytes ?? '', 'latin1');
  if (bytes !== null && isUtf8(utf8)) return utf8.toString();
  const line = Math.max(
    1,
    utf8
      .toString()
      .split('\n')
      .findIndex((text) => text.includes('\ufffd')) + 1,
  );
  throw new HbindError({ ...config.configNotText(), place: { file, line, column: 1 } });
}

/** `CloseBraceExpected` becomes `close brace expected`. */
function describe({ error }: ParseError): string {
  const code = jsonc.printParseErrorCode(error);
  const words = code.replace(/\B[A-Z]/g, ' $&').toLowerCase();
  return code === 'InvalidEscapeCharacter' ? `${words}; write a path with / or \\\\` : words;
}

function findRepeatedKey({ type, children = [] }: Node): Node | undefined {
  const keys = type === 'object' ? children.map((property) => property.children![0]) : [];
  const seen = new Set<string>();
  let repeated = keys.find(({ value }) => seen.has(value) || !seen.add(value));
  for (const child of children) repeated ??= findRepeatedKey(child);
  return repeated;
}

/** `file` is its name in messages. */
export function parseJson(content: Buffer, file: string): JsonDocument {
  const text = decode(content, file);
  const placeAt = (offset: number): Place => {
    const lines = text.slice(0, offset).split('\n');
    return { file, line: lines.length, column: lines.at(-1)!.length + 1 };
  };

  const errors: ParseError[] = [];
  const tree = jsonc.parseTree(text, errors, { allowTrailingComma: true })!;
  if (errors.length > 0)
    throw new HbindError({ ...config.configSyntax(describe(errors[0])), place: placeAt(errors[0].offset) });
  const repeated = findRepeatedKey(tree);
  if (repeated) throw new HbindError({ ...config.repeatedKey(repeated.value), place: placeAt(repeated.offset) });

  const placeOf = (setting: Setting): Place => {
    const node = jsonc.findNodeAtLocation(tree, [...setting]);
    if (!node) return placeOf(setting.slice(0, -1));
    return placeAt((node.parent?.type === 'property' ? node.parent : node).offset);
  };
  return { value: jsonc.getNodeValue(tree), placeOf };
}
