// Writes schema.json, for editors, from the table that validates a config.
import { writeFileSync } from 'node:fs';
import { format } from 'prettier';
import { jsonSchema } from '../dist/src/config/schema.js';

const text = await format(JSON.stringify(jsonSchema(), null, 2), { parser: 'json', printWidth: 120 });
writeFileSync(new URL('../schema.json', import.meta.url), text);
