// The data in a compiler's assembly. GCC and Clang write it with the same few directives for ELF, COFF and Mach-O, so
// this needs no assembler and no reader for each object format. All the targets are little-endian.

/** The bytes that follow a label. They are kept sparse, since a record may be huge and is mostly zero. */
export class Data {
  size = 0;
  readonly nonzero = new Map<number, number>();
  /** The symbols whose addresses it holds, by offset. */
  readonly addresses = new Map<number, string>();
  /** A directive that gave it bytes in a way that is not understood. */
  unread?: string;

  append(value: bigint, size: number): void {
    for (let rest = BigInt.asUintN(size * 8, value), at = this.size; rest !== 0n; rest >>= 8n, at++)
      if (rest & 0xffn) this.nonzero.set(at, Number(rest & 0xffn));
    this.size += size;
  }

  unsigned(offset: number, size: number): bigint {
    let value = 0n;
    for (let at = offset + size - 1; at >= offset; at--) value = (value << 8n) | BigInt(this.nonzero.get(at) ?? 0);
    return value;
  }
}

export type Assembly = ReadonlyMap<string, Data>;

const SIZES = new Map(
  Object.entries({
    1: 'byte',
    2: 'short value hword 2byte',
    4: 'long int 4byte',
    8: 'quad xword dword 8byte',
    16: 'octa',
  }).flatMap(([size, names]) => names.split(' ').map((name) => [name, Number(size)] as const)),
);
const ESCAPES: Record<string, string> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' };
const ENDS_DATA = /^(?:section|text|data|bss|const|cstring|size|globl|type|p2align|align|balign|ident|set|def)$/;

function unquoted(text: string): string {
  return /^"((?:[^"\\]|\\.)*)"/
    .exec(text)![1]
    .replace(/\\([0-7]{1,3}|.)/g, (_, escape: string) =>
      /\d/.test(escape) ? String.fromCharCode(parseInt(escape, 8)) : (ESCAPES[escape] ?? escape),
    );
}

const symbolIn = (text: string): string =>
  Buffer.from(text.startsWith('"') ? unquoted(text) : /^\(?([^\s)]*)/.exec(text)![1], 'latin1').toString();

function integerIn(text: string): bigint | undefined {
  const [, sign, digits] = /^(-?)(0x[\da-f]+|\d+)(?:\s|$)/i.exec(text) ?? [];
  return digits === undefined ? undefined : sign ? -BigInt(digits) : BigInt(digits);
}

function appendDirective(data: Data, name: string, operand: string, wordSize: number): void {
  const size = name === 'word' ? wordSize : SIZES.get(name);
  if (size) {
    const value = integerIn(operand);
    if (value === undefined) data.addresses.set(data.size, symbolIn(operand));
    data.append(value ?? 0n, size);
  } else if (name === 'zero' || name === 'space' || name === 'skip') {
    const [, count, fill] = /^(\d*)(?:, ?(\d+))?/.exec(operand)!;
    if (!Number(fill)) data.size += Number(count);
    else for (let index = 0; index < Number(count); index++) data.append(BigInt(fill), 1);
  } else if (['ascii', 'asciz', 'string', 'base64'].includes(name)) {
    for (const byte of Buffer.from(unquoted(operand), name === 'base64' ? name : 'latin1'))
      data.append(BigInt(byte), 1);
    if (name === 'asciz' || name === 'string') data.size++;
  } else if (['fill', 'float', 'double', 'single', 'org'].includes(name)) data.unread = `.${name} ${operand}`;
}

/** `text` is bytes, one to a character. `wordSize` is the size of a `.word`, which depends on the processor. */
export function readAssembly(text: string, wordSize: number): Assembly {
  const labels = new Map<string, Data>();
  const aliases = new Map<string, string>();
  let data: Data | undefined;
  for (const line of text.split(/\r?\n/)) {
    const label = /^("(?:[^"\\]|\\.)*"|[^ \t:#";/]+):/.exec(line)?.[1];
    if (label) {
      labels.set(symbolIn(label), (data = new Data()));
      continue;
    }
    const [, name, operand] = /^[ \t]*\.(\w+)[ \t]*(.*)/s.exec(line) ?? [];
    if (name === 'weakref') aliases.set(symbolIn(operand.split(',')[0].trim()), symbolIn(operand.split(',')[1].trim()));
    if (!name || !data) continue;
    if (ENDS_DATA.test(name)) data = undefined;
    else appendDirective(data, name, operand, wordSize);
  }
  for (const { addresses } of aliases.size > 0 ? labels.values() : [])
    addresses.forEach((symbol, offset) => addresses.set(offset, aliases.get(symbol) ?? symbol));
  return labels;
}
