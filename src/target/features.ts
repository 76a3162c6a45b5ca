// __has_attribute, __has_builtin and their kin, answered as the target's compiler does.
//
// In the lists of names, marks after a word add its variants: `*` those for float and long double (`sinf`, `sinl`),
// `+` those for the _FloatN types (`fabsf128`), and `#` those for each operand size (`__atomic_load_4`).
import * as clang from './clang-names.js';
import * as gcc from './gcc-names.js';
import type { Target } from './target.js';

/** Takes the operand's tokens joined without spaces. */
export type FeatureTest = (operand: string) => number;

const VARIANTS: Readonly<Record<string, readonly string[]>> = {
  '*': ['f', 'l'],
  '+': ['f16', 'f32', 'f64', 'f128', 'f32x', 'f64x'],
  '#': ['_1', '_2', '_4', '_8', '_16'],
};

export function namesIn(list: string): string[] {
  return [...list.matchAll(/(\w+)(\S*)/g)].flatMap(([, name, marks]) => [
    name,
    ...[...marks].flatMap((mark) => VARIANTS[mark].map((suffix) => name + suffix)),
  ]);
}

/** Few headers ask, so a list is only read at the first question. */
function oneOf(...lists: (string | false)[]): FeatureTest {
  let names: Set<string> | undefined;
  return (name) => Number((names ??= new Set(namesIn(lists.filter(Boolean).join(' ')))).has(name));
}

/** `__packed__` is `packed`. */
const bare = (name: string): string => name.replace(/^__(.+)__$/, '$1');

function builtinTest(library: string, prefixed: string, other: string): FeatureTest {
  const withPrefix = oneOf(library, prefixed);
  const without = oneOf(library, other);
  return (name) => (name.startsWith('__builtin_') ? withPrefix(name.slice('__builtin_'.length)) : without(name));
}

/** The date of the proposal that GCC implements. */
const STANDARD_ATTRIBUTES = new Map([
  ['deprecated', 201904],
  ['fallthrough', 201904],
  ['maybe_unused', 201904],
  ['nodiscard', 202003],
]);

function gccTests({ arch, os, scalars }: Target): Record<string, FeatureTest> {
  const isX86 = arch !== 'aarch64';
  const isGnu = oneOf(
    gcc.ATTRIBUTES,
    isX86 ? gcc.X86_ATTRIBUTES : gcc.AARCH64_ATTRIBUTES,
    os === 'windows' && gcc.WINDOWS_ATTRIBUTES,
  );
  const attribute = (operand: string, unscoped: FeatureTest): number => {
    const [first, second] = operand.split('::').map(bare);
    if (second === undefined) return STANDARD_ATTRIBUTES.get(first) ?? unscoped(first);
    return first === 'gnu' ? isGnu(second) : 0;
  };
  const prefixed = gcc.PREFIXED_BUILTINS + (isX86 ? gcc.X86_PREFIXED_BUILTINS : '');
  const isBuiltin = builtinTest(gcc.LIBRARY_BUILTINS, prefixed, gcc.OTHER_BUILTINS);
  const isUnavailable = (name: string): boolean =>
    (!scalars._Float16 && name.endsWith('f16')) ||
    (!scalars.__int128 && /(?<!release)_16$|bswap128$/.test(name)) ||
    (os === 'windows' && name.endsWith('thread_pointer'));
  return {
    __has_attribute: (operand) => attribute(operand, isGnu),
    __has_cpp_attribute: (operand) => attribute(operand, isGnu),
    __has_c_attribute: (operand) => attribute(operand, () => 0),
    __has_builtin: (name) => (isUnavailable(name) ? 0 : isBuiltin(name)),
  };
}

function clangTests({ arch, os, macros }: Target): Record<string, FeatureTest> {
  const isWindows = os === 'windows';
  const test = (...lists: (string | false)[]): FeatureTest => {
    const isListed = oneOf(...lists);
    return (name) => isListed(bare(name));
  };
  const blocks = os === 'darwin' && macros?.__BLOCKS__ !== null && 'blocks';
  const isKeyword = oneOf(clang.KEYWORDS, isWindows && clang.MICROSOFT_KEYWORDS);
  const prefixed = `${clang.PREFIXED_BUILTINS} ${arch === 'aarch64' ? '' : clang.X86_PREFIXED_BUILTINS}`;
  const other =
    clang.OTHER_BUILTINS +
    (isWindows ? clang.MICROSOFT_BUILTINS + (arch === 'aarch64' ? '' : clang.MICROSOFT_X86_BUILTINS) : '');
  return {
    __has_attribute: test(
      clang.ATTRIBUTES,
      arch !== 'aarch64' && clang.X86_ATTRIBUTES,
      isWindows && clang.WINDOWS_ATTRIBUTES,
    ),
    // Clang 14 has `[[...]]` only from C23 on.
    __has_c_attribute: () => 0,
    __has_declspec_attribute: test(isWindows && clang.DECLSPECS),
    __has_feature: test(clang.FEATURES, blocks),
    __has_extension: test(clang.FEATURES, clang.EXTENSIONS, blocks),
    __has_builtin: builtinTest(clang.LIBRARY_BUILTINS, prefixed, other),
    // The answer only ever chooses a diagnostic pragma, and those are dropped.
    __has_warning: () => 0,
    __building_module: () => 0,
    __is_identifier: (name) => Number(/^[A-Za-z_$][\w$]*$/.test(name) && !isKeyword(name)),
    __is_target_arch: oneOf(arch, arch === 'aarch64' && 'arm64'),
    __is_target_vendor: oneOf(isWindows ? 'pc' : 'apple'),
    __is_target_os: oneOf(isWindows ? 'windows win32' : 'darwin macos macosx'),
    __is_target_environment: oneOf(isWindows ? 'msvc' : 'unknown'),
  };
}

/** The operators that the target's compiler has, by name. */
export function featureTests(target: Target): Record<string, FeatureTest> {
  return target.compiler === 'gcc' ? gccTests(target) : clangTests(target);
}
