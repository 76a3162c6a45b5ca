import { FLOAT_NAMES, INTEGER_NAMES } from '../runtime/pure/scalars.js';
import type { FloatFormat, FloatName } from '../runtime/pure/scalars.js';
import type { FloatType, IntegerType } from '../model/type.js';
import type { Target } from './target.js';

function formatOf(name: FloatName, target: Target): FloatFormat {
  if (name === '_Float16') return 'binary16';
  if (name === 'float' || name === '_Float32') return 'binary32';
  if (name === '_Float128') return 'binary128';
  return name === 'long double' || name === '_Float64x' ? target.longDouble : 'binary64';
}

/** A target's arithmetic types. There is one object for each, so they compare by identity. */
export class BasicTypes {
  private readonly byName = new Map<string, IntegerType | FloatType>();
  readonly integer = (name: string): IntegerType => this.byName.get(name) as IntegerType;
  readonly int: IntegerType;
  readonly size: IntegerType;
  readonly ptrdiff: IntegerType;
  readonly double: FloatType;

  constructor(target: Target) {
    for (const name of INTEGER_NAMES) {
      const extent = target.scalars[name];
      const isSigned = name === 'char' ? target.charIsSigned : name !== '_Bool' && !name.startsWith('unsigned');
      if (extent)
        this.byName.set(name, { kind: 'integer', name, bits: name === '_Bool' ? 1 : extent.size * 8, isSigned });
    }
    for (const name of FLOAT_NAMES) {
      if (target.scalars[name]) this.byName.set(name, { kind: 'float', name, format: formatOf(name, target) });
    }
    this.int = this.integer('int');
    this.size = this.integer(target.sizeType);
    this.ptrdiff = this.integer(target.ptrdiffType);
    this.double = this.find('double') as FloatType;
  }

  /** Undefined where the target lacks the type. */
  find(name: string): IntegerType | FloatType | undefined {
    return this.byName.get(name);
  }

  /** The type that GCC picks for a width. */
  integerOfWidth(bits: number, isSigned: boolean): IntegerType | undefined {
    const names = isSigned
      ? ['int', 'signed char', 'short', 'long', 'long long', '__int128']
      : ['int', 'char', 'short', 'long', 'long long', '__int128'].map((name) => `unsigned ${name}`);
    return names.map((name) => this.byName.get(name) as IntegerType | undefined).find((type) => type?.bits === bits);
  }
}
