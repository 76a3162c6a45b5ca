// What is typed without trouble, and still could not be computed as C computes it.
import { skips } from '../../model/catalogue/skips.js';
import type { Expression, ExpressionOf } from '../../model/expression.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import { asFunction, asInteger, bare, type CType, isDynamic, isRecord, qualifiersOf } from '../../model/type.js';
import { operandsOf } from '../../model/walk.js';
import { precisionOf } from '../../runtime/pure/floats.js';
import { RETURNS_TWICE, UNCALLABLE } from '../../runtime/pure/special-functions.js';
import { extentOf } from '../../target/layout-extent.js';
import type { Target } from '../../target/target.js';
import { isComplex } from '../routines/infer-values.js';

const DOUBLE = precisionOf('binary64');

function isWide(type: CType): boolean {
  const inner = bare(type);
  return inner.kind === 'float' && precisionOf(inner.format) > DOUBLE;
}

/** A parameter or a variable holds a JavaScript number. Any other `long double` may have more digits than one. */
function mayBeRounded(node: Expression): boolean {
  if (node.value !== undefined) return typeof node.value === 'object';
  if (node.kind === 'convert') return (asInteger(node.operand.type)?.bits ?? 0) > DOUBLE;
  return node.kind === 'call' || node.kind === 'dereference' || node.kind === 'member' || node.kind === 'reference';
}

/** JavaScript has no floating type wider than `double`. A wider value may be rounded where a result would be, and no sooner. */
function checkPrecision(node: Expression, parent: Expression | undefined, isResult: boolean): void {
  const name = spell(bare(node.type));
  if (node.kind === 'arithmetic' && node.value === undefined) refuse(skips.untranslatable(`${name} arithmetic`));
  if (node.kind === 'builtin' && node.name === 'sqrt' && !isResult) refuse(skips.untranslatable(`${name} arithmetic`));
  if (isResult || parent?.value !== undefined || !mayBeRounded(node)) return;
  const to = parent?.kind === 'convert' ? bare(parent.type) : undefined;
  const isUnread =
    parent?.kind === 'address' || (parent?.kind === 'assign' && parent.target === node) || to?.kind === 'void';
  if (!isUnread && !(to?.kind === 'float' && to.format === 'binary64'))
    refuse(skips.untranslatable(`all the digits of a ${name}`));
}

const isHalf = (type: CType, inner = bare(type)): boolean => inner.kind === 'float' && inner.format === 'binary16';

/** Compilers compute a `_Float16` as a `float`, and round only where it is stored or cast. One operation on such values comes out the same. */
function checkHalf(node: Expression, parent: Expression | undefined): void {
  const isComputedWith = parent?.kind === 'arithmetic' || parent?.kind === 'comparison';
  const isRounded =
    node.kind === 'convert'
      ? !node.isExplicit &&
        isComputedWith &&
        (node.value === undefined || Number(node.value) !== Number(node.operand.value))
      : node.kind === 'arithmetic' && (isComputedWith || (parent?.kind === 'convert' && !isHalf(parent.type)));
  if (isRounded) refuse(skips.untranslatable('_Float16 arithmetic of more than one step'));
}

/** An operand can't be a complex number. A function of open type can be given one, and `_Generic` may never choose one. */
function checkNotComplex(node: Expression): void {
  if (['call', 'generic', 'comma', 'block', 'builtin', 'aggregate', 'braces'].includes(node.kind)) return;
  const parts = [node, ...operandsOf(node).slice(Number(node.kind === 'conditional'))];
  if (parts.some(isComplex) && parts.some(({ type }) => isDynamic(type)))
    refuse(skips.untranslatable('complex arithmetic'));
}

const isLarge = (type: CType): boolean =>
  isRecord(bare(type)) || bare(type).kind === 'complex' || (asInteger(type)?.bits ?? 0) > 64;

/** The runtime would take a vector for an array. It also makes an inline function's `va_list`, and lays out only scalars in that. */
function checkVariableArguments({ callee, args }: ExpressionOf<'call'>, isInline: boolean): void {
  const extras = args.slice(asFunction(callee.type)?.params.length ?? Infinity);
  const unfit = extras.find(({ type }) => bare(type).kind === 'vector' || (isInline && isLarge(type)));
  if (unfit) refuse(skips.untranslatable(`${spell(unfit.type)} among variable arguments`));
}

/** `isResult`: the node is all that a routine returns. `isWhole`: it is all that a macro does. */
export function checkExact(
  node: Expression,
  parent: Expression | undefined,
  { isResult, isWhole, target }: { isResult: boolean; isWhole: boolean; target: Target },
): void {
  if (node.kind === 'builtin' && node.name === 'asm') refuse(skips.assembly());
  if (node.kind === 'offset' && node.value === undefined && asFunction(node.type))
    refuse(skips.untranslatable('arithmetic on a pointer to a function'));
  if (isWide(node.type)) checkPrecision(node, parent, isResult);
  if (isHalf(node.type)) checkHalf(node, parent);
  checkNotComplex(node);

  const callee = node.kind === 'call' && node.callee.kind === 'reference' ? node.callee.declaration : undefined;
  // A macro such as `setjmp` is only another name for the function, and throws as that does.
  if (
    callee?.kind === 'function' &&
    !isWhole &&
    (callee.returnsTwice || UNCALLABLE.get(callee.symbol) === RETURNS_TWICE)
  )
    refuse(skips.cannotCall(callee.name, RETURNS_TWICE));

  if (node.kind === 'call') checkVariableArguments(node, callee?.kind === 'inline');

  const isAccess =
    (node.kind === 'dereference' || node.kind === 'member' || node.kind === 'reference') && parent?.kind !== 'address';
  if (!isAccess || isDynamic(node.type) || !qualifiersOf(node.type).includes('_Atomic')) return;
  const isScalar =
    ['integer', 'enum', 'float', 'pointer'].includes(bare(node.type).kind) && extentOf(node.type, target)!.size <= 8;
  if (!isScalar && parent?.kind !== 'member')
    refuse(skips.untranslatable(`an atomic operation on ${spell(node.type)}`));
}
