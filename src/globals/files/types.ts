import type * as fs from 'node:fs';

type Fs = typeof fs;
type View = NodeJS.ArrayBufferView;

/** The steps whose types are those of Node's `Sync` functions. */
type LikeSync =
  | 'access'
  | 'appendFile'
  | 'chmod'
  | 'chown'
  | 'close'
  | 'copyFile'
  | 'cp'
  | 'exists'
  | 'fchmod'
  | 'fchown'
  | 'fdatasync'
  | 'fstat'
  | 'fsync'
  | 'ftruncate'
  | 'futimes'
  | 'lchmod'
  | 'lchown'
  | 'link'
  | 'lutimes'
  | 'mkdtemp'
  | 'opendir'
  | 'readdir'
  | 'readlink'
  | 'realpath'
  | 'rename'
  | 'rm'
  | 'rmdir'
  | 'statfs'
  | 'symlink'
  | 'truncate'
  | 'unlink'
  | 'utimes'
  | 'writeFile';

/** As the callback of an array method, a step gets the element alone. */
type AsCallback<Result> = (path: fs.PathLike, index: number, list: readonly unknown[]) => Result;

interface Stat extends AsCallback<fs.Stats> {
  (path: fs.PathLike, options: {bigint: true}): fs.BigIntStats;
  (path: fs.PathLike, options?: {bigint?: false}): fs.Stats;
}

interface ReadFile {
  (file: fs.PathOrFileDescriptor, options: null | {encoding: null; flag?: string}): Buffer;
  (file: fs.PathOrFileDescriptor, options?: BufferEncoding | {encoding?: BufferEncoding; flag?: string}): string;
  (path: fs.PathLike, index: number, list: readonly unknown[]): string;
}

interface Read {
  <B extends View>(
    fd: number,
    buffer: B,
    offset: number,
    length: number,
    position?: fs.ReadPosition | null,
  ): {bytesRead: number; buffer: B};
  <B extends View>(fd: number, buffer: B, options?: fs.ReadSyncOptions): {bytesRead: number; buffer: B};
  <B extends View = Buffer>(fd: number, options?: fs.ReadAsyncOptions<B>): {bytesRead: number; buffer: B};
}

interface Write {
  <B extends View>(
    fd: number,
    buffer: B,
    offset?: number,
    length?: number,
    position?: number | null,
  ): {bytesWritten: number; buffer: B};
  (
    fd: number,
    text: string,
    position?: number | null,
    encoding?: BufferEncoding,
  ): {bytesWritten: number; buffer: string};
}

type Synchronous = {[Name in LikeSync]: Fs[`${Name}Sync`]};

export interface FileSteps extends Omit<Synchronous, 'rm'> {
  mkdir: ((path: fs.PathLike, options?: fs.Mode | fs.MakeDirectoryOptions) => string | undefined) &
    AsCallback<string | undefined>;
  rm: Synchronous['rm'] & AsCallback<void>;
  open: (path: fs.PathLike, flags?: fs.OpenMode, mode?: fs.Mode | null) => number;
  stat: Stat;
  lstat: Stat;
  readFile: ReadFile;
  read: Read;
  write: Write;
  readv: (fd: number, buffers: readonly View[], position?: number) => {bytesRead: number; buffers: View[]};
  writev: (fd: number, buffers: readonly View[], position?: number) => {bytesWritten: number; buffer: View[]};
}

/** The steps that are Node's own functions. */
export type FsName = Exclude<keyof FileSteps, 'mkdir'>;
