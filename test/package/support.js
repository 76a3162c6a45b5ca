// Projects outside the checkout that install hbind as a user does, on a machine that seems to have no compiler.
import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { output } from '../support/tools.js';

/** All that npm needs, and git's own scripts. */
const COMMANDS = ['npm', 'npx', 'sh', 'git', 'basename', 'sed', 'uname'];

let outside;

/** A new folder, removed at exit, from which nothing of the checkout can be resolved. */
export function folderOutside() {
  if (!outside) {
    outside = realpathSync(mkdtempSync(join(tmpdir(), 'hbind-package-')));
    process.on('exit', () => rmSync(outside, { recursive: true, force: true }));
  }
  return mkdtempSync(join(outside, 'case-'));
}

function bareEnvironment() {
  const bin = folderOutside();
  const onPath = (command) => process.env.PATH.split(delimiter).map((folder) => join(folder, command));
  for (const command of COMMANDS) symlinkSync(onPath(command).find(existsSync), join(bin, command));
  symlinkSync(process.execPath, join(bin, 'node'));
  // `npm test` describes the checkout in these.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name));
  return { ...Object.fromEntries(inherited), PATH: bin, FORCE_COLOR: '0' };
}

/** Runs a plain `npm install`, with install scripts, in a new project. */
export function install(spec) {
  const cwd = folderOutside();
  const env = bareEnvironment();
  const project = {
    cwd,
    env,
    run: (command, ...args) => output(command, args, { cwd, env }),
    write(name, text) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), text);
    },
  };
  project.write('package.json', '{ "name": "user", "private": true, "type": "module" }\n');
  project.run('npm', 'install', '--ignore-scripts=false', '--prefer-offline', '--no-audit', '--no-fund', spec);
  return project;
}

/** `npx hbind generate`, which may not fall back on the registry. */
export const generateIn = (project, ...args) => project.run('npx', '--no', 'hbind', 'generate', ...args);

/** Statements that print `true` if `time`, the bindings of sys/time.h, work. */
export const USE_TIME = `const now = new time.timeval();
time.gettimeofday(now, null);
console.log(now.tv_sec > 1600000000n);`;
