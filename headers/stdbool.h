/* C17 7.18, the boolean type and its values. */
#ifndef __hbind_stdbool_h
#define __hbind_stdbool_h

#define bool _Bool
#define false 0
#define true 1
#define __bool_true_false_are_defined 1

#endif
