import { describeExamples } from '../support/doc-examples.js';

describeExamples('docs/config.md', ['pkg:zlib', 'pkg:sqlite3']);
describeExamples('docs/maintaining.md', ['pkg:zlib', 'pkg:lua5.3', 'pkg:lua5.4']);
