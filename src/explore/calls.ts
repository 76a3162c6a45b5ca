// A call of a function or a macro for a reader to copy: as C declares it, and with the rules that are suggested for it. The
// arguments are the parameters' own names.
import { print } from '../emit/doc.js';
import type { Plan } from '../model/adjustments.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import { asFunction, bare, isRecord, isText, pointee, type FunctionType } from '../model/type.js';
import { isInput, isOutput, RESULT } from '../runtime/pure/plan.js';
import { describe } from '../suggest/suggestion.js';
import type { Details } from './details-data.js';
import { behind, type Entry } from './entry.js';
import type { Survey } from './survey.js';

function called(start: string, args: readonly string[], width: number): string {
  const line = `${start}(${args.join(', ')});`;
  return line.length <= width || args.length === 0 ? line : `${start}(\n${args.map((arg) => `  ${arg},\n`).join('')});`;
}

function declaring(names: readonly string[], keyword = 'const'): string {
  return names.length === 0 ? '' : names.length === 1 ? `${keyword} ${names[0]} = ` : `const [${names.join(', ')}] = `;
}

class Call {
  private readonly keys: string[];
  private readonly labels: string[];
  private readonly result: string[];

  constructor(
    private readonly name: string,
    private readonly type: FunctionType,
    private readonly plan: Plan,
    private readonly survey: Survey,
    private readonly width: number,
  ) {
    this.keys = parameterKeys(type);
    this.labels = survey.types.parameterLabels(type);
    this.result = bare(type.returns).kind === 'void' ? [] : [this.labels.includes('result') ? 'returned' : 'result'];
  }

  private rulesAt(index: number): Plan['values'][string] {
    return Object.hasOwn(this.plan.values, this.keys[index]) ? this.plan.values[this.keys[index]] : {};
  }

  private argument(index: number, isFriendly: boolean): string {
    const callback = asFunction(this.type.params[index].type);
    if (!callback) return this.labels[index];
    const { dataAt } = isFriendly ? this.rulesAt(index) : {};
    const params = this.survey.types
      .parameterLabels(callback)
      .slice(0, -1)
      .filter((_, at) => at !== dataAt);
    return `(${params.join(', ')}) => ${bare(callback.returns).kind === 'void' ? '{}' : pointee(callback.returns) ? 'null' : '0'}`;
  }

  /** A string's `length` is not that of its UTF-8. */
  private lengthOf(index: number): string {
    const [{ type }, array] = [this.type.params[index], this.labels[index]];
    const element = bare(pointee(type) ?? type);
    if (element.kind === 'void') return `${array}.byteLength`;
    const isUtf8 = isText(type) && element.kind === 'integer' && element.name === 'char';
    return isUtf8 ? `Buffer.byteLength(${array})` : `${array}.length`;
  }

  /** What C is known to write through gets its cell, and a length is taken from its array. */
  raw(): string {
    const { type, labels, keys, survey } = this;
    const cells: string[] = [];
    const args = type.params.map((param, index) => {
      const [{ mode, of = [], value }, to] = [this.rulesAt(index), pointee(param.type)];
      if (mode === 'data' || mode === 'destroy') return 'null';
      if (mode === 'length' && !to) return this.lengthOf(keys.indexOf(of[0]));
      if (!to || value || (mode !== 'out' && mode !== 'count' && mode !== 'error')) return this.argument(index, false);
      const object = print(survey.types.runtime(bare(param.declaredType).kind === 'array' ? param.declaredType : to));
      cells.push(`const ${labels[index]} = ${isRecord(bare(to)) ? `new ${object}()` : `$.cell(${object})`};`);
      return labels[index];
    });
    const text = [...cells, called(declaring(this.result) + this.name, args, this.width)].join('\n');
    const used = [...new Set([...text.matchAll(/\$\.(\w+)/g)].map(([, name]) => name))].sort();
    return (
      (used.length > 0 ? `import { ${used.join(', ')} } from 'hbind/runtime';\n\n` : '') + text.replaceAll('$.', '')
    );
  }

  friendly(): string {
    const { type, plan, labels } = this;
    const indexes = [...type.params.keys()];
    const outputs = [
      ...(plan.values[RESULT]?.mode ? [] : this.result.map((name) => [name, plan.values[RESULT] ?? {}] as const)),
      ...indexes
        .filter((index) => isOutput(this.rulesAt(index)))
        .map(
          (index) =>
            [
              this.rulesAt(index).mode === 'inout' ? `${labels[index]}After` : labels[index],
              this.rulesAt(index),
            ] as const,
        ),
    ];
    const isOwned = outputs.some(([, { free, text, length, terminated }]) => free && !(text ?? length ?? terminated));
    const args = indexes.filter((index) => isInput(this.rulesAt(index))).map((index) => this.argument(index, true));
    return called(
      declaring(
        outputs.map(([name]) => name),
        isOwned ? 'using' : 'const',
      ) + this.name,
      args,
      this.width,
    );
  }
}

export function callsOf(
  { declaration, exported }: Entry,
  survey: Survey,
  width: number,
): Pick<Details, 'call' | 'friendlyCall' | 'rules'> {
  const subject = behind(declaration);
  if ((subject.kind !== 'function' && subject.kind !== 'inline' && subject.kind !== 'macro') || exported === undefined)
    return {};
  const [{ name }, type] = [subject, prototypeOf(subject)];
  const { found, own } = survey.suggestionsFor(name);
  const plan = own.length > 0 ? found.planOf(name, own) : undefined;
  const call = new Call(exported, type, plan ?? { values: {} }, survey, width);
  return {
    call: call.raw(),
    friendlyCall: plan && call.friendly() !== call.raw() ? call.friendly() : undefined,
    rules:
      own.length > 0
        ? own.map((each) => `${describe(each, found.parametersOf(name))} // ${each.basis}: ${each.evidence}`)
        : undefined,
  };
}
