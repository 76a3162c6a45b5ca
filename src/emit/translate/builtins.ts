import type { ExpressionOf } from '../../model/expression.js';
import { asInteger, bare, isDynamic } from '../../model/type.js';
import { invoke, member, type Code } from './code.js';
import type { Context } from './context.js';
import { operand, unevaluated } from './dynamic.js';
import { value } from './expressions.js';

/** These give a number where C has a `size_t`. */
const COUNTS = ['sizeof', 'alignof', 'strlen'];

export function builtinCall({ name, args, type }: ExpressionOf<'builtin'>, cx: Context): Code {
  let code: Code;
  if (name === 'sizeof' || name === 'alignof')
    code = member(unevaluated(args[0], cx), name === 'sizeof' ? 'size' : 'align');
  else {
    const needsType = (arg: (typeof args)[number]): boolean =>
      isDynamic(arg.type) || (name === 'isnormal' && bare(arg.type).kind === 'float');
    code = invoke(`$.builtin.${name}`, ...args.map((arg) => (needsType(arg) ? operand(arg, cx) : value(arg, cx))));
  }
  if (COUNTS.includes(name) && asInteger(type)!.bits > 32) return invoke('BigInt', code);
  const result = bare(type);
  return result.kind === 'float' && result.format === 'binary32' && name === 'sqrt'
    ? invoke('Math.fround', code)
    : code;
}
