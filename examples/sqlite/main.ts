import * as sql from './bindings.mjs';

using db = sql.sqlite3_open(':memory:');
const shout: Parameters<typeof db.create_function>[4] = (context, _count, values) =>
  sql.sqlite3_result_text(context, `${sql.sqlite3_value_text(values && values[0])?.toUpperCase()}!`);
db.create_function('shout', 1, sql.SQLITE_UTF8, null, shout, null, null);
db.exec('create table word (text, count)', null);

using insert = db.prepare_v2('insert into word values (?, ?)');
for (const [text, count] of Object.entries({ café: 3n, tea: 2n ** 60n })) {
  insert.bind_text(1, text);
  insert.bind_int64(2, count);
  insert.step();
  insert.reset();
}

using select = db.prepare_v2('select shout(text), count from word order by count');
while (select.step() === sql.SQLITE_ROW) console.log(select.column_text(0), select.column_int64(1));
