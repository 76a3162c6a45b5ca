// Compiles native/gate.c for each processor and convention, to the text of src/runtime/host/machine-code.ts.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SOURCES = fileURLToPath(new URL('../native', import.meta.url));
export const OUTPUT = fileURLToPath(new URL('../src/runtime/host/machine-code.ts', import.meta.url));

/** All are ELF, since only the code is kept. Apple reserves x18. */
const TARGETS = {
  x64: ['--target=x86_64-linux-gnu', '-fPIC', '-mno-red-zone'],
  win64: ['--target=x86_64-pc-windows-elf'],
  arm64: ['--target=aarch64-linux-gnu', '-fPIC', '-ffixed-x18'],
};
const FLAGS = `-c -O2 -Wall -Werror -Wno-parentheses -ffreestanding -fno-builtin -fno-stack-protector -fno-jump-tables
  -fno-vectorize -fno-slp-vectorize -fno-asynchronous-unwind-tables -fno-unwind-tables`.split(/\s+/);

const run = (command, ...args) => execFileSync(command, args, { encoding: 'utf8' });
const sourceText = () =>
  readdirSync(SOURCES)
    .sort()
    .map((name) => readFileSync(join(SOURCES, name), 'utf8'))
    .join('');

export const sourceHash = () => createHash('sha256').update(sourceText()).digest('hex').slice(0, 16);
export const compiler = () => /clang version [\d.]+/.exec(run('clang', '--version'))[0];

function compile(flags, entries, folder) {
  const [object, code] = [join(folder, 'gate.o'), join(folder, 'gate.bin')];
  run('clang', ...flags, ...FLAGS, join(SOURCES, 'gate.c'), '-o', object);
  const relocations = run('llvm-readelf', '--relocations', object);
  if (!relocations.includes('no relocations')) throw new Error(`the code would have to be linked:\n${relocations}`);
  run('llvm-objcopy', '--output-target=binary', '--only-section=.text', object, code);
  const symbols = run('llvm-nm', object);
  const offsets = entries.map((name) => `0x${new RegExp(`^0*(\\w+) t ${name}$`, 'm').exec(symbols)[1]}`);
  const lines = readFileSync(code, 'base64').match(/.{1,112}/g);
  return `    offsets: [${offsets.join(', ')}],\n    code: \`\n      ${lines.join('\n      ')}\`,`;
}

export function machineCode() {
  const exported = [...sourceText().matchAll(/^EXPORT [^(]*?(\w+)\(/gm)].map(([, name]) => name);
  const entries = [...new Set(['stub', 'enter', 'enter_quickly', 'on_thread_stack', ...exported])];
  const folder = mkdtempSync(join(tmpdir(), 'hbind-native-'));
  try {
    const builds = Object.entries(TARGETS).map(
      ([name, flags]) => `  ${name}: {\n${compile(flags, entries, folder)}\n  },`,
    );
    return `// Generated from native/ (${sourceHash()}) by \`npm run generated\`, with ${compiler()}. Do not edit.

export const ENTRIES = [
${entries.map((name) => `  '${name}',`).join('\n')}
] as const;

/** Where each entry is, and the code in base 64. */
export const BUILDS = {
${builds.join('\n')}
};
`;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
