declare module '*/hdf5_util.js' {
  const instantiate: (settings: object) => Promise<unknown>;
  export default instantiate;
}
