// What a header says about symbols outside their declarations: `#pragma weak`, and assembly at the top level.
import { inputs } from '../model/catalogue/inputs.js';
import type { CFunction, Variable } from '../model/declaration.js';
import type { Token } from '../preprocess/token.js';
import { stringText } from './expressions/literals.js';
import type { Draft, Unit } from './unit.js';

const NAME = /[A-Za-z_$][\w$]*/g;

export class SymbolDirectives {
  private readonly weak: Set<string>;
  /** From `.symver`: the `name@VERSION` that each symbol stands for. */
  private readonly versioned = new Map<string, string>();
  /** Statements that are not understood, under each name that they mention. */
  private readonly unknown = new Map<string, { text: string; at: Token }>();

  constructor(private readonly unit: Unit) {
    this.weak = new Set([...unit.source.weakNames].map((name) => unit.symbolOf(name)));
  }

  /** Takes note of what declares nothing, if it is assembly. */
  read(tokens: readonly Token[]): void {
    const keyword = tokens.find(({ text }) => this.unit.parser.dialect.get(text)?.role === 'asm');
    if (!keyword) return;
    const assembly = stringText(tokens.filter(({ kind }) => kind === 'string'));
    for (const text of assembly.split(/[\n;]/).map((each) => each.trim())) {
      const [directive, ...operands] = text.replaceAll('"', '').split(/[\s,]+/);
      if (directive === '.symver' && operands[1]?.includes('@'))
        this.versioned.set(operands[0], operands[1].replace(/@+/, '@'));
      else if (directive === '.weak') operands.forEach((name) => this.weak.add(name));
      else if (/^\.(set|equ|equiv|weakref)\b|^[\w$]+\s*=/.test(text))
        this.unknown.set(text.replace(/^\.\w+/, '').match(NAME)?.[0] ?? '', { text, at: keyword });
    }
  }

  /** A directive holds for the whole translation unit, wherever it stands. */
  apply(): void {
    if (this.weak.size + this.versioned.size + this.unknown.size === 0) return;
    for (const declaration of this.unit.origins.keys()) {
      if ((declaration.kind !== 'function' && declaration.kind !== 'variable') || declaration.symbol === null) continue;
      const { name, symbol } = declaration;
      const external: Draft<CFunction | Variable> = declaration;
      external.isWeak ||= this.weak.has(symbol);
      external.symbol = this.versioned.get(symbol) ?? symbol;
      const { text, at } = this.unknown.get(symbol) ?? {};
      if (text && at)
        this.unit.warnings.push({ ...inputs.ignoredAssembly(text, name), place: this.unit.source.placeOf(at) });
    }
  }
}
