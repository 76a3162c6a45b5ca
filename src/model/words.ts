/** The words of a C name, in lower case: `vkGetX509_name` has vk, get, x509 and name. */
export const wordsIn = (name: string): string[] =>
  name.match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g)?.map((word) => word.toLowerCase()) ?? [];

/**
 * The prefix in capitals that a name such as `PQfinish` shows a library to have. Most of that library's names would not say
 * where it ends, but a verb of freeing does.
 */
export const gluedPrefix = (name: string): string | undefined =>
  /^[A-Z]{2,}(?=free|finish|clear|close|destroy|delete|release|dispose)/.exec(name)?.[0];

/** What follows such a prefix, if the name has it. */
export const afterGlued = (name: string, prefix: string | undefined): string | undefined =>
  prefix && name.startsWith(prefix) && /[a-z]/.test(name.charAt(prefix.length)) ? name.slice(prefix.length) : undefined;
