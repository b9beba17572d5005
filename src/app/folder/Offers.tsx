/** The ways to a list of many files. */
import { type ReactElement, useEffect, useState } from 'react';
import { chooseFiles } from '../input/FileInput.tsx';
import type { GivenFile } from '../session/types.ts';
import { Menu } from '../widgets/Menu.tsx';
import { listSets, runOnMore, takeOneByOne } from './state.ts';

export function RunOnMore(): ReactElement {
  return (
    <Menu label="Run on more files" short="More files">
      <div className="run-on-more">
        <p>Applies the settings on screen to each file, and gathers one table and a zip of masks.</p>
        <div className="row">
          <button type="button" className="primary" onClick={() => chooseFiles('folder', runOnMore)}>
            Run on a folder
          </button>
          <button type="button" onClick={() => chooseFiles('files', runOnMore)}>
            Run on files
          </button>
        </div>
      </div>
    </Menu>
  );
}

export function OneByOne({ files, className }: { files: GivenFile[]; className?: string }): ReactElement {
  return (
    <button type="button" className={className} onClick={() => takeOneByOne(files)}>
      Take them one by one
    </button>
  );
}

/** For files that could not be opened as one. Empty unless they are several data sets. */
export function OneByOneInstead({ files }: { files: GivenFile[] }): ReactElement | undefined {
  const [several, setSeveral] = useState<GivenFile[]>();
  useEffect(() => {
    listSets(files).then(
      (sets) => sets.length > 1 && setSeveral(files),
      // The failure on screen already says what is wrong with them.
      () => {},
    );
  }, [files]);
  if (several !== files) return undefined;
  return (
    <div className="row">
      <OneByOne files={files} className="primary" />
      <span className="muted">Find the settings on one, and run them on all.</span>
    </div>
  );
}
