// What an editor shows for a program, from TypeScript's language service.
import { join } from 'node:path';
import ts from 'typescript';
import { root } from './tools.js';

const OPTIONS = {
  strict: true,
  module: ts.ModuleKind.NodeNext,
  target: ts.ScriptTarget.ES2022,
  lib: ['lib.es2022.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
};

/** `code` is a module in `cwd`. A position is named by the text that ends there. */
export function openInEditor(cwd, code) {
  const file = join(cwd, 'main.ts');
  const readFile = (name) => (name === file ? code : ts.sys.readFile(name));
  const service = ts.createLanguageService({
    getCompilationSettings: () => OPTIONS,
    getScriptFileNames: () => [file],
    getScriptVersion: () => '1',
    getScriptSnapshot: (name) => ts.ScriptSnapshot.fromString(readFile(name) ?? ''),
    getCurrentDirectory: () => cwd,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    fileExists: ts.sys.fileExists,
    realpath: ts.sys.realpath,
    readFile,
  });
  const text = ts.displayPartsToString;
  const endOf = (piece) => code.indexOf(piece) + piece.length;
  return {
    hover(piece) {
      const { displayParts, documentation } = service.getQuickInfoAtPosition(file, endOf(piece) - 1);
      return { type: text(displayParts).replace(/\s+/g, ' '), doc: text(documentation) };
    },
    signature(piece) {
      const [{ parameters, suffixDisplayParts }] = service.getSignatureHelpItems(file, endOf(piece), undefined).items;
      const params = parameters.map((each) => [text(each.displayParts), text(each.documentation)]);
      return { params, returns: text(suffixDisplayParts).replace('): ', '') };
    },
    errors: () =>
      service.getSemanticDiagnostics(file).map((each) => ts.flattenDiagnosticMessageText(each.messageText, '\n')),
  };
}
