import * as $ from '../../../runtime/index.js';
import type { CallTrial, Verdict } from '../trial.js';
import { hexOf, type Probe, type Subject } from './probe.js';

/** A value that no other of the call has. Its bytes make ordinary floating numbers, and are as a read and a write leave them. */
function sample(type: $.Type<unknown>, seed: number): [value: unknown, bytes: Uint8Array] {
  const object = $.array(type, 1);
  const bytes = $.bytesof(object);
  bytes.forEach(
    (_, at) => (bytes[at] = 0x21 + ((seed * 7 + at * 3) % 29) + (at % 16 === 7 && bytes.length > 8 ? 0x80 : 0)),
  );
  const value = object[0];
  const copy = $.array(type, 1);
  Reflect.set(copy, 0, value);
  return [value, $.bytesof(copy)];
}

export function tryCall({ params, result }: CallTrial, subject: Subject, probe: Probe): Verdict {
  const { signature } = subject;
  const args = signature.params.map(sample);
  const [, reply] = result ? sample(signature.returns, params.length) : [];
  if (reply) probe.reply.set(reply);
  probe.seen.fill(0, 0, (params.at(-1)?.at ?? 0) + (args.at(-1)?.[1].length ?? 0));
  const returned = probe.functionOf(subject)(...args.map(([value]) => value));

  const pairs = params.map(({ at, data }, index) => [
    `argument ${index + 1}`,
    hexOf(args[index][1], data),
    hexOf(probe.seen, data, at),
  ]);
  if (result && reply) {
    const object = $.array(signature.returns, 1);
    Reflect.set(object, 0, returned);
    pairs.push(['the result', hexOf(reply, result), hexOf($.bytesof(object), result)]);
  }
  const [what, expected, actual] = pairs.find(([, sent, arrived]) => sent !== arrived) ?? [];
  return what ? { kind: 'differs', what, expected, actual } : { kind: 'agrees' };
}
