// Record layout. Members go in order, each at the next position that its alignment allows; the families of rules
// differ in bit-fields and in what packing may overrule. Each oddity is a row of test/platforms/layout.test.js, where
// the compiler gives the answer.
import { clangMsRules, gccMsRules } from './layout-ms-struct.js';
import { placeLikeMsvc } from './layout-msvc.js';
import { type LayoutTarget, roundUp, type Placement, type RecordRequest, type Rules } from './layout-request.js';
import { sysvRules } from './layout-sysv.js';

/** GCC knows both attributes, but on x86 only. Clang knows only `ms_struct`. */
function rulesFor({ style }: RecordRequest, { recordLayout, compiler, arch }: LayoutTarget): Rules {
  if (compiler === 'clang') return recordLayout === 'mingw' || style === 'ms_struct' ? clangMsRules : sysvRules;
  const isMicrosoft = style ? style === 'ms_struct' && arch !== 'aarch64' : recordLayout === 'mingw';
  return isMicrosoft ? gccMsRules : sysvRules;
}

export function placeMembers(record: RecordRequest, target: LayoutTarget): Placement {
  if (target.recordLayout === 'msvc') return placeLikeMsvc(record, target);
  const place = rulesFor(record, target)(record, target);
  let [taken, size, memberAlign] = [0, 0, 1];
  const bitOffsets = record.members.map((member) => {
    const { bitOffset, end, recordAlign } = place(member, record.isUnion ? 0 : taken);
    memberAlign = Math.max(memberAlign, recordAlign);
    [taken, size] = [end, Math.max(size, end)];
    return bitOffset;
  });
  const align = Math.max(memberAlign, record.requestedAlign ?? 1);
  const isUserAligned =
    record.requestedAlign !== undefined ||
    record.members.some(({ requestedAlign = 0, extent }) => requestedAlign >= extent.align || extent.isUserAligned);
  const placement = { size: roundUp(size, align * 8) / 8, align, isUserAligned, bitOffsets };
  return target.recordLayout === 'aapcs64' && memberAlign < 16 && align >= 16
    ? { ...placement, memberAlign }
    : placement;
}
