// Reads a GObject-Introspection file into the gtk-doc annotations that it was made from.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Saxes from 'saxes';
import { rules } from '../../model/catalogue/rules.js';
import { HbindError } from '../../model/diagnostic.js';
import type { Tags } from './tags.js';

interface Element {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: Element[];
}

export interface Gir {
  readonly file: string;
  /** By the C name. `count` is the number of parameters before any `...`. */
  readonly functions: ReadonlyMap<string, { readonly tags: Tags; readonly count: number }>;
  /** Each C type's name, and that of the function which frees it. */
  readonly destructors: ReadonlyMap<string, string>;
}

function parse(text: string): Element {
  const open: Element[] = [{ name: '', attributes: {}, children: [] }];
  // Few runs read XML, so the others do not load its parser.
  const { SaxesParser }: typeof Saxes = createRequire(import.meta.url)('saxes');
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const element = { name, attributes, children: [] };
    open[0].children.push(element);
    open.unshift(element);
  });
  parser.on('closetag', () => open.shift());
  parser.write(text).close();
  return open[0].children[0];
}

const child = (element: Element | undefined, name: string): Element | undefined =>
  element?.children.find((each) => each.name === name);

const parametersOf = (callable: Element): Element[] =>
  (child(callable, 'parameters')?.children ?? []).filter((each) => !child(each, 'varargs'));

/** The file counts parameters from 0, and leaves the instance out: `first` is the C position of its first. */
function tagsOf(value: Element, first: number): string[] {
  const { direction, closure, destroy, scope, nullable } = value.attributes;
  const [array, transfer] = [child(value, 'array')?.attributes, value.attributes['transfer-ownership']];
  const at = (index: string): number => Number(index) + first;
  const extent = array?.length
    ? `length=${at(array.length)}`
    : array?.['fixed-size']
      ? `fixed-size=${array['fixed-size']}`
      : `zero-terminated=${array?.['zero-terminated'] ?? 1}`;
  const tags = [
    direction && `${direction}${value.attributes['caller-allocates'] === '1' ? ' caller-allocates' : ''}`,
    // An array with a name is a struct, such as GPtrArray.
    array && !array.name && `array ${extent}`,
    transfer && `transfer ${transfer}`,
    closure && `closure ${at(closure)}`,
    destroy && `destroy ${at(destroy)}`,
    scope && `scope ${scope}`,
    nullable === '1' && 'nullable',
  ];
  return tags.filter((tag) => typeof tag === 'string');
}

function describe(callable: Element): { tags: Tags; count: number } {
  const [params, result] = [parametersOf(callable), child(callable, 'return-value')];
  const first = params[0]?.name === 'instance-parameter' ? 2 : 1;
  const all = [result ? tagsOf(result, first) : [], ...params.map((param) => tagsOf(param, first))];
  if (callable.attributes.throws === '1') all.push(['throws']);
  return { tags: new Map(all.entries()), count: all.length - 1 };
}

function destructorOf({ name, attributes, children }: Element): string | undefined {
  const named = attributes['glib:unref-func'] ?? attributes['free-function'];
  if (named || attributes['glib:fundamental']) return named;
  if (name === 'class' || name === 'interface') return 'g_object_unref';
  const method = (verb: string): Element | undefined =>
    children.find((each) => each.attributes.name === verb && parametersOf(each).length === 1);
  return (method('unref') ?? method('free'))?.attributes['c:identifier'];
}

export function readGir(file: string, cwd: string): Gir {
  let namespace: Element | undefined;
  try {
    namespace = child(parse(readFileSync(resolve(cwd, file), 'utf8')), 'namespace');
  } catch (error) {
    throw new HbindError({ ...rules.girUnreadable(file, (error as Error).message), setting: ['gir'] });
  }
  if (!namespace) throw new HbindError({ ...rules.girUnreadable(file, 'it has no <namespace>'), setting: ['gir'] });
  const functions = new Map<string, ReturnType<typeof describe>>();
  const destructors = new Map<string, string>();
  for (const element of namespace.children) {
    const [type, free] = [element.attributes['c:type'], destructorOf(element)];
    if (type && free) destructors.set(type, free);
    for (const callable of [element, ...element.children]) {
      const name = /^(?:function|method|constructor)$/.test(callable.name) && callable.attributes['c:identifier'];
      if (name && !functions.has(name)) functions.set(name, describe(callable));
    }
  }
  return { file, functions, destructors };
}
