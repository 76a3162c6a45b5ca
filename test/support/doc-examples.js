// Runs the examples of a manual page. Each `##` section is a test with a folder of its own, in which its
// fenced blocks take effect in order:
//
//   any block whose first line is `// name.ext`   is saved under that name (JSON too, without the line)
//   sh                                            is run by bash, with `hbind` on the PATH
//   js, ts                                        is run, and must print the text of its `// =>` comments
//
// A block that is opened with "```sh no-run" is left alone, as are those in other languages. A section with a block
// that is opened with "```js windows" is left to test/platforms, which runs sections on other machines.
import { expect } from 'chai';
import { chmodSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { cli } from './bindings.js';
import { describeWith, output, root, scratch } from './tools.js';

function sectionsOf(markdown) {
  const sections = [{ title: 'the opening', blocks: [] }];
  for (const [, title, info, code] of markdown.matchAll(/^## (.*?)$|^```(.*?)\n(.*?)^```$/gms)) {
    if (title !== undefined) {
      sections.push({ title, blocks: [] });
      continue;
    }
    const [language, ...flags] = info.split(' ');
    const file = /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1];
    if (flags.includes('no-run') || !(file || ['sh', 'js', 'ts'].includes(language))) continue;
    sections.at(-1).blocks.push({ language, file, code, flags });
  }
  return sections.filter(({ blocks }) => blocks.length > 0);
}

function environment({ target, cc }) {
  const commands = {
    hbind: `"${process.execPath}" "${cli}" "$@"${target ? ` --target ${target}` : ''}`,
    ...(cc && { cc: `${cc} "$@"` }),
  };
  const bin = scratch(
    Object.fromEntries(Object.entries(commands).map(([name, line]) => [name, `#!/bin/sh\nexec ${line}\n`])),
  );
  for (const name in commands) chmodSync(join(bin, name), 0o755);
  // `npm test` describes the checkout in these, and an example may run npm in a package of its own.
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local_prefix)/.test(name));
  return { ...Object.fromEntries(inherited), PATH: bin + delimiter + process.env.PATH, FORCE_COLOR: '0' };
}

async function transpileAll(folder) {
  const { default: ts } = await import('typescript');
  for (const name of readdirSync(folder, { recursive: true }).filter((each) => /(?<!\.d)\.ts$/.test(each))) {
    const code = ts.transpile(readFileSync(join(folder, name), 'utf8'), { module: 'esnext', target: 'es2022' });
    writeFileSync(join(folder, name.replace(/ts$/, 'js')), code);
  }
}

const THIS_MACHINE = { node: (args, options) => output(process.execPath, args, options) };

/** A machine has a way to run `node`, and may have a `target` for hbind and a `cc`. */
export async function runSection({ blocks }, machine = THIS_MACHINE) {
  const options = { cwd: scratch(), env: environment(machine), timeout: 100000 };
  const save = (name, text) => {
    mkdirSync(dirname(join(options.cwd, name)), { recursive: true });
    writeFileSync(join(options.cwd, name), text);
  };
  for (const { language, file, code } of blocks) {
    if (file) {
      save(file, file.endsWith('.json') ? code.slice(code.indexOf('\n') + 1) : code);
    } else if (language === 'sh') {
      output('bash', ['-e', '-c', code], options);
    } else {
      save(`example.${language}`, code);
      if (language === 'ts') await transpileAll(options.cwd);
      const printed = await machine.node(['--expose-gc', 'example.js'], options);
      const expected = [...code.matchAll(/\/\/ => (.*)/g)].map(([, line]) => `${line}\n`);
      if (expected.length > 0) expect(printed).to.equal(expected.join(''));
    }
  }
}

export const examplesIn = (page) => sectionsOf(readFileSync(join(root, page), 'utf8'));

export const isForWindows = ({ blocks }) => blocks.some(({ flags }) => flags.includes('windows'));

/** `page` is relative to the repository; `needs` is as for `describeWith`. The sections of one story share a folder. */
export function describeExamples(page, needs = [], { isOneStory = false } = {}) {
  describeWith(needs, `the examples in ${page}`, () => {
    const sections = examplesIn(page).filter((section) => !isForWindows(section));
    if (sections.length === 0) throw new Error(`${page} has no examples`);
    if (isOneStory) it('from start to end', () => runSection({ blocks: sections.flatMap(({ blocks }) => blocks) }));
    else for (const section of sections) it(section.title, () => runSection(section));
  });
}
