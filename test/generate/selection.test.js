import { expect } from 'chai';
import * as $ from 'hbind/runtime';
import { bind, bindHeader } from '../support/bindings.js';
import { describeWith } from '../support/tools.js';

describeWith(['gcc', 'pkg:zlib'], 'what is bound', () => {
  it('reaches through includes, up to another standard header', async () => {
    expect(await bind({ headers: ['fcntl.h'] })).to.include.keys('O_RDONLY', 'open');
    const zlib = await bind({ headers: ['zlib.h'], libraries: ['z'] });
    expect(zlib).to.include.keys('MAX_WBITS', 'uLong', 'off_t', '__off_t');
    expect(zlib).to.not.have.any.keys('read', 'INT_MAX', '__pid_t');
    expect(await bind({ headers: ['zlib.h'], libraries: ['z'], all: true })).to.include.keys('read', 'INT_MAX');
  });

  it('counts an include that a guard skips', async () => {
    expect(await bindHeader('#include <sys/stat.h>\n#include <bits/types/struct_timespec.h>')).to.include.keys(
      'timespec',
    );
  });

  it('binds what a named header declares again', async () => {
    const m = await bindHeader('#include <stdlib.h>\nlong labs(long);');
    expect([m.labs(-2), m.abs]).to.deep.equal([2n, undefined]);
  });

  it('filters by name, and keeps what the result needs', async () => {
    const m = await bind({ headers: ['zlib.h'], libraries: ['z'], only: ['deflate*'], exclude: ['deflateP*', 'uInt'] });
    expect(m).to.include.keys('deflate', 'deflateInit', 'z_stream_s', 'uInt');
    expect(m).to.not.have.any.keys('inflate', 'deflateParams', 'Z_OK');
  });

  it('warns of a filter that matches nothing', async () => {
    const { $result } = await bind({ headers: ['zlib.h'], libraries: ['z'], only: ['read'] });
    expect($result.warnings[0].message).to.match(/--only 'read' matches nothing.*--all/);
  });
});

describeWith(['gcc'], 'names', () => {
  it('exports keywords under their C names, but for `then`', async () => {
    const m = await bindHeader(
      'enum { delete = 1, class, then, Number, $ }; typedef int boolean, string; int new(int this);',
    );
    expect([m.delete, m.class, m.then_, m.Number, m.$]).to.deep.equal([1, 2, 3, 4, 5]);
    expect(m).to.include.keys('boolean', 'string', 'new');
  });

  it('gives a tag its bare name unless that is taken', async () => {
    const m = await bindHeader(`
      struct stat { int a; }; int stat(struct stat *); typedef long struct_stat;
      union cell { int a; }; extern union cell cell;
      typedef struct node node; struct node { node *next; };
      typedef struct link { int a; } *link;`);
    expect([m.struct_stat_, m.struct_stat, m.union_cell, m.node, m.struct_link].map($.sizeof)).to.deep.equal([
      4, 8, 4, 8, 4,
    ]);
    expect(m).to.not.have.property('struct_node');
  });

  it('names unnamed types from their place', async () => {
    const m = await bindHeader(
      'typedef struct { struct { union { int a; } deep; } in; enum { X } kind; } *outer_p, outer;',
    );
    expect(m).to.include.keys('outer', 'outer_in', 'outer_in_deep', 'outer_kind', 'X');
  });

  it('exports what C code would get where a macro and a declaration share a name', async () => {
    const m = await bindHeader(
      `enum { SAME = 4, LIMIT };
       #define SAME SAME
       #define LIMIT (LIMIT * 10)
       int scale(int n);
       #define scale(n) ((scale)(n) + 1)`,
      { source: 'int (scale)(int n) { return n * 2; }' },
    );
    expect([m.SAME, m.LIMIT, m.scale(5)]).to.deep.equal([4, 50, 11]);
  });

  it('lets a field have any name', async () => {
    const { odd } = await bindHeader('struct odd { int constructor, __proto__, then, length; };');
    const value = new odd({ constructor: 1, ['__proto__']: 2, then: 3, length: 4 });
    expect([value.constructor, value.__proto__, value.then, value.length]).to.deep.equal([1, 2, 3, 4]);
  });
});
