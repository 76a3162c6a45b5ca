// npm run test:smoke
//
// The short suite for a machine of any platform. It needs that platform's C headers, and Clang or gcc.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { verify } from 'hbind';
import { bindSmoke, SELECTION } from './bind.js';

// Inside the package, `hbind` resolves with no link, which Windows would want a privilege for.
const cwd = mkdtempSync(fileURLToPath(new URL('../../dist/smoke-', import.meta.url)));
try {
  assert.deepEqual(await bindSmoke(cwd), []);
  assert.deepEqual((await verify({ ...SELECTION, cwd })).mismatches, []);
  execFileSync(process.execPath, ['program.js'], { cwd, stdio: 'inherit' });
} finally {
  rmSync(cwd, { recursive: true });
}
