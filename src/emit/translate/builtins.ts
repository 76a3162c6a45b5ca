import type { Expression, ExpressionOf } from '../../model/expression.js';
import { asInteger, bare, isDynamic, knownAs, pointee } from '../../model/type.js';
import { assertedText } from '../../target/assertions.js';
import { quoted } from '../doc.js';
import { textOf } from '../values.js';
import { invoke, member, nonnull, primary, type Code } from './code.js';
import type { Context } from './context.js';
import { operand, unevaluated } from './dynamic.js';
import { argument, value } from './expressions.js';

/** These give a number where C has a `size_t`. */
const COUNTS = ['sizeof', 'alignof', 'strlen'];

function trap(cx: Context, reason?: string): Code {
  cx.exits++;
  return invoke('$.builtin.trap', ...(reason === undefined ? [] : [primary(quoted(reason))]));
}

/** C's `assert` ends the process when it fails. Translated code throws instead. Undefined for any other call. */
export function failedAssertion(call: Expression, cx: Context): Code | undefined {
  const condition = assertedText(call);
  return condition && trap(cx, `assertion failed: ${textOf(condition) ?? ''}`);
}

export function builtinCall({ name, args, type }: ExpressionOf<'builtin'>, cx: Context): Code {
  const [[first], known] = [args, knownAs(type)];
  if (name === 'junction') return invoke('$.junction', value(first, cx));
  if (name === 'fixed')
    return invoke(
      '$.fixed',
      first.kind === 'reference' ? primary(cx.types.names.of(first.declaration)) : value(first, cx),
    );
  const path = name.startsWith('atomic.') ? `$.${name}` : `$.builtin.${name}`;
  if (known && (name === 'atomic.fence' || !name.startsWith('atomic.')))
    return invoke('$.call', cx.runtime(known), primary(path), ...args.map((arg) => value(arg, cx)));
  // These convert each value to the object's type, whatever its own is.
  if (name.startsWith('atomic.')) return invoke(path, ...args.map((arg) => value(arg, cx)));
  if (name === 'distance') return invoke('$.distance', ...args.map((arg) => value(arg, cx)));
  if (name === 'copy') return invoke('$.object', cx.runtime(type), value(args[0], cx));
  if (name === 'va_next')
    return nonnull(invoke('$.builtin.va_next', argument(args[0], cx), cx.declared(pointee(type)!)));
  if (name === 'keepAlive' && first.kind === 'local')
    return invoke('$.builtin.keepAlive', primary(cx.nameOf(first.local)));
  if (name === 'trap' || name === 'unavailable') return trap(cx, first?.kind === 'string' ? textOf(first) : undefined);
  let code: Code;
  if (name === 'sizeof' || name === 'alignof')
    code = member(unevaluated(args[0], cx), name === 'sizeof' ? 'size' : 'align');
  else {
    const needsType = (arg: (typeof args)[number]): boolean =>
      isDynamic(arg.type) || (name === 'isnormal' && bare(arg.type).kind === 'float');
    code = invoke(path, ...args.map((arg) => (needsType(arg) ? operand(arg, cx) : value(arg, cx))));
  }
  if (COUNTS.includes(name) && asInteger(type)!.bits > 32) return invoke('BigInt', code);
  const result = bare(type);
  return result.kind === 'float' && result.format === 'binary32' && name === 'sqrt'
    ? invoke('Math.fround', code)
    : code;
}
