// Records that the user wants opaque. One keeps its size and alignment, so that it can still be allocated and be a
// member of another, and loses its fields, with every type that only they needed.
//
// Macros are analysed with the fields in place, so that hiding a record never makes one mean another record. What
// then turns out to need the fields is skipped: code that reads them, and calls that pass the record by value, since
// the fields decide which registers carry it.
import picomatch from 'picomatch';
import { rules } from '../../model/catalogue/rules.js';
import { skips } from '../../model/catalogue/skips.js';
import type { Declaration, RecordType, Translation } from '../../model/declaration.js';
import { HbindError, type Problem } from '../../model/diagnostic.js';
import type { Expression } from '../../model/expression.js';
import { asFunction, bare, isRecord, pointee, type CType, type FunctionType } from '../../model/type.js';
import { expressionsIn, operandsOf, visitReferences, withOverloads } from '../../model/walk.js';
import { isTagged } from '../types/tags.js';
import type { Unit } from '../unit.js';
import type { Revisions } from './revisions.js';

function expressionsOf(declaration: Declaration): readonly Expression[] {
  if (declaration.kind === 'macro' || declaration.kind === 'inline')
    return withOverloads(declaration.translation).flatMap(({ body }) => expressionsIn(body));
  if (declaration.kind === 'variable') return declaration.initializer ? [declaration.initializer] : [];
  return 'expression' in declaration && declaration.expression.value === undefined ? [declaration.expression] : [];
}

/** The function types that are written in a type, without following any name. */
function functionsIn(type: CType): FunctionType[] {
  if (type.kind === 'function')
    return [type, ...[type.returns, ...type.params.map((each) => each.type)].flatMap(functionsIn)];
  if (type.kind === 'qualified' || type.kind === 'aligned') return functionsIn(type.type);
  return type.kind === 'pointer' ? functionsIn(type.to) : type.kind === 'array' ? functionsIn(type.of) : [];
}

export class Opacity {
  /** Each with the name that it was asked for by. */
  private readonly records = new Map<unknown, string>();
  private readonly direct = new Map<Declaration, RecordType | undefined>();

  constructor(
    unit: Unit,
    private readonly revisions: Revisions,
    patterns: readonly string[] = [],
  ) {
    patterns.forEach((pattern, index) => {
      const matches = picomatch(pattern);
      let isUsed = false;
      for (const each of unit.origins.keys()) {
        const type = each.kind === 'typedef' ? each.bare : each;
        if ((type.kind !== 'struct' && type.kind !== 'union') || each.name === '' || !matches(each.name)) continue;
        this.records.set(type, each.name);
        isUsed = true;
      }
      if (!isUsed)
        unit.warnings.push({
          ...rules.unmatchedRule('opaque', pattern, 'struct or union'),
          setting: ['opaque', index],
        });
    });
  }

  has(declaration: Declaration): boolean {
    return this.records.has(declaration);
  }

  /** An opaque record that an object of this type is, or holds. */
  private heldBy(type: CType): RecordType | undefined {
    const inner = bare(type);
    if (inner.kind === 'array') return this.heldBy(inner.of);
    if (!isRecord(inner)) return undefined;
    return this.has(inner) ? inner : inner.layout?.members.map((each) => this.heldBy(each.type)).find(Boolean);
  }

  private passedBy({ returns, params }: FunctionType): RecordType | undefined {
    return [returns, ...params.map((param) => param.type)].map((type) => this.heldBy(type)).find(Boolean);
  }

  private opened(type: CType): RecordType | undefined {
    const inner = bare(type);
    return isRecord(inner) && this.has(inner) ? inner : undefined;
  }

  private neededByNode(node: Expression): RecordType | undefined {
    if (node.value !== undefined) return undefined;
    const callee = node.kind === 'call' ? asFunction(node.callee.type) : undefined;
    const own =
      (node.kind === 'member' && this.opened(node.operand.type)) ||
      (node.kind === 'aggregate' && node.entries.length > 0 && this.opened(node.type)) ||
      (callee &&
        operandsOf(node)
          .map(({ type }) => this.heldBy(type))
          .find(Boolean));
    return (
      own ||
      operandsOf(node)
        .map((operand) => this.neededByNode(operand))
        .find(Boolean)
    );
  }

  private neededDirectlyBy(declaration: Declaration): RecordType | undefined {
    if (declaration.kind === 'function') return this.passedBy(declaration.type);
    // A macro that fits several records finds its fields by name when it runs.
    const choices =
      declaration.kind === 'macro'
        ? withOverloads(declaration.translation).flatMap(({ params }) => params.flatMap((each) => each.accepts ?? []))
        : [];
    const needs = [
      ...choices.map((type) => this.opened(pointee(type) ?? type)),
      ...expressionsOf(declaration).map((expression) => this.neededByNode(expression)),
    ];
    return needs.find(Boolean);
  }

  isOpenedBy({ body }: Translation): boolean {
    return this.records.size > 0 && expressionsIn(body).some((expression) => this.neededByNode(expression));
  }

  problemOf(declaration: Declaration): Problem | null {
    if (this.records.size === 0) return null;
    const used = new Set([declaration]);
    for (const each of used) {
      if (isTagged(each) || each.kind === 'typedef') continue;
      if (!this.direct.has(each)) this.direct.set(each, this.neededDirectlyBy(this.revisions.current(each)));
      const record = this.direct.get(each);
      if (record) {
        const problem = skips.opaque(this.records.get(record)!);
        return each === declaration ? problem : skips.dependency(each.name, problem.message);
      }
      visitReferences(this.revisions.current(each), (next) => used.add(next));
    }
    return null;
  }

  /** Takes the fields away. A type can't be skipped, so a function pointer that needs them is an error. */
  hideFields(bound: readonly Declaration[]): void {
    if (this.records.size === 0) return;
    for (const each of bound) {
      const fields = (each.kind === 'struct' || each.kind === 'union') && !this.has(each) ? each.layout?.fields : [];
      const types = 'type' in each && each.type ? [each.type] : (fields ?? []).map((field) => field.type);
      const record = types
        .flatMap(functionsIn)
        .map((type) => this.passedBy(type))
        .find(Boolean);
      if (record && this.revisions.current(each).kind !== 'inline')
        throw new HbindError({ ...rules.opaqueByValue(this.records.get(record)!, each.name), setting: ['opaque'] });
    }
    for (const record of this.records.keys() as Iterable<RecordType>)
      if (record.layout) this.revisions.revise(record, { layout: { ...record.layout, members: [], fields: [] } });
  }
}
