// Every fact in a lock is really put to the compiler: true ones pass, and each false one is named.
import { expect } from 'chai';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generate, verify } from 'hbind';
import { describeWith, root, scratch } from '../support/tools.js';

const header = readFileSync(join(root, 'test/verify/fixtures/everything.h'), 'utf8');

function otherValue(value) {
  if (typeof value === 'string') return /^-?\d+$/.test(value) ? String(BigInt(value) ^ 1n) : '0.25';
  if (value.items)
    return { items: value.items.with(-1, { ...value.items.at(-1), value: otherValue(value.items.at(-1).value) }) };
  return value.units ? { units: [254] } : { ...value, text: `${value.text.slice(0, -1)}?` };
}

/** Each gives the changes that make a fact false, if the declaration or the field has that fact. */
const FALSEHOODS = {
  size: ({ size }) => size && { size: size + 8 },
  alignment: ({ align }, name) => align && !name.includes('lifted') && { align: align * 2 },
  offset: ({ offset, width }) => offset >= 0 && !width && { offset: offset + 1 },
  'bit offset': ({ bit }) => bit >= 0 && { bit: bit + 1 },
  width: ({ width }) => width && { width: width + 1 },
  value: ({ value }) => value && { value: otherValue(value) },
  signedness: ({ kind, width, type }) =>
    (kind === 'enum' || width) && { type: /unsigned/.test(type) ? 'int' : 'unsigned int' },
  signature: ({ kind, type }) =>
    ['function', 'inline'].includes(kind) && !type.includes('<') && { type: type.replace(/\(.*\)$/, '(float)') },
  type: ({ kind = 'field', type, width }) =>
    ['field', 'variable', 'constant', 'typedef'].includes(kind) &&
    !width &&
    !type.includes('<') &&
    type !== 'size_t' && { type: 'signed char *' },
  symbol: ({ kind }) => ['function', 'variable'].includes(kind) && { symbol: 'abs' },
};

const COMPILERS = [
  ['gcc'],
  ['clang'],
  ['aarch64-linux-gnu-gcc', 'aarch64-linux-gnu'],
  ['x86_64-w64-mingw32-gcc', 'x86_64-w64-mingw32'],
  ['i686-w64-mingw32-gcc', 'i686-w64-mingw32'],
  ['clang', 'aarch64-apple-darwin'],
  ['clang', 'x86_64-pc-windows-msvc'],
];

for (const [cc, target] of COMPILERS) {
  describeWith([cc], `the facts in a lock, with ${cc}${target ? ` for ${target}` : ''}`, () => {
    const cwd = scratch({ 'a.h': header });
    let text;
    before(async () => {
      text = (await generate({ headers: ['a.h'], lock: 'a.lock', target, cwd })).files.at(-1).text;
    });

    it('are all checked, and true', async () => {
      const { mismatches, unchecked } = await verify({ lock: 'a.lock', cc, cwd });
      // Only this machine's code can be run, and a lock without a module has nothing to be compared with.
      const left = unchecked.filter(({ key, code }) => key && !(target && code === 'not-run'));
      expect([...mismatches, ...left].map(({ name, message }) => `${name}: ${message}`)).to.deep.equal([]);
    });

    if (!target) {
      it('are true however the compiler is told to optimise', async () => {
        const flags = '-O3 -flto -fPIC -fmerge-all-constants -fdata-sections -std=c99 -pedantic-errors -Wall -Werror';
        expect((await verify({ lock: 'a.lock', cc: `${cc} ${flags}`, cwd })).mismatches).to.deep.equal([]);
      });
    }

    // What depends on the form of the assembly is tried everywhere, the rest once.
    for (const what of cc !== 'gcc'
      ? ['bit offset', 'value', 'symbol', ...(target ? [] : ['signature'])]
      : Object.keys(FALSEHOODS)) {
      it(`are each caught with a false ${what}`, async () => {
        const lock = JSON.parse(text);
        const falsified = Object.entries(lock.declarations)
          .flatMap(([key, each]) => [
            [key, each],
            ...(each.fields ?? []).map((field) => [`${key}.${field.name}`, field]),
          ])
          .flatMap(([name, each]) => {
            const change = FALSEHOODS[what](each, name);
            if (change) Object.assign(each, change);
            return change ? name.replace(/^<(.*)>$/, '$1') : [];
          });
        writeFileSync(join(cwd, 'false.lock'), JSON.stringify(lock));
        const { mismatches } = await verify({ lock: 'false.lock', cc, cwd });
        expect(falsified).to.have.length.above(3);
        expect(mismatches.filter((each) => each.what === what).map(({ name }) => name)).to.include.members(falsified);
      });
    }
  });
}
