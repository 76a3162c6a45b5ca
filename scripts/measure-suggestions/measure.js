// Holds one library's suggestions against its published truth.
import { generate, suggest } from '../../dist/lib/index.js';
import { truthInGir, truthInRegistry } from './truth.js';

export const KINDS = ['out', 'length', 'closure'];

const library = (header, name, gir) => ({
  headers: [header],
  packages: [name],
  truth: `/usr/share/gir-1.0/${gir}.gir`,
});

export const LIBRARIES = {
  GLib: library('glib.h', 'glib-2.0', 'GLib-2.0'),
  Gio: library('gio/gio.h', 'gio-2.0', 'Gio-2.0'),
  Vulkan: { headers: ['vulkan/vulkan.h'], truth: '/usr/share/vulkan/registry/vk.xml', kinds: ['length'] },
  Pango: library('pango/pango.h', 'pango', 'Pango-1.0'),
  GTK: library('gtk/gtk.h', 'gtk+-3.0', 'Gtk-3.0'),
  GStreamer: library('gst/gst.h', 'gstreamer-1.0', 'Gst-1.0'),
  HarfBuzz: library('hb-ot.h', 'harfbuzz', 'HarfBuzz-0.0'),
  libsoup: library('libsoup/soup.h', 'libsoup-3.0', 'Soup-3.0'),
  GDK: library('gdk/gdk.h', 'gdk-3.0', 'Gdk-3.0'),
  GObject: library('glib-object.h', 'gobject-2.0', 'GObject-2.0'),
  GdkPixbuf: library('gdk-pixbuf/gdk-pixbuf.h', 'gdk-pixbuf-2.0', 'GdkPixbuf-2.0'),
  ATK: library('atk/atk.h', 'atk', 'Atk-1.0'),
  Graphene: library('graphene.h', 'graphene-1.0', 'Graphene-1.0'),
  JSON: library('json-glib/json-glib.h', 'json-glib-1.0', 'Json-1.0'),
  GSK: library('gsk/gsk.h', 'gtk4', 'Gsk-4.0'),
  Adwaita: library('adwaita.h', 'libadwaita-1', 'Adw-1'),
  GstBase: library('gst/base/base.h', 'gstreamer-base-1.0', 'GstBase-1.0'),
  'AT-SPI': library('atspi/atspi.h', 'atspi-2', 'Atspi-2.0'),
  GIRepo: library('girepository.h', 'gobject-introspection-1.0', 'GIRepository-2.0'),
};

/** For each kind, the facts that are `right`, `wrong` and `missed`, over the functions that both sides have. */
export async function measure({ truth: file, kinds = KINDS, ...inputs }, withGir = false) {
  const truth = (file.endsWith('.gir') ? truthInGir : truthInRegistry)(file);
  const { suggestions } = await suggest({ ...inputs, gir: withGir ? [file] : [] });
  const { files } = await generate({ ...inputs, docs: false });
  const bound = new Set([...files[0].text.matchAll(/^export (?:const|let) (\w+)/gm)].map(([, name]) => name));
  const said = new Set(
    suggestions
      .filter((each) => truth.has(each.function))
      .map(
        ({ function: name, kind, parameter, of }) =>
          `${name} ${kind === 'outSize' ? 'out' : kind} ${parameter}${of ? ` of ${of}` : ''}`,
      ),
  );
  const facts = new Set(
    [...truth].flatMap(([name, own]) => (bound.has(name) ? [...own].map((fact) => `${name} ${fact}`) : [])),
  );
  const tally = (kind) => {
    const [ours, theirs] = [said, facts].map((all) => [...all].filter((each) => each.split(' ')[1] === kind));
    return {
      right: ours.filter((each) => facts.has(each)),
      wrong: ours.filter((each) => !facts.has(each)),
      missed: theirs.filter((each) => !said.has(each)),
    };
  };
  return Object.fromEntries(kinds.map((kind) => [kind, tally(kind)]));
}

export const precision = ({ right, wrong }) => right.length / (right.length + wrong.length);
export const recall = ({ right, missed }) => right.length / (right.length + missed.length);

/** Several libraries' results as one. */
export function total(results, kind) {
  const all = (key) => results.flatMap((result) => result[kind]?.[key] ?? []);
  return { right: all('right'), wrong: all('wrong'), missed: all('missed') };
}
