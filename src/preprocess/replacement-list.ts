// A macro's body, parsed once into operands so that each invocation only has to fill them in.
import { problems } from '../model/catalogue/preprocess.js';
import type { Definition } from './macro.js';
import type { PPToken } from './pp-token.js';
import { errorAt } from './source.js';

/** A plain token, a parameter or a `__VA_OPT__(...)`, with the `#` and `##` that apply to it. */
export interface Operand {
  /** The first token, which is the `#` if there is one. */
  readonly token: PPToken;
  /** The parameter's index, or -1. */
  readonly parameter: number;
  /** What `__VA_OPT__` holds. */
  readonly optional: readonly Operand[] | null;
  readonly isStringized: boolean;
  readonly pastesLeft: boolean;
  readonly pastesRight: boolean;
}

export function replacementList(macro: Definition): readonly Operand[] {
  return (macro.operands ??= parseOperands(macro, new Map(macro.params?.map((name, at) => [name, at])), macro.body));
}

function parseOperands(macro: Definition, parameters: Map<string, number>, body: readonly PPToken[]): Operand[] {
  if (body[0]?.text === '##' || body.at(-1)?.text === '##') {
    throw malformed(macro, body[0], "'##' needs an operand on each side");
  }
  const operands: Operand[] = [];
  for (let index = 0; index < body.length; index++) {
    const token = body[index];
    if (token.text === '##') continue;
    const pastesLeft = index > 0 && body[index - 1].text === '##';
    const isStringized = token.text === '#' && macro.params !== null;
    if (isStringized) index++;

    const name = body[index]?.kind === 'identifier' ? body[index].text : '';
    const parameter = parameters.get(name) ?? -1;
    let optional: Operand[] | null = null;
    if (name === '__VA_OPT__' && macro.isVariadic) {
      const close = endOfOptional(macro, body, index);
      optional = parseOperands(macro, parameters, body.slice(index + 2, close));
      index = close;
    }
    if (isStringized && parameter < 0 && !optional) throw malformed(macro, token, "'#' is not followed by a parameter");
    const pastesRight = index + 1 < body.length && body[index + 1].text === '##';
    operands.push({ token, parameter, optional, isStringized, pastesLeft, pastesRight });
  }
  return operands;
}

/** The index of the parenthesis that closes the `__VA_OPT__` at `start`. */
function endOfOptional(macro: Definition, body: readonly PPToken[], start: number): number {
  if (body[start + 1]?.text === '(') {
    for (let index = start + 1, depth = 0; index < body.length && body[index].text !== '__VA_OPT__'; index++) {
      if (body[index].text === '(') depth++;
      else if (body[index].text === ')' && --depth === 0) return index;
    }
  }
  throw malformed(macro, body[start], '__VA_OPT__ needs parentheses, with no other __VA_OPT__ inside them');
}

function malformed(macro: Definition, at: PPToken, reason: string): Error {
  return errorAt(at, problems.malformedMacro(macro.name, reason));
}
