import { describeExamples } from '../support/doc-examples.js';

describeExamples('docs/installing.md', ['esbuild']);
describeExamples('docs/tutorial.md', ['gcc', 'npm', 'pkg:libzstd'], { isOneStory: true });
