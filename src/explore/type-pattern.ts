// A type as the user types it after --takes or --returns. It matches through typedefs, so `struct ssl_st *` finds an
// `SSL *`. `const` narrows the match, and leaving it out does not.
import { explore } from '../model/catalogue/explore.js';
import { HbindError } from '../model/diagnostic.js';
import { FLOAT_NAMES, INTEGER_NAMES } from '../runtime/pure/scalars.js';
import { spell } from '../model/spell.js';
import { bare, isRecord, type CType } from '../model/type.js';
import { isTagged } from './entry.js';
import { entriesNamed, nearestNames } from './lookup.js';
import type { Survey } from './survey.js';
import { identityOf, layersOf } from './uses.js';

const BASIC_NAMES: readonly string[] = ['void', ...INTEGER_NAMES, ...FLOAT_NAMES];

const isType = (subject: { readonly kind: string }): subject is CType =>
  subject.kind === 'typedef' || isTagged(subject);

/** `long unsigned int` is `unsigned long`. */
function basicName(words: readonly string[]): string | undefined {
  const key = (parts: readonly string[]): string => {
    const implied = parts.includes('char') ? [] : ['int', 'signed'];
    const kept = parts.filter((word) => !implied.includes(word)).map((word) => (word === 'bool' ? '_Bool' : word));
    return kept.sort().join(' ');
  };
  return words.length > 0 ? BASIC_NAMES.find((name) => key(name.split(' ')) === key(words)) : undefined;
}

function namedType(name: string, survey: Survey): CType {
  for (const { declaration } of entriesNamed(survey, name)) if (isType(declaration)) return declaration;
  const types = survey.entries.filter(({ declaration }) => isType(declaration));
  throw new HbindError(explore.unknownTypeName(name, nearestNames(name, types)));
}

export function typeMatcher(text: string, survey: Survey): (type: CType) => boolean {
  const stars = text.split('*').length - 1;
  const written = text.split('*')[0].match(/\S+/g) ?? [];
  const words = written.filter((word) => !/^(const|volatile)$/.test(word));
  const needsConst = written.some((word) => word === 'const');
  const basic = basicName(words);
  const wanted = basic === undefined ? identityOf(namedType(words.join(' '), survey)) : undefined;

  // Handles go by their bare names: someone who asks what takes an `SSL` means an `SSL *` too.
  const isHandle = stars === 0 && wanted !== undefined && (isRecord(wanted) || bare(wanted).kind === 'void');
  const isWanted = (type: CType): boolean =>
    wanted ? type === wanted : ['void', 'integer', 'float'].includes(type.kind) && spell(type) === basic;
  return (type) =>
    layersOf(type).some(
      (layer) => isWanted(layer.type) && (isHandle || layer.depth === stars) && (layer.isConst || !needsConst),
    );
}
