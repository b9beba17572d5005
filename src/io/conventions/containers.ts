// The conventions that HDF5 and NetCDF files follow. One that follows none of these is read by CF's.
import type { Parsed, ReadContext } from '../reader.ts';
import { readVariables } from '../readers/variables/read.ts';
import { readBigDataViewer } from './big-data-viewer.ts';
import type { Container } from './container.ts';
import { readImaris } from './imaris.ts';
import { readMatlab } from './matlab.ts';
import { readNexus } from './nexus.ts';
import { readWrf } from './wrf.ts';

export async function readContainer(container: Container, context: ReadContext): Promise<Parsed> {
  for (const read of [readImaris, readBigDataViewer, readNexus, readMatlab, readWrf]) {
    const parsed = await read(container, context);
    if (parsed) return parsed;
  }
  return readVariables(container.file, container.listed, context, container);
}
