// One case of the sweep: generate, verify, import, and count what was left unbound.
import { rmSync } from 'node:fs';
import { basename } from 'node:path';
import { pathToFileURL } from 'node:url';
import { offsetof, sizeof } from 'hbind/runtime';
import { writeFiles } from '../../dist/src/support/files.js';
import { render } from '../../dist/src/pipeline/generate.js';
import { hasNothingToBind } from '../../dist/src/model/catalogue/skips.js';
import { asInteger } from '../../dist/src/model/type.js';
import { read } from '../../dist/src/pipeline/read.js';
import { summarize } from '../../dist/src/pipeline/summary.js';
import { hostTarget, targetNamed } from '../../dist/src/target/targets.js';
import { findCompiler } from '../../dist/src/verify/compiler.js';
import { Probe } from '../../dist/src/verify/probe.js';
import { verifyReading } from '../../dist/src/verify/verify.js';

const CATEGORIES = {
  typedef: 'types',
  struct: 'types',
  union: 'types',
  enum: 'types',
  function: 'functions',
  constant: 'constants',
};

function isAcceptedAlone(inputs, cc) {
  const target = inputs.target ? targetNamed(inputs.target) : hostTarget();
  const compiler = findCompiler(cc, { ...inputs, target, cwd: '.', included: inputs.headers }, '.');
  return compiler.compile(compiler.prologue, ['-fsyntax-only', '-Wfatal-errors']).status === 0;
}

/** Another platform's module refuses to load here, and is made to: nothing in it is called. */
async function load(path, { target }) {
  const { host } = await import('../../dist/src/runtime/host/platform.js');
  const { accepts } = host;
  if (target) host.accepts = /./;
  return import(pathToFileURL(path)).finally(() => (host.accepts = accepts));
}

/** A macro that was skipped is a missed constant if the compiler takes it for one. */
function missedConstants({ api, compilation }, cc) {
  const macros = api.skipped.filter(
    ({ what, name, definition, reason }) =>
      what === 'macro' && definition.startsWith(`#define ${name} `) && reason.code !== 'empty',
  );
  if (macros.length === 0) return [];
  // Stray brackets or a semicolon would derail the compiler for the lines that follow.
  const lines = macros
    .filter(({ definition }) => !/[{};]/.test(definition))
    .map((macro, index) => ({ macro, early: `__typeof__((${macro.name})) missed_${index} = (${macro.name});` }));
  const { errors } = new Probe(findCompiler(cc, compilation, '.')).run(lines);
  return lines.filter((line) => !errors.has(line)).map(({ macro }) => macro);
}

/** `verify` proves the model; this shows that the module says the same. */
function departures({ declarations, bindings }, module) {
  const agrees = (declaration, exported) => {
    const { kind, layout, expression } = declaration;
    if (kind === 'constant' && typeof expression.value === 'bigint' && asInteger(declaration.type))
      return BigInt(exported) === expression.value;
    if (!layout) return exported !== undefined;
    const isPlaced = ({ name, offset, bits }) => bits || offsetof(exported, name) === offset;
    return sizeof(exported) === layout.size && layout.fields.every(isPlaced);
  };
  return declarations
    .filter((each) => bindings.get(each).isExported && !agrees(each, module[bindings.get(each).name]))
    .map(({ name }) => `${name}: the module differs from the model`);
}

/** The inline functions and the macros with parameters that could be called, each under a key that all cases share. */
function routinesOf({ declarations, skipped }) {
  const isRoutine = ({ kind, what = kind, name, definition }) =>
    what === 'inline' || definition?.startsWith(`#define ${name}(`);
  const keyOf = ({ place, name }) => `${basename(place.file)}:${name}`;
  const left = skipped.filter((each) => isRoutine(each) && !hasNothingToBind(each.reason.code));
  return {
    bound: declarations.filter(isRoutine).map(keyOf),
    skipped: left.map((each) => ({ key: keyOf(each), ...each.reason })),
  };
}

/**
 * `stem` is the path of the module without its ending. With `keepsTypeScript`, that is left there too.
 * A case that `isQuick` is not verified.
 */
export async function check({ name, inputs, isQuick, cc = 'gcc' }, stem, keepsTypeScript = false) {
  if (!inputs.packages && !isAcceptedAlone(inputs, cc)) return { name, status: 'not-alone' };
  let stage = 'generate';
  try {
    const reading = read(inputs);
    const files = await render(reading, { output: `${stem}.mjs` });
    const typed = keepsTypeScript ? await render(reading, { output: `${stem}.ts` }) : [];
    writeFiles([files[0], ...typed.map((file) => ({ ...file, text: file.text.replace('@ts-nocheck', '') }))]);

    const routines = routinesOf(reading.api);
    if (isQuick) {
      stage = 'import';
      await load(files[0].path, inputs);
      rmSync(files[0].path);
      return { name, status: 'ok', routines };
    }

    stage = 'verify';
    const { mismatches, unchecked } = await verifyReading(reading, { cc });
    const skipped = [...reading.api.skipped.filter(({ what }) => what in CATEGORIES), ...missedConstants(reading, cc)];
    const missed = skipped.map(({ name, what, reason }) => ({
      name,
      category: CATEGORIES[what] ?? 'constants',
      ...reason,
    }));

    stage = 'import';
    const wrong = departures(reading.api, await load(files[0].path, inputs));
    rmSync(files[0].path);
    const problems = [...mismatches.map(({ message }) => message), ...wrong];
    const { bound } = summarize(reading);
    return {
      name,
      status: problems.length > 0 ? 'mismatch' : 'ok',
      problems,
      bound,
      missed,
      routines,
      unchecked: unchecked.length,
    };
  } catch (error) {
    return { name, status: `${stage}-failed`, problems: [error.diagnostic ? error.message : error.stack] };
  }
}
