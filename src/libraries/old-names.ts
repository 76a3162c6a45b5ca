// Microsoft's C library has the functions of POSIX under names with an underscore, and its linker leads the plain names to
// those through oldnames.lib. These are those names, for a machine that does not have that file.
const NAMES = `access cabs cgets chdir chmod chsize close cprintf cputs creat cscanf cwait daylight dup dup2 ecvt environ eof
  execl execle execlp execlpe execv execve execvp execvpe fcloseall fcvt fdopen fgetchar filelength fileno flushall fpreset
  fputchar gcvt getch getche getcwd getpid getw isatty itoa j0 j1 jn kbhit lfind locking lsearch lseek ltoa memccpy memicmp
  mkdir mktemp open putch putenv putw read rmdir rmtmp setmode sopen spawnl spawnle spawnlp spawnlpe spawnv spawnve spawnvp
  spawnvpe strcmpi strdup stricmp strlwr strnicmp strnset strrev strset strupr swab tell tempnam timezone tzname tzset ultoa
  umask ungetch unlink wcsdup wcsicmp wcsicoll wcslwr wcsnicmp wcsnset wcsrev wcsset wcsupr write y0 y1 yn`;

export const oldNames = (): Map<string, string> => new Map(NAMES.split(/\s+/).map((name) => [name, `_${name}`]));
