// Macros that are short for a member, as `st_mtime` is for `st_mtim.tv_sec`. Each becomes a field of the records that it fits.
import type { MemberAlias } from '../../model/api.js';
import type { Declaration, RecordType } from '../../model/declaration.js';
import type { Expression } from '../../model/expression.js';
import { attempt, Refusal } from '../../model/refusal.js';
import { bare, type CType, isConst, isRecord, pointee, qualified } from '../../model/type.js';
import type { Macro } from '../../preprocess/preprocessed.js';
import type { Token } from '../../preprocess/token.js';
import { typed } from '../expressions/expression.js';
import { findField } from '../expressions/objects.js';
import type { Unit } from '../unit.js';

/** A member's name, or an index. Following a pointer is no step of its own. */
type Step = string | number;

function mayBePath({ params, isPredefined, body }: Macro): boolean {
  return (
    !params &&
    !isPredefined &&
    body[0]?.kind === 'identifier' &&
    (body.length === 1 || /^(\.|->|\[)$/.test(body[1].text))
  );
}

function indexIn(tokens: readonly Token[], { parser, fileScope }: Unit): Expression['value'] {
  return typed(parser.expression(fileScope.fragment(tokens)), fileScope).value;
}

function stepsOf(tokens: readonly Token[], unit: Unit): Step[] | undefined {
  const steps: Step[] = [tokens[0]?.text];
  for (let at = 1; at < tokens.length; at++) {
    const { text } = tokens[at];
    if ((text === '.' || text === '->') && tokens[at + 1]?.kind === 'identifier') steps.push(tokens[++at].text);
    else {
      const close = text === '[' ? tokens.findIndex((token, index) => index > at && token.text === ']') : -1;
      const index = close > at + 1 ? indexIn(tokens.slice(at + 1, close), unit) : undefined;
      if (typeof index !== 'bigint' || index < 0n) return undefined;
      steps.push(Number(index));
      at = close;
    }
  }
  return steps;
}

function typeAfter(record: RecordType, steps: readonly Step[]): CType | undefined {
  return steps.reduce<CType | undefined>((type, step) => {
    const inner = type && bare(type);
    if (!type || !inner) return undefined;
    if (typeof step === 'number') return inner.kind === 'array' ? inner.of : pointee(inner);
    const holder = pointee(inner) ?? type;
    const owner = bare(holder);
    const member = isRecord(owner) ? findField(owner, step)?.type : undefined;
    return member && isConst(holder) ? qualified(member, ['const']) : member;
  }, record);
}

/** `expand` gives a macro's expansion. */
export function memberAliases(
  declarations: readonly Declaration[],
  expand: (tokens: readonly Token[]) => Token[],
  unit: Unit,
): Map<Declaration, MemberAlias[]> {
  const { macros } = unit.source;
  const byStart = new Map<string, Macro[]>();
  const startOf = (name: string, depth = 0): string => {
    const macro = macros.get(name);
    return macro && mayBePath(macro) && depth < 8 ? startOf(macro.body[0].text, depth + 1) : name;
  };
  for (const macro of macros.values()) {
    const start = mayBePath(macro) && startOf(macro.name);
    if (start) byStart.set(start, [...(byStart.get(start) ?? []), macro]);
  }

  const found = new Map<Declaration, MemberAlias[]>();
  for (const record of declarations) {
    if (record.kind !== 'struct' && record.kind !== 'union') continue;
    const aliases = record.layout?.fields
      .flatMap((field) => byStart.get(field.name) ?? [])
      .flatMap(({ name, nameToken }) => {
        const steps = attempt(() => stepsOf(expand([nameToken]), unit));
        if (!steps || steps instanceof Refusal || findField(record, name)) return [];
        // One name alone could be meant for anything, unless the record is in the same file and nothing else has that name.
        const isOwn = unit.origins.get(record)!.file === nameToken.file && !unit.fileScope.find(String(steps[0]));
        const type = steps.length > 1 || isOwn ? typeAfter(record, steps) : undefined;
        const path = steps
          .map((step, index) => (typeof step === 'number' ? `[${step}]` : index > 0 ? `.${step}` : step))
          .join('');
        return type ? [{ name, path, type }] : [];
      });
    if (aliases?.length) found.set(record, aliases);
  }
  return found;
}
