/** The headers to read, and the compiler's flags that bear on reading them. */
export interface HeaderOptions {
  /** Paths, include names such as `openssl/ssl.h`, folders, globs, or `-` for standard input. They are read in this order. */
  readonly headers: readonly string[];
  /** `-I` */
  readonly includeDirs?: readonly string[];
  /** `-isystem` */
  readonly systemIncludeDirs?: readonly string[];
  /** `-iquote` */
  readonly quoteIncludeDirs?: readonly string[];
  /** `-idirafter` */
  readonly afterIncludeDirs?: readonly string[];
  /** `-F` */
  readonly frameworkDirs?: readonly string[];
  /** `-include`: read before the headers. */
  readonly forcedIncludes?: readonly string[];
  /** `-D`: `NAME`, `NAME=VALUE` or `NAME(a)=VALUE`. */
  readonly defines?: readonly string[];
  /** `-U`: applied after `defines`. */
  readonly undefines?: readonly string[];
  readonly sysroot?: string;
}
