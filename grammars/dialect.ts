// The C dialect. tree-sitter's stock grammar is handed standard C only, so each GNU, Clang and MSVC
// keyword is listed here with the way in which it is lifted out beforehand.

export type Role =
  /** Part of a type's name. A run of them stands in the skeleton as one `int`. */
  | 'type'
  /** A qualifier, a storage class or a function specifier: lifted, and kept by position. */
  | 'word'
  /** A keyword that acts as an attribute without arguments. */
  | 'bare-attribute'
  /** `__attribute__((a, b))` */
  | 'attribute'
  /** `__declspec(a b)` */
  | 'declspec'
  | 'alignas'
  /** `_Atomic(T)`, or the qualifier. */
  | 'atomic'
  | 'typeof'
  /** A label after a declarator, or an assembly statement. */
  | 'asm'
  | 'tag'
  /** `sizeof` and the `alignof`s. */
  | 'measure'
  /** `__real__` and `__imag__`. */
  | 'prefix'
  /** Looks like a call, but takes a type. */
  | 'form'
  /** Declares nothing; dropped up to its semicolon. */
  | 'assertion'
  /** A type that can't be bound, and whose syntax the grammar lacks. */
  | 'unsupported'
  /** Has no effect on the ABI. */
  | 'ignored'
  /** A statement keyword whose parenthesis is followed by a statement. */
  | 'control'
  /** A statement keyword that is followed by a statement. */
  | 'opener'
  /** A statement keyword that is followed by an expression, a label or nothing. */
  | 'jump';

export interface Keyword {
  readonly role: Role;
  /** Its one spelling in the syntax tree. */
  readonly name: string;
}

/** Each entry is a name followed by its other spellings. */
type Table = Partial<Record<Role, readonly string[]>>;

const COMMON: Table = {
  type: [
    ...['void', 'char', 'short', 'int', 'long', 'float', 'double', 'unsigned', '_Bool', '__int128', '__auto_type'],
    ...['signed __signed __signed__', '_Complex __complex __complex__', '_Float16'],
    ...['_Decimal32', '_Decimal64', '_Decimal128'],
  ],
  word: [
    ...['typedef', 'extern', 'static', 'auto', 'register', '_Thread_local __thread', '_Noreturn'],
    ...['const __const __const__', 'volatile __volatile __volatile__', 'restrict __restrict __restrict__'],
    'inline __inline __inline__ __forceinline',
  ],
  'bare-attribute': [
    ...['cdecl __cdecl', 'stdcall __stdcall', 'fastcall __fastcall', 'thiscall __thiscall', 'vectorcall __vectorcall'],
    ...['_Nonnull', '_Nullable _Nullable_result', '_Null_unspecified', '__ptr32', '__ptr64'],
  ],
  attribute: ['__attribute__ __attribute'],
  declspec: ['__declspec'],
  alignas: ['_Alignas'],
  atomic: ['_Atomic'],
  typeof: ['typeof __typeof __typeof__', 'typeof_unqual __typeof_unqual__'],
  asm: ['asm __asm __asm__'],
  tag: ['struct', 'union', 'enum'],
  measure: ['sizeof', '_Alignof', '__alignof__ __alignof'],
  prefix: ['__real__ __real', '__imag__ __imag'],
  form: ['_Generic', '__builtin_offsetof', '__builtin_types_compatible_p', '__builtin_va_arg'],
  assertion: ['_Static_assert', '__label__'],
  unsupported: ['_BitInt'],
  ignored: ['__extension__', '__unaligned', '__w64', '__sptr', '__uptr'],
  control: ['if', 'while', 'for', 'switch'],
  opener: ['else', 'do'],
  jump: ['return', 'goto', 'break', 'continue', 'case', 'default'],
};

/** Under Clang, C libraries declare these as typedefs. */
const GCC: Table = { type: ['_Float32', '_Float64', '_Float128', '_Float32x', '_Float64x'] };

/** Elsewhere, headers define these as macros or typedefs. */
const MSVC: Table = {
  type: ['char __int8', 'short __int16', 'int __int32', '__int64'],
  'bare-attribute': ['cdecl _cdecl', 'stdcall _stdcall', 'fastcall _fastcall'],
  word: ['inline _inline'],
  assertion: ['_Static_assert static_assert'],
};

/** The other keywords of C23 are macros for older ones. */
const C23: Table = { word: ['constexpr'] };

export type Dialect = ReadonlyMap<string, Keyword>;

export function dialect({ isGcc, isMicrosoft, isC23 }: Record<'isGcc' | 'isMicrosoft' | 'isC23', boolean>): Dialect {
  const keywords = new Map<string, Keyword>();
  for (const table of [COMMON, isGcc ? GCC : {}, isMicrosoft ? MSVC : {}, isC23 ? C23 : {}]) {
    for (const [role, entries] of Object.entries(table) as [Role, readonly string[]][]) {
      for (const spellings of entries.map((entry) => entry.split(' '))) {
        // The name of a bare attribute, such as `cdecl`, is an ordinary identifier unless it is reserved.
        const isKeyword = (spelling: string): boolean => role !== 'bare-attribute' || spelling.startsWith('_');
        for (const spelling of spellings.filter(isKeyword)) keywords.set(spelling, { role, name: spellings[0] });
      }
    }
  }
  return keywords;
}
