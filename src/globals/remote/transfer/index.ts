// Moves files and folders. A copy arrives under another name, and its files take their places only when it is whole.
import {check, NAME} from '../../../core/errors/options';
import {emit} from '../../../core/events';
import {PATH} from '../../../core/scopes/directory';
import {describeChange, isOnlyShown} from '../../../core/output/dry-run';
import {step} from '../../../core/steps/step';
import type {Operation} from '../../../core/operation';
import {explained, runFarTool, type FarTool} from '../far-tool';
import type {Transport} from '../transport';
import {download} from './download';
import {upload} from './upload';
import {inSpan, newSpan} from '../../../core/scopes/span';

export interface Transfers {
  /** Copies a file or a folder there. `remote` is the path of the copy. */
  upload(local: string | URL, remote: string): void;
  /** Copies a file or a folder here. `local` is the path of the copy. */
  download(remote: string, local: string | URL): void;
}

/** @param farSide Gives the way there, and the folder that remote paths are relative to. */
export function transfersOf(farSide: () => {transport: Transport; cwd?: string}): Transfers {
  function* transfer(name: keyof Transfers, local: string | URL, remote: string): Operation<void> {
    check(`${name}: the local path`, local, PATH);
    check(`${name}: the remote path`, remote, NAME);
    const {transport, cwd} = farSide();
    const ends = [local, `${transport.name}:${remote}`];
    const [from, to] = name === 'upload' ? ends : ends.reverse();
    const title = describeChange(name, [from, to]);
    if (isOnlyShown(() => title)) return;
    const span = newSpan('transfer', title);
    const progress = (done: number, total?: number): void => emit({type: 'progress', span, done, total});
    const runThere = (tool: FarTool): Operation<string> => runFarTool(transport, {...tool, cwd});
    const copy = {upload, download}[name]({local, remote, runThere, progress});
    yield* inSpan(span, explained(`Cannot ${name} ${from} to ${to}`, copy));
  }
  return {
    upload: step('upload', (local: string | URL, remote: string) => transfer('upload', local, remote)),
    download: step('download', (remote: string, local: string | URL) => transfer('download', local, remote)),
  };
}
