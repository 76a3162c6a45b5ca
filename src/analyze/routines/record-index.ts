// Which records could start a chain of members. The search begins at the chain's rarest name and works back through
// the records that hold that one, so that a name which thousands of records share costs nothing.
import type { RecordType } from '../../model/declaration.js';
import { bare, isRecord, type BareType, type CType } from '../../model/type.js';
import type { Token } from '../../preprocess/token.js';
import type { Unit } from '../unit.js';

function append<K, V>(map: Map<K, V[]>, key: K, value: V): void {
  const list = map.get(key);
  if (list) list.push(value);
  else map.set(key, [value]);
}

/** What is left of a type after all its pointers and arrays. */
function innermost(type: CType): BareType {
  const inner = bare(type);
  return inner.kind === 'pointer' ? innermost(inner.to) : inner.kind === 'array' ? innermost(inner.of) : inner;
}

/** The words of a macro that is the definition of a record. */
function namesInRecord(body: readonly Token[]): string[] {
  const isDefinition = /^(struct|union)$/.test(body[0]?.text) && body.at(-1)?.text === '}';
  return isDefinition ? body.map(({ text }) => text) : [];
}

export class RecordIndex {
  private readonly byMember = new Map<string, RecordType[]>();
  private readonly holders = new Map<RecordType, { record: RecordType; member: string }[]>();
  private namesInMacros: Set<string> | undefined;

  constructor(private readonly unit: Unit) {
    unit.origins.forEach(({ owner }, record) => {
      if ((record.kind !== 'struct' && record.kind !== 'union') || owner !== null) return;
      for (const { name, type } of record.layout?.fields ?? []) {
        append(this.byMember, name, record);
        const held = innermost(type);
        if (isRecord(held)) append(this.holders, held, { record, member: name });
      }
    });
  }

  /** Whether a macro that declares records, as `TAILQ_HEAD` does, may give one this member. */
  isDeclaredByMacro(member: string): boolean {
    this.namesInMacros ??= new Set([...this.unit.source.macros.values()].flatMap(({ body }) => namesInRecord(body)));
    return this.namesInMacros.has(member);
  }

  /** In header order. */
  startsOf(members: readonly string[]): readonly RecordType[] {
    const lists = members.map((member) => this.byMember.get(member) ?? []);
    let level = lists.reduce((rarest, list, index) => (list.length < lists[rarest].length ? index : rarest), 0);
    let records = lists[level];
    if (level === 0) return records;
    while (level-- > 0) {
      const holders = records.flatMap((record) => this.holders.get(record) ?? []);
      records = [...new Set(holders.filter(({ member }) => member === members[level]).map(({ record }) => record))];
    }
    return records.sort((a, b) => this.unit.origins.get(a)!.position - this.unit.origins.get(b)!.position);
  }
}
