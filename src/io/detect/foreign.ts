// Formats that people are likely to bring but that are not read. Each is named, with a way out.
import { InputError } from '../../field/errors.ts';
import { baseName } from '../sources/paths.ts';
import { parseNumber } from '../text.ts';
import type { Head } from './formats.ts';
import { withoutCompression } from './names.ts';

interface Foreign {
  format: string;
  /** How its files start. */
  start?: RegExp;
  /** What they are called, for files that have no signature. */
  name?: RegExp;
  wayOut: string;
}

const MESHIO = 'Convert it to .vtu, for example with meshio convert';
const PARAVIEW = 'Open it in ParaView and save it as .vtu or .vti';
const BIO_FORMATS = 'Convert it to OME-TIFF with bfconvert, or save it as TIFF from Fiji';
const NIBABEL = 'Convert it to NIfTI with nibabel';
const PICTURE = 'Save the images as PNG or TIFF';
const GDAL = 'Convert it to GeoTIFF with gdal_translate';

const NUMBER = String.raw`[ \t]*[-+]?[\d.]+(?:[eE][-+]?\d+)?`;
/** A comment, a scale, three lattice vectors, and the elements or their counts. */
const VASP = new RegExp(
  String.raw`^.*\r?\n${NUMBER}\s*\n(?:${NUMBER}[ \t]${NUMBER}[ \t]${NUMBER}\s*\n){3}(?:.*\r?\n){1,3}\s*(?:Direct|Cartesian)`,
  'i',
);

const FOREIGN: Foreign[] = [
  { format: 'Gmsh', start: /^\s*\$(MeshFormat|NOD|Comments)\b/, wayOut: MESHIO },
  { format: 'Gmsh or Fluent', name: /\.msh$/, wayOut: MESHIO },
  { format: 'Medit', start: /^\s*MeshVersionFormatted\b/, name: /\.meshb$/, wayOut: MESHIO },
  { format: 'Abaqus or AVS', name: /\.inp$/, wayOut: MESHIO },
  { format: 'Nastran', name: /\.(bdf|nas)$/, wayOut: MESHIO },
  {
    format: 'XDMF',
    start: /<Xdmf\b/,
    wayOut: 'Open the HDF5 file that it names, or save it from ParaView as .vtu or .vti',
  },
  {
    format: 'EnSight',
    start: /^((C|Fortran) Binary|(#.*\s+)*FORMAT\s+type:\s*ensight)/i,
    name: /\.(case|encas)$/,
    wayOut: PARAVIEW,
  },
  { format: 'Tecplot', start: /^#!TDV/, name: /\.(plt|szplt|tec)$/, wayOut: PARAVIEW },
  { format: 'OpenFOAM', start: /\bFoamFile\s*\{/, name: /\.foam$/, wayOut: 'Convert the case with foamToVTK' },
  { format: 'Amira', start: /^# (AmiraMesh|Avizo|HyperSurface)/, wayOut: 'Export it as TIFF, NIfTI or PLY' },
  { format: 'glTF', start: /^glTF/, name: /\.gltf$/, wayOut: 'Export the mesh as PLY or OBJ' },
  { format: 'OpenVDB', start: /^ BDV\0{4}/, wayOut: 'Copy a grid to an array and save it as .npy' },

  { format: 'FreeSurfer MGH', name: /\.mg[hz]$/, wayOut: 'Convert it to NIfTI with mri_convert' },
  {
    format: 'FreeSurfer surface',
    start: /^\xff\xff\xfecreated by/,
    wayOut: 'Convert it to .vtk with mris_convert',
  },
  { format: 'GIFTI', start: /<(!DOCTYPE )?GIFTI\b/, name: /\.gii$/, wayOut: 'Convert it to .vtk with mris_convert' },
  {
    format: 'Philips PAR/REC',
    start: /^# === DATA DESCRIPTION FILE/,
    name: /\.(par|rec)$/,
    wayOut: 'Convert it to NIfTI with dcm2niix or parrec2nii',
  },
  { format: 'AFNI', name: /\.(brik|head)$/, wayOut: 'Convert it to NIfTI with 3dAFNItoNIFTI' },
  { format: 'MRtrix', start: /^mrtrix image/, wayOut: 'Convert it to NIfTI with mrconvert' },
  { format: 'ECAT', start: /^MATRIX7/, wayOut: NIBABEL },
  { format: 'Interfile', start: /^!INTERFILE/i, wayOut: 'Open its data file with --dims and --type' },

  {
    format: 'OpenDX',
    start: /^object\s+\S+\s+class\s+(gridpositions|array)/m,
    name: /\.dx$/,
    wayOut: 'Convert it to MRC with GridDataFormats, or open it in ChimeraX and save it as .mrc',
  },
  {
    format: 'XCrySDen XSF',
    start: /^\s*(PRIMVEC|BEGIN_BLOCK_DATAGRID)/m,
    name: /\.[ab]?xsf$/,
    wayOut: 'Convert it to a Gaussian cube, for example with ASE',
  },
  {
    format: 'VASP CHGCAR',
    start: VASP,
    name: /^(chgcar|chg|locpot|elfcar|parchg|aeccar\d)\b|\.(chgcar|vasp)$/,
    wayOut: 'Convert it to a Gaussian cube, for example with ASE or pymatgen',
  },
  {
    format: 'PDB or mmCIF',
    name: /\.(pdb|cif)$/,
    wayOut: 'It holds atoms, not a field: open the density map (.mrc or .map)',
  },

  { format: 'Zeiss CZI', start: /^ZISRAWFILE/, wayOut: BIO_FORMATS },
  { format: 'Nikon ND2', start: /^\xda\xce\xbe\n/, name: /\.nd2$/, wayOut: BIO_FORMATS },
  { format: 'Leica LIF', name: /\.lif$/, wayOut: BIO_FORMATS },
  { format: 'Olympus', name: /\.(oib|oif|oir|vsi)$/, wayOut: BIO_FORMATS },
  { format: 'Gatan DigitalMicrograph', name: /\.dm[34]$/, wayOut: BIO_FORMATS },
  { format: 'N5', name: /^attributes\.json$/, wayOut: 'Convert it to Zarr or HDF5' },

  { format: 'GRIB', start: /^GRIB/, name: /\.gri?b2?$/, wayOut: 'Convert it with cdo -f nc copy, or grib_to_netcdf' },
  { format: 'HDF4', start: /^\cN\cC\cS\cA/, wayOut: 'Convert it to HDF5 with h4toh5' },
  { format: 'ENVI', start: /^ENVI\s/, wayOut: GDAL },
  { format: 'Esri ASCII grid', start: /^\s*ncols\s+\d+\s+nrows\b/i, wayOut: GDAL },
  { format: 'SEG-Y', name: /\.se?gy$/, wayOut: 'Save the cube as .npy, for example with segyio' },
  { format: 'LAS', start: /^LASF/, wayOut: 'Grid the points to a GeoTIFF, for example with PDAL' },
  { format: 'MATLAB before 7.3', start: /^MATLAB \d/, wayOut: "Save it again with save(..., '-v7.3')" },

  { format: 'GIF', start: /^GIF8[79]a/, wayOut: PICTURE },
  { format: 'BMP', start: /^BM.{4}\0{4}.{4}[\f(48l|]\0{3}/s, wayOut: PICTURE },
  { format: 'WebP', start: /^RIFF.{4}WEBP/s, wayOut: PICTURE },
  { format: 'JPEG 2000', start: /^(\0{3}\fjP {2}|\xff\x4f\xff\x51)/, wayOut: PICTURE },
  { format: 'OpenEXR', start: /^v\/1\cA/, wayOut: 'Save the images as TIFF' },
  { format: 'Netpbm', name: /\.p[bgpn]m$/, wayOut: PICTURE },
  { format: 'video, HEIF or AVIF', start: /^(.{4}ftyp|RIFF.{4}AVI )/s, wayOut: PICTURE },
  {
    format: 'this kind of archive',
    start: /^(7z\xbc\xaf|Rar!|\xfd7zXZ|\x28\xb5\x2f\xfd|PK\cC\cD|.{257}ustar)/s,
    wayOut: 'Unpack it first',
  },
];

/** Two lines of numbers, below any title or names of columns. */
function isTable(text: string): boolean {
  const isRow = (line: string): boolean => {
    const cells = line.match(/[^\s,;"]+/g) ?? [];
    return cells.length > 1 && cells.every((cell) => parseNumber(cell) !== undefined);
  };
  const lines = text.split(/[\r\n]+/, 8);
  return lines.some((line, index) => isRow(line) && isRow(lines[index + 1] ?? ''));
}

/** The refusal of a file that is known to be of a format that is not read, or to stand in for the data. */
export function whyForeign(file: string, { text }: Head, byName: boolean): InputError | undefined {
  if (text.startsWith('version https://git-lfs'))
    return new InputError(file, 'this is a Git LFS pointer, not the data', 'Fetch the file with git lfs pull');
  if (/^(\.\.\/|\/)*(\.git\/)?annex\/objects\//.test(text))
    return new InputError(file, 'this is a git-annex pointer, not the data', 'Fetch the file with git annex get');
  const name = withoutCompression(baseName(file)).toLowerCase();
  const foreign =
    FOREIGN.find(({ start }) => start?.test(text)) ?? FOREIGN.find((each) => byName && each.name?.test(name));
  if (foreign) return new InputError(file, `the format (${foreign.format}) is not supported`, foreign.wayOut);
  if (!byName || !(/\.(csv|tsv)$/.test(name) || (/\.(txt|dat)$/.test(name) && isTable(text)))) return undefined;
  return new InputError(
    file,
    'this is a table of text, not an image, a volume or a mesh',
    'If its rows are those of an image, load it with numpy.loadtxt and save it as .npy',
  );
}
