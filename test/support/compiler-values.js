// Asks gcc for the values of C expressions, and gives each as the JavaScript value that its C type calls for.
import { runC } from './tools.js';

const PRINTER = `
static void show_bool_(_Bool v) { __builtin_printf("b %d\\n", v); }
static void show_narrow_(long long v) { __builtin_printf("n %lld\\n", v); }
static void show_signed_(long long v) { __builtin_printf("w %lld\\n", v); }
static void show_unsigned_(unsigned long long v) { __builtin_printf("w %llu\\n", v); }
static void show_real_(double v) { __builtin_printf("n %.17g\\n", v); }
static void show_text_(const char *v) { __builtin_printf("s %s\\n", v); }
#define SHOW_(e) _Generic((e), _Bool: show_bool_, long: show_signed_, long long: show_signed_, \\
  unsigned long: show_unsigned_, unsigned long long: show_unsigned_, float: show_real_, double: show_real_, \\
  long double: show_real_, char *: show_text_, const char *: show_text_, \\
  default: __builtin_choose_expr(sizeof((0, (e))) > 4, show_signed_, show_narrow_))(e)
`;

const READERS = {
  b: (text) => text === '1',
  n: (text) => Number(text.replace('inf', 'Infinity')),
  w: BigInt,
  s: String,
};

/** `header` is C text; signed overflow wraps. */
export function valuesOf(header, expressions, flags = [], compiler = 'gcc') {
  const body = expressions.map((expression) => `SHOW_((${expression}));`).join('\n');
  const lines = runC(`${header}\n${PRINTER}\nint main(void) {\n${body}\n}`, ['-fwrapv', ...flags], compiler).split(
    '\n',
  );
  return expressions.map((_, index) => READERS[lines[index][0]](lines[index].slice(2)));
}

/** The C literal that has a JavaScript value's type: int, long, unsigned long or double. */
export function literal(value) {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return value >= 2n ** 63n ? `${value}ul` : `((long) ${BigInt.asUintN(64, value)}ul)`;
  if (!Number.isInteger(value)) return `(${value})`;
  return (value | 0) === value ? `((int) ${value >>> 0}u)` : `(${value}l)`;
}
