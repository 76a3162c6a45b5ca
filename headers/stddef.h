/* C17 7.19, common definitions.

   A C library's own headers ask for single names by defining __need_NAME first, and then get nothing else.
   Each type has several guards, because libraries that declare it themselves differ in which one they set or test. */

#if defined __MINGW32__ && __has_include_next(<stddef.h>)
#include_next <stddef.h>
#endif

#if !defined __need_size_t && !defined __need_ptrdiff_t && !defined __need_wchar_t && !defined __need_wint_t && \
    !defined __need_NULL
#define __hbind_whole_stddef
#endif

#if defined __need_ptrdiff_t || defined __hbind_whole_stddef
#if !defined _PTRDIFF_T && !defined _PTRDIFF_T_ && !defined _PTRDIFF_T_DEFINED && !defined __DEFINED_ptrdiff_t
#define _PTRDIFF_T
#define __DEFINED_ptrdiff_t
typedef __PTRDIFF_TYPE__ ptrdiff_t;
#endif
#endif

#if defined __need_size_t || defined __hbind_whole_stddef
#if !defined _SIZE_T && !defined _SIZE_T_DEFINED && !defined _SIZE_T_DECLARED && !defined __DEFINED_size_t
#define _SIZE_T
#define _SIZE_T_DEFINED
#define __DEFINED_size_t
#define __size_t
typedef __SIZE_TYPE__ size_t;
#endif
#endif

#if defined __need_wchar_t || defined __hbind_whole_stddef
#if !defined _WCHAR_T && !defined _WCHAR_T_DEFINED && !defined _WCHAR_T_DECLARED && !defined __DEFINED_wchar_t
#define _WCHAR_T
#define _WCHAR_T_DEFINED
#define __DEFINED_wchar_t
typedef __WCHAR_TYPE__ wchar_t;
#endif
#endif

#if defined __need_wint_t && !defined _WINT_T
#define _WINT_T
typedef __WINT_TYPE__ wint_t;
#endif

#if defined __need_NULL || defined __hbind_whole_stddef
#undef NULL
#define NULL ((void *)0)
#endif

#if defined __hbind_whole_stddef && !defined __hbind_stddef_h
#define __hbind_stddef_h
#define _STDDEF_H

#undef offsetof
#define offsetof(type, member) __builtin_offsetof(type, member)

#if __STDC_VERSION__ >= 202311L
typedef __typeof__(nullptr) nullptr_t;
#define unreachable() (__builtin_unreachable())
#endif

#if defined _MSC_VER
typedef double max_align_t;
#elif defined __APPLE__
typedef long double max_align_t;
#elif !defined _GCC_MAX_ALIGN_T && !defined __CLANG_MAX_ALIGN_T_DEFINED
#define _GCC_MAX_ALIGN_T
/* The members are named as in GCC, against which layouts are verified. */
typedef struct {
  long long __max_align_ll __attribute__((__aligned__(__alignof__(long long))));
  long double __max_align_ld __attribute__((__aligned__(__alignof__(long double))));
#ifdef __i386__
  __float128 __max_align_f128 __attribute__((__aligned__(__alignof(__float128))));
#endif
} max_align_t;
#endif
#endif

#undef __hbind_whole_stddef
#undef __need_ptrdiff_t
#undef __need_size_t
#undef __need_wchar_t
#undef __need_wint_t
#undef __need_NULL
