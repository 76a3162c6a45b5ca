/* C17 7.15, alignment. */
#ifndef _STDALIGN_H
#define _STDALIGN_H

/* C23 has them as keywords. */
#if __STDC_VERSION__ < 202311L
#define alignas _Alignas
#define alignof _Alignof
#define __alignas_is_defined 1
#define __alignof_is_defined 1
#endif

#endif
