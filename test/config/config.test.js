import { expect } from 'chai';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { sync } from 'hbind';
import { jsonSchema } from '../../dist/src/config/schema.js';
import { hbind } from '../support/bindings.js';
import { output, root, scratch } from '../support/tools.js';
import { failure } from './support.js';

const withConfig = (text, name = 'hbind.config.json') => scratch({ [name]: text, 'é.h': 'int abs(int);' });
const binding = (more) => `{\n  "bindings": [\n    { "headers": ["é.h"], "output": "a.ts",\n      ${more} }\n  ]\n}`;

describe('the config', () => {
  const text = `// Ours.\r\n${binding('/* none */ "libraries": [],')}`;
  for (const [form, bytes] of Object.entries({
    'comments and a trailing comma': text,
    'a byte-order mark': `\ufeff${text}`,
    'UTF-16': Buffer.from(`\ufeff${text}`, 'utf16le'),
  })) {
    it(`may have ${form}`, async () => expect((await sync({ cwd: withConfig(bytes) })).status).to.equal('written'));
  }

  for (const [content, message] of [
    [binding('"libraris": ["z"]'), '4:7: unknown key "libraris"; did you mean "libraries"?'],
    [binding('"pkg": ["z"]'), '4:7: unknown key "pkg"; did you mean "packages"?'],
    [binding('"functions": { "f": { "erors": "null" } }'), '4:29: unknown key "erors"; did you mean "errors"?'],
    [
      binding('"functions": { "f": { "zzzzzz": 1 } }'),
      '4:29: unknown key "zzzzzz"; the keys here are out, inout, length',
    ],
    [binding('"targets": [{ "target": "x", "sysrot": "/" }]'), '4:36: unknown key "sysrot"; did you mean "sysroot"?'],
    [binding('"libraries": "z"'), '4:7: bindings[0].libraries must be a list'],
    [
      binding('"functions": { "f*": { "errors": "neg" } }'),
      '4:30: bindings[0].functions["f*"].errors must be "negative" or',
    ],
    [binding('"targets": [3]'), '4:19: bindings[0].targets[0] must be a string or an object'],
    [binding('"only": [""]'), '4:16: bindings[0].only[0] must not be empty'],
    [binding('"target": "a", "targets": ["b"]'), '4:7: "target" and "targets" exclude each other'],
    [binding('"output": "b.ts"'), '4:7: "output" is given twice'],
    [binding('"only": ["a" "b"]'), '4:20: this is not JSON: comma expected'],
    [binding('"includeDirs": ["C:\\sdk"]'), 'write a path with / or \\\\'],
    [binding('"libraries": ["no-such-library"]'), "3:5: library 'no-such-library' not found"],
    [binding('"functions": { "abs": { "errors": "null" } }'), "4:31: errors can't apply to 'abs'"],
    [
      '{ "bindings": [{ "header": ["a.h"], "output": "a.ts" }] }',
      '1:18: unknown key "header"; did you mean "headers"?\nhbind.config.json:1:16: "headers" is missing',
    ],
    ['{ "headers": ["a.h"] }', '1:3: unknown key "headers" here; it belongs inside a binding'],
    ['[]', '1:1: the config must be an object'],
    ['', '1:1: this is not JSON'],
    [Buffer.from(binding(''), 'latin1'), '3:1: this is not text in UTF-8'],
  ]) {
    it(`is refused with ${message.split('\n')[0]}`, async () => {
      expect(await failure(sync({ cwd: withConfig(content) })))
        .to.match(/^hbind.config.json:/)
        .and.include(message);
    });
  }

  it('has each stale rule reported at its place', async () => {
    const rules =
      '"opaque": ["gone"],\n"signatures": ["int GONE(int)"],\n"rename": { "gone": "x" },\n"only": ["abs", "gone"]';
    const { warnings } = await sync({ cwd: withConfig(binding(rules)) });
    expect(warnings.map(({ place }) => `${place.line}:${place.column}`)).to.have.members([
      '4:18',
      '5:16',
      '6:13',
      '7:17',
    ]);
  });

  it('may be a module', async () => {
    const module = (more) => `import { defineConfig } from 'hbind';
      export default defineConfig({ bindings: [{ headers: ['é.h'], output: 'a.ts', ${more} }] });`;
    for (const name of ['hbind.config.js', 'hbind.config.mjs'])
      expect((await sync({ cwd: withConfig(module(''), name) })).status).to.equal('written');
    const fails = (text) => failure(sync({ cwd: withConfig(text, 'hbind.config.mjs') }));
    expect(await fails(module('onyl: []'))).to.include('hbind.config.mjs, at bindings[0].onyl: unknown key');
    expect(await fails('throw new Error("oops")')).to.include('oops');
    expect(await fails('')).to.include('no default export');
  });

  it('must be the only one in its folder, unless one is chosen', async () => {
    const cwd = scratch({ 'hbind.config.json': '{ "bindings": [] }', 'hbind.config.js': '' });
    expect(await failure(sync({ cwd }))).to.include('found hbind.config.json and hbind.config.js');
    expect((await sync({ cwd, config: 'hbind.config.json' })).warnings[0].code).to.equal('no-bindings');
  });

  it('has its schema in the package; `npm run generated` writes it', () => {
    expect(JSON.parse(readFileSync(join(root, 'schema.json'), 'utf8'))).to.eql(jsonSchema());
  });

  it('can import defineConfig without loading the parser', () => {
    const script = `await import('hbind');
      console.log(Object.keys((await import('node:module')).createRequire(import.meta.url).cache).join())`;
    expect(output(process.execPath, ['--input-type=module', '-e', script], { cwd: root })).not.to.include(
      'tree-sitter',
    );
  });
});

describe('hbind init', () => {
  it('writes a config that gives what the same flags give generate, and never overwrites one', async () => {
    const cwd = scratch({ 'inc/w.h': '/** Doc. */ int abs(int);\n#define A B\nint other(void);' });
    const flags = ['w.h', '-Iinc', '-DB=2', '-lm', '--exclude', 'other', '--no-docs'];
    expect(hbind(['init', ...flags], { cwd }).status).to.equal(0);
    const read = (name) => readFileSync(join(cwd, name), 'utf8');
    const written = read('hbind.config.json');
    expect(JSON.parse(written).bindings).to.eql([
      {
        headers: ['w.h'],
        includeDirs: ['inc'],
        defines: ['B=2'],
        libraries: ['m'],
        exclude: ['other'],
        docs: false,
        output: 'w.ts',
      },
    ]);
    await sync({ cwd });
    expect(read('w.ts')).to.equal(hbind(['generate', ...flags], { cwd }).stdout);
    expect([hbind(['init'], { cwd }).status, read('hbind.config.json')]).to.eql([2, written]);
  });
});
