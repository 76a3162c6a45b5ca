import { describeExamples } from '../support/doc-examples.js';

describeExamples('docs/installing.md', ['esbuild']);
