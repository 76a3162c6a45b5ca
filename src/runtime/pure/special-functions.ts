// The C library's functions that are not like the others, by symbol. The generator reads this file too.

export const RETURNS_TWICE = 'it returns twice, and the second time JavaScript is no longer there to return to';
const FORKS = "the child would lack Node's threads and heap; use posix_spawn or node:child_process";
const JUMPS = "it never returns, and jumps over JavaScript's frames";

const each = (symbols: string, reason: string): [string, string][] => symbols.split(' ').map((one) => [one, reason]);

/** Why each can't be called from JavaScript. */
export const UNCALLABLE: ReadonlyMap<string, string> = new Map([
  ...each('setjmp _setjmp __setjmp _setjmp3 _setjmpex sigsetjmp __sigsetjmp __intrinsic_setjmp', RETURNS_TWICE),
  ...each('fork __fork _Fork vfork __vfork forkpty daemon', FORKS),
  ...each('longjmp _longjmp siglongjmp __longjmp_chk setcontext __pthread_unwind_next', JUMPS),
  ...each('pthread_exit thrd_exit _endthread _endthreadex', 'it would end a thread that belongs to Node.js or hbind'),
]);

/** Those that glibc has only in a static archive: the function that each calls, and the null arguments that it adds. */
export const NONSHARED: ReadonlyMap<string, readonly [symbol: string, nulls: number]> = new Map([
  ['atexit', ['__cxa_atexit', 2]],
  ['at_quick_exit', ['__cxa_at_quick_exit', 1]],
  ['pthread_atfork', ['__register_atfork', 1]],
]);
