// Headers are read as one version of a compiler would read them, and the compiler at hand may be another. What differs for that
// reason alone is no fault of the bindings. A macro or a constant then gives a warning. A layout or a signature is still a mismatch,
// since the library may have been built with this very compiler.
import type { Lock, LockedDeclaration } from '../lock/lock.js';
import { verifying } from '../model/catalogue/verify.js';
import type { Compiler } from './compiler.js';
import type { Findings, Mismatch } from './findings.js';

type Declarations = Lock['declarations'];

/** As C23 has it, and as GCC 13 and Clang 20 do for any standard. Before, one that fits an `int` always was one. */
const TYPES_ALL_ENUMERATORS =
  'enum { fits, wide = 0x80000000 }; _Static_assert(!__builtin_types_compatible_p(__typeof__(fits), int), "");';

const isMacro = (each: LockedDeclaration | undefined): boolean =>
  each?.kind === 'macro' || (each?.kind === 'constant' && each.origin === undefined);

function take({ mismatches }: Findings, test: (each: Mismatch) => boolean): Mismatch[] {
  const taken = mismatches.filter(test);
  for (const each of taken) mismatches.splice(mismatches.indexOf(each), 1);
  return taken;
}

/** `today` is what the headers declare now. An enumerator of the same value is the same number, whichever type it has. */
export function allowEnumTypes(today: Declarations, compiler: Compiler, findings: Findings): void {
  const otherwiseWrong = new Set(findings.mismatches.flatMap(({ key, what }) => (what === 'type' ? [] : [key])));
  const isRetyped = ({ key = '', what, expected }: Mismatch): boolean => {
    const declared = today.get(key);
    const isInt = declared?.kind === 'constant' && declared.origin !== 'static' && declared.type === 'int';
    return isInt && what === 'type' && expected === 'int' && !otherwiseWrong.has(key);
  };
  if (!findings.mismatches.some(isRetyped) || compiler.compile(TYPES_ALL_ENUMERATORS).status !== 0) return;
  for (const { key = '', name, message } of take(findings, isRetyped))
    if (isMacro(today.get(key))) findings.warnings.push({ key, name, ...verifying.enumeratorType(message) });
}

/** `mismatchesFor` proves the bindings once more, against the compiler that it is given. */
export function allowVersion(
  today: Declarations,
  { otherVersion }: Compiler,
  findings: Findings,
  mismatchesFor: (compiler: Compiler) => readonly Mismatch[],
): void {
  if (!otherVersion || findings.mismatches.length === 0) return;
  const identity = ({ key, name, what }: Mismatch): string => `${key} ${name} ${what}`;
  const remaining = new Set(mismatchesFor(otherVersion.posing).map(identity));
  for (const each of take(findings, (each) => !remaining.has(identity(each)))) {
    const { key = '', name, message } = each;
    const problem = verifying.compilerVersion(message, otherVersion.flags);
    if (isMacro(today.get(key))) findings.warnings.push({ key, name, ...problem });
    else findings.mismatches.push({ ...each, message: problem.message });
  }
}
