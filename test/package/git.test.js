import { expect } from 'chai';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hbind } from '../support/bindings.js';
import { describeWith, output, root, scratch } from '../support/tools.js';
import { folderOutside, generateIn, install, USE_TIME } from './support.js';

/** A repository whose one commit is the working tree, less all that git ignores. */
function snapshot() {
  const cwd = folderOutside();
  const git = (...args) => output('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], { cwd });
  git('init');
  const names = git('--work-tree', root, 'ls-files', '-z', '--others', '--exclude-standard').split('\0');
  for (const name of names.filter(Boolean)) cpSync(join(root, name), join(cwd, name));
  git('add', '--all');
  git('commit', '--no-verify', '--no-gpg-sign', '--message', 'Snapshot');
  return cwd;
}

describeWith(['npm', 'git'], 'the package, installed from a git URL with no compiler', () => {
  it('builds itself, and generates bindings that run', function () {
    this.timeout(600000);
    const project = install(`git+${pathToFileURL(snapshot())}`);
    generateIn(project, 'sys/time.h', '-o', 't.mjs');
    project.write('use.js', `import * as time from './t.mjs';\n${USE_TIME}`);
    expect(project.run('node', 'use.js')).to.equal('true\n');

    const cwd = scratch();
    hbind(['generate', 'sys/time.h', '-o', 't.mjs'], { cwd });
    expect(readFileSync(join(project.cwd, 't.mjs'), 'utf8')).to.equal(readFileSync(join(cwd, 't.mjs'), 'utf8'));
  });
});
