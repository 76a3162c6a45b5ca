// Real libraries, through generated bindings alone.
import { expect } from 'chai';
import { createHash } from 'node:crypto';
import { closeSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import * as $ from 'hbind/runtime';
import { bind } from '../support/bindings.js';
import { describeWith, output, scratch } from '../support/tools.js';

describeWith(['gcc'], 'the C library', () => {
  it('tells the time', async () => {
    const c = await bind({ headers: ['sys/time.h', 'time.h'] });
    const now = new c.timeval();
    const before = Date.now();
    expect(c.gettimeofday(now, null)).to.equal(0);
    expect(Number(now.tv_sec)).to.be.within(Math.floor(before / 1000), Date.now() / 1000);
    const { tm_year, tm_mon, tm_mday } = c.gmtime($.cell(c.time_t, Date.UTC(2040, 1, 29) / 1000)).contents;
    expect([tm_year, tm_mon, tm_mday]).to.deep.equal([140, 1, 29]);
  });

  it('waits on a pipe with select()', async () => {
    const c = await bind({ headers: ['sys/select.h', 'unistd.h'] });
    const ends = $.array($.c_int, 2);
    c.pipe(ends);
    const isReadable = () => {
      const set = new c.fd_set();
      c.FD_ZERO(set);
      c.FD_SET(ends[0], set);
      c.select(ends[0] + 1, set, null, null, new c.timeval());
      return c.FD_ISSET(ends[0], set);
    };
    expect(isReadable()).to.equal(0);
    writeSync(ends[1], 'x');
    expect(isReadable()).to.equal(1);
    for (const end of ends) closeSync(end);
  });

  it('has errno, SIGRTMIN and mutex initialisers', async () => {
    const c = await bind({ headers: ['errno.h', 'signal.h', 'pthread.h', 'unistd.h'], defines: ['_GNU_SOURCE'] });
    c.close(-1);
    expect(c.errno.value).to.equal(c.EBADF);
    c.errno.value = 0;
    expect($.errno()).to.equal(0);
    expect(c.SIGRTMIN.value).to.equal(c.__libc_current_sigrtmin());
    const lockTwice = (initializer) => {
      const mutex = new c.pthread_mutex_t(initializer);
      return [c.pthread_mutex_trylock(mutex), c.pthread_mutex_trylock(mutex)];
    };
    expect(lockTwice(c.PTHREAD_MUTEX_INITIALIZER)).to.deep.equal([0, c.EBUSY]);
    expect(lockTwice(c.PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP)).to.deep.equal([0, 0]);
  });
});

describeWith(['pkg:zlib'], 'zlib', () => {
  const text = Buffer.from('to be, or not to be; '.repeat(500));
  let z;
  before(async () => (z = await bind({ headers: ['zlib.h'], packages: ['zlib'] })));

  it('makes a round trip', () => {
    const [packed, unpacked] = [Buffer.alloc(Number(z.compressBound(text.length))), Buffer.alloc(text.length)];
    const size = $.cell(z.uLongf, packed.length);
    expect(z.compress(packed, size, text, text.length)).to.equal(z.Z_OK);
    expect(z.uncompress(unpacked, $.cell(z.uLongf, text.length), packed, size.value)).to.equal(z.Z_OK);
    expect(unpacked.equals(text)).to.equal(true);
  });

  it('deflates a stream', () => {
    const stream = new z.z_stream({ next_in: text, avail_in: text.length });
    expect(z.deflateInit(stream, z.Z_BEST_COMPRESSION)).to.equal(z.Z_OK);
    const chunks = [];
    for (let status = z.Z_OK; status === z.Z_OK;) {
      const chunk = Buffer.alloc(16);
      Object.assign(stream, { next_out: chunk, avail_out: chunk.length });
      status = z.deflate(stream, z.Z_FINISH);
      chunks.push(chunk.subarray(0, chunk.length - stream.avail_out));
    }
    z.deflateEnd(stream);
    expect(chunks.length).to.be.above(1);
    expect(inflateSync(Buffer.concat(chunks)).equals(text)).to.equal(true);
  });
});

describeWith(['pkg:sqlite3'], 'SQLite', () => {
  it('answers a query with a 64-bit value', async () => {
    const sql = await bind({ headers: ['sqlite3.h'], packages: ['sqlite3'] });
    const [db, query] = [$.cell($.pointerTo(sql.sqlite3)), $.cell($.pointerTo(sql.sqlite3_stmt))];
    expect(sql.sqlite3_open(':memory:', db)).to.equal(sql.SQLITE_OK);
    sql.sqlite3_prepare_v2(db.value, 'select ? + length(?)', -1, query, null);
    sql.sqlite3_bind_int64(query.value, 1, 2n ** 62n);
    sql.sqlite3_bind_text(query.value, 2, 'abc', -1, sql.SQLITE_TRANSIENT);
    expect(sql.sqlite3_step(query.value)).to.equal(sql.SQLITE_ROW);
    expect(sql.sqlite3_column_int64(query.value, 0)).to.equal(2n ** 62n + 3n);
    sql.sqlite3_finalize(query.value);
    sql.sqlite3_close(db.value);
  });
});

describeWith(['pkg:lua5.4'], 'Lua', () => {
  it('runs a script that calls back into JavaScript', async () => {
    const lua = await bind({ headers: ['lua.h', 'lauxlib.h', 'lualib.h'], packages: ['lua5.4'] });
    const L = lua.luaL_newstate();
    lua.luaL_openlibs(L);
    const shout = $.callback(lua.lua_CFunction, (state) => {
      lua.lua_pushstring(state, lua.lua_tostring(state, 1).toUpperCase());
      return 1;
    });
    lua.lua_register(L, 'shout', shout);
    expect(lua.luaL_dostring(L, 'return shout("hi") .. "!", 1 << 60')).to.equal(0);
    expect([lua.lua_tostring(L, -2), lua.lua_tointeger(L, -1)]).to.deep.equal(['HI!', 1n << 60n]);
    lua.lua_pop(L, 2);
    lua.lua_pushliteral(L, 'left');
    expect([lua.lua_gettop(L), lua.luaL_typename(L, 1)]).to.deep.equal([1, 'string']);
    lua.lua_close(L);
    shout.dispose();
  });
});

describeWith(['pkg:openssl', 'openssl'], 'OpenSSL', () => {
  let ssl;
  before(async () => (ssl = await bind({ headers: ['openssl/ssl.h', 'openssl/err.h'], packages: ['openssl'] })));

  it('hashes as node:crypto does', () => {
    const [context, digest, size] = [ssl.EVP_MD_CTX_new(), Buffer.alloc(ssl.EVP_MAX_MD_SIZE), $.cell($.c_uint)];
    ssl.EVP_DigestInit_ex(context, ssl.EVP_sha256(), null);
    ssl.EVP_DigestUpdate(context, 'abc', 3);
    ssl.EVP_DigestFinal_ex(context, digest, size);
    ssl.EVP_MD_CTX_free(context);
    expect(digest.toString('hex', 0, size.value)).to.equal(createHash('sha256').update('abc').digest('hex'));
  });

  it("finds libssl's error in libcrypto's queue", () => {
    const context = ssl.SSL_CTX_new(ssl.TLS_method());
    expect(ssl.SSL_CTX_set_cipher_list(context, 'no such cipher')).to.equal(0);
    const error = ssl.ERR_get_error();
    expect([ssl.ERR_GET_LIB(error), ssl.ERR_GET_REASON(error)]).to.deep.equal([
      ssl.ERR_LIB_SSL,
      ssl.SSL_R_NO_CIPHER_MATCH,
    ]);
    expect(() => ssl.SSL_free(context)).to.throw(TypeError, /SSL_free.*ssl_st.*ssl_ctx_st/);
    ssl.SSL_CTX_free(context);
  });

  it("shakes hands over memory BIOs, and reads the certificate's dates", () => {
    const folder = scratch();
    const [key, certificate] = [join(folder, 'key.pem'), join(folder, 'certificate.pem')];
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 30 -subj /CN=test';
    output('openssl', [...request.split(' '), '-keyout', key, '-out', certificate]);
    const context = ssl.SSL_CTX_new(ssl.TLS_method());
    ssl.SSL_CTX_set_min_proto_version(context, ssl.TLS1_3_VERSION);
    ssl.SSL_CTX_use_certificate_file(context, certificate, ssl.SSL_FILETYPE_PEM);
    ssl.SSL_CTX_use_PrivateKey_file(context, key, ssl.SSL_FILETYPE_PEM);

    const [client, server] = [ssl.SSL_new(context), ssl.SSL_new(context)];
    const [up, down] = [ssl.BIO_new(ssl.BIO_s_mem()), ssl.BIO_new(ssl.BIO_s_mem())];
    [up, down].forEach((bio) => ssl.BIO_up_ref(bio));
    ssl.SSL_set_bio(client, down, up);
    ssl.SSL_set_bio(server, up, down);
    ssl.SSL_set_tlsext_host_name(client, 'example.org');
    ssl.SSL_set_connect_state(client);
    ssl.SSL_set_accept_state(server);
    for (let round = 0; round < 3; round++) [client, server].forEach((end) => ssl.SSL_do_handshake(end));
    expect([ssl.SSL_is_init_finished(client), ssl.SSL_get_servername(server, 0)]).to.deep.equal([1, 'example.org']);

    const peer = ssl.sk_X509_value(ssl.SSL_get_peer_cert_chain(client), 0);
    const [days, seconds] = [$.cell($.c_int), $.cell($.c_int)];
    ssl.ASN1_TIME_diff(days, seconds, ssl.X509_get_notBefore(peer), ssl.X509_get_notAfter(peer));
    expect([days.value, seconds.value]).to.deep.equal([30, 0]);

    const [pem, data] = [ssl.BIO_new(ssl.BIO_s_mem()), $.cell($.pointerTo($.c_char))];
    ssl.PEM_write_bio_X509(pem, peer);
    const length = ssl.BIO_get_mem_data(pem, data);
    expect(data.value.string(length)).to.equal(readFileSync(certificate, 'utf8'));
    ssl.BIO_free(pem);
    [client, server].forEach((end) => ssl.SSL_free(end));
    ssl.SSL_CTX_free(context);
  });
});
