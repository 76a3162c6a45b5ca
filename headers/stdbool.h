/* C17 7.18, the boolean type and its values. */
#ifndef _STDBOOL_H
#define _STDBOOL_H

/* C23 has them as keywords. */
#if __STDC_VERSION__ < 202311L
#define bool _Bool
#define false 0
#define true 1
#endif
#define __bool_true_false_are_defined 1

#endif
