import fs from 'node:fs';
import path from 'node:path';

/** All that can be observed of a folder. Any change to a file's content, name or details moves its `ctimeNs`. */
export function snapshotOf(folder) {
  const entries = ['.', ...fs.readdirSync(folder, {recursive: true}).sort()].map((name) => {
    const file = path.join(folder, name);
    const stats = fs.lstatSync(file, {bigint: true});
    const {mode, uid, gid, nlink, mtimeNs, ctimeNs} = stats;
    return [
      name,
      {mode, uid, gid, nlink, mtimeNs, ctimeNs, content: stats.isFile() && fs.readFileSync(file, 'latin1')},
    ];
  });
  return Object.fromEntries(entries);
}
