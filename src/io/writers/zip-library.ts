// Loaded on demand, since fflate fills its tables as it loads. Naming what is used keeps the rest out of the bundle.
export { Zip, ZipPassThrough } from 'fflate';
