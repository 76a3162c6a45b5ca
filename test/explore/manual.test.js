// The manual's transcripts are replayed in a copy of the example folder, and must print exactly what they show.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'chai';
import { cli } from '../support/bindings.js';
import { describeWith, output, root, scratch } from '../support/tools.js';
import { example, plainEnv } from './support.js';

const TYPED = /^[$>] (.*)\n/gm;

describeWith(['cc'], 'the transcripts in docs/exploring.md', () => {
  const manual = readFileSync(join(root, 'docs/exploring.md'), 'utf8');
  const cwd = scratch();
  before(() => cpSync(example, cwd, { recursive: true }));

  for (const [, transcript] of manual.matchAll(/^```console\n(.*?)^```$/gms)) {
    const commands = [...transcript.matchAll(TYPED)].map(([, line]) => line);
    it(commands[0], () => {
      const script = [`exec 2>&1; hbind() { "${process.execPath}" "${cli}" "$@"; }`, ...commands].join('\n');
      expect(output('bash', ['-e', '-c', script], { cwd, env: plainEnv })).to.equal(transcript.replace(TYPED, ''));
    });
  }
});
