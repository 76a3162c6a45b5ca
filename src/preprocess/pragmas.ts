// The pragmas that change macros, layout, symbols or nullability. The rest concern only warnings and code generation.
import { problems } from '../model/catalogue/preprocess.js';
import { decodeBytes } from './encoding.js';
import type { Builtin } from './expander.js';
import type { Definition } from './macro.js';
import { PackStack } from './pack-stack.js';
import { destringize, type PPToken, spell } from './pp-token.js';
import type { PackChange, Switches, UnknownPragma } from './preprocessed.js';
import { errorAt, excerpt } from './source.js';
import type { Unit } from './unit.js';

/** Those that leave alone what a function computes. OpenMP's and OpenACC's need a flag that hbind does not take. */
const HARMLESS = new RegExp(
  '^(once|push_macro|pop_macro|message|warning|comment|mark|region|endregion|deprecated|intrinsic|function|prefast|' +
    'optimize|weak|redefine_extname|(no)?unroll|loop|ivdep|(no)?vector|simd|omp|acc|STDC (FP_CONTRACT|CX_LIMITED_RANGE)|' +
    '(GCC|clang) (diagnostic|warning|error|system_header|poison|visibility|push_options|pop_options|target|optimize|' +
    'unroll|ivdep|novector|loop|assume_nonnull|deprecated|module|unsafe_buffer_usage|__debug))\\b',
);
/** Those that records obey wherever they stand, though not from a macro that is read on its own. */
const POSITIONAL = /^(pack|options|align|scalar_storage_order|ms_struct)$/;

const isHarmlessPragma = (tokens: readonly PPToken[]): boolean =>
  tokens.length === 0 || HARMLESS.test(`${tokens[0].text} ${tokens[1]?.text}`);

export class Pragmas {
  readonly unknownPragmas: UnknownPragma[] = [];
  readonly packChanges: PackChange[] = [];
  readonly switches: Switches = { scalar_storage_order: [], ms_struct: [], assume_nonnull: [] };
  readonly externalNames = new Map<string, string>();
  readonly weakNames = new Set<string>();
  /** The names of those that might have mattered, and came after the end. */
  readonly passedOver: string[] = [];
  private readonly pack: PackStack;
  /** What `push_macro` saved, which is undefined for a name that was no macro. */
  private readonly pushedMacros = new Map<string, (Definition | Builtin | undefined)[]>();

  constructor(private readonly unit: Unit) {
    this.pack = new PackStack(unit.target.compiler);
  }

  passOver(tokens: readonly PPToken[]): void {
    if (!isHarmlessPragma(tokens)) this.passedOver.push(tokens[0].text);
  }

  /** Runs the tokens that follow `#pragma`. */
  run(tokens: readonly PPToken[]): void {
    if (tokens.length === 0) return;
    this.unit.steps.add(tokens.length, tokens[0]);
    const [name, ...operands] = tokens;
    if (!isHarmlessPragma(tokens) && !POSITIONAL.test(name.text))
      this.unknownPragmas.push({ position: this.unit.output.length, text: excerpt(spell(tokens)) });
    const limitBefore = this.pack.limit;
    const reason = this.dispatch(name, operands);
    if (reason) this.unit.warn(name, problems.ignoredPragma(excerpt(spell(tokens)), reason));
    const { limit } = this.pack;
    if (limit !== limitBefore) this.packChanges.push({ position: this.unit.output.length, limit });
  }

  /** Returns the reason for ignoring a pragma that looks as if it mattered. */
  private dispatch(name: PPToken, operands: readonly PPToken[]): string | void {
    const { unit } = this;
    const isClang = unit.target.compiler === 'clang';
    switch (name.text) {
      case 'once':
        unit.file.source.isOnceOnly = true;
        return;
      case 'push_macro':
      case 'pop_macro':
        return this.pushOrPopMacro(name, operands);
      case 'pack':
        // GCC replaces no macros here: it takes the name in `pack(push, PACKING)` for a label.
        return this.pack.apply(isClang ? this.expanded(name, operands) : operands);
      case 'options':
        return isClang && operands[0]?.text === 'align' ? this.align(operands.slice(1)) : undefined;
      case 'align':
        return isClang ? this.align(operands) : undefined;
      case 'redefine_extname':
        return this.redefineExternalName(this.expanded(name, operands));
      case 'weak':
        if (operands.length !== 1)
          return operands.length > 1 ? 'it defines an alias, which no library has' : 'it is malformed';
        return void this.weakNames.add(operands[0].text);
      case 'scalar_storage_order':
        // Every target is little-endian, so only `big-endian` changes anything.
        return isClang ? 'only GCC has it' : this.layout(name.text, operands, 'big', ['little', 'default']);
      case 'ms_struct':
        return isClang ? this.layout(name.text, operands, 'on', ['off', 'reset']) : 'only Clang has it';
      case 'clang':
        if (isClang && operands[0]?.text === 'assume_nonnull')
          this.switches.assume_nonnull.push({ position: unit.output.length, isOn: operands[1]?.text === 'begin' });
        return;
      case 'GCC':
        return this.diagnostic(operands);
    }
  }

  private expanded(name: PPToken, operands: readonly PPToken[]): PPToken[] {
    return this.unit.expanding(name, operands, (expander) => expander.rest());
  }

  private pushOrPopMacro(pragma: PPToken, [open, literal, close]: readonly PPToken[]): void {
    if (open?.text !== '(' || literal?.kind !== 'string' || close?.text !== ')') {
      throw errorAt(pragma, problems.malformedDirective(`pragma ${pragma.text}`, '("NAME")'));
    }
    const { macros } = this.unit;
    const name = decodeBytes(destringize(literal.text));
    const saved = this.pushedMacros.get(name) ?? [];
    this.pushedMacros.set(name, saved);
    if (pragma.text === 'push_macro') saved.push(macros.get(name));
    else if (saved.length > 0) {
      const macro = saved.pop();
      if (macro === macros.get(name)) return;
      macros.delete(name);
      if (macro) macros.set(name, macro);
    }
  }

  /** Apple's `#pragma options align=MODE`, which shares the stack of `#pragma pack`. */
  private align([equals, mode]: readonly PPToken[]): string | undefined {
    if (equals?.text !== '=' || !mode) return 'it is malformed';
    if (mode.text === 'reset') return this.pack.pop();
    if (mode.text === 'mac68k')
      throw errorAt(mode, problems.malformedDirective('pragma align', 'a mode of this target'));
    if (!['packed', 'natural', 'native', 'power'].includes(mode.text)) return 'it is malformed';
    this.pack.push();
    this.pack.limit = mode.text === 'packed' ? 1 : null;
  }

  private redefineExternalName([from, to]: readonly PPToken[]): string | undefined {
    if (from?.kind !== 'identifier' || to?.kind !== 'identifier') return 'it is malformed';
    if (!this.externalNames.has(from.text)) this.externalNames.set(from.text, to.text);
  }

  private layout(
    pragma: keyof Switches,
    [first]: readonly PPToken[],
    on: string,
    off: readonly string[],
  ): string | undefined {
    const word = first?.text;
    if (word !== on && !off.includes(word)) return 'it is malformed';
    this.switches[pragma].push({ position: this.unit.output.length, isOn: word === on });
  }

  private diagnostic([kind, ...rest]: readonly PPToken[]): void {
    const message = excerpt(destringize(rest.find((token) => token.kind === 'string')?.text ?? ''));
    if (kind?.text === 'error') throw errorAt(kind, problems.errorDirective(message));
    if (kind?.text === 'warning') this.unit.warn(kind, problems.warningDirective(message));
  }
}
