import { describeExamples } from '../support/doc-examples.js';

describeExamples('docs/runtime.md');
describeExamples('docs/loading.md', ['gcc', 'pkg:zlib']);
describeExamples('docs/ctypes.md');
describeExamples('docs/recipes.md', ['gcc', 'pkg:gsl', 'pkg:openssl', 'pkg:zlib']);
