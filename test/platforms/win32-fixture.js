// A DLL that exports its functions in each of Windows' ways, and the checks that guests/win32.js makes against it.
import { generate } from 'hbind';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { output, scratch } from '../support/tools.js';
import { guest } from './machines.js';

const FILES = {
  'fixture.h': `
    #include <errno.h>
    #include <process.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <wchar.h>
    struct named { unsigned long size; wchar_t name[32]; };
    int __stdcall by_ordinal(int n);
    int __stdcall decorated(int a, double b);
    int __stdcall fail_with(unsigned long error);
    void *open_handle(void);
    long status(long result), query(long result);
    const wchar_t *resource_name(void);
    int __stdcall apply(int (__stdcall *f)(int, int), int n);
    const wchar_t *greet(struct named *out, const wchar_t *name);
    double unprototyped();
    void set_errno(int value);`,
  'fixture.c': `
    #include "fixture.h"
    void __stdcall SetLastError(unsigned long);
    int __stdcall by_ordinal(int n) { return n + 7; }
    int __stdcall decorated(int a, double b) { return a * b; }
    int __stdcall fail_with(unsigned long error) { SetLastError(error); return 0; }
    long status(long result) { return result; }
    long query(long result) { return result; }
    const wchar_t *resource_name(void) { return (const wchar_t *)32512; }
    void *open_handle(void) { SetLastError(6); return (void *)-1; }
    int __stdcall apply(int (__stdcall *f)(int, int), int n) { int sum = 0; while (n) sum += f(n--, 2); return sum; }
    const wchar_t *greet(struct named *out, const wchar_t *name) {
      out->size = wcslen(wcscpy(out->name, name));
      return L"h\\u00e9llo \\U0001F600";
    }
    double unprototyped(double x, int n) { return x * n; }
    void set_errno(int value) { errno = value; }`,
};

export async function checkWin32Runtime(machine, target) {
  const [at4, at12] = target.startsWith('i686') ? ['@4', '@12'] : ['', ''];
  const exported = [`by_ordinal${at4} @77 NONAME`, `decorated${at12}`, 'greet', 'unprototyped', 'set_errno'];
  const definitions = `LIBRARY fixture.dll\nEXPORTS\n${exported.join('\n')}\n`;
  const cwd = scratch({ ...FILES, 'fixture.def': definitions });
  const flags = ['-shared', '-Wl,--export-all-symbols,--out-implib,libfixture.dll.a', '-o', 'fixture.dll'];
  output(`${target}-gcc`, ['fixture.c', 'fixture.def', ...flags], { cwd });
  await generate({
    headers: ['fixture.h', 'process.h', 'stdio.h', 'stdlib.h', 'errno.h'],
    defines: ['__USE_MINGW_ANSI_STDIO=0'],
    libraries: ['fixture'],
    libraryDirs: ['.'],
    functions: { open_handle: { errors: 'lastError' }, status: { errors: 'winError' }, query: { errors: 'hresult' } },
    output: 'fixture.mjs',
    target,
    cwd,
  });
  copyFileSync(guest('win32.js'), join(cwd, 'win32.js'));
  return machine.node(['win32.js'], { cwd });
}
