import { basename, join, relative } from 'node:path';
import { writeFiles } from '../support/files.js';
import { config } from '../model/catalogue/config.js';
import { inputs } from '../model/catalogue/inputs.js';
import { HbindError } from '../model/diagnostic.js';
import type { Inputs } from '../pipeline/read.js';
import { isStated } from '../suggest/suggestion.js';
import type { BindingConfig } from './config.js';
import { configsIn, JSON_CONFIG } from './find.js';
import { importModule } from '../support/import-module.js';

export type FirstBinding = Omit<BindingConfig, 'output'> & { readonly output?: string };

function completed(given: FirstBinding): BindingConfig {
  const { output = `${basename(given.headers[0]).replace(/\.[^.]*$/, '')}.ts` } = given;
  if (!/(?<!\.d)\.[mc]?[jt]s$/.test(output)) throw new HbindError(inputs.badOutputName(output));
  const said = Object.entries(given).filter(([, value]) => !Array.isArray(value) || value.length > 0);
  return { headers: given.headers, ...Object.fromEntries(said), output };
}

async function withGuesses(text: string, inputs: Inputs): Promise<string> {
  const [{ survey }, { withRules }] = await Promise.all([import('../pipeline/read.js'), import('./add-rules.js')]);
  const found = survey(inputs);
  return withRules(text, 0, {}, found.lackingIn({}, isStated), found);
}

/** Writes a first config in `folder`, with one binding if `first` names headers, and gives its path. */
export async function init(first: FirstBinding, folder = '.'): Promise<string> {
  const [existing] = configsIn(folder);
  if (existing) throw new HbindError(config.configExists(relative('.', existing)));
  const path = join(folder, JSON_CONFIG);
  const content = {
    $schema: './node_modules/hbind/schema.json',
    bindings: first.headers.length > 0 ? [completed(first)] : [],
  };
  const { format } = await importModule<typeof import('prettier')>('prettier');
  const text = await format(JSON.stringify(content, null, 2), { parser: 'json' });
  writeFiles([{ path, text: first.friendly ? await withGuesses(text, { ...first, cwd: folder }) : text }]);
  return path;
}
