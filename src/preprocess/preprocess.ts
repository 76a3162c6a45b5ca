import { flags } from '../model/catalogue/flags.js';
import { untoldExtensions } from '../target/flags.js';
import { predefinedMacros } from '../target/predefined.js';
import { checkBracketDepth } from './brackets.js';
import { defineBuiltins } from './builtins.js';
import { Comments, textBetween } from './comments.js';
import { Directives } from './directives.js';
import { decodeBytes, encodeBytes } from './encoding.js';
import { LateExpansion } from './late-expansion.js';
import type { Definition } from './macro.js';
import type { PPToken } from './pp-token.js';
import { Pragmas } from './pragmas.js';
import type { Preprocessed, PreprocessOptions } from './preprocessed.js';
import { Reader } from './reader.js';
import { isStdin, stdinText, whyNotC } from './roots.js';
import type { Found } from './search.js';
import { Source } from './source.js';
import { Unit } from './unit.js';

const EXTENSION_TEST = /^[ \t]*#[ \t]*(?:el)?if.*\b(__(?:AVX\w*|S?SSE[34]\w*|FMA|BMI2?|AES|F16C)__|__ARM_FEATURE_\w+)/m;

/** Reads headers into one translation unit, or throws an `HbindError`. */
export function preprocess(options: PreprocessOptions): Preprocessed {
  const { target, headers, forcedIncludes = [] } = options;
  const unit = new Unit(options);
  const { search } = unit;
  const pragmas = new Pragmas(unit);
  const reader = new Reader(unit, new Directives(unit, pragmas));
  const readFile = (found: Found): void => reader.read(search.read(found, null), found);

  defineBuiltins(unit, pragmas);
  const definitions = predefinedMacros(target).map((definition) => `#define ${definition}\n`);
  reader.read(Source.virtual('<built-in>', `${target.builtinDeclarations}\n${definitions.join('')}`), null);
  for (const line of commandLine(options)) reader.read(Source.virtual('<command line>', encodeBytes(line)), null);

  // GCC lets glibc add its own predefined macros.
  const libraryMacros =
    target.environment === 'gnu' && search.find({ name: 'stdc-predef.h', isQuoted: false }, null, false);
  if (libraryMacros) readFile(libraryMacros);
  for (const name of forcedIncludes) readFile(search.findRoot(name));
  const included: Preprocessed['included'][number][] = [];
  let notC: Preprocessed['notC'];
  const readRoot = (name: string, isOneOfMany: boolean): Source => {
    const found = isStdin(name) ? search.stdin() : search.findRoot(name);
    const source = isStdin(name) ? new Source(found, stdinText()) : search.read(found, null);
    // A header without a guard can't be read twice.
    if (isOneOfMany && source.wasEntered) return source;
    const { length } = unit.output;
    reader.read(source, found);
    if (!isOneOfMany && !found.isSystem) notC ??= whyNotC(source, unit.output.slice(length));
    included.push(isStdin(name) ? { text: decodeBytes(source.text) } : name);
    return source;
  };
  const roots = headers.flatMap((name) => {
    const listed = isStdin(name) ? undefined : search.listRoots(name);
    return listed ? listed.map((each) => readRoot(each, true)) : readRoot(name, false);
  });
  const flag = untoldExtensions(target);
  for (const { isSystem, text, name } of flag ? search.files.all() : []) {
    const [, macro] = (!isSystem && EXTENSION_TEST.exec(text)) || [];
    if (macro && !unit.macros.has(macro)) unit.warnings.push(flags.processorTested(flag!, macro, name));
  }
  checkBracketDepth(unit.output);

  const comments = new Comments();
  const late = new LateExpansion(unit);
  return {
    tokens: unit.output,
    macros: definedMacros(unit),
    packChanges: pragmas.packChanges,
    switches: pragmas.switches,
    unknownPragmas: pragmas.unknownPragmas,
    externalNames: pragmas.externalNames,
    weakNames: pragmas.weakNames,
    roots,
    included,
    notC,
    files: search.files.all(),
    warnings: unit.warnings,
    placeOf: (token: PPToken) => token.file.placeAt(token.offset),
    includeChain: (file: Source) => file.includeChain(),
    commentFor: (first: PPToken, last: PPToken) => comments.forTokens(first, last),
    textOf: (first: PPToken, last: PPToken) => textBetween(first, last),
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
