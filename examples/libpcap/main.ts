import { bytesAt, cast, pointerTo } from 'hbind/runtime';
import * as p from './bindings.mjs';

{
  using dead = p.pcap_open_dead(p.DLT_EN10MB, 65535);
  using dumper = dead.dump_open('saved.pcap');
  for (const [tv_sec, text] of ['short', 'a rather longer packet', 'another long packet'].entries()) {
    const header = new p.pcap_pkthdr({ ts: { tv_sec }, caplen: text.length, len: text.length });
    p.pcap_dump(cast(dumper, pointerTo(p.u_char)), header, Buffer.from(text));
  }
}

using file = p.pcap_open_offline('saved.pcap');
using filter = file.compile('greater 10', 1, p.PCAP_NETMASK_UNKNOWN);
file.setfilter(filter);
file.loop(-1, (header, bytes) => {
  if (header && bytes) console.log(header.contents.ts.tv_sec, `${Buffer.from(bytesAt(bytes, header.contents.caplen))}`);
});
