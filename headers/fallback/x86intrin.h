/* All the x86 vector types. */
#include <immintrin.h>
