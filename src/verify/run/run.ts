// The checks that run code: real calls, and translated routines beside their originals. They run in a process of their own,
// on a probe that the compiler has built, so a crash takes down one trial and no more.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { list, print } from '../../emit/doc.js';
import { emitModule } from '../../emit/module.js';
import { ModuleNames } from '../../emit/names.js';
import { Types } from '../../emit/types.js';
import { keysOf } from '../../lock/lock-of.js';
import { isNameable, type Lock } from '../../lock/lock.js';
import { referencesOf } from '../../lock/references.js';
import { LockTypes } from '../../lock/resolve.js';
import { NO_ADJUSTMENTS } from '../../model/adjustments.js';
import { mismatches, unchecked } from '../../model/catalogue/verify.js';
import type { Problem } from '../../model/diagnostic.js';
import { attempt, Refusal } from '../../model/refusal.js';
import { inPackage } from '../../support/package-folder.js';
import type { Reading } from '../../pipeline/read.js';
import { isHost } from '../../target/targets.js';
import { platformOf, type Compiler } from '../compiler.js';
import { subjectOf, type Findings } from '../findings.js';
import { Probe, type Line } from '../probe.js';
import { Spelling } from '../spelling.js';
import type { Ran } from '../tally.js';
import { CallPlanner } from './plan-calls.js';
import { ROUTINE_FLAGS, RoutinePlanner, SUPPORT } from './plan-routines.js';
import { EXPORTED, Planner, type Planned } from './plan.js';
import { BUFFER_SIZE, SHARED, type Verdict } from './trial.js';

const MOST_CRASHES = 40;
const TIME_LIMIT = 120_000;

/** Why nothing can be run here, if that is so. */
function obstacle({ target, api }: Reading, compiler: Compiler): string | undefined {
  if (!isHost(target) || compiler.platform !== platformOf(target))
    return `this machine can't run code for ${target.triple}`;
  if (target.os !== 'linux') return 'the probe is only built on Linux';
  return api.warnings.some(({ code }) => code === 'constructor-not-run') ? 'the headers have a constructor' : undefined;
}

/** The declarations that have a mismatch already, and all that need them. */
function spoiled(lock: Lock, findings: Findings): Set<string> {
  const found = new Set(findings.mismatches.flatMap(({ key }) => key ?? []));
  const users = new Map<string, string[]>();
  for (const [user, each] of found.size > 0 ? lock.declarations : [])
    for (const used of referencesOf(each)) (users.get(used) ?? users.set(used, []).get(used)!).push(user);
  for (const key of found) users.get(key)?.forEach((user) => found.add(user));
  return found;
}

function verdictsIn(folder: string, count: number): Verdict[] {
  const verdicts: Verdict[] = [];
  for (let crashes = 0; verdicts.length < count && crashes < MOST_CRASHES; crashes++) {
    const { output, stderr, signal, error } = spawnSync(
      process.execPath,
      [inPackage('dist/lib/verify-runner.js'), folder, String(verdicts.length)],
      {
        cwd: folder,
        encoding: 'utf8',
        stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
        timeout: TIME_LIMIT,
        killSignal: 'SIGKILL',
        maxBuffer: 2 ** 28,
        env: { ...process.env, NODE_OPTIONS: '', HBIND_DEBUG: '' },
      },
    );
    const [isReady, ...lines] = output?.[3]?.split('\n').slice(0, -1) ?? [];
    if (!isReady) {
      const why = `the probe does not load: ${/^\w*Error: ([^]*?)(?:\n +at |$(?![^]))/m.exec(stderr)?.[1].replace(/\s+/g, ' ') ?? error?.message ?? signal}`;
      return Array.from({ length: count }, (_, index) => verdicts[index] ?? { kind: 'untried', why });
    }
    verdicts.push(...lines.map((line) => JSON.parse(line)));
    if (signal && verdicts.length < count) verdicts.push({ kind: 'crashed' });
  }
  return Array.from(
    { length: count },
    (_, index) => verdicts[index] ?? { kind: 'untried', why: 'too many others crashed' },
  );
}

function runAll(reading: Reading, planned: readonly Planned[], assembly: string, compiler: Compiler): Verdict[] {
  const folder = mkdtempSync(join(tmpdir(), 'hbind-verify-'));
  try {
    const [library, path] = [join(folder, 'probe.so'), join(folder, 'module.mjs')];
    const { status, stderr } = compiler.link(assembly, library);
    if (status !== 0)
      return planned.map(() => ({ kind: 'untried', why: `the probe does not link: ${stderr.trim().split('\n')[0]}` }));
    const [module] = emitModule(
      { ...reading.api, requirements: [] },
      {
        ...{ path, languages: ['js'], docs: false, runtime: inPackage('dist/lib/runtime'), target: reading.target },
        libraries: [{ name: library, location: 'absolute' }],
        adjustments: NO_ADJUSTMENTS,
        shim: { source: library, library, command: () => '' },
      },
    );
    const codes = planned.map(({ code }) => print(code));
    writeFileSync(path, `${module}\nexport const $trials = ${print(list('[', codes, ']'))};\n`);
    writeFileSync(join(folder, 'trials.json'), JSON.stringify(planned.map(({ trial }) => trial)));
    return verdictsIn(folder, planned.length);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** `today` is the lock of `reading`. Only what `lock` has too is run. `declined` is the user's reason to run nothing. */
export function runTrials(
  reading: Reading,
  today: Lock,
  lock: Lock,
  compiler: Compiler,
  findings: Findings,
  declined?: string,
): Ran {
  const { api, target, locator } = reading;
  const keys = keysOf(api);
  const subjects = [...keys].flatMap(([declaration, key]) => {
    const isCode = declaration.kind === 'macro' || declaration.kind === 'inline' || declaration.kind === 'computed';
    const isWanted = lock.declarations.has(key) && (isCode ? isNameable(key) : declaration.kind === 'function');
    return isWanted ? [{ declaration, key }] : [];
  });
  const skip = (key: string, reason: Problem): unknown =>
    findings.unchecked.push({
      ...subjectOf(key),
      ...reason,
      aspect: lock.declarations.get(key)!.kind === 'function' ? 'call' : 'body',
    });
  const ran = { calls: 0, routines: 0 };
  const why = declined ?? obstacle(reading, compiler);
  if (why) subjects.forEach(({ key }) => skip(key, unchecked.notRun(why)));
  if (why || subjects.length === 0) return ran;

  const spelling = new Spelling(new LockTypes(today, target));
  const planner = new Planner(
    new Types(new ModuleNames(api.bindings), target, NO_ADJUSTMENTS),
    spelling,
    (each) => keys.get(each) ?? each.name,
  );
  const isStandard = locator.symbolsOf(locator.standard());
  const [calls, routines] = [
    new CallPlanner(planner),
    new RoutinePlanner(planner, (symbol) => !isStandard || Boolean(isStandard(symbol))),
  ];
  const isSpoiled = spoiled(lock, findings);
  const planned: Planned[] = [];
  for (const { declaration, key } of subjects) {
    const outcome = attempt(() => {
      if (isSpoiled.has(key)) skip(key, unchecked.notSampled('it has a mismatch, or needs something that has'));
      else if (declaration.kind === 'function') calls.add(key, declaration.type);
      else if ('translation' in declaration || declaration.kind === 'computed')
        planned.push(routines.plan(key, declaration));
    });
    if (outcome instanceof Refusal) skip(key, outcome.problem);
  }
  planned.unshift(...calls.planned.values());
  if (planned.length === 0) return ran;

  const buffers = `${EXPORTED} __attribute__((__aligned__(64))) char ${SHARED.seen}[${BUFFER_SIZE}] = { 0 }, ${SHARED.reply}[${BUFFER_SIZE}] = { 0 };`;
  const support = [buffers, ...SUPPORT, ...[...spelling.typedefs.values()].map(({ late }) => late)].map(
    (early): Line => ({ early }),
  );
  const [errors, assembly] = new Probe(compiler, ROUTINE_FLAGS).compile([
    ...support,
    ...new Set(planned.flatMap(({ lines }) => lines)),
  ]);
  const built = planned.filter(({ keys: own, lines }) => {
    const error = lines.map((line) => errors.get(line)).find(Boolean);
    if (error) own.forEach((key) => skip(key, unchecked.notSampled(`the compiler rejects the samples: ${error}`)));
    return !error;
  });

  runAll(reading, built, assembly, compiler).forEach((verdict, index) => {
    const { keys: own, trial } = built[index];
    for (const subject of own.map((key) => subjectOf(key))) {
      if (verdict.kind === 'untried') skip(subject.key!, unchecked.notSampled(verdict.why));
      else if (verdict.kind === 'crashed' && trial.kind === 'routine')
        skip(subject.key!, unchecked.notSampled('it crashes on the samples'));
      else ran[trial.kind === 'call' ? 'calls' : 'routines']++;
      if (verdict.kind === 'crashed' && trial.kind === 'call')
        findings.mismatches.push({
          ...subject,
          what: 'call',
          expected: 'a result',
          actual: 'a crash',
          ...mismatches.callCrashes(subject.name, compiler.command),
        });
      if (verdict.kind !== 'differs') continue;
      const { what, expected, actual, sample } = verdict;
      const problem =
        trial.kind === 'call'
          ? mismatches.callDisagrees(subject.name, what, expected, actual, compiler.command)
          : mismatches.translationDisagrees(`${subject.name}${sample}`, what, expected, actual);
      findings.mismatches.push({ ...subject, what, expected, actual, ...problem });
    }
  });
  return ran;
}
