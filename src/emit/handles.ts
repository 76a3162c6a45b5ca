// A type that has a destructor: the interface of its handles, and the statement that gives them their methods.
import type { Handle } from '../model/adjustments.js';
import type { Declaration, RecordType } from '../model/declaration.js';
import { parameterKeys } from '../model/signature.js';
import { huggingCall, object, print, propertyName, quoted, thunk, type Doc } from './doc.js';
import { methodSignature } from './friendly.js';
import { jsdoc, parameterNotes } from './jsdoc.js';
import type { Types } from './types.js';

/** The members of a pointer that a method can hide. */
const HIDEABLE = ['add', 'array', 'at', 'diff', 'equals', 'set', 'string'];

/** An editor shows a parameter's comment only from a signature that is written out. */
function memberOf(method: string, declaration: Declaration, types: Types, docs: boolean): Doc {
  const derived = `readonly ${propertyName(method)}: $.Method<typeof ${types.names.of(declaration)}>`;
  const { plan } = types.adjustments.calls.get(declaration) ?? { plan: { values: {} } };
  if (declaration.kind !== 'function' || !plan || !docs) return derived;
  const type = types.adjusted(declaration, declaration.type);
  const notes = parameterNotes(declaration.comment, parameterKeys(type));
  // Unquoted, `new(…)` would declare a constructor.
  const name = method === 'new' ? quoted(method) : propertyName(method);
  return notes.slice(1).some(Boolean) ? [name, methodSignature(type, plan, types, notes)] : derived;
}

export function handleInterface(
  record: RecordType,
  { name, destructor, methods }: Handle,
  types: Types,
  docs: boolean,
): string {
  const { names } = types;
  const hidden = HIDEABLE.filter((each) => methods.has(each))
    .map(quoted)
    .join(' | ');
  const base = `$.Handle<${names.of(record)}>`;
  const members = [...methods].map(([method, declaration]) => {
    const summary = docs ? declaration.comment?.split(/\n\s*\n|\n\s*[@\\]/)[0] : undefined;
    const comment = jsdoc({ comment: summary, deprecated: declaration.deprecated }, declaration.name, '  ');
    return `${comment}  ${print([memberOf(method, declaration, types, docs), ';'], '  ').trimStart()}\n`;
  });
  const comment = `A pointer to \`${names.bindingOf(record).name}\`, with its functions as methods. \`${destructor.name}\` frees it.`;
  const head = `export interface ${name} extends ${hidden ? `Omit<${base}, ${hidden}>` : base}`;
  return `${jsdoc({ comment }, undefined)}${head} {${members.length > 0 ? '\n' : ''}${members.join('')}}`;
}

export function handleMethods(record: RecordType, { methods }: Handle, { names }: Types): string {
  const table = object(
    [...methods].map(([method, declaration]) => [method, names.of(declaration)]),
    true,
  );
  return print([huggingCall('$.withMethods', names.of(record), thunk(table, true)), ';']);
}
