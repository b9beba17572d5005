import type { ReactElement, ReactNode } from 'react';
import { canShareMemory } from '../../field/samples.ts';
import { PALETTE } from '../../render/colours.ts';
import { chooseFiles } from '../input/FileInput.tsx';
import { Examples } from './Examples.tsx';

/** `children` are notices, which stand above the place to drop on. */
export function Welcome({ children }: { children: ReactNode }): ReactElement {
  return (
    <div className="welcome">
      <div className="welcome-lead">
        <div>
          <h2>Find the features in a volume.</h2>
          <p>
            Treeline shows the peaks and pits of a scan, simulation or image as a contour tree that you can click,
            simplify and measure. Your files stay on this machine.
          </p>
        </div>
        <Illustration />
      </div>
      {children}
      <div className="drop-zone">
        <strong>Drop a file or a folder anywhere</strong>
        <div className="row">
          <button type="button" className="primary" onClick={() => chooseFiles('files')}>
            Choose files
          </button>
          <button type="button" onClick={() => chooseFiles('folder')}>
            Choose a folder
          </button>
        </div>
        <p className="muted">
          DICOM, NIfTI, NRRD, TIFF, Zarr, HDF5, NetCDF, FITS, MRC, VTK, NumPy, images, meshes and more; also zipped
        </p>
      </div>
      <h3 className="muted">Or start with a sample</h3>
      <Examples />
      {!canShareMemory && <p className="muted">{ONE_THREAD}</p>}
    </div>
  );
}

export const ONE_THREAD = 'Treeline runs on one thread here, because the browser gives this page no shared memory.';

/** Three hills in section, beside their tree. */
function Illustration(): ReactElement {
  const [blue, orange, green] = PALETTE;
  const hills = 'M0 150C22 150 26 52 46 52S62 104 78 104 92 14 112 14s26 112 44 112 16-42 30-42 14 66 34 66z';
  return (
    <svg viewBox="0 0 330 160" width={330} height={160} aria-hidden="true">
      <clipPath id="hills">
        <path d={hills} />
      </clipPath>
      <g clipPath="url(#hills)">
        <path d="M0 0h220v150H0z" fill={blue} />
        <path d="M0 0h78v104H0z" fill={orange} />
        <path d="M156 0h64v126h-64z" fill={green} />
      </g>
      <path d="M120 14h152M84 104h160M210 126h62" stroke="var(--line-strong)" strokeDasharray="1 4" />
      <g fill="none" strokeWidth={5} strokeLinecap="round" strokeLinejoin="round">
        <path d="M284 104h-30V52" stroke={orange} />
        <path d="M284 126h30V84" stroke={green} />
        <path d="M284 148V14" stroke={blue} />
      </g>
    </svg>
  );
}
