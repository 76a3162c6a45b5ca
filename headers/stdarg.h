/* C17 7.16, variable arguments. With __need___va_list defined, it gives only the name that glibc's prototypes use. */

#if defined __MINGW32__ && __has_include_next(<stdarg.h>)
#include_next <stdarg.h>
#endif

#ifndef __GNUC_VA_LIST
#define __GNUC_VA_LIST
typedef __builtin_va_list __gnuc_va_list;
#endif

#ifdef __need___va_list
#undef __need___va_list
#elif !defined __hbind_stdarg_h
#define __hbind_stdarg_h
/* Libraries test for this before they declare functions that take a va_list. */
#define _STDARG_H

#if !defined _VA_LIST && !defined _VA_LIST_DEFINED
#define _VA_LIST
#define _VA_LIST_DEFINED
typedef __gnuc_va_list va_list;
#endif

#if __STDC_VERSION__ >= 202311L
#define va_start(list, ...) __builtin_va_start(list, 0)
#else
#define va_start(list, last) __builtin_va_start(list, last)
#endif
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_end(list) __builtin_va_end(list)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define __va_copy(to, from) __builtin_va_copy(to, from)
#endif
