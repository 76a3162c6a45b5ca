/** Bounds that turn runaway input into a diagnostic. docs/preprocessor.md compares them with real headers. */
export const LIMITS = {
  fileBytes: 32 * 2 ** 20,
  fileLines: 2_000_000,
  /** A file counts each time that it is entered. */
  totalBytes: 128 * 2 ** 20,
  includes: 100_000,
  includeDepth: 200,
  directives: 5_000_000,
  definitions: 1_000_000,
  /** Of all macro bodies together. */
  bodyBytes: 8 * 2 ** 20,
  invocations: 2_000_000,
  /** The length of a directive, and of a token made by `#` or `##`. */
  lineBytes: 2 * 2 ** 20,
  outputTokens: 4_000_000,
  /** Further warnings are dropped. */
  warnings: 1000,
  /** A file's further comments, and a longer one, document nothing. */
  fileComments: 1_000_000,
  commentBytes: 2 ** 20,

  conditionalDepth: 1024,
  bracketDepth: 1024,
  /** Of macro invocations in arguments, and of operators in a condition. Both recurse. */
  recursionDepth: 512,

  /** A step is a token that expansion handles. These are for one invocation in a header, and for all of them. */
  invocationSteps: 4_000_000,
  totalSteps: 30_000_000,

  /** `Preprocessed.expand` gives every call the free steps, and more up to the most while the shared ones last. */
  lateSteps: { free: 1000, most: 100_000, shared: 10_000_000 },
} as const;
