import { mkdtempSync, writeFileSync } from 'node:fs';
import * as git from './bindings.mjs';

git.git_libgit2_init();
const folder = mkdtempSync('repo-');
using repo = git.git_repository_init(folder, 0);
using index = repo.index();
using me = git.git_signature_new('Tester', 'tester@example.org', 1e9, 0);
let head: git.git_oid | undefined;
for (const name of ['a.txt', 'b.txt']) {
  writeFileSync(`${folder}/${name}`, name);
  index.add_bypath(name);
  using tree = repo.tree_lookup(index.write_tree());
  using parent = head && repo.commit_lookup(head);
  head = repo.commit_create('HEAD', me, me, null, `Add ${name}`, tree, parent ? [parent] : []);
}

using walk = repo.revwalk_new();
walk.push_head();
for (let [isOver, id] = walk.next(); !isOver; [isOver, id] = walk.next()) {
  using commit = repo.commit_lookup(id);
  console.log(`${git.git_oid_tostr_s(id)} ${commit.author()?.contents.name} ${commit.message()}`);
}
