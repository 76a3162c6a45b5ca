// Windows' headers declare some functions that no DLL has: the compiler's intrinsics, and the few that mingw links from a static
// library. They get a body here, and so are translated as inline functions are. Their parameters are `a`, `b` and so on.
import type { FunctionType } from '../../model/type.js';
import type { Token } from '../../preprocess/token.js';
import { tokenize } from '../../preprocess/tokenize.js';

const BIT = '((unsigned long long) 1 << (b & (8 * sizeof *a - 1)))';
/** The offset may lead to another word than the first. */
const WORD = '(a + (b >> (sizeof *a == 8 ? 6 : 5)))';

const BODIES: Readonly<Record<string, readonly [count: number, body: string]>> = {
  interlockedincrement: [1, 'return __sync_add_and_fetch(a, 1);'],
  interlockeddecrement: [1, 'return __sync_sub_and_fetch(a, 1);'],
  interlockedadd: [2, 'return __sync_add_and_fetch(a, b);'],
  interlockedexchangeadd: [2, 'return __sync_fetch_and_add(a, b);'],
  interlockedexchangesub: [2, 'return __sync_fetch_and_sub(a, b);'],
  interlockedand: [2, 'return __sync_fetch_and_and(a, b);'],
  interlockedor: [2, 'return __sync_fetch_and_or(a, b);'],
  interlockedxor: [2, 'return __sync_fetch_and_xor(a, b);'],
  interlockedexchange: [2, 'return __sync_lock_test_and_set(a, b);'],
  interlockedcompareexchange: [3, 'return __sync_val_compare_and_swap(a, c, b);'],
  interlockedbittestandset: [2, `return (__sync_fetch_and_or(${WORD}, ${BIT}) & ${BIT}) != 0;`],
  interlockedbittestandreset: [2, `return (__sync_fetch_and_and(${WORD}, ~${BIT}) & ${BIT}) != 0;`],
  interlockedbittestandcomplement: [2, `return (__sync_fetch_and_xor(${WORD}, ${BIT}) & ${BIT}) != 0;`],
  bitscanforward: [2, 'if (b) *a = __builtin_ctzll(b); return b != 0;'],
  bitscanreverse: [2, 'if (b) *a = 63 - __builtin_clzll(b); return b != 0;'],
  readwritebarrier: [0, '__sync_synchronize();'],
  readbarrier: [0, '__sync_synchronize();'],
  writebarrier: [0, '__sync_synchronize();'],
  _faststorefence: [0, '__sync_synchronize();'],
};

/** Those without an underscore are in kernel32.dll, if anywhere, but for the tests of a bit. */
const NAME = /^(?:_|(?=InterlockedBitTest))(\w+?)(?:8|16|64|Pointer)?(?:_(?:acq|rel|nf|np))?$/;

/** Calls of the UCRT's workers, whose first argument has their options: 1 and 2 are two ways to end a text that is too long. */
const FORMATTED: Readonly<Record<string, string>> = {
  printf: 'vfprintf(0, __acrt_iob_func(1), a',
  fprintf: 'vfprintf(0, a, b',
  sprintf: 'vsprintf(2, a, -1, b',
  snprintf: 'vsprintf(2, a, b, c',
  _snprintf: 'vsprintf(1, a, b, c',
  _scprintf: 'vsprintf(2, 0, 0, a',
  scanf: 'vfscanf(0, __acrt_iob_func(0), a',
  fscanf: 'vfscanf(0, a, b',
  sscanf: 'vsscanf(0, a, -1, b',
};

const NAMES = 'abcd';

function formattedBody(name: string, { params, isVariadic }: FunctionType): string | undefined {
  const key = name.replace(/^(_?)v/, '$1');
  if (!Object.hasOwn(FORMATTED, key)) return undefined;
  const [last, call] = [NAMES[params.length - 1], `__stdio_common_${FORMATTED[key]}, 0`];
  return isVariadic
    ? `__builtin_va_list rest; __builtin_va_start(rest, ${last}); return ${call}, rest);`
    : `return ${call}, ${last});`;
}

function intrinsicBody(name: string, { params }: FunctionType): string | undefined {
  const key = NAME.exec(name)?.[1].toLowerCase() ?? '';
  return Object.hasOwn(BODIES, key) && BODIES[key][0] === params.length ? BODIES[key][1] : undefined;
}

/** `lacksFormatted`: the headers are mingw's for the UCRT, and have given this function no body. */
export function intrinsicDefinition(
  name: string,
  type: FunctionType,
  lacksFormatted: boolean,
): { type: FunctionType; body: Token[] } | undefined {
  const body = intrinsicBody(name, type) ?? (lacksFormatted && formattedBody(name, type));
  if (!body) return undefined;
  const params = type.params.map((param, index) => ({ ...param, name: NAMES[index] }));
  return { type: { ...type, params, hasPrototype: true }, body: tokenize(`{ ${body} }`) };
}
