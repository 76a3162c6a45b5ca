import { describeExamples } from '../support/doc-examples.js';

describeExamples('docs/generating.md', ['pkg:zlib']);
describeExamples('docs/macros.md', ['cc']);
