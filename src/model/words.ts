/** The words of a C name, in lower case: `vkGetX509_name` has vk, get, x509 and name. */
export const wordsIn = (name: string): string[] =>
  name.match(/[A-Z]+(?![a-z])\d*|[A-Z]?[a-z]+\d*|\d+/g)?.map((word) => word.toLowerCase()) ?? [];
