// Each new type has code compiled for it, so one that a program names again has to be the same one.
import { expect } from 'chai';
import * as $ from 'hbind/runtime';

describe('a type that is derived from others', () => {
  const { c_double, c_float, c_int, c_long, c_void } = $;
  const makers = [
    () => $.aligned(c_int, 16),
    () => $.aligned(c_int, 32),
    () => $.asNumber(c_long),
    () => $.bigEndian(c_int),
    () => $.littleEndian(c_int),
    () => $.bigEndian(c_long),
    () => $.complexOf(c_float),
    () => $.complexOf(c_double),
    () => $.constOf($.aligned(c_int, 16)),
    () => $.functionPointer(c_int, []),
    () => $.functionPointer(c_int, [c_int]),
    () => $.functionPointer(c_int, [c_int, c_long]),
    () => $.functionPointer(c_int, [c_long, c_int]),
    () => $.functionPointer(c_void, [c_int]),
  ];

  it('is made once, and is not taken for another', () => {
    const types = makers.map((make) => make());
    expect(makers.filter((make, index) => make() !== types[index])).to.deep.equal([]);
    expect(new Set(types).size).to.equal(makers.length);
  });

  it('keeps the options of a function pointer to itself', () => {
    const [plain, variadic] = [undefined, { variadic: true }].map((more) => $.functionPointer(c_int, [c_int], more));
    expect([String(plain), String(variadic)]).to.deep.equal(['int (*)(int)', 'int (*)(int, ...)']);
  });

  it('gives one function for each cast of a function, which ends with its callback', () => {
    const [own, other] = [c_int, $.c_uint].map((result) => $.functionPointer(result, [c_int]));
    const negate = $.callback(own, (n) => -n);
    const cast = $.cast(negate, other);
    expect([cast(1), cast === $.cast(negate, other)]).to.deep.equal([2 ** 32 - 1, true]);
    negate.dispose();
    expect(() => cast(1)).to.throw(/disposed/);
    expect(() => $.cast(negate, other)).to.throw(/disposed/);
  });
});
