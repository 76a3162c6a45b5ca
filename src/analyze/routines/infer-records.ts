// The type of a parameter whose members are used: every record is tried against every chain of members.
// Records that give each chain the same type share one translation, since members are reached by name.
import { skips } from '../../model/catalogue/skips.js';
import type { RecordType } from '../../model/declaration.js';
import { refuse } from '../../model/refusal.js';
import { spell } from '../../model/spell.js';
import {
  bare,
  isAggregate,
  isDynamic,
  isRecord,
  pointee,
  pointerTo,
  qualifiersOf,
  type CType,
} from '../../model/type.js';
import { findField } from '../expressions/objects.js';
import type { Unit } from '../unit.js';
import { RecordIndex } from './record-index.js';
import { accessPath, type Path, type Step, type Use } from './uses.js';

/** The search ends at one more than this. */
export const MAX_FITTING = 24;

const indexes = new WeakMap<Unit, RecordIndex>();

/** A type, spelled so that equal types read alike whatever typedefs they came through. */
function identity(type: CType): string {
  const inner = bare(type);
  if (inner.kind === 'pointer') return `${spell(inner.to).startsWith('const') ? 'const ' : ''}${identity(inner.to)}*`;
  if (inner.kind === 'array') return `${identity(inner.of)}[${inner.length}]`;
  return 'place' in inner
    ? `${inner.name}@${inner.place.file}:${inner.place.line}:${inner.place.column}`
    : spell(inner);
}

/**
 * What the steps arrive at, or undefined where one of them can't be taken. A record or an array that lies in another on the way counts
 * too, since translated code names its type to take its address. So does whether other threads may use what is on the way.
 */
function follow(start: CType, steps: readonly Step[]): string | undefined {
  let type = start;
  let width: number | undefined;
  let passed = '';
  for (const step of steps) {
    const inner = bare(type);
    if (step === '*' || step === '+') {
      const element = inner.kind === 'array' ? inner.of : pointee(inner);
      if (!element) return undefined;
      type = step === '*' ? element : pointerTo(element);
    } else {
      const field = isRecord(inner) ? findField(inner, step.slice(1)) : undefined;
      if (!field) return undefined;
      [type, width] = [field.type, field.bits?.width];
    }
    if (isAggregate(type) && (isAggregate(inner) || !isRecord(bare(type)))) passed += identity(type);
    passed += qualifiersOf(type).filter((each) => each === 'volatile' || each === '_Atomic');
  }
  return `${passed} ${identity(type)}:${width ?? ''}`;
}

const isMember = (step: Step): boolean => step.startsWith('.');

/** The record that a function is declared to take, where the parameter is passed to one. */
function receivedRecord({ steps, consumer }: Path): RecordType | undefined {
  if (steps.length > 0 || consumer?.kind !== 'convert' || consumer.isExplicit) return undefined;
  const target = bare(pointee(consumer.type) ?? consumer.type);
  return isRecord(target) ? target : undefined;
}

/** Whether the parameter is only tested or converted here, so that nothing around it takes its type. */
function isTestOrCast([param, consumer, outer]: Use): boolean {
  switch (consumer?.kind) {
    case 'convert':
      return consumer.isExplicit || (!isDynamic(consumer.type) && outer?.kind !== 'conditional');
    case 'conditional':
      return consumer.condition === param;
    case 'comparison':
      return [consumer.left, consumer.right].some(({ type }) => !isDynamic(type));
    default:
      return consumer?.kind === 'unary' || consumer?.kind === 'logical';
  }
}

/**
 * Groups of types for the parameter, each group alike in all that the macro uses. There are none where only records without a
 * name fit, since C code could not declare such a parameter, or only those that a macro has yet to declare. Undefined where it uses no member.
 */
export function fittingRecords(
  name: string,
  uses: readonly Use[],
  isInspected: boolean,
  unit: Unit,
): CType[][] | undefined {
  const paths = uses.map(accessPath);
  const chains = paths.filter(({ steps }) => steps.some(isMember)).map(({ steps }) => steps);
  if (chains.length === 0) return undefined;

  if (!indexes.has(unit)) indexes.set(unit, new RecordIndex(unit));
  const index = indexes.get(unit)!;
  const memberLists = chains.map((steps) => steps.filter(isMember).map((step) => step.slice(1)));
  const starts = memberLists.map((members) => index.startsOf(members));
  const indirections = chains[0].slice(0, chains[0].findIndex(isMember)).filter((step) => step === '*');

  // A function that also receives the parameter settles the matter.
  const others = paths.filter(({ steps }) => !steps.some(isMember));
  const received = others.map(receivedRecord).find((record) => record?.layout);
  const records = received ? [received] : starts.reduce((a, b) => (b.length < a.length ? b : a));

  // Where the record is also used whole, for its size or as the result, no two records are alike.
  const isUsedWhole =
    isInspected || !uses.every((use, index) => paths[index].steps.some(isMember) || isTestOrCast(use));

  const groups = new Map<string, CType[]>();
  let [count, isFitting] = [0, false];
  for (const record of records) {
    const type = indirections.reduce<CType>((inner) => pointerTo(inner), record);
    const ends = chains.map((steps) => follow(type, steps));
    if (ends.includes(undefined)) continue;
    isFitting = true;
    if (record.name === '' && !received) continue;
    const key = isUsedWhole ? identity(type) : ends.join();
    (groups.get(key) ?? groups.set(key, []).get(key)!).push(type);
    if (++count > MAX_FITTING) break;
  }
  isFitting ||= memberLists.every(([first]) => index.isDeclaredByMacro(first));
  return isFitting ? [...groups.values()] : refuse(skips.noRecordFits(name, memberLists[0].join('.')));
}
