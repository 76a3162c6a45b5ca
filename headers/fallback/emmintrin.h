/* The SSE2 vector types. Read only where no compiler is installed; intrinsics have no symbols to bind. */
#ifndef __hbind_emmintrin_h
#define __hbind_emmintrin_h

#include <xmmintrin.h>

typedef double __m128d __attribute__((__vector_size__(16), __may_alias__));
typedef double __m128d_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));
typedef long long __m128i __attribute__((__vector_size__(16), __may_alias__));
typedef long long __m128i_u __attribute__((__vector_size__(16), __may_alias__, __aligned__(1)));

#endif
