// Makes the skeleton of a run of tokens. An identifier's role follows from a little state per bracket:
// a typedef name is a type until the declaration has one, and after that any identifier is being declared
// (C11 6.7.2p2 and 6.7.6.3p11). Everywhere else it is an operand.
import type { Dialect, Keyword } from '../../grammars/dialect.js';
import { skips } from '../model/catalogue/skips.js';
import type { Problem } from '../model/diagnostic.js';
import { decodeBytes } from '../preprocess/encoding.js';
import { refuse } from '../model/refusal.js';
import type { Token } from '../preprocess/token.js';
import { attributeList, declspecList } from './attributes.js';
import { closeOf } from './brackets.js';
import type { Lifted, Skeleton } from './skeleton.js';
import { declareName, isTypeName, type TypeScope } from './type-names.js';

/** `declarator` is a parenthesis inside a declarator: a parameter list, or a nested declarator. */
export type Setting = 'file' | 'block' | 'members' | 'enumerators' | 'initializer' | 'declarator' | 'group' | 'control';

interface Frame {
  readonly setting: Setting;
  readonly closer: string;
  readonly scopeOutside: TypeScope;
  state: 'start' | 'declarator' | 'expression';
  hasType: boolean;
  hasName: boolean;
  isTypedef: boolean;
  openConditionals: number;
}

const MAX_NESTING = 256;
const ASSIGNMENTS = new Set<string | undefined>('= += -= *= /= %= &= |= ^= <<= >>='.split(' '));

export function startsType(token: Token | undefined, dialect: Dialect, scope: TypeScope): boolean {
  if (token?.kind !== 'identifier') return false;
  const keyword = dialect.get(token.text);
  if (!keyword) return isTypeName(scope, token.text);
  return ['type', 'word', 'tag', 'typeof', 'atomic', 'attribute'].includes(keyword.role);
}

export class Lifter {
  private index = 0;
  private frame: Frame;
  private readonly outerFrames: Frame[] = [];
  /** What the next `{` or `(` opens, where a keyword has decided that. */
  private upcoming: Setting | undefined;
  /** The index of the parenthesis that closed the latest cast. */
  private castEnd = -1;
  /** The indexes of closing parentheses that are left out. */
  private readonly redundant: number[] = [];

  constructor(
    private readonly tokens: readonly Token[],
    private readonly out: Skeleton,
    private readonly dialect: Dialect,
    private scope: TypeScope,
    setting: Setting,
  ) {
    this.frame = this.newFrame(setting, '');
  }

  run(): void {
    for (; this.index < this.tokens.length; this.index++) {
      const token = this.tokens[this.index];
      if (token.kind === 'identifier') {
        const keyword = this.dialect.get(token.text);
        if (keyword) this.keyword(token, keyword);
        else this.identifier(token);
      } else if (token.kind === 'punctuator') this.punctuator(token);
      else if (token.kind === 'string') this.strings(token);
      else if (token.kind === 'other') refuse(strayIn(token));
      else this.operand(token);
    }
    if (this.outerFrames.length > 0) refuse(skips.unbalanced());
  }

  private newFrame(setting: Setting, closer: string): Frame {
    const state = setting === 'initializer' ? 'expression' : 'start';
    const scopeOutside = this.scope;
    return {
      setting,
      closer,
      scopeOutside,
      state,
      hasType: false,
      hasName: false,
      isTypedef: false,
      openConditionals: 0,
    };
  }

  private peek(distance = 1): string | undefined {
    return this.tokens[this.index + distance]?.text;
  }

  /** Steps over the brackets that follow the current token, and returns what is inside them. */
  private bracketed(): readonly Token[] {
    if (this.peek() !== '(' && this.peek() !== '[') refuse(skips.syntaxError(this.peek(0)!));
    const open = this.index + 1;
    this.index = closeOf(this.tokens, open);
    return this.tokens.slice(open + 1, this.index);
  }

  private operand(token: Token, name?: string, tokens: readonly Token[] = []): void {
    // The grammar wants a name, not a number, on the left of an assignment.
    const spelling = ASSIGNMENTS.has(this.peek()) ? 'x' : '1';
    this.out.add(spelling, token, name === undefined ? undefined : { name, tokens, scope: this.scope });
    this.frame.state = 'expression';
  }

  private strings(first: Token): void {
    const start = this.index;
    while (this.tokens[this.index + 1]?.kind === 'string') this.index++;
    this.operand(first, 'string', this.tokens.slice(start, this.index + 1));
  }

  private typeSpecifier(token: Token, item: Lifted): void {
    this.out.lift(item);
    if (this.frame.state !== 'declarator') this.out.add('int', token);
    this.frame.state = 'declarator';
    this.frame.hasType = true;
  }

  private identifier(token: Token): void {
    const { frame, out } = this;
    const { setting, state } = frame;
    if (out.last === '.' || out.last === '->' || out.last === 'goto') return out.add('x', token);
    if (setting === 'enumerators' && state === 'start') return out.add('x', token);
    if (this.peek() === ':' && this.isLabelPosition()) return out.add('x', token);
    if (state === 'declarator') return this.declare(token);
    if (isTypeName(this.scope, token.text)) return this.typeSpecifier(token, { kind: 'type-name', name: token.text });
    if (state === 'expression') return this.operand(token);

    const next = this.tokens[this.index + 1];
    const mustDeclare = setting === 'file' || setting === 'members' || setting === 'declarator';
    const looksLikeType = next?.kind === 'identifier' || (mustDeclare && next?.text === '*');
    if (!looksLikeType && out.pendingLifted.some((item) => item.kind === 'word') && this.peek(2) !== '*') {
      this.typeSpecifier(token, { kind: 'omitted-type' });
      return this.declare(token);
    }
    if (!looksLikeType && this.opensNestedDeclarator()) return this.declare(token);
    // Analysis reports an unknown type by name, which says more than a syntax error would.
    if (looksLikeType || mustDeclare) return this.typeSpecifier(token, { kind: 'type-name', name: token.text });
    this.operand(token);
  }

  private isLabelPosition(): boolean {
    if (this.frame.setting === 'block') return this.frame.state === 'start';
    return this.frame.setting === 'initializer' && (this.out.last === '{' || this.out.last === ',');
  }

  /** `int (name)(void)`, as against `int name(unknown_t)`. */
  private opensNestedDeclarator(): boolean {
    const { spellings } = this.out;
    const before = spellings[spellings.length - 2];
    const followsName = before === ')' || (before === 'x' && this.outerFrames.at(-1)?.hasName);
    return this.frame.setting === 'declarator' && this.out.last === '(' && !followsName;
  }

  private declare(token: Token): void {
    this.out.add('x', token);
    this.frame.state = 'declarator';
    let owner = this.frame;
    for (let level = this.outerFrames.length; !owner.hasType && level > 0;) owner = this.outerFrames[--level];
    owner.hasName = this.frame.hasName = true;
    if (owner.setting !== 'members') this.scope = declareName(this.scope, token.text, owner.isTypedef);
  }

  private keyword(token: Token, { role, name }: Keyword): void {
    const { frame, out, scope } = this;
    switch (role) {
      case 'type':
        return this.typeSpecifier(token, { kind: 'type-word', name });
      case 'word':
        frame.isTypedef ||= name === 'typedef';
        return out.lift({ kind: 'word', name });
      case 'bare-attribute':
        return out.lift({ kind: 'attributes', attributes: [{ name, args: [] }] });
      case 'attribute':
        return out.lift({ kind: 'attributes', attributes: attributeList(this.bracketed().slice(1, -1)) });
      case 'declspec':
        return out.lift({ kind: 'attributes', attributes: declspecList(this.bracketed()) });
      case 'alignas':
        return out.lift({ kind: 'attributes', attributes: [{ name, args: [this.bracketed()] }] });
      case 'atomic':
        if (this.peek() !== '(') return out.lift({ kind: 'word', name });
        return this.typeSpecifier(token, { kind: 'atomic', tokens: this.bracketed(), scope });
      case 'typeof':
        return this.typeSpecifier(token, { kind: name as 'typeof', tokens: this.bracketed(), scope });
      case 'asm':
        while (this.tokens[this.index + 1]?.kind === 'identifier') this.index++;
        if (frame.state === 'declarator') return out.lift({ kind: 'asm-label', tokens: this.bracketed() });
        return this.operand(token, name, this.bracketed());
      case 'tag':
        return this.tag(token);
      case 'measure':
        if (this.isFollowedByTypeName()) return this.operand(token, name, this.bracketed());
        frame.state = 'expression';
        return out.add('sizeof', token);
      case 'prefix':
        frame.state = 'expression';
        return out.add('*', token);
      case 'form':
        return this.operand(token, name, this.bracketed());
      case 'assertion':
        while (this.peek() !== undefined && this.peek(0) !== ';') {
          if (this.peek() === '(') this.bracketed();
          else this.index++;
        }
        return;
      case 'unsupported':
        return refuse(skips.unsupported(`the type ${name}`));
      case 'ignored':
        return;
      case 'control':
      case 'opener':
      case 'jump':
        if (role === 'control') this.upcoming = 'control';
        frame.state = role === 'opener' ? 'start' : 'expression';
        if ((name === 'case' || name === 'default') && this.startsSubstatement()) return this.innerCase(token);
        // The grammar's `switch` insists on braces, and its `while` does not.
        if (name !== 'goto' || this.peek() !== '*') return out.add(name === 'switch' ? 'while' : name, token);
        // `goto *address` rides through the grammar as a `return`.
        this.index++;
        return out.add('return', token);
    }
  }

  private startsSubstatement(): boolean {
    const { last = '', spellings } = this.out;
    return last === ':' ? spellings.at(-2) === 'x' : /^(\)|else|do)$/.test(last);
  }

  /** The grammar's `case` takes all the statements after it, where in `if (a) case 1: b; c;` it has one. So does a plain label. */
  private innerCase(keyword: Token): void {
    const start = this.index + 1;
    for (let open = 1; (open += Number(this.peek() === '?') - Number(this.peek() === ':')) > 0; this.index++)
      if (this.peek() === undefined) refuse(skips.syntaxError(keyword.text));
    this.out.add('x', keyword, { name: 'case', tokens: this.tokens.slice(start, this.index + 1), scope: this.scope });
  }

  private isFollowedByTypeName(): boolean {
    if (this.peek() !== '(' || !startsType(this.tokens[this.index + 2], this.dialect, this.scope)) return false;
    return this.tokens[closeOf(this.tokens, this.index + 1) + 1]?.text !== '{';
  }

  private tag(keyword: Token): void {
    const { frame, out } = this;
    out.add(keyword.text, keyword);
    frame.state = 'declarator';
    frame.hasType = true;
    for (let next; (next = this.tokens[this.index + 1]);) {
      const entry = this.dialect.get(next.text);
      const isAttribute = entry ? entry.role === 'attribute' || entry.role === 'declspec' : next.text === '[';
      if (!isAttribute) break;
      this.index++;
      if (entry) this.keyword(next, entry);
      else this.punctuator(next);
    }
    if (this.tokens[this.index + 1]?.kind === 'identifier') out.add('x', this.tokens[++this.index]);
    if (keyword.text === 'enum' && this.peek() === ':') this.enumBase();
    if (this.peek() === '{') this.upcoming = keyword.text === 'enum' ? 'enumerators' : 'members';
  }

  /** C23's `enum e : unsigned char`. */
  private enumBase(): void {
    const start = this.index + 2;
    if (!startsType(this.tokens[start], this.dialect, this.scope)) return;
    while (this.peek() !== undefined && this.peek() !== '{' && this.peek() !== ';') this.index++;
    this.out.lift({ kind: 'enum-base', tokens: this.tokens.slice(start, this.index + 1), scope: this.scope });
  }

  private punctuator(token: Token): void {
    const { frame, out } = this;
    const { text } = token;
    if (text === '&&' && this.startsLabelAddress()) return this.operand(token, text, [this.tokens[++this.index]]);
    if (text === ')' && this.redundant.at(-1) === this.index) return void this.redundant.pop();
    switch (text) {
      case '(':
        if (this.enclosesName()) return void this.redundant.push(closeOf(this.tokens, this.index));
        return this.open(token, ')', frame.state === 'declarator' || this.isAbstract() ? 'declarator' : 'group');
      case '[':
        if (this.peek() !== '[') return this.open(token, ']', 'initializer');
        this.index--;
        return out.lift({ kind: 'attributes', attributes: attributeList(this.bracketed().slice(1, -1)) });
      case '{':
        return this.open(token, '}', frame.state === 'expression' ? 'initializer' : 'block');
      case ')':
      case ']':
      case '}':
        return this.close(token);
      case ';':
        if (frame.setting !== 'members' || frame.hasType) out.add(text, token);
        return this.restart();
      case ',':
        if (frame.setting === 'declarator' || frame.setting === 'enumerators') this.restart();
        else if (frame.hasType) frame.state = 'declarator';
        frame.hasName = false;
        return out.add(text, token);
      case '?':
        frame.openConditionals++;
        return out.add(text, token);
      case ':':
        return this.colon(token);
      case '...':
        // A case range rides through the grammar as the binary operator of lowest precedence.
        return out.add(frame.setting === 'block' ? '||' : text, token);
      case '^':
        // A block rides through the grammar as a pointer.
        if (frame.state === 'declarator' || this.isAbstract()) {
          frame.state = 'declarator';
          return out.add('*', token);
        }
        if (!this.followsOperand() && this.peek() !== undefined) refuse(skips.untranslatable('a block'));
        return out.add(text, token);
      default:
        if (text === '*' && (frame.state === 'declarator' || this.isAbstract())) frame.state = 'declarator';
        else frame.state = 'expression';
        return out.add(text, token);
    }
  }

  /** A brace there ends a compound literal. */
  private followsOperand(): boolean {
    return /^(1|x|\)|\]|\}|\+\+|--)$/.test(this.out.last ?? '') && this.castEnd !== this.index - 1;
  }

  private startsLabelAddress(): boolean {
    return !this.followsOperand() && this.tokens[this.index + 1]?.kind === 'identifier';
  }

  /** In `int (n)` the parentheses change nothing, and the grammar would take them for a parameter list. */
  private enclosesName(): boolean {
    const { frame, tokens, out } = this;
    if (frame.state !== 'declarator' || frame.hasName || out.last === ')' || out.last === ']') return false;
    let at = this.index;
    while (tokens[at]?.text === '(') at++;
    const name = tokens[at];
    const isName = name?.kind === 'identifier' && !this.dialect.has(name.text) && !isTypeName(this.scope, name.text);
    return isName && /^[)[(]$/.test(tokens[at + 1]?.text);
  }

  private isAbstract(): boolean {
    return this.frame.setting === 'declarator' && this.frame.state === 'start';
  }

  private colon(token: Token): void {
    const { frame, out } = this;
    if (frame.openConditionals > 0) frame.openConditionals--;
    else if (frame.setting === 'block') this.restart();
    else if (frame.setting === 'members') {
      if (!frame.hasName) out.add('x');
      frame.state = 'expression';
    }
    out.add(':', token);
  }

  private restart(): void {
    this.frame.state = 'start';
    this.frame.hasType = this.frame.hasName = this.frame.isTypedef = false;
  }

  private open(token: Token, closer: string, setting: Setting): void {
    if (this.outerFrames.length >= MAX_NESTING) refuse(skips.tooDeep());
    this.out.add(token.text, token);
    this.outerFrames.push(this.frame);
    this.frame = this.newFrame(this.upcoming ?? setting, closer);
    this.upcoming = undefined;
  }

  private close(token: Token): void {
    const { frame: inner, out } = this;
    if (inner.closer !== token.text) refuse(skips.unbalanced());
    // Compilers let the last member go without its semicolon, and a label end a block.
    if (inner.setting === 'members' ? inner.hasType : inner.setting === 'block' && out.last === ':') out.add(';');
    out.add(token.text, token);

    this.frame = this.outerFrames.pop()!;
    if (inner.setting === 'group' && inner.hasType) this.castEnd = this.index;
    const isNestedDeclarator = inner.setting === 'declarator' && !inner.hasType;
    if (!isNestedDeclarator && inner.setting !== 'control') this.scope = inner.scopeOutside;
    if (inner.setting === 'block' || inner.setting === 'control') this.restart();
    else if (inner.setting === 'group') this.frame.state = 'expression';
  }
}

const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/\u00a0/, 'a no-break space'],
  [/\p{Z}/u, 'a space that C does not take'],
  [/\p{Cf}|\p{Cc}/u, 'an invisible character'],
  [/\p{Pi}|\p{Pf}/u, 'a typographic quote'],
  [/\p{Pd}|\u2212/u, 'a dash that is no minus sign'],
];

/** Text that was copied from a web page has characters that look like C's. */
function strayIn({ text }: Token): Problem {
  const [character] = decodeBytes(text);
  if (/[!-~]/.test(character)) return skips.syntaxError(text);
  const code = `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
  return skips.strayCharacter(code, LOOKALIKES.find(([pattern]) => pattern.test(character))?.[1] ?? `'${character}'`);
}
