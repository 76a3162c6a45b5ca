// The schema's complaints, in the words of someone who is looking at the config.
import type { z } from 'zod';
import { config } from '../model/catalogue/config.js';
import type { Diagnostic, Problem, Setting } from '../model/diagnostic.js';
import { nearest } from '../support/nearest.js';
import type { Config } from './config.js';
import { BINDING_KEYS, configSchema } from './schema.js';

type Issue = z.core.$ZodIssue;

const KINDS: Record<string, string> = {
  array: 'a list',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'an object',
  record: 'an object',
  string: 'a string',
};

/** What the command line calls a setting, where that is too far from its key for spelling to find it. */
const FLAG_NAMES = new Map([
  ['pkg', 'packages'],
  ['include', 'includeDirs'],
  ['includes', 'includeDirs'],
  ['isystem', 'systemIncludeDirs'],
  ['lib', 'libraries'],
  ['libs', 'libraries'],
  ['out', 'output'],
]);

/** `bindings[0].functions["git_*"]` */
export function spellSetting(setting: Setting): string {
  const steps = setting.map((step) => (/^[a-z_$]\w*$/i.test(`${step}`) ? `.${step}` : `[${JSON.stringify(step)}]`));
  return steps.join('').replace(/^\./, '') || 'the config';
}

function unknownKey(key: string, known: readonly string[]): Problem {
  if (known.includes('bindings') && BINDING_KEYS.includes(key)) return config.misplacedKey(key);
  const suggestion = known.find((each) => each === FLAG_NAMES.get(key)) ?? nearest(key, known);
  return config.unknownKey(key, suggestion, known);
}

function wanted(issue: Issue): string {
  switch (issue.code) {
    case 'invalid_type':
      return KINDS[issue.expected] ?? issue.expected;
    case 'invalid_value':
      return issue.values.map((value) => JSON.stringify(value)).join(' or ');
    case 'invalid_union':
      return issue.errors.map(([first]) => wanted(first)).join(' or ');
    case 'too_small':
      return `at least ${issue.minimum}`;
    default:
      return `otherwise: ${issue.message}`;
  }
}

function explain(issue: Issue, parent: Setting): Diagnostic[] {
  const setting = [...parent, ...(issue.path as Setting)];
  if (issue.code === 'unrecognized_keys') {
    const known = issue.message.split(' ');
    return issue.keys.map((key) => ({ ...unknownKey(key, known), setting: [...setting, key] }));
  }
  if (issue.code === 'invalid_union') {
    // An alternative that got past the value's own type is the one that was meant.
    const meant = issue.errors.find(([first]) => first.path.length > 0 || !first.code.startsWith('invalid_'));
    if (meant) return meant.flatMap((inner) => explain(inner, setting));
  }
  const key = setting.at(-1);
  if (issue.input === undefined && typeof key === 'string') return [{ ...config.missingKey(key), setting }];
  if (issue.code === 'too_small' && issue.origin !== 'number')
    return [{ ...config.emptyValue(spellSetting(setting)), setting }];
  return [{ ...config.badValue(spellSetting(setting), wanted(issue)), setting }];
}

/** An issue does not say which keys its object has, so they travel as its message. */
const knownKeys: z.core.$ZodErrorMap = (issue) =>
  issue.code === 'unrecognized_keys' ? Object.keys((issue.inst as z.ZodObject).shape).join(' ') : undefined;

/** What is wrong with it, or nothing. Unknown keys come first, since a misspelt key is also a missing one. */
export function faultsIn(value: unknown): Diagnostic[] {
  const { error } = configSchema.safeParse(value, { error: knownKeys, reportInput: true });
  if (error) {
    const faults = error.issues.flatMap((issue) => explain(issue, []));
    const isUnknown = ({ code }: Diagnostic): boolean => code === 'unknown-key' || code === 'misplaced-key';
    return faults.sort((a, b) => Number(isUnknown(b)) - Number(isUnknown(a)));
  }
  return (value as Config).bindings.flatMap(({ target, targets }, index) =>
    target && targets ? { ...config.targetAndTargets(), setting: ['bindings', index, 'target'] } : [],
  );
}
