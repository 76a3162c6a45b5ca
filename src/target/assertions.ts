/** What `assert` calls when it fails, in each C library, and which argument is the text of the condition. */
export const FAILED_ASSERTION: ReadonlyMap<string, number> = new Map([
  ['__assert_fail', 0], // glibc and musl
  ['__assert', 0],
  ['__assert_rtn', 3], // macOS
  ['_assert', 0], // Windows
  ['_wassert', 0],
]);
