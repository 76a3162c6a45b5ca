// What a function's name says that it does to its first argument. C has no way to state "this frees that" but a rare
// attribute, so this is a reading of English: it orders what a person is shown, and no binding depends on it.

const CREATES = /new|create|open|alloc|init/i;
const INITIALISES = /^init(ialize|ialise)?\d*$/;
const FREES =
  /^(.*?)(?:free|close|destroy|delete|release|dispose|unref|finali[sz]e|finish|cleanup|dealloc|deinit)(.*)$/;
/** Too short to be looked for inside a word, as `append` shows. */
const ENDS = /^(end|fini)$/;
/** What may follow the verb without changing its object. */
const VARIANT = /^(v?\d*|.|ex|all)$/;

const wordsOf = (name: string): string[] =>
  name.split(/_+|(?<=[a-z\d])(?=[A-Z])/).flatMap((word) => (word === '' ? [] : word.toLowerCase()));

export const soundsLikeCreating = (name: string): boolean => CREATES.test(name);

export const soundsLikeInitialising = (name: string): boolean =>
  /init/i.test(name) && wordsOf(name).some((word) => INITIALISES.test(word));

/**
 * For a `list *`: `list_free` and `freeList` surely free it, `list_cache_free` perhaps, and `list_free_cache` does not.
 * `typeNames` are all the names of the argument's type.
 */
export function freeingChance(name: string, typeNames: readonly string[]): 'surely' | 'perhaps' | undefined {
  const words = wordsOf(name);
  const [, before, after] = FREES.exec(words.join('')) ?? [];
  if (before === undefined) return ENDS.test(words.at(-1) ?? '') ? 'perhaps' : undefined;
  const isInTypeName = (text: string): boolean => typeNames.some((each) => wordsOf(each).join('').includes(text));
  const object = VARIANT.test(after) ? '' : after;
  if (!isInTypeName(object)) return undefined;
  return isInTypeName(before + object) ? 'surely' : 'perhaps';
}
