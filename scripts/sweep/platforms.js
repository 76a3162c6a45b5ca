// What the sweep reads for other platforms: the C library of macOS, and the two sets of UCRT headers that Debian has.
import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { report } from './report.js';

const WINE_HEADERS = '/usr/include/wine/wine/msvcrt';
const MINGW_HEADERS = '/usr/x86_64-w64-mingw32/include';

/** Wine's copy of the UCRT, for MSVC. */
export const WINE_UCRT = {
  target: 'x86_64-pc-windows-msvc',
  defines: ['_UCRT'],
  systemIncludeDirs: [WINE_HEADERS],
  afterIncludeDirs: ['/usr/include/wine/wine/windows'],
  libraryDirs: ['/usr/lib/x86_64-linux-gnu/wine/x86_64-windows'],
};

export const MINGW_UCRT = { target: 'x86_64-w64-mingw32', defines: ['_UCRT'] };

const headersIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.h'))
    .sort();

/** Apple's simd/ is overloaded inline code on vectors, which no call can carry, and on x86-64 `long double` needs a shim. */
const leastShareOf = (group) => (group.endsWith('simd') ? 0 : group === 'macos-x86_64' ? 0.98 : 0.99);

export function reportPlatforms(results) {
  const groupOf = ({ name }) => /^[^/]+(?:\/simd(?=\/))?/.exec(name)[0];
  const outcomes = [...new Set(results.map(groupOf))].map((group) => {
    console.log(`\n== ${group}`);
    return report(
      results.filter((each) => groupOf(each) === group),
      leastShareOf(group),
    );
  });
  return outcomes.every(Boolean);
}

export function platformCases() {
  const sdk = execFileSync('bash', [fileURLToPath(new URL('../macos-sdk.sh', import.meta.url))], {
    encoding: 'utf8',
  }).trim();
  const cases = (prefix, headers, inputs, cc) =>
    headers.map((header) => ({ name: `${prefix}/${header}`, inputs: { ...inputs, headers: [header] }, cc }));
  const macos = (arch) =>
    cases(
      `macos-${arch}`,
      headersIn(join(sdk, 'usr/include')),
      { target: `${arch}-apple-darwin`, sysroot: sdk },
      'clang',
    );
  const ucrt = headersIn(WINE_HEADERS);
  return [
    ...macos('aarch64'),
    ...macos('x86_64'),
    ...cases('ucrt-msvc', ucrt, WINE_UCRT, 'clang'),
    ...cases(
      'ucrt-mingw',
      ucrt.filter((name) => existsSync(join(MINGW_HEADERS, name))),
      MINGW_UCRT,
      'x86_64-w64-mingw32-gcc',
    ),
  ];
}
