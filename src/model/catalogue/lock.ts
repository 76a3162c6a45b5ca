// Faults in an ABI lock.
import { catalogue } from '../diagnostic.js';

const REMEDY = 'Restore it from version control, or write it again with hbind generate --lock or hbind sync.';

export const locks = catalogue({
  unreadableLock: (path: string, why: string) => `can't read the lock '${path}': ${why}`,
  notALock: () =>
    'this is not an hbind lock, which is JSON with a "formatVersion"; hbind generate --lock FILE writes one',
  newerLock: (found: number, known: number) =>
    `this lock has format version ${found}, which is newer than this hbind can read (${known}); upgrade hbind`,
  damagedLock: (why: string) => `this lock is damaged: ${why}\n  ${REMEDY}`,
  lockHasConflict: () => `this lock has an unresolved merge conflict\n  ${REMEDY}`,
  lockIsOutput: (path: string) => `'${path}' can't be both the lock and the bindings; give --lock another name`,
  lockIsHeader: (path: string) =>
    `'${path}' is one of the headers, and the lock would replace it; give --lock another name`,
});
