// Many built-ins are a function of the C library under another name, which the compiler knows without a header.
import type { CFunction, Routine } from '../../model/declaration.js';
import { tokenize } from '../../preprocess/tokenize.js';
import type { Token } from '../../preprocess/token.js';
import { declareFunction } from '../functions.js';
import { declare } from '../types/declarators.js';
import { baseType } from '../types/specifiers.js';
import { Scope, type Unit } from '../unit.js';

/** `@` stands for the name. Where there is a `REAL`, it is `double`, and `float` for the name with an `f` after it. */
const PROTOTYPES: Readonly<Record<string, string>> = {
  'REAL @(REAL)': `acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp10 exp2 expm1 fabs floor log log10
    log1p log2 logb nearbyint rint round roundeven sin sinh sqrt tan tanh tgamma trunc`,
  'REAL @(REAL, REAL)': 'atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder',
  'REAL @(REAL, REAL, REAL)': 'fma',
  'REAL @(REAL, int)': 'ldexp scalbn',
  'REAL @(REAL, int *)': 'frexp',
  'REAL @(REAL, REAL *)': 'modf',
  'long @(REAL)': 'lrint lround',
  'long long @(REAL)': 'llrint llround',
  'int @(const char *, const char *)': 'strcmp',
  'int @(const char *, const char *, SIZE)': 'strncmp',
  'char *@(char *, const char *)': 'strcat strcpy',
  'char *@(char *, const char *, SIZE)': 'strncat strncpy',
  'char *@(const char *, int)': 'strchr strrchr',
  'char *@(const char *, const char *)': 'strpbrk strstr',
  'SIZE @(const char *, const char *)': 'strcspn strspn',
  'void *@(const void *, int, SIZE)': 'memchr',
  'void *@(SIZE)': 'malloc',
  'void *@(SIZE, SIZE)': 'calloc',
  'void *@(void *, SIZE)': 'realloc',
  'void @(void *)': 'free',
  'int @(const char *)': 'puts',
  'int @(const char *, ...)': 'printf',
  'int @(char *, const char *, ...)': 'sprintf',
  'int @(char *, SIZE, const char *, ...)': 'snprintf',
};

const BY_NAME = new Map(
  Object.entries(PROTOTYPES).flatMap(([prototype, names]) =>
    names.split(/\s+/).flatMap((name): [string, string][] =>
      prototype.includes('REAL')
        ? [
            [name, prototype.replaceAll('REAL', 'double')],
            [`${name}f`, prototype.replaceAll('REAL', 'float')],
          ]
        : [[name, prototype]],
    ),
  ),
);

/** Windows' libraries lack many of these, which its headers define inline. */
export const hasKnownPrototype = (name: string, { target }: Unit): boolean =>
  BY_NAME.has(name) && target.os !== 'windows';

const declared = new WeakMap<Unit, Map<string, CFunction | Routine>>();

/** For `__builtin_x`, the library's `x`: as the headers declare it, or else as the compiler knows it. `at` is where it is used. */
export function libraryBuiltin(identifier: string, at: Token, unit: Unit): CFunction | Routine | undefined {
  const [, name] = /^__builtin_(.+)/.exec(identifier) ?? [];
  if (!name) return undefined;
  const own = unit.fileScope.find(name);
  if (own?.kind === 'function') return own;
  if (!hasKnownPrototype(name, unit)) return undefined;
  const known = declared.get(unit) ?? new Map<string, CFunction | Routine>();
  declared.set(unit, known);
  if (!known.has(name)) {
    const scope = new Scope(unit, null);
    const text = BY_NAME.get(name)!.replace('@', name).replaceAll('SIZE', unit.types.size.name);
    const { specifiers, declarators } = unit.parser.declaration(scope.fragment(tokenize(text)))!;
    const type = declare(baseType(specifiers, scope), specifiers, declarators[0], scope);
    known.set(
      name,
      unit.enter(declareFunction({ named: unit.locate(at, { name }), declared: type, words: [] }, scope), at.file),
    );
  }
  return known.get(name);
}
