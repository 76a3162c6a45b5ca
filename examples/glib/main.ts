import { CallError } from 'hbind/runtime';
import * as g from './bindings.mjs';

const shop = '[shop]\ncolours=red;grün;dark\\;blue;\n';
function printList(text: string, key: string): void {
  try {
    using file = g.g_key_file_new();
    file.load_from_data(text, g.G_KEY_FILE_NONE);
    console.log(file.get_string_list('shop', key).join('|'));
  } catch (error) {
    const isMissing = error instanceof CallError && Object(error.detail).code === g.G_KEY_FILE_ERROR_KEY_NOT_FOUND;
    console.log(isMissing ? 'missing' : 'malformed', String(error).includes('sizes'));
  }
}
printList(shop, 'colours');
printList(shop, 'sizes');
printList('[shop]\nsizes\n', 'sizes');
