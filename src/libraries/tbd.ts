// Apple's text stubs, which stand for a library when a program is linked. Versions 1 to 4 are YAML, with one document for
// the library and one for each that it re-exports. Version 5 is JSON.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Yaml from 'js-yaml';
import type { Target } from '../target/target.js';

export interface Stub {
  readonly installName: string;
  /** With their leading underscore. */
  readonly symbols: readonly string[];
  /** The install names of the libraries whose symbols it offers as its own. */
  readonly reexports: readonly string[];
}

type Section = Readonly<Record<string, unknown>>;

const sections = (value: unknown): Section[] => (Array.isArray(value) ? value.map(Object) : []);
const words = (value: unknown): string[] => (Array.isArray(value) ? value.map(String) : []);

const SYMBOL_KEYS = [
  'symbols',
  'weak-symbols',
  'weak-def-symbols',
  'thread-local-symbols',
  'global',
  'weak',
  'thread_local',
];

function stubOf(library: Section, { arch }: Target): Stub {
  const targetsOf = ({ targets, archs }: Section): string[] => [
    ...words(targets),
    ...words(archs).map((each) => `${each}-macos`),
  ];
  const all = [...targetsOf(library), ...sections(library.target_info).map(({ target }) => String(target))];
  // The system's libraries are built as arm64e, and serve arm64 too.
  const wanted = (arch === 'aarch64' ? ['arm64', 'arm64e'] : [arch])
    .map((each) => `${each}-macos`)
    .find((each) => all.includes(each));
  const applies = (section: Section): boolean =>
    wanted !== undefined && [targetsOf(section)].some((own) => own.length === 0 || own.includes(wanted));
  const under = (...keys: string[]): Section[] => keys.flatMap((key) => sections(library[key])).filter(applies);
  const exported = under('exports', 'reexports', 're-exports', 'exported_symbols', 'reexported_symbols');
  return {
    installName: String(library['install-name'] ?? sections(library.install_names)[0]?.name ?? ''),
    symbols: exported
      .flatMap((section): Section[] => [section, Object(section.text), Object(section.data)])
      .flatMap((part) => SYMBOL_KEYS.flatMap((key) => words(part[key]))),
    reexports: under('exports', 'reexported-libraries', 'reexported_libraries').flatMap((section) =>
      ['re-exports', 'libraries', 'names'].flatMap((key) => words(section[key])),
    ),
  };
}

function librariesIn(text: string): Section[] {
  if (text.trimStart().startsWith('{')) {
    const { main_library: main, libraries = [] } = JSON.parse(text);
    return sections([main, ...libraries]);
  }
  // Few runs read YAML, so the others do not load its parser.
  const yaml: typeof Yaml = createRequire(import.meta.url)('js-yaml');
  return sections(yaml.loadAll(text.replace(/^--- !\S+/gm, '---'), null, { schema: yaml.FAILSAFE_SCHEMA }));
}

/** The library comes first. Nothing for a file that is no stub. */
export function readStubs(file: string, target: Target): Stub[] {
  try {
    const stubs = librariesIn(readFileSync(file, 'utf8')).map((library) => stubOf(library, target));
    return stubs.filter(({ installName }) => installName !== '');
  } catch {
    return [];
  }
}
