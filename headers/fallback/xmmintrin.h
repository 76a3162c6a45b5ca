/* The SSE vector type. Read only where no compiler is installed; intrinsics have no symbols to bind. */
#ifndef __hbind_xmmintrin_h
#define __hbind_xmmintrin_h

#include <mm_malloc.h>
#include <mmintrin.h>

typedef float __m128 __attribute__((__vector_size__(16), __may_alias__));
typedef float __m128_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));

#endif
