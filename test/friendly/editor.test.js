import { expect } from 'chai';
import { generate } from 'hbind';
import { typeCheck } from '../support/bindings.js';
import { openInEditor } from '../support/editor.js';
import { scratch } from '../support/tools.js';

const HEADER = `#ifndef BOX_H
#define BOX_H 1
#define BOX_HAS_LID 1
typedef struct box box;
typedef struct lid lid;
/**
 * Opens a box.
 * @param[out] out the new box
 * @param path where it lies
 */
int box_open(box **out, const char *path);
/**
 * Writes to it.
 * @param box the box
 * @param label what to write
 */
int box_mark(box *box, const char *label);
int box_fill(box *__box, const int *__values, unsigned long __count);
int box_each(box *box, int (*visit)(int value, void *data), void *data);
void box_close(box *box);
void box_names(int *constructor, int *toString);
lid *lid_new(void);
#endif`;

const RULES = {
  destructors: { box: 'box_close' },
  functions: {
    box_open: { out: ['out'], owns: { out: true }, errors: 'nonzero' },
    box_fill: { length: { count: 'values' } },
    box_each: { closure: { data: 'visit' } },
    box_names: { out: ['constructor', 'toString'] },
  },
};

const PROGRAM = `import * as plain from './plain.js';
  import * as ruled from './ruled.js';
  using box = ruled.box_open('a');
  box.mark('b');
  box.fill([1, 2]);
  box.each((value) => value + 1);
  const later: Promise<ruled.box_handle> = ruled.box_open.async('a');
  const status: number = ruled.box_open.raw(null, 'a');
  plain.box_mark(null, 'b');
  plain.box_fill(null, null, 0);
  plain.box_open(5, 'a');
  plain.box_close(plain.lid_new()!);
  ruled.box_open(5);`;

describe('what an editor shows', () => {
  let editor;
  let module;
  let cwd;
  before(async () => {
    cwd = scratch({ 'box.h': HEADER });
    await generate({ headers: ['box.h'], output: 'ruled.ts', cwd, ...RULES });
    module = (await generate({ headers: ['box.h'], output: 'plain.ts', cwd })).files[0].text;
    editor = openInEditor(cwd, PROGRAM);
  });

  it('has short, named types on hover, and parameters without their underscores', () => {
    expect(
      ['plain.box_fill', 'plain.box_mark', 'ruled.box_open', 'box.mark'].map((at) => editor.hover(at).type),
    ).to.eql([
      'const box_fill: (box: PointerArg<plain.box> | null, values: PointerArg<c_int> | null, count: WideIntegerArg) => number',
      'const box_mark: (box: PointerArg<plain.box> | null, label: TextArg | null) => number',
      'const box_open: (path: TextArg | null) => ruled.box_handle',
      '(method) box_handle.mark(label: TextArg | null): number',
    ]);
    expect(editor.hover('ruled.box_open').doc).to.include('Opens a box.').and.include('int box_open(box **out');
  });

  it("has each parameter's comment in signature help", () => {
    const label = ['label: TextArg | null', 'what to write'];
    expect(editor.signature('plain.box_mark(').params).to.eql([
      ['box: PointerArg<plain.box> | null', 'the box'],
      label,
    ]);
    expect(editor.signature('box.mark(').params).to.eql([label]);
    expect(editor.signature('ruled.box_open(').params).to.eql([['path: TextArg | null', 'where it lies']]);
  });

  it('names those types in errors, and finds no others', () => {
    const errors = editor.errors();
    expect(errors.map((text) => text.split('\n')[0])).to.eql([
      "Argument of type '5' is not assignable to parameter of type 'PointerArg<Pointer<box> | null> | null'.",
      "Argument of type 'Pointer<lid>' is not assignable to parameter of type 'PointerArg<box> | null'.",
      "Argument of type '5' is not assignable to parameter of type 'TextArg | null'.",
    ]);
    expect(errors.join()).not.to.include('StandIn<');
  });

  it("finds no error in the rules of parameters that are named as Object's members", () => {
    expect(typeCheck(cwd, ['ruled.ts'])).to.equal('');
  });

  it('opens a module with the API, and ends it with the include guard', () => {
    expect(module.indexOf('const box_open')).to.be.within(0, module.lastIndexOf('BOX_H '));
  });
});
