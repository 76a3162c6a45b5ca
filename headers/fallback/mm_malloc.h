/* A compiler's has only inline functions, but those who include it count on getting <stdlib.h>. */
#if __has_include(<stdlib.h>)
#include <stdlib.h>
#endif
