/** A file's bytes in order. Large arrays are views, not copies. */
export type Parts = Uint8Array[];

const encoder = new TextEncoder();

export const encodeText = (text: string): Uint8Array => encoder.encode(text);
