import * as z from './bindings.mjs';

const text = Buffer.from('to and fro '.repeat(1000));
const space = Buffer.alloc(Number(z.ZSTD_compressBound(text.length)));
const frame = space.subarray(0, Number(z.ZSTD_compress(space, text, z.ZSTD_CLEVEL_DEFAULT)));
for (const input of [frame, text, frame.subarray(0, -2)]) {
  try {
    const output = Buffer.alloc(Number(z.ZSTD_getFrameContentSize(input)));
    z.ZSTD_decompress(output, input);
    console.log(input.readUInt32LE(0) === z.ZSTD_MAGICNUMBER, input.length < 100, output.equals(text));
  } catch (error) {
    console.log(String(error));
  }
}
