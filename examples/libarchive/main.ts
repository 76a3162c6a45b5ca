import * as a from './bindings.mjs';

const tar = Buffer.alloc(1 << 16);
using writer = a.archive_write_new();
writer.write_set_format_ustar();
writer.write_open_memory(tar);
for (const [path, text] of Object.entries({ 'one.txt': 'first', 'folder/two.txt': 'the second' })) {
  using entry = a.archive_entry_new();
  entry.set_pathname(path);
  entry.set_mode(a.AE_IFREG | 0o644);
  entry.set_size(text.length);
  writer.write_header(entry);
  writer.write_data(Buffer.from(text));
}
writer.write_close();

using reader = a.archive_read_new();
reader.read_support_format_tar();
reader.read_open_memory(tar);
for (let [isOver, entry] = reader.read_next_header(); !isOver && entry; [isOver, entry] = reader.read_next_header()) {
  const data = Buffer.alloc(Number(entry.size()));
  reader.read_data(data);
  console.log(entry.pathname(), entry.perm().toString(8), data.toString());
}
