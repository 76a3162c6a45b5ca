import type { Adjustments, Plan } from '../model/adjustments.js';
import type { CFunction, Declaration } from '../model/declaration.js';
import { parameterKeys, prototypeOf } from '../model/signature.js';
import { RESULT } from '../runtime/pure/plan.js';
import type { Reading } from '../pipeline/read.js';

function planPhrases(
  { values, errcheck, failsIf, message }: Plan,
  keys: readonly string[],
): (string | false | undefined)[] {
  const position = (key: string): string => (key === RESULT ? key : String(keys.indexOf(key) + 1));
  const outputs = Object.keys(values).filter((key) => values[key].mode === 'out');
  const each = Object.entries(values).flatMap(([key, rules]) => {
    const { mode, of, length, free, freeItems, parent, keptBy, value, initial = {} } = rules;
    const at = position(key);
    return [
      mode &&
        mode !== 'out' &&
        !(mode === 'status' && errcheck === 'nonzero') &&
        `${mode === 'data' ? 'closure' : mode} ${at}${of ? ` of ${of.map(position).join(', ')}` : ''}`,
      length && `array ${at} of length ${position(length)}`,
      ...(['terminated', 'text', 'once', 'replaces'] as const).map((flag) => rules[flag] && `${flag} ${at}`),
      rules.nullable !== undefined && `${rules.nullable ? 'nullable' : 'nonnull'} ${at}`,
      free && (key === RESULT ? `free ${free.name}` : `owns ${at} with ${free.name}`),
      freeItems && `ownsItems ${at} with ${freeItems.name}`,
      parent && `parent ${position(parent)} of ${at}`,
      rules.fate && `${rules.fate} ${rules.ofItems ? 'items of ' : ''}${at}`,
      keptBy && `keeps ${at}${keptBy === true ? '' : ` for ${position(keptBy)}`}`,
      value && `value ${at} is ${value.text}`,
      ...Object.entries(initial).map(([field, { text }]) => `initial ${at}.${field} is ${text}`),
    ];
  });
  return [
    outputs.length > 0 && `out ${outputs.map(position).join(', ')}`,
    errcheck && `errors ${errcheck}`,
    failsIf && `failsIf ${failsIf.text}`,
    message && `message ${message.text}`,
    ...each,
  ];
}

const methodNames = new WeakMap<Adjustments, Map<Declaration, string>>();

function methodNameOf(declaration: Declaration, adjustments: Adjustments): string | undefined {
  if (!methodNames.has(adjustments)) {
    const all = [...adjustments.handles.values()].flatMap(({ methods }) => [...methods]);
    methodNames.set(adjustments, new Map(all.map(([name, each]) => [each, name])));
  }
  return methodNames.get(adjustments)!.get(declaration);
}

/** What the rules made of a declaration, a phrase for each effect. Parameters go by position, since names may change. */
export function rulesOn(declaration: Declaration, { api, ruled }: Reading): string[] | undefined {
  const { calls, handles, numbers, types } = ruled.adjustments;
  const { name, isExported } = ruled.api.bindings.get(declaration)!;
  const { out, errors, free, plan } = calls.get(declaration) ?? {};
  const [handle, method] = [
    'layout' in declaration && handles.get(declaration),
    methodNameOf(declaration, ruled.adjustments),
  ];
  const fields = 'layout' in declaration ? (declaration.layout?.fields ?? []) : [];
  const effects = [
    isExported && name !== api.bindings.get(declaration)!.name && `rename ${name}`,
    out?.length && `out ${out.map((index) => index + 1).join(', ')}`,
    errors && `errors ${errors}`,
    free && `free ${free.name}`,
    ...(plan ? planPhrases(plan, parameterKeys(prototypeOf(declaration as CFunction))) : []),
    handle && `destructor ${handle.destructor.name}`,
    method && `method ${method}`,
    declaration.kind === 'typedef' && numbers.has(declaration) && 'asNumber',
    types.has(declaration) && 'keepPointers',
    ...fields.map((field) => types.has(field) && `keepPointers ${field.name}`),
  ].filter((effect) => typeof effect === 'string');
  return effects.length > 0 ? effects : undefined;
}
