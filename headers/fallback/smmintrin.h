/* SSE4.1 adds no types to those of SSE2. */
#include <emmintrin.h>
