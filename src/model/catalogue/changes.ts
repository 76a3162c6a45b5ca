// The wording of `diff`. Each continues "function NAME: …", or the like.

/** A difference between two types, after the part that it is in. */
export const typeChanges = {
  retyped: (before: string, after: string) => `changed from ${before} to ${after}`,
  sameRepresentation: (before: string, after: string) =>
    `changed from ${before} to ${after}, which old code will not notice`,
  mayBeWritten: (before: string, after: string) => `changed from ${before} to ${after}, so C may now write to it`,
  becameString: (before: string, after: string) => `changed from ${before} to ${after}, so it now comes as a string`,
  becamePointer: (before: string, after: string) => `changed from ${before} to ${after}, so it now comes as a pointer`,
};

export const changes = {
  added: () => 'added',
  removed: () => 'removed',
  skipped: (reason: string) => `no longer bound: ${reason}`,
  unneeded: () => 'no longer needed, and its header is not among those that are bound',
  deprecated: (message: string) => `deprecated${message && `: ${message}`}`,
  exportRenamed: (before: string, after: string) => `is exported as ${after}, and was ${before}`,
  rule: (rule: string, appliesNow: boolean) => `the rule '${rule}' ${appliesNow ? 'now applies' : 'no longer applies'}`,
  became: (kind: string) => `is now ${/^[aeio]/.test(kind) ? 'an' : 'a'} ${kind}`,
  retargeted: (before: string, after: string) => `stands for ${after}, and stood for ${before}`,

  parameterCount: (before: number, after: number) =>
    `takes ${after} parameter${after === 1 ? '' : 's'}, and took ${before}`,
  variadic: (isNow: boolean) => `${isNow ? 'now takes' : 'no longer takes'} further arguments`,
  prototype: (hasNow: boolean) => `${hasNow ? 'now has' : 'no longer has'} a prototype`,
  convention: (before: string, after: string) => `its calling convention changed from ${before} to ${after}`,
  nonnull: (param: string, isNow: boolean) => `${param} ${isNow ? 'may no longer' : 'may now'} be NULL`,
  bound: (param: string, before: number, after: number) =>
    `${param} is an array of ${after || 'any number of'} elements, and was one of ${before || 'any number'}`,
  gainsResult: (type: string) => `now returns ${type}, which old code will not notice`,
  deallocator: (before: string, after: string) => `its result is freed with ${after}, and was with ${before}`,
  threadLocal: (isNow: boolean) => `is ${isNow ? 'now' : 'no longer'} thread-local`,
  transparent: (isNow: boolean) => `is ${isNow ? 'now' : 'no longer'} a transparent union`,
  symbol: (before: string, after: string) => `its symbol changed from ${before} to ${after}`,
  notStatic: () => 'is no longer a static variable',
  symbolGone: (symbol: string) => `the symbol ${symbol} is no longer declared`,
  symbolMissing: (isNow: boolean) => `the library ${isNow ? 'no longer has' : 'now has'} its symbol`,
  readOnly: (isNow: boolean) => `is ${isNow ? 'now' : 'no longer'} const`,
  body: () => 'its body changed',
  initializer: () => 'its initial value changed',

  value: (before: string, after: string) => `its value changed from ${before} to ${after}`,
  version: (before: string, after: string) => `the version went from ${before} to ${after}`,
  valueKind: (before: string, after: string) => `is now a ${after} in JavaScript, and was a ${before}`,

  definition: (hasNow: boolean) => (hasNow ? 'is now defined' : 'is no longer defined, only declared'),
  size: (before: number, after: number) => `its size changed from ${before} to ${after} bytes`,
  alignment: (before: number, after: number) => `its alignment changed from ${before} to ${after}`,
  fieldAdded: (name: string) => `field ${name} added`,
  fieldChangesPassing: (name: string) => `field ${name} added, which may change the registers that pass the record`,
  fieldRemoved: (name: string) => `field ${name} removed`,
  fieldRenamed: (before: string, after: string) => `field ${before} renamed to ${after}`,
  fieldsMoved: (names: readonly string[]) => `field${names.length > 1 ? 's' : ''} ${names.join(', ')} moved`,
  fieldWidth: (name: string, before: string, after: string) => `field ${name} went from ${before} to ${after}`,
  fieldDeprecated: (name: string, message: string) => `field ${name} deprecated${message && `: ${message}`}`,
  heldBy: (records: readonly string[]) => `this also changes the layout of ${records.join(', ')}`,

  uncompared: (names: readonly string[]) =>
    `Not compared, for lack of a binding: ${names.slice(0, 8).join(', ')}${names.length > 8 ? ` and ${names.length - 8} more` : ''}.`,
  targetLost: () => 'the bindings no longer support it',
  soname: (now: string) => `the bindings now load ${now}, which a machine that runs the old ones may not have`,
  suggested: (names: readonly string[]) =>
    `There are suggested rules for what is new: ${names.join(', ')}. Add them with: hbind suggest --write`,
  otherLibraries: (before: string, after: string) => `The libraries changed from ${before} to ${after}.`,
};
