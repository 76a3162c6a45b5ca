import { expect } from 'chai';
import { inspect } from 'node:util';
import * as $ from 'hbind/runtime';
import { compileLibrary, describeWith, runC } from '../support/tools.js';

const point = $.defineStruct('point', { x: $.c_int, y: $.c_int });
const shape = $.defineStruct('shape', {
  name: $.arrayOf($.c_char, 4),
  corner: point,
  sides: $.arrayOf($.c_short, 3),
  id: $.constOf($.c_long),
  label: $.c_char_p,
});
const intPointer = $.pointerTo($.c_int);

describe('runtime: scalars', () => {
  const stored = (type, value) => $.cell(type, value).value;

  it('wrap within the range that either sign allows', () => {
    const cases = [
      [$.c_uint, -1, 2 ** 32 - 1],
      [$.c_int, 2 ** 31, -(2 ** 31)],
      [$.c_ubyte, -128n, 128],
      [$.c_short, true, 1],
      [$.c_bool, 1, true],
      [$.c_uint64, -1, 2n ** 64n - 1n],
      [$.c_int64, 2n ** 63n, -(2n ** 63n)],
      [$.c_int64, -(2 ** 53 - 1), -(2n ** 53n - 1n)],
      [$.c_uint128, -1, 2n ** 128n - 1n],
      [$.asNumber($.c_size_t), 7n, 7],
    ];
    for (const [type, value, expected] of cases) expect(stored(type, value), `${type} ${value}`).to.equal(expected);
  });

  it('refuse all else', () => {
    const cases = [
      [$.c_int, 1.5, /not a whole number/],
      [$.c_int, NaN, /not a whole number/],
      [$.c_int, 2 ** 32, /out of range/],
      [$.c_byte, -129, /out of range/],
      [$.c_int64, 2 ** 53, /pass a bigint/],
      [$.c_uint64, 2n ** 64n, /out of range/],
      [$.c_bool, 2, /out of range/],
      [$.c_int, '1', /expected int, got string "1"/],
      [$.pointerTo($.c_ubyte), 'id', /got string "id"; these are bytes; .* pass stringBuffer/],
      [$.c_double, 1n, /expected double, got bigint 1/],
      [$.c_double_complex, 1, /as { re, im }/],
      [$.asNumber($.c_size_t), 2n ** 53n, /too large/],
    ];
    for (const [type, value, message] of cases) expect(() => stored(type, value)).to.throw(message);
  });

  it('convert with a context, and cast as C does', () => {
    expect($.convert($.c_ushort, -1)).to.equal(65535);
    expect(() => $.convert($.c_int, 'x', 'MAX: a')).to.throw(TypeError, /^MAX: a: expected int/);
    expect([$.cast(300.9, $.c_ubyte), $.cast(0.5, $.c_bool), $.cast(0, intPointer)]).to.deep.equal([44, true, null]);
    expect($.cast($.cast(-2, intPointer), $.c_long)).to.equal(-2n);
  });

  it('map enum values back to names', () => {
    const color = $.enumeration('color', $.c_uint, () => ({ RED: 0, GREEN: 1, LIME: 1 }));
    expect([color.nameOf(1), color.nameOf(0n), color.nameOf(9)]).to.deep.equal(['GREEN', 'RED', undefined]);
    expect(color.members).to.deep.equal({ RED: 0, GREEN: 1, LIME: 1 });
  });
});

describe('runtime: records', () => {
  it("say what is missing from a member's offset or a function's type", () => {
    expect(() => $.offsetof($.c_int)).to.throw(TypeError, "expected a member's name");
    expect(() => $.functionPointer({ returns: $.c_int })).to.throw(
      TypeError,
      "expected an array of the parameters' types",
    );
  });

  it('share memory with their members, and copy on assignment', () => {
    const s = new shape({ corner: { x: 1 } });
    const { corner } = s;
    corner.y = 2;
    expect(s.corner.y).to.equal(2);
    const other = new point({ x: 5 });
    s.corner = other;
    other.x = 6;
    expect($.toObject(corner)).to.deep.equal({ x: 5, y: 0 });
    expect([corner instanceof point, s instanceof point]).to.deep.equal([true, false]);
  });

  it('go to and from plain objects', () => {
    const plain = { name: 'abc', corner: { x: 1, y: 2 }, sides: [3, 4, 5], id: 6n, label: 'é' };
    expect($.toObject(new shape(plain))).to.deep.equal(plain);
  });

  it('stay as they were when an assignment is refused', () => {
    const s = new shape({ corner: { x: 1 }, name: 'ab' });
    expect(() => (s.corner = { x: 2, y: 'no' })).to.throw(/shape.corner: point.y: expected int/);
    expect(() => (s.name = 'abcde')).to.throw(RangeError, /too long for char\[4\]/);
    expect(() => new point({ z: 1 })).to.throw(/no field z; it has x, y/);
    expect([s.corner.x, s.name.string()]).to.deep.equal([1, 'ab']);
  });

  it('take any field name', () => {
    const names = ['constructor', '__proto__', 'then', 'length', 'toString', 'value'];
    const odd = $.defineStruct('odd', Object.fromEntries(names.map((name) => [name, $.c_int])));
    const instance = new odd(Object.fromEntries(names.map((name, i) => [name, i])));
    expect(names.map((name) => instance[name])).to.deep.equal([0, 1, 2, 3, 4, 5]);
    expect(Object.keys($.toObject(instance))).to.deep.equal(names);
    expect(inspect(instance)).to.include('then: 2');
  });

  it('cannot be written through const', () => {
    const s = new shape({ id: 1 });
    expect(() => (s.id = 2)).to.throw(/const/);
    const readOnly = $.cast(s, $.pointerTo($.constOf(shape)));
    expect(() => (readOnly.contents.corner.x = 1)).to.throw(/const/);
    expect(() => (readOnly.contents.sides[0] = 1)).to.throw(/const/);
    expect(() => $.memset(readOnly, 0, 1)).to.throw(/const/);
  });

  it('view or copy a buffer that is large enough', () => {
    const bytes = Buffer.alloc(12);
    const [view, copy] = [point.fromBuffer(bytes, 4), point.fromBufferCopy(bytes, 4)];
    view.y = 7;
    expect([bytes[8], copy.y, point.fromAddress($.addressof(view)).y]).to.deep.equal([7, 0, 7]);
    expect(() => point.fromBuffer(bytes, 5)).to.throw(RangeError, /too small/);
    expect(() => $.cast(Buffer.alloc(4), $.pointerTo(point))).to.throw(RangeError);
  });

  it('can be subclassed', () => {
    class Vector extends point {
      get norm() {
        return Math.hypot(this.x, this.y);
      }
    }
    const vector = new Vector({ x: 3, y: 4 });
    expect([vector.norm, vector instanceof point, new point() instanceof Vector]).to.deep.equal([5, true, false]);
  });

  it('let a trailing array fill the memory that there is', () => {
    const flexible = $.defineStruct('flexible', { count: $.c_int, items: $.arrayOf($.c_int, null) });
    const old = $.defineStruct('old', { count: $.c_int, items: $.arrayOf($.c_int, 1) });
    expect([...new flexible({ items: [1, 2, 3] }).items]).to.deep.equal([1, 2, 3]);
    expect(flexible.fromBuffer(Buffer.alloc(14)).items).to.have.length(2);
    const grown = new old({ count: 9 });
    expect(() => grown.items[1]).to.throw(RangeError);
    $.resize(grown, 16);
    grown.items[2] = 5;
    expect([grown.count, grown.items.length, $.sizeof(grown)]).to.deep.equal([9, 3, 16]);
    expect(() => grown.items[3]).to.throw(RangeError);
    expect(old.fromAddress($.addressof(grown)).items[2]).to.equal(5);
    expect(() => flexible.fromAddress($.addressof(grown)).items.length).to.throw(/only C knows/);
  });

  it('leave alone what follows a one-element array', () => {
    const short = $.defineStruct('short', { id: $.c_int, flag: $.arrayOf($.c_int, 1) });
    const both = $.array(short, [{ id: 1 }, { id: 2 }]);
    const first = $.pointer(both).contents;
    first.flag = [5];
    expect([$.toObject(first), both[1].id]).to.deep.equal([{ id: 1, flag: [5] }, 2]);
  });

  it('honour an aligned typedef', () => {
    const wide = $.aligned(point, 256);
    expect([$.alignof(wide), $.sizeof(wide), $.addressof(new wide()) % 256n]).to.deep.equal([256, 8, 0n]);
  });

  it('print without following wild pointers', () => {
    const s = new shape({ name: 'ab', label: 'mine' });
    expect(inspect(s, { breakLength: 200 })).to.equal(
      "shape { name: 'ab', corner: point { x: 0, y: 0 }, sides: [ 0, 0, 0 ], id: 0n, label: 'mine' }",
    );
    s.label = $.pointerAt(0xdead0000, $.c_char_p);
    expect(inspect(s)).to.include('label: Pointer<char> 0xdead0000');
    expect(inspect($.cell($.c_int, 4))).to.equal('Cell<int> { value: 4 }');
  });
});

describe('runtime: arrays and pointers', () => {
  it('check indexes where the length is known', () => {
    const grid = $.array($.arrayOf($.c_int, 2), [[1, 2], [3]]);
    expect([...grid].map((row) => [...row])).to.deep.equal([
      [1, 2],
      [3, 0],
    ]);
    for (const index of [-1, 2]) expect(() => grid[0][index]).to.throw(RangeError, /out of bounds/);
    expect(() => grid[0.5]).to.throw(/whole number/);
    expect(() => $.pointer(grid[1])[2]).to.throw(RangeError);
    expect(() => $.pointer(grid[0]).array(5)).to.throw(RangeError);
  });

  it('do arithmetic in elements', () => {
    const numbers = $.array($.c_int, [10, 20, 30]);
    const last = $.pointer(numbers).add(2);
    expect([last.contents, last[-1], last.diff(numbers), last.add(-2).equals(numbers)]).to.deep.equal([
      30,
      20,
      2,
      true,
    ]);
    expect($.cast($.byref(numbers, 4), intPointer).contents).to.equal(20);
    expect($.addressof($.pointerAt(2n ** 63n + 1n, intPointer).add(1))).to.equal(2n ** 63n + 5n);
    const s = new shape();
    $.pointer(s, 'sides')[1] = 8;
    expect([s.sides[1], $.offsetof(shape, 'sides[1]')]).to.deep.equal([8, 14]);
  });

  it('throw on NULL, on sentinels and on incomplete targets', () => {
    expect(() => $.pointerAt(0, intPointer).contents).to.throw(/NULL/);
    expect(() => point.fromAddress(0)).to.throw(/NULL/);
    expect(() => $.stringAt(null)).to.throw(/NULL/);
    expect(() => $.pointerAt(-1, intPointer)[0]).to.throw(/no memory at address 0xffffffffffffffff/);
    expect(() => $.cast(new point(), $.pointerTo($.opaque('o'))).contents).to.throw(/incomplete/);
    expect(() => ($.pointer(new point()).x = 1)).to.throw(/contents/);
  });

  it('share memory with typed arrays', () => {
    const numbers = $.array($.c_double, new Float64Array([1, 2]));
    numbers.typed()[1] = 5;
    $.bytesof(numbers).fill(0, 0, 8);
    expect([...numbers]).to.deep.equal([0, 5]);
    expect(() => $.array($.c_int, new Float32Array(1))).to.throw(/Float32Array/);
  });

  it('end a string at its NUL or with the memory, whatever comes after', () => {
    for (const whole of ['abcdefghijklmnopqrstuvwxyz0123456', 'aé😀defghijklmnopqrstuvwxyzé'])
      for (const text of [...whole].map((_, i, all) => all.slice(0, i + 1).join(''))) {
        const [bytes, size] = [Buffer.from(`?${text}\0more\0`), Buffer.byteLength(text)];
        const read = (end) => $.cast(bytes.subarray(1, end), $.pointerTo($.c_char)).string();
        expect([read(size + 2), read(size + 4)]).to.deep.equal([text, text]);
        bytes[size + 1] = 33;
        expect(read(size + 1)).to.equal(text);
      }
  });

  it('hold strings, narrow and wide', () => {
    const [narrow, wide] = [$.stringBuffer('né😀'), $.unicodeBuffer('né😀', 9)];
    expect([narrow.length, narrow.string(), wide.length, $.wstringAt(wide)]).to.deep.equal([8, 'né😀', 9, 'né😀']);
    $.memmove(narrow, 'a\0b', 3);
    $.memset($.byref(narrow, 3), 33, 2);
    expect([$.stringAt($.addressof(narrow)), $.pointer(narrow).string(5)]).to.deep.equal(['a', 'a\0b!!']);
    expect([...$.bytesAt(narrow, 2)]).to.deep.equal([97, 0]);
    expect(() => $.memset(narrow, 0, 9)).to.throw(RangeError);
    expect(new shape({ name: 'full', corner: { x: -1 } }).name.string()).to.equal('full');
    for (const type of [$.c_char_p, $.c_wchar_p])
      expect($.cell(type, 'é'.repeat(3000)).value).to.equal('é'.repeat(3000));
  });

  it("read each string of C's as it is now, at every length and to the end of a page", () => {
    const libc = $.loadLibrary('c');
    const page = libc.declare('aligned_alloc', $.pointerTo($.c_char), [$.c_size_t, $.c_size_t])(4096, 4096);
    for (const text of [
      '',
      ...['abcdefghijklmnopqrstuvwxyz\x01\x7f234', 'abcdefghijklmnoXqrstuvéxyz', 'aé\x01\u0100😀zzzzzzzzz'].flatMap(
        (whole) => [...whole].map((_, i, all) => all.slice(0, i + 1).join('')),
      ),
    ]) {
      const bytes = Buffer.from(`${text}\0`);
      for (const at of [page.add(1), page.add(4096 - bytes.length)]) {
        $.memset(page, 1, 4096);
        $.memmove(at, bytes, bytes.length);
        expect([at.string(), at.string()]).to.deep.equal([text, text]);
      }
    }
  });
});

describeWith(['gcc'], 'runtime: bytes agree with gcc', () => {
  const hex = (object) => Buffer.from($.bytesof(object)).toString('hex');
  const bytesInC = (declaration) =>
    runC(`#include <stdio.h>
      ${declaration}
      int main(void) { for (int i = 0; i < sizeof v; i++) printf("%02x", ((unsigned char *)(void *)&v)[i]); }`);

  it('for bit-fields and scalars in either byte order', () => {
    const packet = $.defineStruct(
      'packet',
      {
        a: $.bits($.c_uint, 3),
        b: $.bits($.c_int, 11),
        c: $.bits($.c_ulonglong, 63),
        d: $.arrayOf($.c_short, 2),
        e: $.c_float,
        f: $.c_long,
      },
      { pack: 1 },
    );
    const values = { a: 5, b: -300, c: 0x7123456789abcdefn, d: [1, -2], e: 1.5, f: -5n };
    for (const [order, type] of [
      ['big', $.bigEndian(packet)],
      ['little', $.littleEndian(packet)],
    ]) {
      const expected = bytesInC(`struct __attribute__((packed, scalar_storage_order("${order}-endian"))) {
        unsigned a : 3; int b : 11; unsigned long long c : 63; short d[2]; float e; long f;
      } v = { 5, -300, 0x7123456789abcdef, { 1, -2 }, 1.5, -5 };`);
      expect(hex(new type(values))).to.equal(expected);
      expect($.toObject(type.fromBuffer(Buffer.from(expected, 'hex')))).to.deep.equal(values);
    }
    expect(() => $.bigEndian(shape)).to.throw(/pointers/);
    expect(() => new packet({ a: 8 })).to.throw(/out of range/);
  });

  it('for anonymous members', () => {
    const either = $.defineUnion('either', { i: $.c_int, d: $.c_double });
    const tagged = $.defineStruct('tagged', { tag: $.c_char, _: $.anonymous(either) }, { align: 32 });
    expect(hex(new tagged({ tag: 1, i: 2 }))).to.equal(
      bytesInC('struct __attribute__((aligned(32))) { char tag; union { int i; double d; }; } v = { 1, { 2 } };'),
    );
  });

  it('for the floating formats that JavaScript lacks, rounding included', () => {
    const types = { _Float16: $.c_float16, 'long double': $.c_longdouble, _Float128: $.c_float128 };
    const source = Object.keys(types).map(
      (name, i) => `void put${i}(${name} *p, double x) { *p = x; } double get${i}(${name} *p) { return *p; }
        void third${i}(${name} *p) { *p /= 3; }`,
    );
    const library = $.loadLibrary(compileLibrary(source.join('\n')));
    const values = [
      0,
      -0,
      1,
      -0.1,
      Math.PI,
      2049,
      2051,
      65519,
      65520,
      3e-8,
      6.1e-5,
      5e-324,
      1e-310,
      1.7e308,
      -Infinity,
      NaN,
    ];
    Object.values(types).forEach((type, i) => {
      const put = library.declare(`put${i}`, $.c_void, [$.pointerTo(type), $.c_double]);
      const get = library.declare(`get${i}`, $.c_double, [$.pointerTo(type)]);
      const third = library.declare(`third${i}`, $.c_void, [$.pointerTo(type)]);
      for (const value of values) {
        const inC = $.cell(type);
        put(inC, value);
        expect(hex($.cell(type, value)), `${type} ${value}`).to.equal(hex(inC));
        third(inC);
        expect(inC.value, `${type} ${value} / 3`).to.deep.equal(get(inC));
      }
    });
  });
});
