import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LIB, ROOT } from './folders.js';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function notice(folder) {
  const { name, version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled`);
  return `## ${name} ${version}\n\n${readFileSync(join(folder, file), 'utf8').trim()}\n`;
}

/** The licence of each package that has a file among the bundles' `inputs`. */
export function licences(inputs) {
  const folders = new Set(inputs.flatMap((input) => PACKAGE_FOLDER.exec(input)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => notice(join(ROOT, folder)));
  return { path: join(LIB, 'LICENSES.md'), text: ['# Packages that are bundled with hbind\n', ...notices].join('\n') };
}
