// Headers of random records, for holding layouts against a compiler:
//
//     verify({ headers: ['a.h'], cwd: scratch({ 'a.h': randomRecords(seed, 100) }), target, cc })
//
// Each top-level declaration is on one line, so a mismatch's place shows the record.
import fc from 'fast-check';

const INTEGERS = [
  ['_Bool', 1],
  ['char', 8],
  ['signed char', 8],
  ['unsigned char', 8],
  ['short', 16],
  ['unsigned short', 16],
  ['int', 32],
  ['unsigned', 32],
  ['long', 32],
  ['long long', 64],
  ['unsigned long long', 64],
  ['enum small', 8],
  ['enum plain', 32],
];
const OTHERS = ['float', 'double', 'long double', 'void *', 'float _Complex', 'double _Complex', 'floats', 'callback'];
const ALIGNMENTS = [1, 2, 4, 8, 16, 32];

const PRELUDE = [
  'enum __attribute__((packed)) small { SMALL = 100 };',
  'enum plain { PLAIN = -1 };',
  'typedef float floats __attribute__((vector_size(16)));',
  'typedef void (*callback)(void);',
];

class Maker {
  lines = [...PRELUDE];
  records = [];
  /** Typedefs with an alignment of their own: name, and bits if it is an integer. */
  realigned = [];
  names = 0;

  constructor(seed, options) {
    this.options = options;
    this.numbers = fc.sample(fc.infiniteStream(fc.noBias(fc.nat())), { seed, numRuns: 1 })[0];
  }

  below = (limit) => this.numbers.next().value % limit;
  chance = (percent) => this.below(100) < percent;
  pick = (items) => items[this.below(items.length)];
  aligned = () => `__attribute__((aligned(${this.pick(ALIGNMENTS)})))`;
  attributes = (percent) =>
    [this.chance(percent) ? '__attribute__((packed))' : '', this.chance(percent) ? this.aligned() : ''].join(' ');

  typedef() {
    const [type, bits] = this.chance(70) ? this.pick(INTEGERS.slice(1, -2)) : [this.pick(['double', ...this.records])];
    const name = `t${this.names++}`;
    this.lines.push(`typedef ${type} ${name} ${this.aligned()};`);
    this.realigned.push([name, bits]);
  }

  bitField() {
    const exotic = this.options.alignedBitFields ? this.realigned.filter(([, bits]) => bits) : [];
    const [type, bits] = this.pick(exotic.length > 0 && this.chance(15) ? exotic : INTEGERS);
    const whole = [8, 16, 32, 64].filter((width) => width <= bits);
    const width = whole.length > 0 && this.chance(20) ? this.pick(whole) : 1 + this.below(bits);
    if (this.chance(20)) return `${type} : ${this.chance(50) ? 0 : width};`;
    const packed = this.chance(6) ? '__attribute__((packed))' : '';
    return `${type} m${this.names++} : ${width} ${this.options.alignedBitFields ? this.attributes(6) : packed};`;
  }

  member(depth) {
    if (this.chance(40)) return this.bitField();
    const name = `m${this.names++}`;
    if (depth < 2 && this.chance(15)) return `${this.body('', depth + 1)} ${this.chance(60) ? '' : name};`;
    if (this.realigned.length > 0 && this.chance(12))
      return `${this.pick(this.realigned)[0]} ${name} ${this.attributes(8)};`;
    const isRecord = this.records.length > 0 && this.chance(15);
    const type = isRecord ? this.pick(this.records) : this.chance(60) ? this.pick(INTEGERS)[0] : this.pick(OTHERS);
    const array = this.chance(20) ? `[${this.below(4)}]` : '';
    return `${this.chance(3) ? '_Alignas(64) ' : ''}${type} ${name}${array} ${this.attributes(8)};`;
  }

  body(tag, depth, keyword = this.chance(25) ? 'union' : 'struct', last = '') {
    const members = Array.from({ length: 1 + this.below(6) }, () => this.member(depth));
    const [before, after] = this.chance(50) ? [this.attributes(15), ''] : ['', this.attributes(15)];
    return `${keyword} ${before} ${tag} { ${members.join(' ')} ${last} } ${after}`;
  }

  record(tag) {
    const keyword = this.chance(20) ? 'union' : 'struct';
    const isFlexible = keyword === 'struct' && this.chance(10);
    const last = isFlexible ? `char count; ${this.pick(INTEGERS)[0]} rest[];` : '';
    const text = `${this.body(tag, 0, keyword, last)};`.replace(/ +/g, ' ');
    const pack = this.chance(25) && this.pick([1, 2, 4, 8, 16]);
    this.lines.push(pack ? `_Pragma("pack(push, ${pack})") ${text} _Pragma("pack(pop)")` : text);
    // Only the early ones are nested, which keeps sizes small.
    if (!isFlexible && this.records.length < 12) this.records.push(`${keyword} ${tag}`);
  }
}

/** Without `alignedBitFields`, no bit-field has an alignment of its own: on those, GCC and Clang disagree. */
export function randomRecords(seed, count, { alignedBitFields = true } = {}) {
  const maker = new Maker(seed, { alignedBitFields });
  for (let index = 0; index < count; index++) {
    if (maker.chance(20)) maker.typedef();
    maker.record(`r${index}`);
  }
  return `${maker.lines.join('\n')}\n`;
}
