// What the first release wrote must work with every later one.
import { expect } from 'chai';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { diff, verify } from 'hbind';
import * as $ from 'hbind/runtime';
import { bind } from '../support/bindings.js';
import { describeWith, output, root, scratch } from '../support/tools.js';

describeWith(['gcc'], 'what the first release generated', () => {
  let cwd, released, current, inputs;
  before(async () => {
    cpSync(join(root, 'test/fixtures/released'), (cwd = scratch()), { recursive: true });
    output('gcc', ['-shared', '-fPIC', 'shelf.c', '-o', 'libshelf.so'], { cwd });
    inputs = { headers: ['shelf.h'], libraries: ['./libshelf.so'], cwd };
    [released, current] = [await import(pathToFileURL(join(cwd, 'shelf.mjs'))), await bind(inputs)];
  });

  it('runs, as the module that is generated now does', () => {
    for (const c of [released, current]) {
      const books = $.array(c.book, [c.BOOK_INIT, { title: 'b', pages: 30, isbn: 7 }]);
      Object.assign(books[0], { pages: 12, next: books[1] });
      const label = $.stringBuffer(20);
      c.shelf_label(label, '%s %d', c.SHELF_NAME, c.shelf_count.value);
      expect([
        c.shelf_first(books, (a, b) => b.contents.pages - a.contents.pages).contents.title,
        c.shelf_copy(books[1]).isbn,
        c.THICKER(books[0], books[1]).contents.pages,
        [books[0].binding, c.shelf_pages(books), c.SHELF_MAX(2, 0.5), label.string()],
      ]).to.deep.equal(['b', 8n, 30, [4, 42, 2, 'shelf 2']]);
    }
  });

  it('has no export that is gone', () => {
    expect(current).to.include.keys(Object.keys(released));
  });

  it('has a lock that still opens whole', async () => {
    expect(await verify({ lock: 'shelf.lock.json', cwd })).to.deep.include({ ok: true, mismatches: [] });
    expect((await diff(join(cwd, 'shelf.lock.json'), inputs)).changes).to.deep.equal([]);
  });
});
