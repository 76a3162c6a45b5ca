/* AES adds no types to those of SSE2. */
#include <emmintrin.h>
