/* C17 7.23, functions that do not return. */
#ifndef __hbind_stdnoreturn_h
#define __hbind_stdnoreturn_h

#define noreturn _Noreturn

#endif
