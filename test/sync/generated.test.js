// The checked-in examples. Their text is compared only where the headers are the ones that they were made from.
import { expect } from 'chai';
import { createHash, X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { rootCertificates } from 'node:tls';
import { pathToFileURL } from 'node:url';
import { sync } from 'hbind';
import * as $ from 'hbind/runtime';
import { hbind, typeCheck } from '../support/bindings.js';
import { describeWith, root, scratch } from '../support/tools.js';

const isHome =
  process.arch === 'x64' &&
  existsSync('/etc/os-release') &&
  /^PRETTY_NAME="Debian GNU\/Linux 12 /m.test(readFileSync('/etc/os-release', 'utf8'));

describeWith(['pkg:zlib', 'pkg:libcrypto'], 'generated/', () => {
  it('is current; `npm run generated` makes it so', function () {
    if (!isHome) this.skip();
    const { status, stdout, stderr } = hbind(['sync', '--check'], { cwd: join(root, 'generated') });
    expect(status, stdout + stderr).to.equal(0);
    expect(stderr).not.to.include('warning');
  });

  it('type-checks', () => {
    expect(
      typeCheck(
        join(root, 'generated'),
        ['time.ts', 'zlib.ts', 'x509.ts'],
        ['--module', 'nodenext', '--ignoreConfig', '--skipLibCheck'],
      ),
    ).to.equal('');
  });

  it("has a config that gives working bindings from this machine's headers", async () => {
    const text = readFileSync(join(root, 'generated/hbind.config.json'), 'utf8');
    const cwd = scratch({ 'hbind.config.json': text.replaceAll('.ts"', '.mjs"').replace(/"target": .*\n/g, '') });
    await sync({ cwd });
    const [time, zlib, x509] = await Promise.all(
      ['time', 'zlib', 'x509'].map((name) => import(pathToFileURL(join(cwd, `${name}.mjs`)))),
    );

    const sum = new time.timeval({ tv_usec: 600000 });
    time.timeradd(sum, sum, sum);
    expect($.toObject(sum)).to.eql({ tv_sec: 1n, tv_usec: 200000n });

    expect(zlib.crc32(0, Buffer.from('123456789'), 9)).to.equal(0xcbf43926);
    expect(() => zlib.uncompress(Buffer.alloc(8), $.cell(zlib.uLongf, 8), Buffer.from('junk'), 4)).to.throw(
      $.CallError,
    );

    const pem = Buffer.from(rootCertificates[0]);
    const source = x509.BIO_new_mem_buf(pem, pem.length);
    const certificate = x509.PEM_read_bio_X509(source, null, null, null);
    const digest = Buffer.alloc(x509.EVP_MAX_MD_SIZE);
    const [, length] = x509.X509_digest(certificate, x509.EVP_sha256(), digest);
    expect(digest.subarray(0, length)).to.eql(createHash('sha256').update(new X509Certificate(pem).raw).digest());
    certificate.dispose();
    source.dispose();
  });
});
