// The headers of ISO C (C23) and POSIX (2024), at which a named header's reach ends.
const C = `assert complex ctype errno fenv float inttypes iso646 limits locale math setjmp signal stdalign stdarg
  stdatomic stdbit stdbool stdckdint stddef stdint stdio stdlib stdnoreturn string tgmath threads time uchar wchar wctype`;

const POSIX = `aio arpa/inet cpio devctl dirent dlfcn endian fcntl fmtmsg fnmatch ftw glob grp iconv langinfo libgen
  libintl monetary mqueue ndbm net/if netdb netinet/in netinet/tcp nl_types poll pthread pwd regex sched search
  semaphore spawn strings stropts sys/ipc sys/mman sys/msg sys/resource sys/select sys/sem sys/shm sys/socket sys/stat
  sys/statvfs sys/time sys/times sys/types sys/uio sys/un sys/utsname sys/wait syslog tar termios trace ulimit unistd
  utime utmpx wordexp`;

export const STANDARD_HEADERS: ReadonlySet<string> = new Set(`${C} ${POSIX}`.split(/\s+/).map((name) => `${name}.h`));

/** It ends at the compiler's intrinsics too: they are no library's, and differ with the compiler that is installed. */
export const INTRINSICS = /^(?:\w+intrin|mm3dnow|mm_malloc|cpuid|arm_\w+)\.h$/;
