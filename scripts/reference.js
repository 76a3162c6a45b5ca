// The text of docs/api.md: every export of the package, from the declarations that ship and their doc comments.
import { basename, dirname, join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { LIB, ROOT } from './build/folders.js';

export const OUTPUT = join(ROOT, 'docs/api.md');

const ENTRIES = { hbind: join(LIB, 'index.d.ts'), 'hbind/runtime': join(LIB, 'runtime/index.d.ts') };

/** The runtime's headings, each with the folder or the file that declares what goes under it. */
const TOPICS = [
  ['Scalar types', /declare\/scalars/],
  ['Building types', /\/declare\/|types\/prototype/],
  ['Values and memory', /\/values\//],
  ['Calls, callbacks and errors', /\/(?:calls|host)\//],
  ['Libraries', /\/library\//],
  ['TypeScript types', /typings/],
];

const SCALARS = `Each is the C type that it is named after, with the running platform's size. A \`u\` means unsigned, and \`_p\` a pointer.
[Values](runtime.md#values) says how each reads in JavaScript.\n`;

const oneLine = (text) => text.replace(/\s+/g, ' ').trim();

/** Less what only the type checker reads, and the definitions of types that are computed. */
function declarationText(node) {
  if (ts.isVariableDeclaration(node)) return `const ${node.getText()};`;
  const text = node
    .getText()
    .replace(/^export (?:declare )?/, '')
    .replace(/import\([^)]*\)\./g, '');
  if (ts.isTypeAliasDeclaration(node) && /\bextends\b.*\?|\bin keyof\b/s.test(node.type.getText()))
    return text.replace(/ = .*/s, ' = …;');
  return text
    .replace(/^ *readonly '@\w+'.*\n/gm, '')
    .replace(/^(?: {4})+/gm, (indent) => indent.slice(indent.length / 2));
}

/** Each export: its name, its comment, its declarations, and whether it is only for generated code. */
export function exportsOf(entry) {
  const program = ts.createProgram([ENTRIES[entry]], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(ENTRIES[entry])))
    .map((alias) => {
      const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
      const file = symbol.declarations[0].getSourceFile().fileName;
      const isNamespace = ts.isSourceFile(symbol.declarations[0]);
      return {
        name: alias.name,
        file,
        comment: oneLine(ts.displayPartsToString(symbol.getDocumentationComment(checker))),
        code: isNamespace ? '' : symbol.declarations.map(declarationText).join('\n'),
        isForGenerated:
          basename(dirname(file)) === 'translated' ||
          symbol.getJsDocTags(checker).some(({ name }) => name === 'forGeneratedCode'),
      };
    })
    .sort((a, b) => a.name.localeCompare(b.name, 'en'));
}

const inFull = ({ name, comment, code }) => `### \`${name}\`\n\n${comment}\n\n\`\`\`ts no-run\n${code}\n\`\`\`\n`;
const inBrief = ({ name, comment }) => `- \`${name}\`${comment && `: ${comment}`}`;

export async function reference() {
  const runtime = exportsOf('hbind/runtime');
  const topicOf = ({ file }) => TOPICS.find(([, pattern]) => pattern.test(file))[0];
  const sections = TOPICS.map(([title], index) => {
    const own = runtime.filter((each) => !each.isForGenerated && topicOf(each) === title);
    const entries = index === 0 ? [SCALARS, ...own.map(inBrief)] : own.map(inFull);
    return `## \`hbind/runtime\`: ${title}\n\n${entries.join('\n')}\n`;
  });
  const text = `# API reference

Every export of the package. \`npm run generated\` writes this page from the source's doc comments.
[The runtime](runtime.md) explains the ideas behind them, with examples.

## \`hbind\`

${exportsOf('hbind').map(inFull).join('\n')}
${sections.join('\n')}
## \`hbind/runtime\`: only for generated code

Generated modules call these, so they stay in every release. Programs have no need of them.

${runtime
  .filter(({ isForGenerated }) => isForGenerated)
  .map(inBrief)
  .join('\n')}
`;
  return format(text, { ...(await resolveConfig(OUTPUT)), parser: 'markdown' });
}
