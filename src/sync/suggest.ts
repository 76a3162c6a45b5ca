// `hbind suggest`: the rules for some headers or for a config's bindings, and adding those that the config lacks.
import { readFileSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import { writeFiles } from '../support/files.js';
import { config as problems } from '../model/catalogue/config.js';
import { HbindError, type Diagnostic } from '../model/diagnostic.js';
import { survey, type Inputs } from '../pipeline/read.js';
import { isStated, type Suggestion, type Findings } from '../suggest/suggestion.js';
import { configPathOf } from './sync.js';
import { settingsOf } from './targets.js';
import { withRules } from '../config/add-rules.js';
import type { BindingConfig } from '../config/config.js';
import { decode } from '../config/json.js';
import { loadConfig } from '../config/load.js';

/** The options of `suggest`. */
export interface SuggestOptions extends Partial<Inputs> {
  /** The config's path. The default is the nearest one. It is read when there are no `headers`, or with `write`. */
  readonly config?: string;
  /** Adds to the config the rules that it lacks: to each binding, or to those that have one of the `headers`. */
  readonly write?: boolean;
}

/** What `suggest` found. */
export interface Suggested {
  readonly suggestions: readonly Suggestion[];
  /** With `write`: those that were added. */
  readonly added: readonly Suggestion[];
  readonly warnings: readonly Diagnostic[];
  /** A function's parameters' names. One that has none is empty. */
  parametersOf(name: string): readonly string[];
}

function outcome(surveys: readonly ReturnType<typeof survey>[], added: readonly Suggestion[]): Suggested {
  const owners = new Map<string, Findings>(
    surveys.flatMap((each) => each.suggestions.map(({ function: name }) => [name, each])),
  );
  return {
    suggestions: surveys.flatMap(({ suggestions }) => suggestions),
    added,
    warnings: surveys.flatMap(({ warnings }) => warnings),
    parametersOf: (name) => owners.get(name)?.parametersOf(name) ?? [],
  };
}

export async function suggest(options: SuggestOptions = {}): Promise<Suggested> {
  const { headers = [], write, cwd = '.' } = options;
  if (headers.length > 0 && !write) return outcome([survey({ ...options, headers })], []);

  const path = configPathOf(options);
  const [file, folder] = [relative(cwd, path), dirname(path)];
  const { bindings } = await loadConfig(path, resolve(cwd));
  if (write && /\.m?js$/.test(path)) throw new HbindError(problems.cannotEdit(file));
  const isNamed = (binding: BindingConfig): boolean =>
    binding.headers.some((own) => headers.some((name) => name === own || resolve(cwd, name) === resolve(folder, own)));
  const chosen = bindings.filter((binding) => headers.length === 0 || isNamed(binding));
  if (chosen.length === 0)
    throw new HbindError(headers.length > 0 ? problems.noSuchBinding(file, headers) : problems.noBindings());

  let text = write ? decode(readFileSync(path), file) : '';
  const added: Suggestion[] = [];
  const surveys = chosen.map((binding) => {
    const [settings] = settingsOf(binding, folder);
    const own = settings.gir?.map((each) => resolve(folder, each)) ?? [];
    const more = options.gir?.map((each) => resolve(cwd, each)).filter((each) => !own.includes(each)) ?? [];
    const found = survey({ ...settings, gir: [...own, ...more] });
    if (!write) return found;
    const lacking = found.lackingIn(binding, settings.friendly && more.length === 0 ? isStated : () => false);
    text = withRules(text, bindings.indexOf(binding), binding, lacking, found);
    added.push(...lacking);
    return found;
  });
  if (added.length > 0) writeFiles([{ path, text }]);
  return outcome(surveys, added);
}
