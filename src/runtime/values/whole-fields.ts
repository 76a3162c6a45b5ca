// `p.fields['*']`: the fields of a record that has been checked as a whole. Translated code takes it for a stretch that has no call, in
// which nothing can free the memory, and stores only values that fit. So a number is read or written with no check, by an accessor
// that is short enough for the engine to inline a dozen times in one routine.
import { compile } from '../compile.js';
import type { Place } from '../memory/place.js';
import { Span } from '../memory/span.js';
import type { RecordType } from '../types/c-type.js';
import { onDemand } from './handle-class.js';
import { NUMBERS, numberSource, type Step } from './number-source.js';

// No C member can have these names.
const [VIEW, WRITABLE, OFFSET, FIELDS] = ['view', 'writable', 'offset', 'fields'].map((name) => `['(${name})']`);

/** The text of a property's descriptor. All but the numbers that lie in the record itself are left to the ordinary fields. */
function memberSource(steps: readonly Step[], hasIndex: boolean): string {
  const other = `this${FIELDS}[key]`;
  const offset = steps.map(({ range, type, offset }) => (range ? `index * ${type.size}` : offset)).join(' + ');
  const array = steps[steps.findIndex(({ range }) => range) - 1]?.type;
  const length = array?.kind === 'array' && array.length;
  const isInside = steps.length > 0 && steps.every(({ type }) => type.kind !== 'pointer') && (!hasIndex || length);
  const [get, put] =
    (isInside &&
      numberSource(steps[steps.length - 1], `this${OFFSET} + (${offset})`, `this${VIEW}`, `this${WRITABLE}`)) ||
    [];
  if (!hasIndex) return `{ get() { return ${get ?? other}; }, set(value) { ${put ?? `${other} = value`}; } }`;
  const quickly = `if (typeof index === 'number' && index >= 0 && index < ${length}) return value === undefined ? ${get} : ${put};`;
  return `{ value(index, value) { ${get ? quickly : ''} return ${other}(index, value); } }`;
}

const SOURCE = `class Whole {
    constructor(view, writable, offset, fields) {
      this${VIEW} = view, this${WRITABLE} = writable, this${OFFSET} = offset, this${FIELDS} = fields;
    }
  }
  // A store that found no property of its name would go on to the proxy.
  ${[VIEW, WRITABLE, OFFSET, FIELDS].map((name) => `Whole.prototype${name} = undefined;`).join(' ')}
  return Whole;`;

type Whole = new (view: DataView, writable: DataView, offset: number, fields: object) => object;

/** From a pointer's target and fields to what stands for those. It is the fields themselves wherever anything is unusual. */
export function wholeMaker(
  { size }: RecordType,
  stepsOf: (key: string) => readonly Step[] | undefined,
): (at: Place, fields: object) => object {
  const Whole = compile<Whole>({}, SOURCE);
  if (!Whole) return (_, fields) => fields;
  onDemand(Whole.prototype, (key) =>
    compile({ ...NUMBERS, key }, `return ${memberSource(stepsOf(key) ?? [], key.includes('[]'))};`),
  );
  return (at, fields) => {
    // The pointer's own span would be of no use for anything else once it had a view of just this record.
    const span = new Span(at);
    if (span.aim(0, size) < 0) return fields;
    const writable = at.isConst ? new Proxy(span.view, { get: () => at.checkWritable() }) : span.view;
    return new Whole(span.view, writable, span.offset, fields);
  };
}
