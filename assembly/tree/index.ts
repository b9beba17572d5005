// The loops of src/tree that are worth a kernel. They run on one thread, in a module and a memory of their own.
export * from './pruning';
export * from './sums';
export * from './translate';
