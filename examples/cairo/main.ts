import * as c from './bindings.mjs';

const pixels = Buffer.alloc(32 * 32 * 4);
using surface = c.cairo_image_surface_create_for_data(pixels, c.CAIRO_FORMAT_ARGB32, 32, 32, 32 * 4);
using pen = surface.create();
pen.set_source_rgb(0, 0, 1);
pen.rectangle(0, 0, 32, 16);
pen.fill();
pen.translate(16, 16);
pen.set_source_rgb(1, 0, 0);
pen.arc(0, 0, 6, 0, 2 * Math.PI);
console.log(...pen.path_extents());
pen.fill();
surface.flush();
const pixel = (x: number, y: number): string => pixels.readUInt32LE((y * 32 + x) * 4).toString(16);
console.log(pixel(1, 1), pixel(16, 16), pixel(30, 30));
