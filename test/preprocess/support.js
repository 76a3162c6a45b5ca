// Running the preprocessor and a real one on the same text, and comparing their tokens.
import { expect } from 'chai';
import { HbindError } from '../../dist/src/model/diagnostic.js';
import { preprocess } from '../../dist/src/preprocess/preprocess.js';
import { targetNamed } from '../../dist/src/target/targets.js';
import { output, scratch } from '../support/tools.js';

export const linux = targetNamed('x86_64-linux-gnu');

/** Preprocesses main.h, given as its content or as all the files of a folder. */
export function preprocessed(files, options = {}) {
  const cwd = scratch(typeof files === 'string' || Buffer.isBuffer(files) ? { 'main.h': files } : files);
  return preprocess({ headers: ['main.h'], target: linux, cwd, ...options });
}

/** The diagnostic that `action` ends in. */
export function failure(action) {
  try {
    action();
  } catch (error) {
    if (error instanceof HbindError) return error.diagnostic;
    throw error;
  }
  expect.fail('it succeeded');
}

export const headerTokens = (unit) => unit.tokens.filter((token) => token.file.name !== '<built-in>');
export const texts = (tokens) => tokens.map((token) => token.text);
export const textOf = (unit) => texts(headerTokens(unit)).join(' ');

const TOKEN =
  /(?:u8|[LuU])?"(?:\\.|[^"\\\n])*"|[LuU]?'(?:\\.|[^'\\\n])*'|\.?\d(?:[eEpP][-+]|[\w.$])*|[\w$]+|\.\.\.|<<=?|>>=?|->|\+\+|--|&&|\|\||##|[-+*/%&|^!=<>]=|\S/g;

/** The tokens of a compiler's output, split without the lexer under test. */
export const split = (text) => text.replace(/^\s*#\s*(?:pragma|ident).*/gm, '').match(TOKEN) ?? [];

/** The tokens that `command -E` makes of a source text. */
export function compilerTokens([command, ...flags], source, cwd) {
  const args = [...flags, '-std=gnu17', '-w', '-E', '-P', '-xc', '-'];
  return split(output(command, args, { input: Buffer.from(source), cwd, encoding: 'latin1' }));
}

/** Null if two lists of tokens are equal, or else both around the first difference. */
export function firstDifference(ours, theirs) {
  const index = ours.findIndex((text, at) => text !== theirs[at]);
  if (index < 0 && ours.length === theirs.length) return null;
  const at = index < 0 ? ours.length : index;
  const around = (tokens) => tokens.slice(Math.max(0, at - 8), at + 8).join(' ');
  return `\n  ours:   ${around(ours)}\n  theirs: ${around(theirs)}\n`;
}
