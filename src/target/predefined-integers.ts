// The macros that describe integer types, from the target's table. GCC and Clang spell them differently.
import type { IntegerName } from '../runtime/pure/scalars.js';
import type { Target } from './target.js';

const isUnsigned = (type: IntegerName): boolean => type.startsWith('unsigned');
const unsignedOf = (type: IntegerName): IntegerName => `unsigned ${type.replace('signed ', '')}` as IntegerName;
const widthOf = (target: Target, type: IntegerName): number => target.scalars[type]!.size * 8;

/** The type of `intmax_t`: the first of 64 bits. */
const greatestType = (target: Target): IntegerName => (widthOf(target, 'long') === 64 ? 'long' : 'long long');

function spelling(target: Target, type: IntegerName): string {
  const size = /long long|long|short/.exec(type)?.[0];
  if (!size || (size === 'short' && target.compiler === 'clang')) return type;
  return `${size} ${isUnsigned(type) ? 'unsigned ' : ''}int`;
}

/** The suffix of a constant of the type after the integer promotions. */
function suffix(type: IntegerName): string {
  if (/char|short/.test(type)) return '';
  return (isUnsigned(type) ? 'U' : '') + 'L'.repeat(type.match(/long/g)?.length ?? 0);
}

function maximum(target: Target, type: IntegerName): string {
  const value = 2n ** BigInt(widthOf(target, type) - (isUnsigned(type) ? 0 : 1)) - 1n;
  return (target.compiler === 'gcc' ? `0x${value.toString(16)}` : value) + suffix(type);
}

export function integerMacros(target: Target): string[] {
  const isGcc = target.compiler === 'gcc';
  const macros: string[] = [];
  const limits = (name: string, type: IntegerName, hasWidth = true): void => {
    macros.push(`__${name}_MAX__ ${maximum(target, type)}`);
    if (hasWidth) macros.push(`__${name}_WIDTH__ ${widthOf(target, type)}`);
  };
  const typedef = (name: string, type: IntegerName, hasWidth = true): void => {
    macros.push(`__${name}_TYPE__ ${spelling(target, type)}`);
    limits(name, type, hasWidth);
  };
  const constantMaker = (name: string, type: IntegerName): void => {
    const pasted = suffix(type) && ` ## ${suffix(type)}`;
    macros.push(isGcc ? `__${name}_C(c) c${pasted}` : `__${name}_C_SUFFIX__ ${suffix(type)}`);
  };

  limits('SCHAR', 'signed char', isGcc);
  limits('SHRT', 'short');
  limits('INT', 'int');
  limits('LONG', 'long');
  limits('LONG_LONG', 'long long', isGcc);
  limits('SIG_ATOMIC', 'int');
  typedef('SIZE', target.sizeType);
  typedef('PTRDIFF', target.ptrdiffType);
  typedef('WCHAR', target.wcharType);
  typedef('WINT', target.wintType);
  typedef('INTPTR', target.ptrdiffType);
  typedef('UINTPTR', target.sizeType, !isGcc);
  typedef('INTMAX', greatestType(target));
  typedef('UINTMAX', unsignedOf(greatestType(target)), !isGcc);
  constantMaker('INTMAX', greatestType(target));
  constantMaker('UINTMAX', unsignedOf(greatestType(target)));

  const exact: IntegerName[] = ['signed char', 'short', 'int', target.int64Type];
  const fast: IntegerName[] = ['signed char', ...target.fastTypes, target.int64Type];
  exact.forEach((type, index) => {
    const bits = widthOf(target, type);
    for (const [family, member] of [['', type] as const, ['_LEAST', type] as const, ['_FAST', fast[index]] as const]) {
      typedef(`INT${family}${bits}`, member, family !== '');
      typedef(`UINT${family}${bits}`, unsignedOf(member), false);
    }
    constantMaker(`INT${bits}`, type);
    constantMaker(`UINT${bits}`, unsignedOf(type));
  });

  macros.push(`__CHAR16_TYPE__ ${spelling(target, 'unsigned short')}`, '__CHAR32_TYPE__ unsigned int');
  if (!target.charIsSigned) macros.push('__CHAR_UNSIGNED__ 1');
  for (const [name, type] of [['WCHAR', target.wcharType] as const, ['WINT', target.wintType] as const]) {
    if (isGcc) macros.push(`__${name}_MIN__ ${isUnsigned(type) ? `0${suffix(type)}` : `(-__${name}_MAX__ - 1)`}`);
    else if (isUnsigned(type)) macros.push(`__${name}_UNSIGNED__ 1`);
  }
  return macros;
}
