// What gcc knows of the standard functions by their names, so that C libraries often leave it out of their headers.
import type { CType } from './c-type.js';

/** By parameter list: `P` is a pointer that can't be NULL, `p` one that can, and `-` no pointer. A test asks gcc. */
const NONNULL: Readonly<Record<string, string>> = {
  P: `gettext nan nand128 nand32 nand64 nanf nanf128 nanf16 nanf32 nanf32x nanf64 nanf64x nanl printf printf_unlocked
    puts puts_unlocked scanf strdup strlen`,
  'P-': 'bzero index rindex strchr strndup strnlen strrchr',
  'P--': 'memchr memset posix_memalign',
  'P---': '__memset_chk',
  'P--P': '__sprintf_chk fwrite fwrite_unlocked',
  'P--Pp': '__vsprintf_chk',
  'P-P': '__fprintf_chk',
  'P-Pp': '__vfprintf_chk',
  PP: 'fprintf fprintf_unlocked fputs fputs_unlocked sprintf stpcpy strcasecmp strcat strcmp strcpy strcspn strpbrk strspn strstr',
  'PP-': `__stpcpy_chk __strcat_chk __strcpy_chk bcmp bcopy memcmp memcpy memmove mempcpy stpncpy strncasecmp strncat
    strncmp strncpy`,
  'PP--': '__memcpy_chk __memmove_chk __mempcpy_chk __stpncpy_chk __strncat_chk __strncpy_chk',
  PPp: 'vfprintf vsprintf',
  Pp: 'vprintf vscanf',
  '-P': '__printf_chk fputc fputc_unlocked putc putc_unlocked',
  '-Pp': '__vprintf_chk',
  pP: 'dgettext fscanf sscanf',
  'pP-': 'dcgettext',
  pPp: 'vfscanf vsscanf',
  'p-P': 'snprintf strfmon',
  'p-Pp': 'strftime vsnprintf',
  'p---P': '__snprintf_chk',
  'p---Pp': '__vsnprintf_chk',
};

let lists: Map<string, string> | undefined;

/** The indexes of the parameters that can't be NULL. As for gcc, a function with other parameters is another function. */
export function standardNonnull(name: string, params: readonly CType[]): number[] {
  lists ??= new Map(Object.entries(NONNULL).flatMap(([list, names]) => names.split(/\s+/).map((each) => [each, list])));
  const list = lists.get(name);
  if (list?.toLowerCase() !== params.map(({ kind }) => (kind === 'pointer' ? 'p' : '-')).join('')) return [];
  return params.flatMap((_, i) => (list[i] === 'P' ? [i] : []));
}

/** `last` is the index of the last declared parameter. */
export function standardFormat(name: string, last: number): { style: 'printf' | 'scanf'; index: number } | undefined {
  if (last < 0 || !/^(?:f|s|sn|d|as|w|fw|sw)?(printf|scanf)$/.test(name)) return undefined;
  return { style: name.endsWith('printf') ? 'printf' : 'scanf', index: last };
}
