// Windows' headers declare some functions that no DLL has, since the compiler puts an instruction in place of each call. They get
// a body here, and so are translated as inline functions are. Their parameters are `a`, `b` and `c`, of the declared types.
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

export function intrinsicDefinition(
  name: string,
  type: FunctionType,
): { type: FunctionType; body: Token[] } | undefined {
  const key = NAME.exec(name)?.[1].toLowerCase() ?? '';
  if (!Object.hasOwn(BODIES, key) || BODIES[key][0] !== type.params.length) return undefined;
  const params = type.params.map((param, index) => ({ ...param, name: 'abc'[index] }));
  return { type: { ...type, params, hasPrototype: true }, body: tokenize(`{ ${BODIES[key][1]} }`) };
}
