#include <stdio.h>
#include <string.h>
#ifdef _WIN32
#include <io.h>
#else
#include <unistd.h>
#endif

// Where the C library fortifies its functions, these two call the checking built-ins.
static inline int copy_of(const int *from) { int to; memcpy(&to, from, sizeof to); return to; }
#define LABEL(buffer, size, count) snprintf((char *) (buffer), (size_t) (size), "%d items", (int) (count))
