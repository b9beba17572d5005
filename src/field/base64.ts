export function fromBase64(text: string): Uint8Array<ArrayBuffer> {
  const inNode = globalThis.process?.getBuiltinModule?.('node:buffer');
  if (inNode) return new Uint8Array(inNode.Buffer.from(text, 'base64'));
  const characters = atob(text);
  const bytes = new Uint8Array(characters.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
  return bytes;
}
