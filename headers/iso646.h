/* C17 7.9, operators spelled as words. */
#ifndef __hbind_iso646_h
#define __hbind_iso646_h

#define and &&
#define or ||
#define not !
#define not_eq !=
#define bitand &
#define bitor |
#define xor ^
#define compl ~
#define and_eq &=
#define or_eq |=
#define xor_eq ^=

#endif
