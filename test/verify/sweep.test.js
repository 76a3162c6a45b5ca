// A small fixed sample of `npm run sweep`.
import { expect } from 'chai';
import { join } from 'node:path';
import { headerCase, libraryCase } from '../../scripts/sweep/cases.js';
import { check } from '../../scripts/sweep/check.js';
import { describeWith, scratch } from '../support/tools.js';

const HEADERS = ['signal.h', 'pthread.h', 'netinet/tcp.h', 'linux/bpf.h', 'linux/videodev2.h'];

describeWith(['gcc', 'pkg:liblzma', 'pkg:yaml-0.1'], 'the sweep', () => {
  for (const each of [...['liblzma', 'yaml-0.1'].map(libraryCase), ...HEADERS.map(headerCase)]) {
    it(`finds ${each.name} wholly bound, true and importable`, async () => {
      const { status, problems, missed, bound } = await check(each, join(scratch(), 'module'));
      expect({ status, problems, missed }).to.deep.equal({ status: 'ok', problems: [], missed: [] });
      expect(bound.types).to.be.above(5);
    });
  }

  it('passes over a header that gcc does not accept alone', async () => {
    expect(await check(headerCase('bits/socket.h'), join(scratch(), 'module'))).to.include({ status: 'not-alone' });
  });
});
