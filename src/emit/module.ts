// A whole module of bindings.
import { dirname, join, sep } from 'node:path';
import type { Adjustments } from '../model/adjustments.js';
import type { Api, Library, Snippet } from '../model/api.js';
import type { Documented, RecordType } from '../model/declaration.js';
import type { Problem } from '../model/diagnostic.js';
import { contained, Refusal } from '../model/refusal.js';
import { repeatsItsTag } from '../model/walk.js';
import { wayFrom } from '../support/paths.js';
import type { Target } from '../target/target.js';
import { itemOf, type ItemOptions } from './declarations.js';
import { assignment, huggingCall, list, object, print, quoted, type Doc } from './doc.js';
import { snippetsIn } from './friendly.js';
import { handleInterface, handleMethods } from './handles.js';
import { hasTypes, printItem, type Item, type Language } from './item.js';
import { lineComment } from './jsdoc.js';
import { ModuleNames } from './names.js';
import { neededBy } from './needed.js';
import { moduleOrder } from './order.js';
import type { Shim } from './shim.js';
import { snippetValue } from './translate/routines.js';
import { Types } from './types.js';

/** The form of generated code. The runtime refuses one that it does not know. */
const FORMAT = 2;

export interface ModuleOptions {
  /** The absolute path that the module will have. */
  readonly path: string;
  /** `['ts']`, or `js` or `cjs` and then `dts`. */
  readonly languages: readonly Language[];
  /** Whether it is, or is compiled to, CommonJS. */
  readonly isCommonJs?: boolean;
  /** Whether an entry imports it on every platform, so that only its use on the wrong one can be refused. */
  readonly isOneOfSeveral?: boolean;
  /** Whether the headers' comments are carried over. */
  readonly docs: boolean;
  /** The folder of a copy of the runtime, to import in place of the package. */
  readonly runtime?: string;
  /** The exports that get code, with what they need. The others are only declared. The default is all. */
  readonly used?: ReadonlySet<string>;
}

export interface EmitOptions extends ModuleOptions {
  readonly target: Target;
  readonly libraries: readonly Library[];
  /** The symbols that the libraries export under another name. */
  readonly imports?: Readonly<Record<string, string>>;
  readonly versions?: ItemOptions['versions'];
  readonly adjustments: Adjustments;
  readonly shim?: Shim;
}

/** A file as the module at `path` names it. */
export function relativeReference(file: string, path: string): string {
  const reference = wayFrom(dirname(path), file);
  return reference.startsWith('../') ? reference : `./${reference}`;
}

/** A library as the module at `path` names it. */
export function libraryReference({ name, location }: Library, path: string): string {
  return location === 'relative' ? relativeReference(name, path) : name;
}

/** What `$.bindings` is told of the module itself. */
function moduleEntries({ isCommonJs, isOneOfSeveral }: ModuleOptions, hasPaths: boolean): [string, Doc][] {
  const entries: [string, Doc][] = isOneOfSeveral ? [['isOneOfSeveral', 'true']] : [];
  return hasPaths ? [...entries, ['base', isCommonJs ? '__filename' : 'import.meta']] : entries;
}

function libraryItem(options: EmitOptions): Item {
  const { target, libraries, imports = {}, path } = options;
  const entries: [string, Doc][] = [
    ['format', String(FORMAT)],
    ['target', quoted(target.triple)],
    [
      'libraries',
      list(
        '[',
        libraries.map((library) => quoted(libraryReference(library, path))),
        ']',
      ),
    ],
  ];
  const renamed = Object.entries(imports).map(([symbol, exported]) => [symbol, quoted(exported)] as const);
  if (renamed.length > 0) entries.push(['imports', object(renamed)]);
  const links = libraries.flatMap((each) =>
    each.linksTo ? [[libraryReference(each, path), quoted(relativeReference(each.linksTo, path))] as const] : [],
  );
  if (links.length > 0) entries.push(['links', object(links)]);
  entries.push(
    ...moduleEntries(
      options,
      libraries.some(({ location }) => location === 'relative'),
    ),
  );
  return {
    binding: { name: '$lib', isExported: true },
    identifier: '$lib',
    comment: '/** The libraries behind these bindings. They are loaded on first use. */\n',
    annotation: '$.Library',
    value: huggingCall('$.bindings', object(entries)),
  };
}

function shimItem({ library, command }: Shim, options: EmitOptions): Item {
  const { target, path } = options;
  const reference = libraryReference({ name: library, location: 'relative' }, path);
  const advice = `Build it in the folder of these bindings with: ${command(dirname(path))}`;
  const entries: [string, Doc][] = [
    ['format', String(FORMAT)],
    ['target', quoted(target.triple)],
    ['libraries', `[${quoted(reference)}]`],
    ...moduleEntries(options, true),
    ['advice', quoted(advice)],
  ];
  return {
    binding: { name: '$shim', isExported: true },
    identifier: '$shim',
    comment: '/** The library of C wrappers. All else works without it. */\n',
    annotation: '$.Library',
    value: huggingCall('$.bindings', object(entries)),
  };
}

/**
 * To check a use of a `const` inside a function, TypeScript walks back through every declaration before it, which
 * takes minutes for a module the size of OpenSSL's. It does not do so for an exported `let`, which importers can't
 * change either.
 */
const MOST_CONSTS = 4000;
const LET_NOTE = '// `let` in place of `const` keeps type-checking a module of this size quick.\n';

/** Beyond this size, checking the module's own code is most of what TypeScript does for a program. Its types still apply. */
const MOST_CHECKED = 1000;
const UNCHECKED_NOTE = '// @ts-nocheck: uses of this module are checked as ever, and only its own text is not.\n';

/** An item's text is a tree of small strings until it is joined, and the collector would have to keep moving them all. */
const ITEMS_PER_JOIN = 64;

export class ModuleText {
  private readonly joined: string[] = [];
  private readonly parts: string[];
  private readonly keyword: 'const' | 'let';
  private wasSpaced = true;

  constructor(
    readonly language: Language,
    { headers, declarations }: Pick<Api, 'headers' | 'declarations'>,
    { runtime, path, isCommonJs }: ModuleOptions,
  ) {
    this.keyword = language === 'ts' && declarations.length > MOST_CONSTS ? 'let' : 'const';
    const banner = lineComment(`Generated by hbind from ${headers.join(', ').replaceAll(sep, '/')}. Do not edit.`);
    const specifier = runtime ? relativeReference(join(runtime, 'index.js'), path) : 'hbind/runtime';
    const isUnchecked = hasTypes(language) && declarations.length > MOST_CHECKED;
    this.parts = [`${banner}\n${isUnchecked ? UNCHECKED_NOTE : ''}${this.keyword === 'let' ? LET_NOTE : ''}`];
    if (language === 'cjs') this.addLine(`'use strict';\nconst $ = require(${quoted(specifier)});`);
    else this.addLine(`import * as $ from ${quoted(specifier)};`);
    if (language === 'ts' && isCommonJs) this.addLine('declare const __filename: string;');
  }

  addLine(line: string): void {
    this.parts.push(`${line}\n`);
  }

  /** Constants stand together; all else has a blank line on each side, so that a new one adds only its own lines. */
  add(item: Item, hasCode = true): void {
    if (!hasCode && !hasTypes(this.language)) return;
    const printed = printItem(item, hasCode ? this.language : 'dts', this.keyword);
    const isSpaced =
      item.annotation !== undefined && (hasTypes(this.language) || printed.indexOf('\n') < printed.length - 1);
    this.parts.push(isSpaced || this.wasSpaced ? `\n${printed}` : printed);
    this.wasSpaced = isSpaced;
    if (this.parts.length >= ITEMS_PER_JOIN) this.joined.push(this.parts.splice(0).join(''));
  }

  /** Without an export list of its own, a declaration file exports everything in it. */
  finish(): string {
    return [...this.joined, ...this.parts, this.language === 'dts' ? '\nexport {};\n' : ''].join('');
  }
}

/** Some routines could not be written. The module needs a reading that skips them, and what depends on them. */
export class Unwritten extends Error {
  constructor(readonly problems: ReadonlyMap<string, Problem>) {
    super([...problems].map(([name, { message }]) => `${name}: ${message}`).join('\n'));
  }
}

/** A statement after the declarations. It is needed with the identifier `owner`. */
interface Trailer {
  readonly owner: string;
  readonly declared?: () => string;
  readonly code: string;
}

function trailersOf({ requirements }: Api, types: Types, { adjustments, docs, languages }: EmitOptions): Trailer[] {
  const valueOf = (snippet: Snippet): Doc => snippetValue(snippet, types, languages.includes('ts'));
  const rules = snippetsIn(adjustments.calls.values()).map((snippet): Trailer => {
    const owner = types.names.ofSnippet(snippet);
    return { owner, code: assignment(`const ${owner}`, valueOf(snippet)) };
  });
  const handles = [...adjustments.handles].map(([type, handle]): Trailer => {
    const record = type as RecordType;
    return {
      owner: types.names.of(record),
      declared: () => handleInterface(record, handle, types, docs),
      code: handleMethods(record, handle, types),
    };
  });
  const guards = requirements.map((requirement): Trailer => {
    const tests = [requirement, ...requirement.parts].map((each) => [each.text, valueOf(each)] as const);
    return { owner: '$lib', code: print([huggingCall('$lib.require', object(tests, true)), ';']) };
  });
  const shared = [...types.shared.values()].map(({ identifier, value }): Trailer => ({
    owner: identifier,
    code: assignment(`const ${identifier}`, value),
  }));
  return [...shared, ...rules, ...handles, ...guards];
}

/** One that is exported under another name always stays, since that export can't be a mere declaration. */
function neededIn(items: readonly Item[], trailers: readonly Trailer[], used: ReadonlySet<string>): Set<string> {
  const code = new Map(items.map(({ identifier, value }) => [identifier, print(value)]));
  for (const { owner, code: more } of trailers) code.set(owner, `${code.get(owner) ?? ''} ${more}`);
  const isRoot = ({ binding: { name, isExported }, identifier }: Item): boolean =>
    isExported && (used.has(name) || name !== identifier || name === '$lib' || name === '$shim');
  return neededBy(
    items.filter(isRoot).map(({ identifier }) => identifier),
    code,
  );
}

/** The text of the module in each of the languages. */
export function emitModule(api: Api, options: EmitOptions): string[] {
  const types = new Types(new ModuleNames(api.bindings), options.target, options.adjustments);
  const twins = new Map<unknown, Documented>();
  for (const each of api.declarations) if (each.kind === 'typedef' && repeatsItsTag(each)) twins.set(each.type, each);

  const itemOptions = { docs: options.docs, isTyped: options.languages.includes('ts'), versions: options.versions };
  const texts = options.languages.map((language) => new ModuleText(language, api, options));
  const items = [libraryItem(options), ...(options.shim ? [shimItem(options.shim, options)] : [])];
  const unwritten = new Map<string, Problem>();
  // Without `used`, each item is written as it is made, and can be collected while it is young.
  const flush = (needed?: ReadonlySet<string>): void => {
    for (const item of items.splice(0)) for (const text of texts) text.add(item, needed?.has(item.identifier));
  };
  for (const declaration of moduleOrder(api.declarations)) {
    const write = (): void => {
      items.push(itemOf(declaration, types, itemOptions, twins.get(declaration)));
      if (!options.used) flush();
    };
    const isCode = declaration.kind === 'macro' || declaration.kind === 'inline' || declaration.kind === 'computed';
    const outcome = isCode ? contained(write) : write();
    if (outcome instanceof Refusal) unwritten.set(declaration.name, outcome.problem);
  }
  if (unwritten.size > 0) throw new Unwritten(unwritten);

  const trailers = trailersOf(api, types, options);
  const needed = options.used && neededIn(items, trailers, options.used);
  flush(needed);
  for (const { owner, declared, code } of trailers)
    for (const text of texts) {
      const parts = [
        hasTypes(text.language) && declared?.(),
        text.language !== 'dts' && needed?.has(owner) !== false && code,
      ];
      if (parts.some(Boolean)) text.addLine(`\n${parts.filter(Boolean).join('\n')}`);
    }
  return texts.map((text) => text.finish());
}
