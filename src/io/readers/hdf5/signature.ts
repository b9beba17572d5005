/** At the start of the superblock. */
export const HDF5_SIGNATURE = '\x89HDF\r\n\x1a\n';
