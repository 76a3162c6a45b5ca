/* The MMX vector type. Read only where no compiler is installed; intrinsics have no symbols to bind. */
#ifndef __hbind_mmintrin_h
#define __hbind_mmintrin_h

#if !defined __x86_64__ && !defined __i386__
#error "x86 intrinsics are included, but the target is not x86"
#endif

#ifdef __clang__
typedef long long __m64 __attribute__((__vector_size__(8), __may_alias__));
#else
typedef int __m64 __attribute__((__vector_size__(8), __may_alias__));
#endif

#endif
