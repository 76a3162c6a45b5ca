import { predefinedMacros } from '../target/predefined.js';
import { checkBracketDepth } from './brackets.js';
import { defineBuiltins } from './builtins.js';
import { Comments } from './comments.js';
import { Directives } from './directives.js';
import { encodeBytes } from './encoding.js';
import { LateExpansion } from './late-expansion.js';
import type { Definition } from './macro.js';
import type { PPToken } from './pp-token.js';
import { Pragmas } from './pragmas.js';
import type { Preprocessed, PreprocessOptions } from './preprocessed.js';
import { Reader } from './reader.js';
import type { Found } from './search.js';
import { Source } from './source.js';
import { Unit } from './unit.js';

/** Reads headers into one translation unit, or throws an `HbindError`. */
export function preprocess(options: PreprocessOptions): Preprocessed {
  const { target, headers, forcedIncludes = [] } = options;
  const unit = new Unit(options);
  const { search } = unit;
  const pragmas = new Pragmas(unit);
  const reader = new Reader(unit, new Directives(unit, pragmas));
  const readFile = (found: Found): Source => {
    const source = search.read(found, null);
    reader.read(source, found);
    return source;
  };

  defineBuiltins(unit, pragmas);
  const definitions = predefinedMacros(target).map((definition) => `#define ${definition}\n`);
  reader.read(Source.virtual('<built-in>', `${target.builtinDeclarations}\n${definitions.join('')}`), null);
  for (const line of commandLine(options)) reader.read(Source.virtual('<command line>', encodeBytes(line)), null);

  // GCC lets glibc add its own predefined macros.
  const libraryMacros =
    target.environment === 'gnu' && search.find({ name: 'stdc-predef.h', isQuoted: false }, null, false);
  if (libraryMacros) readFile(libraryMacros);
  for (const name of forcedIncludes) readFile(search.findRoot(name));
  const roots = headers.map((name) => readFile(search.findRoot(name)));
  checkBracketDepth(unit.output);

  const comments = new Comments();
  const late = new LateExpansion(unit);
  return {
    tokens: unit.output,
    macros: definedMacros(unit),
    packChanges: pragmas.packChanges,
    layoutPragmas: pragmas.layoutPragmas,
    unknownPragmas: pragmas.unknownPragmas,
    externalNames: pragmas.externalNames,
    weakNames: pragmas.weakNames,
    roots,
    files: search.files.all(),
    warnings: unit.warnings,
    placeOf: (token: PPToken) => token.file.placeAt(token.offset),
    includeChain: (file: Source) => file.includeChain(),
    commentFor: (first: PPToken, last: PPToken) => comments.forTokens(first, last),
    commentForMacro: (macro: Definition) => comments.forMacro(macro),
    expand(tokens, keep, passedOver) {
      const { length } = pragmas.passedOver;
      try {
        return late.expand(tokens, keep);
      } finally {
        const names = pragmas.passedOver.splice(length);
        passedOver?.push(...names);
      }
    },
  };
}

/** `-D` and `-U` as directives. As in GCC, a definition ends at a newline. */
function commandLine({ defines = [], undefines = [] }: PreprocessOptions): string[] {
  return [
    ...defines.map((text) => `#define ${text.includes('=') ? text.replace('=', ' ') : `${text} 1`}`),
    ...undefines.map((name) => `#undef ${name}`),
  ].map((line) => line.split(/[\r\n]/)[0]);
}

function definedMacros(unit: Unit): Map<string, Definition> {
  const macros = new Map<string, Definition>();
  unit.macros.forEach((macro, name) => typeof macro === 'object' && macros.set(name, macro));
  return macros;
}
