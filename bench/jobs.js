// Whole jobs on real libraries, through generated bindings and written by hand on koffi. Both must give the same answer.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { generate } from 'hbind';
import koffi from 'koffi';
import * as $ from 'hbind/runtime';
import { scratch } from '../test/support/tools.js';
import { inTurns, timer } from './rounds.js';

const ROUNDS = 201;

async function generated(options) {
  const output = join(scratch(), 'bindings.mjs');
  await generate({ ...options, output });
  return import(output);
}

function declare(library, prototypes) {
  const lib = koffi.load(library);
  return Object.fromEntries(prototypes.split(';').map((text) => [/(\w+)\(/.exec(text)[1], lib.func(text.trim())]));
}

const ROWS = 200;
const NAMES = Array.from({ length: ROWS }, (_, i) => `customer number ${i}`);

/** `prepare`, `transient` and `textOf` are what the two ways have to do differently. */
function sqliteJob(c, prepare, transient, textOf) {
  c.sqlite3_step(prepare('create table t (id integer, name text)'));
  const [begin, insert, select, rollback] = [
    'begin',
    'insert into t values (?, ?)',
    'select id, name from t',
    'rollback',
  ].map(prepare);
  const once = (statement) => (c.sqlite3_step(statement), c.sqlite3_reset(statement));
  return () => {
    once(begin);
    for (let i = 0; i < ROWS; i++) {
      c.sqlite3_bind_int(insert, 1, i);
      c.sqlite3_bind_text(insert, 2, NAMES[i], -1, transient);
      once(insert);
    }
    let total = 0;
    while (c.sqlite3_step(select) === 100)
      total += c.sqlite3_column_int(select, 0) + textOf(c.sqlite3_column_text(select, 1)).length;
    c.sqlite3_reset(select);
    once(rollback);
    return total;
  };
}

const sqlite = {
  name: 'SQLite: bind, step and read a row',
  limit: 1.25,
  steps: ROWS,
  bindings: { headers: ['sqlite3.h'], libraries: ['sqlite3'] },
  hbind(c) {
    const [db, out] = [$.cell($.pointerTo(c.sqlite3)), $.cell($.pointerTo(c.sqlite3_stmt))];
    c.sqlite3_open(':memory:', db);
    const prepare = (sql) => (c.sqlite3_prepare_v2(db.value, sql, -1, out, null), $.own(out.value, c.sqlite3_finalize));
    return sqliteJob(c, prepare, c.SQLITE_TRANSIENT, (text) => text.string());
  },
  koffi() {
    const c = declare(
      'libsqlite3.so.0',
      `int sqlite3_open(const char *, _Out_ void **); int sqlite3_prepare_v2(void *, const char *, int, _Out_ void **, void *);
      int sqlite3_step(void *); int sqlite3_reset(void *); int sqlite3_bind_int(void *, int, int);
      int sqlite3_bind_text(void *, int, const char *, int, intptr); int sqlite3_column_int(void *, int);
      const char *sqlite3_column_text(void *, int)`,
    );
    const [db, out] = [[null], [null]];
    c.sqlite3_open(':memory:', db);
    return sqliteJob(
      c,
      (sql) => (c.sqlite3_prepare_v2(db[0], sql, -1, out, null), out[0]),
      -1,
      (text) => text,
    );
  },
};

const ELEMENTS = 300;
const XML = Buffer.from(
  `<list>${Array.from({ length: ELEMENTS }, (_, i) => `<${['item', 'entry', 'paragraph'][i % 3]} id="${i}"/>`).join('')}</list>`,
);

function expatJob(c, wrap) {
  let total;
  const handler = wrap((_, name) => void (total += name.length));
  return () => {
    total = 0;
    const parser = c.XML_ParserCreate(null);
    c.XML_SetStartElementHandler(parser, handler);
    c.XML_Parse(parser, XML, XML.length, 1);
    c.XML_ParserFree(parser);
    return total;
  };
}

const expat = {
  name: 'expat: an element, with a callback',
  limit: 1.25,
  steps: ELEMENTS,
  bindings: { headers: ['expat.h'], libraries: ['expat'] },
  hbind: (c) => expatJob(c, (start) => $.callback(c.XML_StartElementHandler, start)),
  koffi() {
    const handler = koffi.pointer(koffi.proto('void start(void *, const char *, const char **)'));
    const c = declare(
      'libexpat.so.1',
      `void *XML_ParserCreate(const char *); void XML_SetStartElementHandler(void *, start *);
      int XML_Parse(void *, const char *, int, int); void XML_ParserFree(void *)`,
    );
    return expatJob(c, (start) => koffi.register(start, handler));
  },
};

const PIECE = 256;
const PIECES = 128;
const PACKED = process.getBuiltinModule('node:zlib').deflateSync(Buffer.alloc(PIECE * PIECES, NAMES.join()));

const zlib = {
  name: 'zlib: inflate 256 bytes of a stream',
  limit: 1.25,
  steps: PIECES,
  bindings: { headers: ['zlib.h'], libraries: ['z'] },
  hbind(c) {
    const [stream, piece] = [new c.z_stream(), Buffer.alloc(PIECE)];
    c.inflateInit(stream);
    return () => {
      c.inflateReset(stream);
      stream.next_in = PACKED;
      stream.avail_in = PACKED.length;
      let total = 0;
      for (let status = 0; status === 0; total += PIECE - stream.avail_out + piece[0]) {
        stream.next_out = piece;
        stream.avail_out = PIECE;
        status = c.inflate(stream, 0);
      }
      return total;
    };
  },
  // zlib remembers the address of the stream, so koffi's copied structs won't do: the fields are written by offset.
  koffi() {
    const c = declare(
      'libz.so.1',
      'int inflateInit_(void *, const char *, int); int inflateReset(void *); int inflate(void *, int)',
    );
    const [stream, piece] = [koffi.alloc('uint8', 112), Buffer.alloc(PIECE)];
    c.inflateInit_(stream, '1', 112);
    return () => {
      c.inflateReset(stream);
      koffi.encode(stream, 0, 'void *', PACKED);
      koffi.encode(stream, 8, 'uint', PACKED.length);
      let total = 0;
      for (let status = 0; status === 0; total += PIECE - koffi.decode(stream, 32, 'uint') + piece[0]) {
        koffi.encode(stream, 24, 'void *', piece);
        koffi.encode(stream, 32, 'uint', PIECE);
        status = c.inflate(stream, 0);
      }
      return total;
    };
  },
};

function luaJob(c) {
  const state = c.luaL_newstate();
  return () => {
    let total = 0;
    c.lua_createtable(state, 0, ROWS);
    for (let i = 0; i < ROWS; i++) {
      c.lua_pushstring(state, NAMES[ROWS - 1 - i]);
      c.lua_setfield(state, -2, NAMES[i]);
    }
    for (let i = 0; i < ROWS; i++) {
      c.lua_getfield(state, -1, NAMES[i]);
      total += c.lua_tolstring(state, -1, null).length;
      c.lua_settop(state, -2);
    }
    c.lua_settop(state, 0);
    return total;
  };
}

const lua = {
  name: 'Lua: set and get a string field',
  limit: 1.25,
  steps: ROWS,
  bindings: { headers: ['lua.h', 'lauxlib.h'], packages: ['lua5.4'] },
  hbind: luaJob,
  koffi: () =>
    luaJob(
      declare(
        'liblua5.4.so.0',
        `void *luaL_newstate(); void lua_createtable(void *, int, int); const char *lua_pushstring(void *, const char *);
        void lua_setfield(void *, int, const char *); int lua_getfield(void *, int, const char *);
        const char *lua_tolstring(void *, int, size_t *); void lua_settop(void *, int)`,
      ),
    ),
};

/** A job's own code must not share what the engine learns between the two ways, so each gets a copy of this module. */
export const JOBS = [sqlite, expat, zlib, lua];

async function run({ only }) {
  const { JOBS: copies } = await import('./jobs.js?koffi');
  const rows = [];
  for (const [i, { name, limit, steps, bindings, hbind }] of JOBS.entries()) {
    if (!new RegExp(only).test(name)) continue;
    const jobs = [hbind(await generated(bindings)), copies[i].koffi()];
    assert.equal(jobs[0](), jobs[1]());
    const [ours, theirs] = inTurns(
      jobs.map((job) => timer({ job }, 'job()', 4)),
      ROUNDS,
    );
    rows.push({ name, unit: 'ns', hbind: ours / steps, peer: 'koffi', theirs: theirs / steps, limit });
  }
  return rows;
}

export const JOB_BENCHMARK = {
  id: 'jobs',
  needs: ['libexpat1-dev', 'liblua5.4-dev', 'libsqlite3-dev', 'zlib1g-dev'],
  run,
};
