// What Microsoft's source annotation language states, in its present spelling and in its older one.
import type { Mark } from '../../model/annotations.js';
import { isScalar } from '../guessed/outputs.js';
import type { Subject, Value } from '../subject.js';
import { stateLength } from './attributes.js';

const spelled = ({ name, args }: Mark): string => (args.length > 0 ? `${name}(${args.join(', ')})` : name);

const OUT = /^(?:_Out_(?:opt_)?|_(?:COM_)?Outptr_\w*|_Deref_out_(?:opt_)?|__(?:deref_)?(?:opt_)?out(?:_opt)?)$/;
const INOUT = /^(?:_Inout_(?:opt_)?|__inout(?:_opt)?)$/;
const IN = /^(?:_In_\w*|__in(?:_\w+)?|_Reserved_)$/;
const ARRAY =
  /^_(?:In|Out|Inout|Ret|Outptr_(?:opt_)?result)_(?:opt_)?(?:reads|writes|updates|(?:byte)?(?:buffer|count|cap))_|^__(?:in|out|inout)_[eb]count/;

function stateValue(subject: Subject, value: Value): void {
  const find = (pattern: RegExp): Mark | undefined => value.marks.find(({ name }) => pattern.test(name));
  const [out, inout, array, ends] = [
    find(OUT),
    find(INOUT),
    find(ARRAY),
    find(/^_(?:Frees_ptr|Post_ptr_invalid|Post_invalid)_/),
  ];
  if (out && value.position > 0) subject.say('out', value, spelled(out));
  if (array) stateLength(subject, value, subject.named(array.args[0]), /byte|bcount/.test(array.name), spelled(array));
  if (inout && value.to && isScalar(value.to)) subject.say('inout', value, spelled(inout));
  if (out ?? inout ?? find(IN)) subject.settled.add(value);
  if (ends && value.position > 0) subject.say('ends', value, spelled(ends));
  const nullability = find(/^_(?:Ret|(?:COM_)?Outptr_\w*result)_\w*?(?:maybenull|notnull)_/);
  if (nullability)
    subject.say('nullable', value, spelled(nullability), { value: nullability.name.includes('maybenull') });
}

export function stateSal(subject: Subject): void {
  for (const value of [...subject.params, subject.result]) stateValue(subject, value);
  const success = subject.result.marks.find(({ name }) => name === '_Success_' || name === '__success');
  if (success?.args[0])
    subject.say('failsIf', undefined, spelled(success), {
      value: `!(${success.args[0].replace(/\breturn\b/g, 'result')})`,
    });
}
