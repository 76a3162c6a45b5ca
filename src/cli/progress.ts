import { watchProgress } from '../support/progress.js';

const ERASE_LINE = '\r\x1b[K';

/** On a terminal, keeps one line on stderr that names the current step, and leaves nothing behind. */
export function showProgress(): void {
  const { stderr } = process;
  if (!stderr.isTTY || process.env.TERM === 'dumb') return;
  watchProgress((step) => {
    const text = step === null ? '' : `${step.replace(/\p{Cc}/gu, '?')}…`;
    stderr.write(ERASE_LINE + text.slice(0, (stderr.columns || 80) - 1));
  });
}
