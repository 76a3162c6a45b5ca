// Questions about constants. A number is converted to a known type, so that it reads right even if its own type has
// changed. Anything else is stored as it is, and read back through the layout in the lock.
import { isNameable, nameIn, type LockedConstant, type LockedValue } from '../../lock/lock.js';
import type { LockedType } from '../../lock/type-text.js';
import { valueText } from '../../lock/values.js';
import { unchecked } from '../../model/catalogue/verify.js';
import { ValueReader } from '../data.js';
import { differences, subjectOf } from '../findings.js';
import { typeOf } from '../spelling.js';
import { numbersLine, type Question, type Questions } from './question.js';

type Asked = Pick<Question, 'judge' | 'optional'> & { readonly c: string };

function integerQuestion(label: string, name: string, value: string, isWide: boolean): Asked {
  const high = isWide ? `(unsigned __int128)(${name}) >> 64` : `(${name}) < 0 ? -1 : 0`;
  return {
    c: numbersLine(label, [`(unsigned long long)(${name})`, high, `(${name}) < 0`]),
    judge: (data) => {
      const bits = data.unsigned(0, 16);
      const actual = data.unsigned(16, 1) ? BigInt.asIntN(128, bits) : bits;
      return differences('value', value, data.addresses.size > 0 ? 'an address' : actual);
    },
  };
}

function valueQuestion(
  label: string,
  name: string,
  constant: LockedConstant,
  type: LockedType,
  value: LockedValue,
  questions: Questions,
): Asked {
  const { types } = questions;
  const scalar = types.arithmeticOf(type);
  if (scalar?.kind === 'integer') return integerQuestion(label, name, valueText(value), scalar.bits > 64);
  const isStored = constant.origin === 'static' && !scalar;
  return {
    c: isStored ? `void *${label} = (void *)&${name};` : `${scalar?.name ?? typeOf(name)} ${label} = ${name};`,
    // A compiler need not take a compound literal, or another constant object, as an initialiser.
    optional: scalar ? undefined : 'value',
    judge: (data, assembly) => {
      const object = isStored ? assembly.get(data.addresses.get(0)!) : data;
      const actual = object ? valueText(new ValueReader(object, assembly, types).whole(type, value)) : 'not constant';
      return differences('value', valueText(value), actual);
    },
  };
}

export function askConstant(key: string, constant: LockedConstant, questions: Questions): void {
  const [subject, name] = [subjectOf(key), nameIn(key)];
  if (constant.value === undefined) return questions.skip(subject, unchecked.positional());
  if (constant.type === 'void') return questions.skip(subject, unchecked.untyped());
  const type = questions.types.parse(constant.type);
  // What a macro hides is asked about once the macro is gone; anything else, as C code would see it.
  const isHidden = !isNameable(key);
  const kept = isHidden ? undefined : questions.keepType(name);
  questions.askFacts(subject, questions.typeFacts(subject, kept?.type ?? name, type), { early: kept?.early });
  questions.ask(subject, (label) => {
    const { c, ...rest } = valueQuestion(label, name, constant, type, constant.value!, questions);
    return { [isHidden ? 'late' : 'early']: c, ...rest };
  });
}
