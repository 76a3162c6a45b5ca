import { expect } from 'chai';
import { bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';
import { exportsOf, failure, warnings } from './support.js';

const HEADER = `
  #define GL_ON 1
  #define GL_2D 2
  typedef struct gl_box { int gl_side; } gl_box;
  struct gl_stat { int size; };
  enum gl_mode { GL_MODE_FAST = 4 };
  int gl_stat(struct gl_stat *s);
  int gl_delete(gl_box *box);
  int gl_ext_open(void);
  int gl_then(void);`;

describeWith(['gcc'], 'renames and prefixes', () => {
  it('changes the exports, and neither the symbols nor the fields', async () => {
    const c = await bindHeader(HEADER, {
      source: 'int gl_delete(gl_box *box) { return box->gl_side; }',
      stripPrefixes: ['gl_', 'gl_ext_', 'GL_'],
      rename: { gl_box: 'Box' },
    });
    expect(exportsOf(c)).to.have.members('ON GL_2D Box struct_stat mode MODE_FAST stat delete open then_'.split(' '));
    expect(c.delete(new c.Box({ gl_side: 6 }))).to.equal(6);
    expect(warnings(c)).to.eql([]);
  });

  it('can swap two names', async () => {
    const { A, B } = await bindHeader('#define A 1\n#define B 2', { rename: { A: 'B', B: 'A' } });
    expect([A, B]).to.eql([2, 1]);
  });

  it('names every collision', async () => {
    const header = 'int a_open(void), b_open(void), a_close(void), close(int);';
    const message = await failure(bindHeader(header, { stripPrefixes: ['a_', 'b_'] }));
    expect(message).to.include('open: a_open, b_open').and.include('close: a_close, close');
    expect(await failure(bindHeader(header, { rename: { a_open: 'close' } }))).to.include('close: a_open, close');
  });

  it('refuses what cannot be a name', async () => {
    for (const name of ['a b', '$lib', "x'; throw 1; '", 'then']) {
      expect(await failure(bindHeader('#define A 1', { rename: { A: name } }))).to.include(
        'nothing can be exported as',
      );
    }
  });

  it('reports a rename, a prefix or an exclusion that matches nothing', async () => {
    const c = await bindHeader(HEADER, { rename: { gl_bax: 'Box' }, stripPrefixes: ['vk'], exclude: ['gone_*'] });
    expect(warnings(c)).to.have.members([
      "rename: 'gl_bax' matches no export; did you mean 'gl_box'?",
      "stripPrefixes: 'vk' matches no export",
      "--exclude 'gone_*' matches nothing",
    ]);
  });
});
