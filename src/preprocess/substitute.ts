// Argument substitution (C17 6.10.3.1 to 6.10.3.3, and C23's __VA_OPT__). An operand of `#` or `##` takes its argument
// as written; any other takes it fully expanded. An empty operand of `##` is a placemarker, which pastes to nothing.
import { problems } from '../model/catalogue/preprocess.js';
import type { Problem } from '../model/diagnostic.js';
import { Lexer } from './lexer.js';
import { LIMITS } from './limits.js';
import type { Definition } from './macro.js';
import { escapeQuotes, type PPToken, spelling, tokenAt, withHold, withSpace } from './pp-token.js';
import { isCounted, isPositional } from './token.js';
import { type Operand, replacementList } from './replacement-list.js';
import { excerpt } from './source.js';

export interface Replacement {
  readonly tokens: readonly PPToken[];
  /** Whether something that expanded to nothing left white space at the end, which `#` can show. */
  readonly endsWithSpace: boolean;
}

/** What substitution needs from the expander. */
export interface Substituter {
  readonly isMicrosoft: boolean;
  expandArgument(tokens: readonly PPToken[]): Replacement;
  spend(steps: number): void;
  error(problem: Problem): Error;
}

/** Thrown where `#` or `##` would see the name of a kept macro in place of its replacement. */
export class KeptOperand extends Error {}

/** How many bytes of a made token cost as much as one step. */
const BYTES_PER_STEP = 8;

const isPlacemarker = (token: PPToken): boolean => token.text === '';
const just = (tokens: readonly PPToken[]): Replacement => ({ tokens, endsWithSpace: false });

function withoutPlacemarkers(replacement: Replacement): Replacement {
  const tokens: PPToken[] = [];
  let owesSpace = false;
  for (const token of replacement.tokens) {
    if (!isPlacemarker(token)) tokens.push(withSpace(token, owesSpace || token.spaceBefore));
    owesSpace = isPlacemarker(token) && (owesSpace || token.spaceBefore);
  }
  return { tokens, endsWithSpace: owesSpace || replacement.endsWithSpace };
}

export class Substitution {
  private readonly expanded: (Replacement | undefined)[] = [];
  private hasPlacemarkers = false;

  /** `args` lacks its last entry where the variable arguments were left out altogether. */
  constructor(
    private readonly expander: Substituter,
    private readonly macro: Definition,
    private readonly args: readonly (readonly PPToken[])[],
  ) {}

  replacement(): Replacement {
    const filled = this.fill(replacementList(this.macro));
    return this.hasPlacemarkers ? withoutPlacemarkers(filled) : filled;
  }

  private fill(operands: readonly Operand[]): Replacement {
    const result: PPToken[] = [];
    let owesSpace = false;
    this.expander.spend(operands.length);
    for (let index = 0; index < operands.length; index++) {
      const operand = operands[index];
      const space: boolean = owesSpace || (index > 0 && operand.token.spaceBefore);
      if (operand.parameter < 0 && !operand.optional && !operand.pastesLeft) {
        result.push(withSpace(operand.token, space));
        owesSpace = false;
        continue;
      }
      const { tokens, endsWithSpace } = this.replace(operand);
      owesSpace = endsWithSpace || (tokens.length === 0 && space);
      if (tokens.length === 0) {
        // MSVC drops the comma without being asked by `##`.
        if (this.expander.isMicrosoft && this.isLeftOut(operand) && result.at(-1)?.text === ',') result.pop();
        continue;
      }
      this.expander.spend(tokens.length);

      const keepsOwnSpace = !operand.pastesRight && !operand.isStringized && tokens[0].spaceBefore;
      if (!operand.pastesLeft) result.push(withSpace(tokens[0], space || keepsOwnSpace));
      else if (!this.isCommaPaste(operands[index - 1], operand)) result.push(this.paste(result.pop()!, tokens[0]));
      else if (!this.isLeftOut(operand)) result.push(tokens[0]);
      else result[result.length - 1] = tokens[0];
      for (let rest = 1; rest < tokens.length; rest++) result.push(tokens[rest]);
    }
    return { tokens: result, endsWithSpace: owesSpace };
  }

  /** GNU's `, ## __VA_ARGS__` pastes nothing, but drops the comma when the variable arguments are left out. */
  private isCommaPaste(left: Operand, right: Operand): boolean {
    return left.token.text === ',' && this.isVariable(right);
  }

  /** `f(a)` leaves the variable arguments out, while `f(a,)` passes empty ones. */
  private isLeftOut(operand: Operand): boolean {
    return this.isVariable(operand) && operand.parameter >= this.args.length;
  }

  private isVariable({ parameter, isStringized }: Operand): boolean {
    return this.macro.isVariadic && parameter === this.macro.params!.length - 1 && !isStringized;
  }

  private replace(operand: Operand): Replacement {
    const { token, parameter, optional, isStringized } = operand;
    const isPasted = operand.pastesLeft || operand.pastesRight;
    let value: Replacement;
    if (optional) {
      const isWanted = this.expandedArgument(this.macro.params!.length - 1).tokens.length > 0;
      value = isWanted ? this.fill(optional) : just([]);
    } else if (parameter < 0) return just([token]);
    else value = isPasted || isStringized ? just(this.args[parameter] ?? []) : this.expandedArgument(parameter);

    if (isStringized) return just([this.stringize(token, value.tokens)]);
    if (value.tokens.length > 0 || !isPasted) return value;
    this.hasPlacemarkers = true;
    return just([tokenAt(token, 'other', '')]);
  }

  private expandedArgument(index: number): Replacement {
    return (this.expanded[index] ??= this.expander.expandArgument(this.args[index] ?? []));
  }

  private stringize(at: PPToken, tokens: readonly PPToken[]): PPToken {
    let text = '';
    this.expander.spend(tokens.length);
    for (const token of tokens) {
      if (token.hold === 'kept') throw new KeptOperand();
      if (isPlacemarker(token)) continue;
      if (text && token.spaceBefore) text += ' ';
      text += token.kind === 'string' || token.kind === 'character' ? escapeQuotes(token.text) : spelling(token);
      this.checkLength(text);
    }
    this.expander.spend(Math.floor(text.length / BYTES_PER_STEP));
    const string = tokenAt(at, 'string', `"${text}"`);
    if (tokens.some(isCounted)) return withHold(string, 'counted');
    return tokens.some(isPositional) ? withHold(string, 'positional') : string;
  }

  private paste(left: PPToken, right: PPToken): PPToken {
    const token = this.joined(left, right);
    return isCounted(left) || isCounted(right) ? withHold(token, 'counted') : token;
  }

  private joined(left: PPToken, right: PPToken): PPToken {
    if (left.hold === 'kept' || right.hold === 'kept') throw new KeptOperand();
    if (isPlacemarker(right)) return left;
    if (isPlacemarker(left)) return withSpace(right, left.spaceBefore);
    const length = this.checkLength(left.text + right.text);
    this.expander.spend(Math.floor(length / BYTES_PER_STEP));
    if (left.kind === 'identifier' && right.kind === 'identifier') {
      return tokenAt(left, 'identifier', left.text + right.text, left.spaceBefore);
    }

    const text = spelling(left) + spelling(right);
    if (text === '//' && this.expander.isMicrosoft) return tokenAt(left, 'other', text);
    const lexer = new Lexer(left.file, 0, `${text}\n`);
    const token = text.startsWith('/*') ? null : lexer.next();
    if (token && lexer.offset === text.length) return tokenAt(left, token.kind, token.text, left.spaceBefore);
    throw this.expander.error(problems.invalidPaste(excerpt(spelling(left)), excerpt(spelling(right))));
  }

  private checkLength(text: string): number {
    if (text.length <= LIMITS.lineBytes) return text.length;
    throw this.expander.error(problems.sizeLimit('bytes in a token made by macro expansion', LIMITS.lineBytes));
  }
}
