// Writes suggestions into a config's text, each with its evidence as a comment. All else stays as it was written.
import jsonc, { type Node } from 'jsonc-parser';
import { wordsIn } from '../model/words.js';
import type { Rules } from '../rules/rules.js';
import { byFunction, functionRulesOf, ruleNameOf, type Suggestion, type Findings } from '../suggest/suggestion.js';

/** A member to add: a value, or more members, which join those that are there. */
type Member = { readonly key: string } & (
  { readonly value: unknown; readonly comment?: string } | { readonly members: readonly Member[] }
);

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  return `{ ${Object.entries(value)
    .map(([key, each]) => `${inline(key)}: ${inline(each)}`)
    .join(', ')} }`;
}

function linesOf(members: readonly Member[], step: string): string[] {
  return members.flatMap((member, index) => {
    const [start, comma] = [`${inline(member.key)}: `, index < members.length - 1 ? ',' : ''];
    if ('members' in member)
      return [`${start}{`, ...linesOf(member.members, step).map((line) => step + line), `}${comma}`];
    const comment = member.comment ? ` // ${member.comment.replace(/[\s\p{Cc}]+/gu, ' ')}` : '';
    return `${start}${inline(member.value)}${comma}${comment}`;
  });
}

function editsFor(text: string, object: Node, members: readonly Member[]): jsonc.Edit[] {
  const present = new Map(object.children!.map(({ children }) => [children![0].value as string, children![1]]));
  const edits = members.flatMap((each) =>
    present.has(each.key) && 'members' in each ? editsFor(text, present.get(each.key)!, each.members) : [],
  );
  const added = members.filter(({ key }) => !present.has(key));
  if (added.length === 0) return edits;

  const [eol, step] = [text.includes('\r\n') ? '\r\n' : '\n', /^[ \t]+/m.exec(text)?.[0] ?? '  '];
  const indent = /^[ \t]*/.exec(text.slice(text.lastIndexOf('\n', object.offset) + 1, object.offset))![0];
  const close = object.offset + object.length - 1;
  const end = object.offset + text.slice(object.offset, close).trimEnd().length;
  const last = object.children!.at(-1);
  const lastEnd = last ? last.offset + last.length : end;
  const comma = last && !jsonc.stripComments(text.slice(lastEnd, close)).includes(',') ? ',' : '';
  const lines = linesOf(added, step).map((line) => eol + indent + step + line);
  const content = comma + text.slice(lastEnd, end) + lines.join('') + eol + indent;
  return [...edits, { offset: lastEnd, length: close - lastEnd, content }];
}

/** A message that all of a library's functions share is said once, under a glob. */
function sharedMessages(
  lacking: readonly Suggestion[],
  { suggestions }: Findings,
  given: Rules,
): Map<string, Suggestion[]> {
  if (Object.values(given.functions ?? {}).some((entry) => 'message' in entry)) return new Map();
  const prefixOf = ({ function: name }: Suggestion): string =>
    name.slice(0, name.toLowerCase().indexOf(wordsIn(name)[1]));
  const messages = lacking.filter(({ kind, value }) => kind === 'message' && /^\w+\(\)/.test(String(value)));
  const worded = new Set(suggestions.filter(({ kind }) => kind === 'message').map((each) => each.function));
  const shared = new Map<string, Suggestion[]>();
  for (const prefix of new Set(messages.map(prefixOf))) {
    const own = messages.filter(
      (each) =>
        each.function.startsWith(prefix) && each.value === messages.find((first) => prefixOf(first) === prefix)!.value,
    );
    const hasOthers = suggestions.some(
      (each) =>
        each.function.startsWith(prefix) && /^(?:errors?|failsIf)$/.test(each.kind) && !worded.has(each.function),
    );
    if (prefix && own.length > 2 && !hasOthers) shared.set(`${prefix}*`, own);
  }
  return shared;
}

function membersFor(lacking: readonly Suggestion[], survey: Findings, given: Rules): Member[] {
  const evidenceOf = (all: readonly Suggestion[]): string =>
    [...new Set(all.map(({ evidence }) => evidence))].join('; ');
  const entry = (key: string, own: readonly Suggestion[]): Member => ({
    key,
    members: Object.entries(functionRulesOf(own, survey.parametersOf(own[0].function))).map(([name, value]) => ({
      key: name,
      value,
      comment: evidenceOf(own.filter(({ kind }) => ruleNameOf(kind) === name)),
    })),
  });
  const shared = sharedMessages(lacking, survey, given);
  const hoisted = new Set([...shared.values()].flat());
  const destructors = lacking
    .filter(({ kind }) => kind === 'destructor')
    .map((each): Member => ({ key: String(each.value), value: each.function, comment: each.evidence }));
  const own = byFunction(lacking.filter((each) => each.kind !== 'destructor' && !hoisted.has(each)));
  const functions = [...shared, ...own].map(([key, all]) => entry(key, all));
  return Object.entries({ destructors, functions }).flatMap(([key, members]) =>
    members.length > 0 ? { key, members } : [],
  );
}

/** The text of a config, with `lacking` added to the binding at `index`, whose rules are `given`. */
export function withRules(
  text: string,
  index: number,
  given: Rules,
  lacking: readonly Suggestion[],
  survey: Findings,
): string {
  const binding = jsonc.findNodeAtLocation(jsonc.parseTree(text, [], { allowTrailingComma: true })!, [
    'bindings',
    index,
  ])!;
  return jsonc.applyEdits(text, editsFor(text, binding, membersFor(lacking, survey, given)));
}
