/* 3DNow! adds no types to those of MMX. */
#include <mmintrin.h>
