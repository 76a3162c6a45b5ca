// Random records and signatures, with C functions that check every value they get and give known ones back.
// For signature N the library has callN, relayN (which calls a callback) and variadicN.
import { expect } from 'chai';
import fc from 'fast-check';
import * as $ from 'hbind/runtime';

const integer = (c, type, bits, signed) => ({ kind: 'integer', c, type, bits, signed });
const INTEGERS = [
  integer('signed char', $.c_byte, 8, true),
  integer('unsigned char', $.c_ubyte, 8, false),
  integer('short', $.c_short, 16, true),
  integer('unsigned short', $.c_ushort, 16, false),
  integer('int', $.c_int, 32, true),
  integer('unsigned', $.c_uint, 32, false),
  integer('long long', $.c_longlong, 64, true),
  integer('unsigned long long', $.c_ulonglong, 64, false),
];
const REALS = [
  { kind: 'real', c: 'float', type: $.c_float },
  { kind: 'real', c: 'double', type: $.c_double },
];
const RARE = [
  { kind: 'bool', c: '_Bool', type: $.c_bool },
  { kind: 'pointer', c: 'void *', type: $.c_void_p },
  integer('__int128', $.c_int128, 128, true),
  integer('unsigned __int128', $.c_uint128, 128, false),
  { kind: 'real', c: '_Float16', type: $.c_float16 },
  { kind: 'real', c: 'long double', type: $.c_longdouble, x87: true },
  { kind: 'complex', c: 'float _Complex', type: $.c_float_complex },
  { kind: 'complex', c: 'double _Complex', type: $.c_double_complex },
  { kind: 'complex', c: 'long double _Complex', type: $.c_longdouble_complex, x87: true },
];

class Maker {
  records = [];

  constructor(seed, { lacks = /^$/, pointerBits = 64, leastLength = 0 }) {
    this.leastLength = leastLength;
    this.rare = RARE.filter(({ c }) => !lacks.test(c));
    this.pointerBits = pointerBits;
    this.numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: 30000 });
    this.next = 0;
  }

  below = (limit) => this.numbers[this.next++ % this.numbers.length] % limit;
  chance = (percent) => this.below(100) < percent;
  pick = (list) => list[this.below(list.length)];
  times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
  scalar = () => this.pick(this.chance(15) ? this.rare : this.chance(45) ? REALS : INTEGERS);

  member(name, depth) {
    if (this.chance(20)) {
      const of = this.pick(INTEGERS);
      if (this.chance(20)) return { name, of, width: this.below(of.bits), isUnnamed: true };
      return { name, of, width: 1 + this.below(of.bits) };
    }
    const of = depth > 0 && this.chance(25) ? this.record(depth - 1) : this.scalar();
    const length = this.chance(4) ? 1 + this.below(40) : Math.max(this.leastLength, this.below(4));
    return { name, of: this.chance(18) ? { kind: 'array', of, length, x87: of.x87 } : of };
  }

  record(depth = 2) {
    const members = this.times(this.chance(3) ? 0 : 1 + this.below(3), (i) => this.member(`m${i}`, depth));
    const keyword = this.chance(20) ? 'union' : 'struct';
    const name = `r${this.records.length}`;
    const pack = this.chance(18) ? this.pick([1, 1, 2, 4]) : undefined;
    const align = this.chance(8) ? this.pick([8, 16, 32]) : undefined;
    const x87 = members.some(({ of }) => of.x87);
    this.records.push({ kind: 'record', c: `${keyword} ${name}`, keyword, name, members, pack, align, x87 });
    return this.records.at(-1);
  }

  value(type, width = type.bits) {
    const real = () => (this.below(2001) - 1000) / 8;
    switch (type.kind) {
      case 'integer': {
        const bits = this.chance(15)
          ? -1n
          : this.times(5, () => BigInt(this.below(2 ** 30))).reduce((a, b) => (a << 30n) | b);
        const value = type.signed ? BigInt.asIntN(width, bits) : BigInt.asUintN(width, bits);
        return type.bits > 32 ? value : Number(value);
      }
      case 'bool':
        return this.chance(50);
      case 'pointer':
        return $.pointerAt(this.value(INTEGERS.at(-1), this.pointerBits) | 1n, $.c_void_p);
      case 'real':
        return real();
      case 'complex':
        return { re: real(), im: real() };
      case 'array':
        return this.times(type.length, () => this.value(type.of));
      case 'record': {
        const named = type.members.filter(({ isUnnamed }) => !isUnnamed);
        const given = type.keyword === 'union' && named.length > 0 ? [this.pick(named)] : named;
        return Object.fromEntries(given.map(({ name, of, width }) => [name, this.value(of, width)]));
      }
    }
  }

  signature(index) {
    const type = () => (this.chance(55) ? this.record() : this.scalar());
    const typed = (of) => ({ of, value: this.value(of) });
    const params = this.times(this.chance(30) ? 6 + this.below(10) : this.below(5), () => typed(type()));
    return { index, params, result: typed(type()) };
  }
}

/** The scalars of a value, each with the path that reaches it in C and in JavaScript alike. */
function leaves(type, value, path = []) {
  if (type.kind === 'array') return value.flatMap((item, i) => leaves(type.of, item, [...path, i]));
  if (type.kind !== 'record') return [{ type, value, path }];
  return type.members.flatMap(({ name, of }) => (name in value ? leaves(of, value[name], [...path, name]) : []));
}

function literal(type, value) {
  if (type.kind === 'complex') return `(${value.re} + ${value.im} * 1.0i)`;
  if (type.kind === 'real' || type.kind === 'bool') return String(Number(value));
  const bits = BigInt.asUintN(128, type.kind === 'pointer' ? $.addressof(value) : BigInt(value));
  const low = `${BigInt.asUintN(64, bits)}ULL`;
  return `(${type.c})${type.bits > 64 ? `((unsigned __int128)${bits >> 64n}ULL << 64 | ${low})` : low}`;
}

function eachLeaf(name, { of, value }, write) {
  const designate = (path) => name + path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return leaves(of, value)
    .map((leaf) => write(designate(leaf.path), literal(leaf.type, leaf.value)))
    .join(' ');
}

// Padding is filled with ones, which as a double would be a NaN.
const define = (name, typed) =>
  `${typed.of.c} ${name}; __builtin_memset(&${name}, 0xff, sizeof ${name}); ${eachLeaf(name, typed, (at, value) => `${at} = ${value};`)}`;
const check = (name, typed) => eachLeaf(name, typed, (at, value) => `if (${at} != ${value}) wrong = "${at}";`);

function recordText({ c, members, pack, align }) {
  const lines = members.map(({ name, of, width, isUnnamed }) => {
    if (width !== undefined) return `${of.c} ${isUnnamed ? '' : name} : ${width};`;
    return of.kind === 'array' ? `${of.of.c} ${name}[${of.length}];` : `${of.c} ${name};`;
  });
  const text = `${c} { ${lines.join(' ')} }${align ? ` __attribute__((aligned(${align})))` : ''};`;
  return pack ? `#pragma pack(push, ${pack})\n${text}\n#pragma pack(pop)` : text;
}

function prototypes({ index, params, result, convention }) {
  const attribute = convention ? `__attribute__((${convention})) ` : '';
  const list = params.map(({ of }, i) => `${of.c} p${i}`).join(', ') || 'void';
  return [
    `${result.of.c} ${attribute}call${index}(${list})`,
    `void relay${index}(${result.of.c} (${attribute}*fn)(${list}))`,
    `void variadic${index}(int first, ...)`,
  ];
}

function promoted({ kind, bits, c }) {
  return kind === 'bool' || bits < 32 ? 'int' : c === 'float' ? 'double' : c;
}

function definitions(signature) {
  const { params, result } = signature;
  const [call, relay, variadic] = prototypes(signature);
  const all = (write) => params.map((param, i) => write(`p${i}`, param)).join('\n');
  const take = (name, param) => `${param.of.c} ${name} = va_arg(list, ${promoted(param.of)}); ${check(name, param)}`;
  return `${call} { ${all(check)} ${define('r', result)} return r; }
    ${relay} { ${all(define)} ${result.of.c} r = fn(${params.map((_, i) => `p${i}`)}); ${check('r', result)} }
    ${variadic} { va_list list; va_start(list, first); ${all(take)} va_end(list); }`;
}

/** `platform.lacks` matches the scalar types to leave out; `platform.convention` is an attribute for the functions. */
export function randomApi(seed, count, platform = {}) {
  const maker = new Maker(seed, platform);
  const signatures = maker.times(count, (i) => ({ ...maker.signature(i), convention: platform.convention }));
  const { records } = maker;
  const header = [
    ...records.map(recordText),
    ...signatures.flatMap(prototypes).map((line) => `${line};`),
    'extern const char *wrong;\nextern const int layouts[];\n',
  ].join('\n');
  const source = `#include <stdarg.h>\n${header}
    const char *wrong;
    const int layouts[] = { ${records.map(({ c }) => `sizeof(${c}), _Alignof(${c})`)} };
    ${signatures.map(definitions).join('\n')}`;
  return { header, source, records, signatures };
}

/** What generated bindings for the API would export, declared by hand. `scalars` replaces types, by C name. */
export function declareByHand({ records, signatures }, path, { layout, scalars } = {}) {
  const library = $.loadLibrary(path);
  const api = {
    ...scalars,
    wrong: library.variable('wrong', $.c_char_p),
    layouts: library.variable('layouts', $.arrayOf($.c_int, null)),
  };
  const typeOf = (type) =>
    type.kind === 'array' ? $.arrayOf(typeOf(type.of), type.length) : (api[type.c] ?? type.type ?? api[type.name]);
  const memberOf = ({ of, width, isUnnamed }) =>
    width === undefined ? typeOf(of) : (isUnnamed ? $.padding : $.bits)(of.type, width);
  for (const { keyword, name, members, pack, align } of records) {
    const fields = Object.fromEntries(members.map((member) => [member.name, memberOf(member)]));
    api[name] = (keyword === 'union' ? $.defineUnion : $.defineStruct)(name, fields, { pack, align, layout });
  }
  for (const { index, params, result, convention } of signatures) {
    const signature = [typeOf(result.of), params.map(({ of }) => typeOf(of)), { convention }];
    api[`call${index}`] = library.declare(`call${index}`, ...signature);
    api[`relay${index}`] = library.declare(`relay${index}`, $.c_void, [$.functionPointer(...signature)]);
    api[`variadic${index}`] = library.declare(`variadic${index}`, $.c_void, [$.c_int], { variadic: true });
  }
  return api;
}

function expectValue(actual, { of, value }) {
  for (const leaf of leaves(of, value)) {
    const found = leaf.path.reduce((holder, step) => holder[step], actual);
    if (leaf.type.kind === 'pointer') expect($.addressof(found), leaf.path.join('.')).to.equal($.addressof(leaf.value));
    else expect(found, leaf.path.join('.')).to.deep.equal(leaf.value);
  }
}

async function checkSignature(api, { index, params, result }, tally) {
  const values = params.map(({ value }) => value);
  const typeOf = (type) => api[type.c] ?? type.type ?? api[type.name];
  const expectAgreement = (how) => expect(api.wrong.value, `what C saw in ${how}`).to.equal(null);

  if (params.every(({ of }) => $.alignof(typeOf(of)) <= 16)) {
    api[`variadic${index}`](0, ...params.map(({ of, value }) => new (typeOf(of))(value)));
    expectAgreement('a variadic call');
  }
  const mayBeX87 = result.of.x87 && (result.of.kind === 'complex' || $.sizeof(typeOf(result.of)) === 16);
  try {
    expectValue(api[`call${index}`](...values), result);
  } catch (error) {
    if (mayBeX87 && (!api[`call${index}`] || /x87 register/.test(error.message))) return;
    throw error;
  }
  expectAgreement('a call');
  expectValue(await api[`call${index}`].async(...values), result);
  expectAgreement('an async call');
  api[`relay${index}`]((...received) => {
    params.forEach((param, i) => expectValue(received[i], param));
    tally.called++;
    return result.value;
  });
  expectAgreement('the result of a callback');
}

/**
 * Checks every layout and signature, and gives the number of signatures that could be called both ways.
 * `mayRefuse(error, index)` says which failures are the platform's known limits.
 */
export async function checkApi(api, { records, signatures }, mayRefuse = () => false) {
  records.forEach((record, i) => {
    const layout = [$.sizeof(api[record.name]), $.alignof(api[record.name])];
    expect(layout, recordText(record)).to.deep.equal([api.layouts.value[2 * i], api.layouts.value[2 * i + 1]]);
  });
  const tally = { called: 0 };
  for (const signature of signatures) {
    await checkSignature(api, signature, tally).catch((error) => {
      if (mayRefuse(error, signature.index)) return;
      const used = (type) =>
        type.kind === 'array'
          ? used(type.of)
          : type.members
            ? [...type.members.flatMap(({ of }) => used(of)), recordText(type)]
            : [];
      const types = [signature.result, ...signature.params].flatMap(({ of }) => used(of));
      throw new Error(`${error.message}\n${types.join('\n')}\n${prototypes(signature)[0]}`, { cause: error });
    });
  }
  return tally.called;
}
