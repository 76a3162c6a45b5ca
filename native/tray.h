// koffi takes longer to convert two arguments than to make a call. So JavaScript lays a call out in the tray, and has koffi call
// one of the functions here. A callback finds its argument registers in the tray too. Each side takes what it is given at once,
// so one tray serves calls at any depth.

/** host/tray.ts knows its fields. */
struct tray {
  struct call call;
  void *target;
  word stack_size;
  /** Where the string that koffi has converted is to go, and its length in UTF-16 units. */
  char *text;
  long long text_length;
  /** A flag for each page, modulo 2^16, that may hold JavaScript's memory. */
  const char *filter;
  word stack[];
};

static struct tray *the_tray(void) {
  struct tray *tray;
#ifdef __aarch64__
  __asm__("adr %0, stub + 0x10000 + TRAY" : "=r"(tray));
#else
  __asm__("lea stub + 0x10000 + TRAY(%%rip), %0" : "=r"(tray));
#endif
  return tray;
}

#define NOT_ASCII 0x8080808080808080

/** koffi's own copy is gone when the call returns. The text may hold NULs, so its end is found by counting. */
static void copy_text(char *to, const unsigned char *from, long long units) {
  while (units > 0) {
    for (word run[4]; units >= 32; to += 32, from += 32, units -= 32) {
      __builtin_memcpy(run, from, 32);
      if ((run[0] | run[1] | run[2] | run[3]) & NOT_ASCII) break;
      __builtin_memcpy(to, run, 32);
    }
    for (word run; units >= 8; to += 8, from += 8, units -= 8) {
      __builtin_memcpy(&run, from, 8);
      if (run & NOT_ASCII) break;
      __builtin_memcpy(to, &run, 8);
    }
    if (units == 0) break;
    int size = *from < 0x80 ? 1 : *from < 0xe0 ? 2 : *from < 0xf0 ? 3 : 4;
    units -= size == 4 ? 2 : 1;
    while (size--) *to++ = *from++;
  }
  *to = 0;
}

EXPORT void call_plainly(void) {
  struct tray *tray = the_tray();
  replay(&tray->call, tray->target, tray->stack_size, 0);
}

EXPORT void call_with_text(const unsigned char *text) {
  copy_text(the_tray()->text, text, the_tray()->text_length);
  call_plainly();
}

/** koffi follows whatever this returns. So it is null for a sentinel, and for memory whose bounds JavaScript may know. */
static const char *safe_text(void) {
  word result = the_tray()->call.integers[0];
  return result >> 16 == 0 || result >> 48 != 0 || the_tray()->filter[result >> 12 & 0xffff] ? 0 : (const char *) result;
}

EXPORT const char *call_for_text(void) { return call_plainly(), safe_text(); }

EXPORT const char *call_with_text_for_text(const unsigned char *text) { return call_with_text(text), safe_text(); }
