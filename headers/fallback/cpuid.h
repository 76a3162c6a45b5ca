/* mingw-w64's <intrin.h> includes this, but uses nothing that a compiler's declares. */
#ifndef __MINGW32__
#error "<cpuid.h> comes with a compiler: install one, or pass its include folder with -isystem"
#endif
