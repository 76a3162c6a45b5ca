// Csmith's programs, with `main` made into an inline function that returns the checksum.
import { execFileSync } from 'node:child_process';
import { tmpdir } from 'node:os';

export const CSMITH_HEADERS = '/usr/include/csmith';

export function csmithProgram(seed) {
  // It leaves a file in the folder where it runs.
  const text = execFileSync('csmith', ['--seed', String(seed), '--no-argc'], {
    encoding: 'utf8',
    cwd: tmpdir(),
    maxBuffer: 2 ** 28,
  });
  return text
    .replace(/^int main\b.*/m, 'static inline unsigned long long run(void)')
    .replace(/platform_main_end\(.*\s*return 0;/, 'return crc32_context;');
}
